// One field on the page: its label, its input, the names on offer for it, and its mistake.
import { byId, element } from "../common/dom.js";
import { figure } from "../common/format.js";
import { KINDS } from "./values.js";

let unit = "day";
let seen = {};

export const control = (field) => byId(field.path);

const inUnit = (text) => text.replace("{unit}", unit);
const worded = (selector, attributes, text) => element(selector, { ...attributes, "data-text": text }, inUnit(text));

export const labelOf = (field) => [field.within, inUnit(field.label)].filter(Boolean).join(": ");

/** For a change that the user made with a button, so that the page hears of it as of typing. */
export function announce(node) {
  for (const kind of ["input", "change"]) node.dispatchEvent(new Event(kind, { bubbles: true }));
}

function inputFor({ kind, path, value, placeholder, options }, numeric) {
  const described = ["unit", "error", "hint"].map((part) => `${path}-${part}`).join(" ");
  const common = { id: path, "aria-describedby": described, placeholder, spellcheck: "false" };
  if (kind === "releases") return element("textarea", { ...common, rows: 6, wrap: "off" });
  if (kind === "choice") {
    const all = Object.entries({ "": "Work it out", ...options });
    return element(
      "select",
      common,
      all.map(([name, text]) => element("option", { value: name }, text)),
    );
  }
  // Text, not type=number, which reads "0,5" as 5 and anything else it dislikes as empty.
  return element("input", {
    ...common,
    type: kind === "date" ? "date" : "text",
    value,
    inputmode: numeric && "decimal",
  });
}

function fillOffers(select) {
  const names = seen[select.dataset.offers] ?? [];
  const options = names.map(({ name, count }) => element("option", { value: name }, `${name} (${figure(count)})`));
  select.replaceChildren(element("option", { value: "" }, "Choose"), ...options);
  select.hidden = !names.length;
}

/** Picking a name adds it to the list, or takes the list's place where one name is the usual case. */
function offersFor(field) {
  const select = element("select.offers", {
    id: `${field.path}-offers`,
    "data-offers": field.offers,
    "aria-label": `${labelOf(field)}: choose from the file`,
    change() {
      const before = field.single ? [] : KINDS.list.read(control(field).value);
      control(field).value = KINDS.list.write([...new Set([...before, select.value])]);
      select.value = "";
      announce(control(field));
    },
  });
  fillOffers(select);
  return select;
}

export function fieldRow(field) {
  const { kind, path, hint, offers } = field;
  const numeric = kind === "number" || kind === "percent";
  const suffix = kind === "percent" ? "%" : field.suffix;
  return element(
    `div.field.${numeric ? "number" : kind}`,
    worded("label", { for: path }, field.label),
    element(
      "span.control",
      inputFor(field, numeric),
      suffix && worded("span.suffix", { id: `${path}-unit` }, suffix),
      offers && offersFor(field),
    ),
    element("p.mistake", { id: `${path}-error` }),
    element("p.hint", { id: `${path}-hint` }, hint),
  );
}

export function setUnit(name) {
  unit = name;
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = inUnit(node.dataset.text);
}

/** `names` is {versions, severities, labels, components}, each a list of {name, count}. */
export function setOffers(names) {
  // Filling a list again would close it under the user's hand.
  if (JSON.stringify(names) === JSON.stringify(seen)) return;
  seen = names;
  document.querySelectorAll("[data-offers]").forEach(fillOffers);
}

export function reveal(field) {
  control(field).closest("details")?.setAttribute("open", "");
}

export function focusField(field) {
  reveal(field);
  control(field).focus();
}
