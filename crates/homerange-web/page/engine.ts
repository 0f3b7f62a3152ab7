// Puts questions to the Rust program. Each gets a new worker, so stopping one is safe at any moment,
// and a crash leaves nothing behind.

import { embedded } from "./embedded";
import type { Answered, Answers, Crash, FromWorker, Progress, Question, Refusal, ToWorker } from "./protocol";

/** The build puts the worker's script here. */
declare const WORKER_SCRIPT: string;

export type Outcome<Answer> = Answered<Answer> | Refusal | Crash | { kind: "stopped" } | { kind: "superseded" };

export interface Request<Job extends keyof Answers> extends Pick<Question, "settings"> {
  job: Job;
  fixes: File[];
  /** The files that settings name, such as a barrier. */
  others: File[];
  keys?: Question["keys"];
  wantsDensities?: boolean;
}

const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
const program = embedded("program").then((bytes) => WebAssembly.compile(bytes));

export function ask<Job extends keyof Answers>(
  { job, settings, fixes, others, keys = [], wantsDensities = false }: Request<Job>,
  stop?: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Outcome<Answers[Job]>> {
  const files = fixes.map((file) => file.name);
  const isWindows = navigator.userAgent.includes("Windows");
  const question = { job, settings, keys, files, wantsDensities, isWindows };
  return new Promise((resolve) => {
    let worker: Worker | undefined;
    const end = (outcome: Outcome<Answers[Job]>): void => {
      worker?.terminate();
      resolve(outcome);
    };
    const start = (program: WebAssembly.Module): void => {
      if (stop?.aborted) return;
      worker = new Worker(script);
      worker.onmessage = ({ data }: MessageEvent<FromWorker<Answers[Job]>>) => {
        if (data.kind !== "progress") end(data);
        else if (!stop?.aborted) onProgress?.(data);
      };
      worker.onerror = (event) => end({ kind: "crash", cause: event.message || "the worker did not start" });
      worker.onmessageerror = () => end({ kind: "crash", cause: "the answer is too large" });
      worker.postMessage({ program, question, files: [...others, ...fixes] } satisfies ToWorker);
    };
    stop?.addEventListener("abort", () => end({ kind: stop.reason === "stopped" ? "stopped" : "superseded" }));
    program.then(start).catch((error: unknown) => end({ kind: "crash", cause: String(error) }));
  });
}
