// The buttons that lead from an answer to the form.
import { button } from "../common/dom.js";
import { announce, control, focusField, labelOf } from "../settings/controls.js";
import { fieldAt, fieldsToSet } from "../settings/form.js";
import { addRule } from "../settings/rules.js";
import { KINDS } from "../settings/values.js";

export const fieldButton = (field, kind) => button(`Go to “${labelOf(field)}”`, () => focusField(field), kind);

function pick(name) {
  const choose = () => {
    const version = fieldAt("import.version");
    control(version).value = KINDS.list.write([name]);
    control(version).focus({ preventScroll: true });
    announce(control(version));
  };
  const node = button("Judge alone", choose, "small");
  node.setAttribute("aria-label", `Judge alone: ${name}`);
  return node;
}

/** What `showView` takes. */
export function buttonsFor({ decision, blocker_rule: rule }) {
  const isNew = rule && !decision.rules.some(({ name }) => name === rule.name);
  const unheeded = isNew && decision.warnings.some(({ code }) => code === "serious_bugs_open");
  return {
    offer: (text, path, kind) => button(text, () => focusField(fieldAt(path)), kind),
    actions: (warning) => fieldsToSet(warning).map((field) => fieldButton(field, "small")),
    pick,
    addRule: unheeded && button("Add a rule against open blockers", () => addRule(rule), "small"),
  };
}
