// How each rule stands, and what follows from releasing on the planned day.
import { element, panel, prose } from "../common/dom.js";
import { percent, sentence } from "../common/format.js";
import { statusMark } from "./grounds.js";

export function rulesPanel({ decision: { rules, binding_rule: binding } }) {
  if (!rules.length) return null;
  const item = ({ name, description, status, reason }) =>
    element(
      "li",
      { "data-status": status },
      statusMark(status),
      element(
        "div",
        element(
          "p",
          element("strong", element("bdi", name)),
          name === binding && element("span.tag", "Holds the release"),
        ),
        element("p.caption", sentence(description)),
        element("p", prose(reason)),
      ),
    );
  return panel("rules", "Rules", element("ul.conditions", rules.map(item)));
}

export function deadlinePanel({ decision: { deadline, rules }, reliability }, calendar) {
  if (!deadline) return null;
  const { time, date, reason } = deadline;
  // Under rules, the deadline's own probability is that of the whole policy, and its reason gives it.
  const chances = [
    ["The target", rules.length ? reliability?.curve?.find((row) => row.time === time)?.probability : null],
    ...rules.map(({ name, deadline_probability: chance }) => [element("bdi", name), chance]),
  ].filter(([, chance]) => chance != null);
  const line = ([what, chance]) =>
    element("li", element("span", what), element("span.figures", sentence(percent(chance))));
  return panel(
    "planned",
    `If you release ${calendar.dated ? "on" : "at"} ${calendar.when(time, date)}`,
    element("p", prose(reason)),
    chances.length > 0 && [
      element("p.caption", "The chance that each holds then:"),
      element("ul.chances", chances.map(line)),
    ],
  );
}
