// The switches beside the map, which choose what it shows.

import { byId, checkbox, element } from "./dom";
import { RangeMap, styleOf } from "./map";
import type { HomeRange, Reading } from "./protocol";

let map: RangeMap | undefined;
let labels: string[] = [];
let ranges = new Map<string, HomeRange[]>();
const hiddenAnimals = new Set<string>();
const hiddenLevels = new Set<number>();

const background = byId("background", HTMLSelectElement);
const withFixes = byId("with-fixes", HTMLInputElement);

function shownLabels(): string[] {
  return labels.filter((label) => !hiddenAnimals.has(label));
}

function redraw(): void {
  const own = (label: string): HomeRange[] => ranges.get(label)?.filter(({ level }) => !hiddenLevels.has(level)) ?? [];
  map?.show(new Map(shownLabels().map((label) => [label, own(label)])), withFixes.checked);
}

function hiding<Value>(hidden: Set<Value>, value: Value): (isOn: boolean) => void {
  return (isOn) => {
    if (isOn) hidden.delete(value);
    else hidden.add(value);
    redraw();
  };
}

function swatch(index: number): HTMLElement {
  const { colour, dashes } = styleOf(index);
  const line = element("span", { className: "swatch" });
  line.style.borderTopColor = colour;
  line.style.borderTopStyle = dashes === "" ? "solid" : dashes.startsWith("1") ? "dotted" : "dashed";
  return line;
}

export function zoomToShown(): void {
  map?.fit(shownLabels());
}

/** Starts a new map, or takes the map away. */
export function showFixes(reading?: Reading): void {
  map?.remove();
  byId("map-panel").hidden = !reading;
  labels = reading?.tracks.map((track) => track.label) ?? [];
  hiddenAnimals.clear();
  const switches = labels.map((label, index) => checkbox(hiding(hiddenAnimals, label), swatch(index), label));
  byId("animal-switches").replaceChildren(...switches);
  // Consent to show one study's place to a server does not hold for the next.
  background.value = "";
  background.disabled = reading?.isPlanar ?? true;
  byId("planar").hidden = !reading?.isPlanar;
  byId("level-switches").replaceChildren();
  // The map comes last, since it takes the room that the switches leave.
  map = reading && new RangeMap(byId("map"), reading);
  showRanges(new Map());
}

export function showRanges(byAnimal: Map<string, HomeRange[]>): void {
  ranges = byAnimal;
  hiddenLevels.clear();
  const levels = new Set([...ranges.values()].flat().map((range) => range.level));
  const switches = [...levels].map((level) => checkbox(hiding(hiddenLevels, level), `${level}% range`));
  byId("level-switches").replaceChildren(...switches);
  redraw();
}

export function showInstead(label: string, range: HomeRange): void {
  ranges.set(label, [range]);
  redraw();
}

function switchAll(isOn: boolean): void {
  for (const box of byId("animal-switches").querySelectorAll("input")) box.checked = isOn;
  hiddenAnimals.clear();
  if (!isOn) labels.forEach((label) => hiddenAnimals.add(label));
  redraw();
}

withFixes.addEventListener("change", redraw);
background.addEventListener("change", () => map?.setBackground(background.value));
byId("all-animals").addEventListener("click", () => switchAll(true));
byId("no-animals").addEventListener("click", () => switchAll(false));
byId("zoom-to-shown").addEventListener("click", zoomToShown);
