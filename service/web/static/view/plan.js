// The details of the verdict: what the forecast rests on, and all that there is to say of each rule.
import { caption, element, panel } from "../common/dom.js";
import { counted, percent } from "../common/format.js";

export function groundsPanel({ decision, checklist, ship_now: forecast }) {
  const { environment, if_released_now: next } = decision;
  const lines = [
    forecast && element("p", { id: "ship-now" }, forecast),
    environment && element("p", { id: "environment" }, environment.description),
    next?.passing_limit != null &&
      element(
        "p",
        { id: "passing-limit" },
        `The lowest limit that would pass today is ${counted(next.passing_limit, "new bug")}, which leaves room for bad luck.`,
      ),
    ...checklist.warnings.filter((each) => each.repeats).map(({ message }) => element("p", message)),
  ].filter(Boolean);
  return lines.length > 0 && panel("grounds", "What the forecast rests on", lines);
}

export function rulesPanel({ decision: { rules } }) {
  const item = ({ description, reason, deadline_probability: chance }) => [
    element("h3", `Required: ${description}`),
    element("p", reason),
    chance != null && caption(`The chance that it holds on your planned date is ${percent(chance)}.`),
  ];
  return rules.length > 0 && panel("rules", "Rules", rules.flatMap(item));
}
