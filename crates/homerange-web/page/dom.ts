// Making and finding elements. A string always becomes text, and never markup.

import type { Table } from "./protocol";

export function byId<Kind extends HTMLElement = HTMLElement>(id: string, kind?: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`the page lacks its element ${id}`);
  return found as Kind;
}

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">
>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export type MessageKind = "note" | "warning" | "error";

/** The word in front tells the kind, so that colour is not the only sign of it. */
export function messages(kind: MessageKind, texts: string[]): HTMLElement[] {
  return texts.map((text) => element("p", { className: `message ${kind}` }, element("b", {}, `${kind}: `), text));
}

/** `first` may give a column in front, with its header at row 0. */
export function table(
  { rows, isNumeric }: Table,
  title: string,
  first?: (row: number) => Node | string,
): HTMLElement {
  const line = (cells: string[], row: number): HTMLElement => {
    const tag = row === 0 ? "th" : "td";
    const own = cells.map((cell, column) => element(tag, { className: isNumeric[column] ? "number" : "" }, cell));
    return element("tr", {}, ...(first ? [element(tag, {}, first(row))] : []), ...own);
  };
  const lines = rows.map(line);
  const whole = element("table", {}, element("thead", {}, ...lines.slice(0, 1)), element("tbody", {}, ...lines.slice(1)));
  // It can take the focus, so that the arrow keys scroll a wide table.
  return element("div", { className: "scrolls", tabIndex: 0, role: "region", ariaLabel: title }, whole);
}

export function checkbox(onChange: (isOn: boolean) => void, ...label: (Node | string)[]): HTMLLabelElement {
  const box = element("input", { type: "checkbox", checked: true });
  box.addEventListener("change", () => onChange(box.checked));
  return element("label", { className: "switch" }, box, ...label);
}

/** Offers these values after a list's own, and keeps what was chosen. */
export function offer(list: HTMLSelectElement | HTMLDataListElement, values: string[]): void {
  const chosen = [...list.options].filter((option) => option.selected).map((option) => option.value);
  list.querySelectorAll(".offered").forEach((option) => option.remove());
  const own = [...list.options].map((option) => option.value);
  for (const value of new Set([...values, ...chosen])) {
    if (own.includes(value)) continue;
    list.append(element("option", { className: "offered", value, selected: chosen.includes(value) }, value));
  }
}
