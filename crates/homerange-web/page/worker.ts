// Runs the Rust program once, with the user's files in a folder in memory.

import {
  ConsoleStdout,
  Directory,
  File as FileInMemory,
  type Inode,
  OpenFile,
  PreopenDirectory,
  WASI,
} from "@bjorn3/browser_wasi_shim";

import type { FromWorker, ToWorker } from "./protocol";

const DOWNLOADS = ".downloads";

function send(message: FromWorker<unknown>): void {
  postMessage(message);
}

function downloadsIn(folder: Inode | undefined): Map<string, Blob> {
  const downloads = new Map<string, Blob>();
  for (const [name, file] of folder instanceof Directory ? folder.contents : []) {
    if (file instanceof FileInMemory) downloads.set(name, new Blob([file.data as BlobPart]));
  }
  return downloads;
}

async function run({ program, question, files }: ToWorker, errors: string[]): Promise<void> {
  const folder = new Map<string, Inode>();
  for (const file of files) folder.set(file.name, new FileInMemory(await file.arrayBuffer()));
  const passOn = (line: string): void => {
    const message = JSON.parse(line) as FromWorker<unknown>;
    if (message.kind === "answer") message.downloads = downloadsIn(folder.get(DOWNLOADS));
    send(message);
  };
  const descriptors = [
    new OpenFile(new FileInMemory(new TextEncoder().encode(JSON.stringify(question)))),
    ConsoleStdout.lineBuffered(passOn),
    ConsoleStdout.lineBuffered((line) => errors.push(line)),
    new PreopenDirectory("/", folder),
  ];
  const wasi = new WASI([], [], descriptors, { debug: false });
  const instance = await WebAssembly.instantiate(program, { wasi_snapshot_preview1: wasi.wasiImport });
  wasi.start(instance as Parameters<WASI["start"]>[0]);
}

onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  const errors: string[] = [];
  await run(data, errors).catch((error: unknown) => errors.push(String(error)));
  // After an answer the page has stopped listening, so it gets this only if there was none.
  send({ kind: "crash", cause: errors.join(" ").trim() });
};
