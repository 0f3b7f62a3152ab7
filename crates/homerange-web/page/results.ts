// The tables of areas, with the verdicts and the warnings.

import { byId, element, messages, table } from "./dom";
import type { AnimalResults, HomeRange, Results } from "./protocol";
import { showInstead, showRanges, zoomToShown } from "./switches";

/** The ranges that are the answer. Of a ranking, that is only the first. */
function answer({ ranges }: AnimalResults, isRanked: boolean): HomeRange[] {
  return isRanked ? ranges.slice(0, 1) : ranges;
}

/** Each different warning once, after the ranges that have it unless all have. */
function warningsOf(ranges: HomeRange[], isRanked: boolean): string[] {
  return [...new Set(ranges.flatMap((range) => range.warnings))].map((warning) => {
    const own = ranges.filter((range) => range.warnings.includes(warning));
    const names = own.map((range) => (isRanked ? range.method : `${range.level}%`));
    return own.length === ranges.length && !isRanked ? warning : `${names.join(", ")}: ${warning}`;
  });
}

function findings(animal: AnimalResults, isRanked: boolean): HTMLElement[] {
  return [
    ...(animal.verdict ? [element("p", { className: "verdict" }, animal.verdict)] : []),
    ...messages("warning", warningsOf(answer(animal, isRanked), false)),
  ];
}

/** `atTop` goes between the heading and the table. */
function card(animal: AnimalResults, index: number, isRanked: boolean, atTop: HTMLElement[]): HTMLElement {
  const onMap = (row: number): Node | string => {
    const range = animal.ranges[row - 1];
    if (!range) return "map";
    const ariaLabel = `Show ${range.method} on the map`;
    const radio = element("input", { type: "radio", name: `shown-${index}`, checked: row === 1, ariaLabel });
    radio.addEventListener("change", () => showInstead(animal.label, range));
    return radio;
  };
  const own = answer(animal, isRanked);
  const isShown = (warning: string): boolean => own.some((range) => range.warnings.includes(warning));
  const rest = animal.ranges.map((range) => ({ ...range, warnings: range.warnings.filter((text) => !isShown(text)) }));
  const others = messages("warning", warningsOf(rest, true));
  const title = element("summary", {}, `Warnings about the other methods (${others.length})`);
  return element(
    "article",
    {},
    element("h3", {}, animal.heading),
    ...atTop,
    table(animal.table, `Areas of ${animal.label}`, isRanked ? onMap : undefined),
    ...(animal.explanation ? [element("small", {}, animal.explanation)] : []),
    ...(others.length ? [element("details", {}, title, ...others)] : []),
  );
}

export function showResults({ animals, isRanked, failures, warnings, notes }: Results): void {
  const doubted = animals.filter((animal) => answer(animal, isRanked).some((range) => range.warnings.length));
  // Warnings come before the map, which fills a tablet's screen. So does the verdict of a lone animal.
  const lone = animals.length === 1 ? animals[0] : undefined;
  byId("result-messages").replaceChildren(
    ...messages("error", failures),
    ...(lone ? findings(lone, isRanked) : messages("warning", warnings)),
    ...messages("note", notes),
  );
  const cards = animals.map((own, index) => card(own, index, isRanked, lone ? [] : findings(own, isRanked)));
  byId("cards").replaceChildren(...cards);
  const reminder = `${doubted.length} of the ${animals.length} results have warnings. Read them before you publish.`;
  const only = "this result has warnings. Read them before you publish.";
  const reminders = doubted.length ? [lone ? only : reminder] : [];
  byId("reminder").replaceChildren(...messages("warning", reminders));
  showRanges(new Map(animals.map((animal) => [animal.label, answer(animal, isRanked)])));
  zoomToShown();
}
