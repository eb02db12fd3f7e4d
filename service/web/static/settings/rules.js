// The list of rules in the form, which grows and shrinks.
import { button, byId, element } from "../common/dom.js";
import { announce, control, fieldRow, focusField } from "./controls.js";
import { ruleFields } from "./fields.js";
import { KINDS } from "./values.js";

let count = 0;

/** The fields of each rule. */
export const rules = () => Array.from({ length: count }, (_, index) => ruleFields(index));

/** Each rule as its fields' texts, by key. */
export const ruleTexts = () =>
  rules().map((fields) => Object.fromEntries(fields.map((field) => [field.key, control(field).value])));

/** A policy's rule as its fields' texts. */
export const textsOfRule = (rule) =>
  Object.fromEntries(ruleFields(0).map(({ key, kind }) => [key, key in rule ? KINDS[kind].write(rule[key]) : ""]));

export function setRuleTexts(texts) {
  count = texts.length;
  byId("rule-list").replaceChildren(...rules().map(ruleBox));
  rules().forEach((fields, index) => fields.forEach((field) => (control(field).value = texts[index][field.key] ?? "")));
}

function ruleBox(fields, index) {
  const remove = button(
    "Remove",
    () => {
      setRuleTexts(ruleTexts().filter((_, other) => other !== index));
      byId("add-rule").focus();
      announce(byId("rule-list"));
    },
    "small",
  );
  remove.setAttribute("aria-label", `Remove rule ${index + 1}`);
  return element("fieldset.rule", element("legend", fields[0].within), fields.map(fieldRow), remove);
}

/** A rule against open bugs, of its severities or of any. */
export function addRule({ severity = [], name = "" } = {}) {
  setRuleTexts([...ruleTexts(), { severity: KINDS.list.write(severity), max_open: "0", name }]);
  focusField(rules().at(-1)[0]);
  announce(byId("rule-list"));
}

export function ruleEditor() {
  const add = button("Add a rule", () => addRule());
  add.id = "add-rule";
  return [element("div", { id: "rule-list" }), add];
}

/** A rule with no name is named after the bugs that it limits. */
export function named(rule, index, all) {
  const nameOf = ({ name, severity = [], label = [], component = [] }) =>
    name ?? `${[...severity, ...label, ...component].join(", ").slice(0, 60) || "All"} bugs`;
  const taken =
    !rule.name && all.some((other) => other !== rule && nameOf(other).toLowerCase() === nameOf(rule).toLowerCase());
  return { name: taken ? `${nameOf(rule)} (${index + 1})` : nameOf(rule), ...rule };
}
