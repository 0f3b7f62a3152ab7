// From the forms to settings, and from the program's hints back to the forms. A field's name is that
// of its setting.

import { byId, offer } from "./dom";
import type { Hints, Setting } from "./protocol";

export interface Filled {
  settings: Setting[];
  keys?: Setting[];
  /** The files that the settings name. */
  files: File[];
}

/** What a form's fields hold. Empty ones are left to their defaults. */
export function filledIn(form: HTMLFormElement): Filled {
  const filled: Filled = { settings: [], files: [] };
  for (const [name, value] of new FormData(form)) {
    const text = value instanceof File ? value.name : value.trim();
    if (text === "") continue;
    if (value instanceof File) filled.files.push(value);
    filled.settings.push([name, text]);
  }
  return filled;
}

/** The same settings, with the values of one name joined into one. */
export function joined(settings: Setting[], name: string, between: string): Setting[] {
  const values = settings.filter((setting) => setting[0] === name).map((setting) => setting[1]);
  const others = settings.filter((setting) => setting[0] !== name);
  return values.length ? [...others, [name, values.join(between)]] : others;
}

const questions = [...document.querySelectorAll<HTMLElement>("[data-asks]")];

/** The fields that messages ask about come to the front, and stay there for these files. */
export function askAbout(settings: string[]): void {
  for (const question of questions) {
    const isAsked = settings.includes(question.dataset.asks ?? "");
    // Moving a field would take the focus from it.
    if (isAsked && question.parentElement !== byId("asked")) byId("asked").append(question);
  }
}

export function offerNames({ columns, layers }: Hints): void {
  const lists = (kind: string): NodeListOf<HTMLSelectElement | HTMLDataListElement> =>
    document.querySelectorAll(`[data-offers=${kind}]`);
  if (columns.length) lists("columns").forEach((list) => offer(list, columns));
  if (layers.length) lists("layers").forEach((list) => offer(list, layers));
}

/** Forgets what was said about earlier files. */
export function resetForms(): void {
  byId("how-to-read", HTMLFormElement).reset();
  byId("which-fixes", HTMLFormElement).reset();
  byId("not-asked").append(...questions);
  document.querySelectorAll("[data-offers] .offered").forEach((option) => option.remove());
}

offer(byId("zones", HTMLDataListElement), Intl.supportedValuesOf("timeZone"));
