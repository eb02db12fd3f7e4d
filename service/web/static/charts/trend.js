// Whether bugs have been slowing down, by the Laplace test.
import { blankPanel, caption, panel, refusedPanel } from "../common/dom.js";
import { figure } from "../common/format.js";
import { whichBugs } from "../view/issues.js";
import { plot, points } from "./plot.js";

const SIGNIFICANT = 1.96;
const TRENDS = {
  improving: "Taken over all of the data, bugs have slowed down. The verdict goes more by the latest stretch.",
  stable: "Taken over all of the data, bugs show no clear trend.",
  worsening: "Taken over all of the data, bugs have come faster, not slower.",
};

export function trendPanel({ fit, decision, checklist }, calendar) {
  const title = "Trend";
  if (!decision.counted) return null;
  if (fit.problem) return refusedPanel("trend", title, fit);
  const { direction, series: rows } = fit.trend;
  if (direction === "unknown" || rows.length < 3) return blankPanel("trend", title, "Too few bugs to show a trend.");
  const flat = (y) => [0, fit.now].map((x) => ({ x, y }));
  return panel(
    "trend",
    title,
    caption(TRENDS[direction], "Below the band they are slowing down; above it, speeding up."),
    whichBugs(checklist),
    plot({
      label: "The Laplace trend score over time",
      calendar,
      x: [0, fit.now],
      y: { title: "Slowing ← → speeding up", format: figure, suggestedMin: -4, suggestedMax: 4 },
      series: [
        { label: "Trend up to then", colour: "accent", points: points(rows, (row) => row.laplace) },
        { label: "No clear trend", colour: "neutral", lower: flat(-SIGNIFICANT), upper: flat(SIGNIFICANT) },
      ],
      numbers: [["When", "Score"], rows.map((row) => [calendar.when(row.time, row.date), figure(row.laplace)])],
    }),
  );
}
