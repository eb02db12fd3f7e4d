// What changed in the last week, and the verdict over the cycle.
import { caption, element, panel } from "../common/dom.js";
import { between, compact, dateText, figure } from "../common/format.js";
import { newBugsLevel } from "./marks.js";
import { plot } from "./plot.js";

const VERDICTS = {
  release: { symbol: "✓", label: "Ready", ink: "good" },
  keep_testing: { symbol: "✕", label: "Not ready", ink: "wait" },
  inconclusive: { symbol: "?", label: "Not judged", ink: "muted" },
};

function cyclePlot({ cycle, policy, decision }, calendar) {
  const coming = cycle.map((row) => row.if_released_now);
  const series = [];
  if (coming.some(Boolean)) {
    series.push(
      {
        label: "New bugs if shipped then",
        colour: "accent",
        dots: coming.map((each) => each?.median ?? null),
        joined: true,
      },
      { label: "Their likely range", colour: "tint", ranges: coming.map((each) => each && [each.lower, each.upper]) },
    );
  }
  const rules = decision.rules.map(({ name }, index) => ({ name, open: cycle.map((row) => row.rules[index]?.open) }));
  const counting = rules.filter(({ open }) => open.some((count) => count != null));
  // One line is readable. The table has them all.
  const drawn = counting.find(({ name }) => name === decision.binding_rule) ?? counting[0];
  if (drawn) series.push({ label: `Open under “${drawn.name}”`, colour: "ink", dots: drawn.open, joined: true });
  const days = cycle.map(({ date }) => dateText(Date.parse(date)));
  const numbers = cycle.map((row, index) => [
    days[index],
    VERDICTS[row.verdict].label,
    coming[index] ? `${figure(coming[index].median)} (${between(coming[index].lower, coming[index].upper)})` : "",
    ...counting.map(({ open }) => (open[index] == null ? "" : figure(open[index]))),
  ]);
  const level = coming.some(Boolean) ? newBugsLevel(policy, decision) : null;
  return plot({
    label: "The verdict over time",
    calendar,
    names: cycle.map((row, index) => dateText(Date.parse(row.date), { year: !index })),
    titles: days,
    level,
    x: [0, cycle.length - 1],
    y: {
      title: "Bugs",
      format: figure,
      tick: compact,
      min: 0,
      suggestedMax: level?.value ?? 1,
      grace: "5%",
      whole: true,
    },
    series,
    flags: cycle.map((row) => VERDICTS[row.verdict]),
    numbers: [["Day", "Verdict", "New bugs to expect", ...counting.map(({ name }) => name)], numbers.reverse()],
  });
}

export function changePanel(view, calendar) {
  const { change, in_flight: [release] } = view.decision;
  if (!change) return null;
  const chart = view.cycle.length > 1 && [
    caption("The verdict", release?.name && `on ${release.name}`, "so far, under the same policy:"),
    ...cyclePlot(view, calendar),
  ];
  return panel("change", "What changed", element("p", change.reason), chart);
}
