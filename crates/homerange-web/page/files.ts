// The files of fixes that the user drops or chooses.

import { byId } from "./dom";
import { embedded } from "./embedded";

/** The reference data are applied because they come with the fixes. */
const EXAMPLE = ["study.csv", "study-reference-data.csv"];

export async function example(): Promise<File[]> {
  return Promise.all(EXAMPLE.map(async (name) => new File([await embedded(name)], name)));
}

/** The page has one folder, so two files of one name would replace each other. */
export function requireDifferentNames(files: File[]): void {
  const seen = new Map<string, File>();
  for (const file of files) {
    const other = seen.get(file.name) ?? file;
    if (other.size !== file.size || other.lastModified !== file.lastModified) {
      throw new Error(`two files are named ${file.name}; rename one of them`);
    }
    seen.set(file.name, file);
  }
}

/** Copies in memory, since the browser cannot read a file again once another program has saved it. */
export async function copies(files: File[]): Promise<File[]> {
  requireDifferentNames(files);
  const copy = async (file: File): Promise<File> => {
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be read; if it is a folder, open it and choose the files in it`);
    });
    return new File([bytes], file.name, { lastModified: file.lastModified });
  };
  return Promise.all(files.map(copy));
}

export function onFiles(take: (files: File[]) => void): void {
  const chooser = byId("chooser", HTMLInputElement);
  byId("choose").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) take([...chooser.files]);
    // Otherwise choosing the same file again, after correcting it, would not count as a change.
    chooser.value = "";
  });
  // Any place will do, since the browser would leave the page to show a file that missed the box.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    const isForSetting = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (isForSetting || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}
