// The bar that shows the one job that is running, and can stop it.

import { byId } from "./dom";
import { ask, type Outcome, type Request } from "./engine";
import type { Answers, Progress } from "./protocol";

let running: AbortController | undefined;

/** Stops the job without a word, since another is about to take its place. */
export function supersede(): void {
  running?.abort("superseded");
}

byId("stop").addEventListener("click", () => running?.abort("stopped"));

function show({ text, share }: Omit<Progress, "kind">): void {
  byId("step").textContent = text;
  const bar = byId("progress", HTMLProgressElement);
  if (share === null) bar.removeAttribute("value");
  else bar.value = share;
}

/** Runs a job in the place of any other. */
export async function run<Job extends keyof Answers>(request: Request<Job>): Promise<Outcome<Answers[Job]>> {
  supersede();
  const own = (running = new AbortController());
  show({ text: "starting", share: null });
  byId("activity").hidden = false;
  const outcome = await ask(request, own.signal, show);
  if (running === own) byId("activity").hidden = true;
  return outcome;
}

/** What to tell the user when there is no answer. */
export function explanation(outcome: Exclude<Outcome<unknown>, { kind: "answer" }>): string {
  switch (outcome.kind) {
    case "refusal":
      return outcome.message;
    case "stopped":
    case "superseded":
      return "the work was stopped";
    case "crash":
      return (
        `homerange could not go on (${outcome.cause}). The file may be damaged, or too large for the ` +
        "browser's memory. Export it again, choose fewer fixes, or use the command."
      );
  }
}
