// The downloads, and the command that gives the same result.

import { explanation, run } from "./activity";
import { byId, element, messages } from "./dom";
import type { Request } from "./engine";
import type { Answered, Download, Results } from "./protocol";

/** Long enough for a browser to start the download, after which the memory can be freed. */
const KEEP_ADDRESS_MS = 60_000;

function save(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_ADDRESS_MS);
}

export function offerDownloads({ answer, downloads }: Answered<Results>, request: Request<"best" | "estimate">): void {
  const reasons = ({ label, reason }: Download): string[] => (reason ? [`no ${label}: ${reason}`] : []);
  const notes = messages("note", answer.downloads.flatMap(reasons));
  const tell = (errors: string[]): void => byId("keep-messages").replaceChildren(...messages("error", errors), ...notes);

  // Only the densities are not there yet. The same fixes and settings give the same fits again.
  const drawDensities = async (): Promise<void> => {
    const outcome = await run({ ...request, wantsDensities: true });
    if (outcome.kind === "stopped" || outcome.kind === "superseded") return;
    if (outcome.kind !== "answer") return tell([explanation(outcome)]);
    outcome.downloads.forEach((content, name) => downloads.set(name, content));
    const newFailures = outcome.answer.failures.filter((failure) => !answer.failures.includes(failure));
    tell([...newFailures, ...outcome.answer.downloads.flatMap(reasons)]);
  };
  const fetchAndSave = async (name: string): Promise<void> => {
    if (!downloads.has(name)) await drawDensities();
    const content = downloads.get(name);
    if (content) save(name, content);
  };
  const button = ({ label, name, reason }: Download): HTMLElement =>
    element("button", { type: "button", disabled: reason !== null, onclick: () => void fetchAndSave(name) }, label);
  byId("downloads").replaceChildren(...answer.downloads.map(button));
  tell([]);
  byId("command").textContent = answer.command;
  byId("copied").textContent = "";
}

async function copyCommand(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    byId("copied").textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(byId("command"));
    byId("copied").textContent = "The browser did not allow that. The command is selected, so copy it yourself.";
  }
}

byId("copy").addEventListener("click", () => void copyCommand());
