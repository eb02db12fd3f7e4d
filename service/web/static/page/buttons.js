// The buttons that lead from an answer to the form.
import { button } from "../common/dom.js";
import { focusField, labelOf } from "../settings/controls.js";
import { fieldAt, fieldsToSet } from "../settings/form.js";
import { addRule } from "../settings/rules.js";

export const fieldButton = (field, kind) => button(`Go to “${labelOf(field)}”`, () => focusField(field), kind);

/** What `showView` takes. */
export function buttonsFor({ decision }) {
  const severities = decision.open_bugs?.by_severity.filter((each) => each.serious).map((each) => each.severity);
  return {
    offer: (text, path) => button(text, () => focusField(fieldAt(path))),
    actions: (warning) =>
      warning.code === "serious_bugs_open" && severities.length
        ? button("Add the rule", () => addRule(severities), "small")
        : fieldsToSet(warning).map((field) => fieldButton(field, "small")),
  };
}
