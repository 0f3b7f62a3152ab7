// The order of the steps: read, estimate, see and keep.

import { explanation, run, supersede } from "./activity";
import { byId, element, messages, offer, table } from "./dom";
import { offerDownloads } from "./downloads";
import { embedded } from "./embedded";
import { ask, type Request } from "./engine";
import { copies, example, onFiles, requireDifferentNames } from "./files";
import { askAbout, type Filled, filledIn, joined, offerNames, resetForms } from "./forms";
import { chosenMethod, offerMethods } from "./methods";
import type { Answers, Reading, Setting } from "./protocol";
import { showResults } from "./results";
import { showFixes, showRanges } from "./switches";

const howToRead = byId("how-to-read", HTMLFormElement);
const whichFixes = byId("which-fixes", HTMLFormElement);

let fixes: File[] = [];
/** The latest reading of the files. It tells whether they could be read. */
let reading = Promise.resolve(false);

function request<Job extends keyof Answers>(job: Job, ...more: Filled[]): Request<Job> {
  const parts = [filledIn(howToRead), filledIn(whichFixes), ...more];
  const others = parts.flatMap((part) => part.files);
  requireDifferentNames([...fixes, ...others]);
  const settings = joined(parts.flatMap((part) => part.settings), "time", ",");
  return { job, fixes, others, settings, keys: parts.flatMap((part) => part.keys ?? []) };
}

function showError(place: string, text: string): void {
  byId(place).replaceChildren(...messages("error", [text]));
  byId(place).scrollIntoView({ block: "nearest" });
}

/** Does a step, and shows any error in its place. */
async function attempt(place: string, step: () => Promise<unknown>): Promise<boolean> {
  try {
    return (await step()) !== false;
  } catch (error) {
    showError(place, error instanceof Error ? error.message : String(error));
    return false;
  }
}

/** Results that belong to other fixes or settings must not stay in view. */
function clearResults(): void {
  for (const id of ["see", "details", "keep"]) byId(id).hidden = true;
  byId("estimate-messages").replaceChildren();
  showRanges(new Map());
}

function showReading(found: Reading): void {
  byId("read-messages").replaceChildren(...messages("warning", found.warnings), ...messages("note", found.notes));
  byId("read-tables").replaceChildren(
    element("h3", {}, "Columns"),
    table(found.sources, "The columns that were taken"),
    element("h3", {}, "Animals"),
    table(found.sampling, "The animals"),
  );
  const list = byId("animals", HTMLSelectElement);
  // With some animals chosen, the others are not among those that were read.
  if (!list.selectedOptions.length) offer(list, found.tracks.map((track) => track.id));
  byId("estimate").hidden = false;
  showFixes(found);
}

async function read(): Promise<boolean> {
  clearResults();
  const outcome = await run(request("inspect"));
  if (outcome.kind === "superseded") return false;
  if ("hints" in outcome) {
    offerNames(outcome.hints);
    askAbout(outcome.hints.asked);
  }
  if (outcome.kind === "answer") {
    showReading(outcome.answer);
    return true;
  }
  byId("read-tables").replaceChildren();
  showFixes();
  showError("read-messages", explanation(outcome));
  return false;
}

function readAgain(): void {
  supersede();
  reading = reading.then(() => attempt("read-messages", read));
}

function open(files: () => Promise<File[]>): void {
  supersede();
  const start = async (): Promise<boolean> => {
    clearResults();
    showFixes();
    resetForms();
    for (const id of ["names", "read-messages", "read-tables"]) byId(id).replaceChildren();
    byId("estimate").hidden = howToRead.hidden = true;
    fixes = await files();
    byId("names").textContent = fixes.map((file) => file.name).join(", ");
    howToRead.hidden = false;
    return read();
  };
  reading = reading.then(() => attempt("read-messages", start));
}

async function estimate(job: "best" | "estimate", ...more: Filled[]): Promise<void> {
  // Leaving a field starts a reading, just before the press of the button arrives.
  if (!(await reading)) readAgain();
  if (!(await reading)) return;
  clearResults();
  const asked = request(job, ...more);
  const outcome = await run(asked);
  if (outcome.kind === "superseded") return;
  if (outcome.kind === "stopped") {
    return byId("estimate-messages").replaceChildren(...messages("note", [explanation(outcome)]));
  }
  if ("hints" in outcome) askAbout(outcome.hints.asked);
  if (outcome.kind !== "answer") return showError("estimate-messages", explanation(outcome));
  for (const id of ["see", "details", "keep"]) byId(id).hidden = false;
  showResults(outcome.answer);
  offerDownloads(outcome, asked);
  byId("see-heading").focus({ preventScroll: true });
  byId("see").scrollIntoView();
}

function levelsAndInterval(): Filled {
  const { settings } = filledIn(byId("levels", HTMLFormElement));
  const split = ([name, value]: Setting): Setting[] => value.split(",").map((part) => [name, part.trim()]);
  return { settings: settings.flatMap(split), files: [] };
}

function showView(isOwnChoice: boolean): void {
  byId("best-view").hidden = byId("run-best").hidden = isOwnChoice;
  byId("method-view").hidden = byId("run-method").hidden = !isOwnChoice;
  if (isOwnChoice) byId("choosing", HTMLDetailsElement).open = true;
}

async function loadMethods(): Promise<void> {
  const outcome = await ask({ job: "methods", settings: [], fixes: [], others: [] });
  if (outcome.kind === "answer") return offerMethods(outcome.answer);
  const cause = outcome.kind === "crash" ? outcome.cause : outcome.kind;
  throw new Error(`this browser cannot run homerange (${cause}); use a recent Chrome, Edge, Firefox or Safari`);
}

async function showLicences(): Promise<void> {
  byId("licence-text").textContent = new TextDecoder().decode(await embedded("licences"));
}

onFiles((files) => open(() => copies(files)));
byId("example").addEventListener("click", () => open(example));
for (const form of document.forms) form.addEventListener("submit", (event) => event.preventDefault());
for (const form of [howToRead, whichFixes]) form.addEventListener("change", readAgain);
byId("views").addEventListener("change", () => showView(byId("own-choice", HTMLInputElement).checked));
byId("run-best").addEventListener("click", () => void attempt("estimate-messages", () => estimate("best")));
byId("run-method").addEventListener("click", () => {
  void attempt("estimate-messages", () => estimate("estimate", chosenMethod(), levelsAndInterval()));
});
byId("about").addEventListener("toggle", () => void showLicences());
void attempt("read-messages", loadMethods);
