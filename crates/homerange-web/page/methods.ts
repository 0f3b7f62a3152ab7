// The form for one method, which is made from the method table.

import { byId, element, offer } from "./dom";
import { type Filled, filledIn } from "./forms";
import type { Key, Method } from "./protocol";

function control(key: Key): HTMLElement[] {
  const { name } = key;
  if (key.input === "files") return [element("input", { type: "file", name, multiple: true })];
  if (key.input === "text") {
    const words = element("datalist", { id: `words-${name}` });
    offer(words, key.words);
    const input = element("input", { name, spellcheck: false, autocapitalize: "none" });
    input.setAttribute("list", words.id);
    return [input, words];
  }
  const select = element("select", { name }, element("option", { value: "" }, "(default)"));
  if (key.input === "column") select.dataset.offers = "columns";
  const columns = [...byId("columns", HTMLDataListElement).querySelectorAll<HTMLOptionElement>(".offered")];
  offer(select, key.input === "column" ? columns.map((option) => option.value) : key.words);
  return [select];
}

function field(key: Key): HTMLElement {
  const title = element("span", {}, element("code", {}, key.name), ` ${key.meaning}`);
  const help = element("small", {}, `Takes ${key.accepts}. Default: ${key.default}.`);
  return element("label", { className: "field" }, title, ...control(key), help);
}

export function offerMethods(methods: Method[]): void {
  const list = byId("method", HTMLSelectElement);
  list.append(...methods.map(({ name, summary }) => element("option", { value: name }, `${name}: ${summary}`)));
  const showKeys = (): void => {
    const keys = methods.find((method) => method.name === list.value)?.keys ?? [];
    byId("keys").replaceChildren(...keys.map(field));
  };
  list.addEventListener("change", showKeys);
  showKeys();
}

/** The method and its keys, with the files that they name. */
export function chosenMethod(): Filled {
  const { settings, files } = filledIn(byId("keys", HTMLFormElement));
  return { settings: [["method", byId("method", HTMLSelectElement).value]], keys: settings, files };
}
