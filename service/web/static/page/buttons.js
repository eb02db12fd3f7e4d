// The buttons that lead from an answer to the form.
import { button } from "../common/dom.js";
import { focusField, labelOf } from "../settings/controls.js";
import { fieldAt, fieldsToSet } from "../settings/form.js";
import { addRule } from "../settings/rules.js";

export const fieldButton = (field, kind) => button(`Go to “${labelOf(field)}”`, () => focusField(field), kind);

/** What `showView` takes. */
export function buttonsFor({ decision, blocker_rule: rule }) {
  const isNew = rule && !decision.rules.some(({ name }) => name === rule.name);
  return {
    offer: (text, path) => button(text, () => focusField(fieldAt(path))),
    actions: (warning) =>
      warning.code === "serious_bugs_open" && isNew
        ? button("Add the rule", () => addRule(rule), "small")
        : fieldsToSet(warning).map((field) => fieldButton(field, "small")),
  };
}
