// Past releases: what we would have forecast on the day, beside what came.
import { blankPanel, caption, element, panel } from "../common/dom.js";
import { between, compact, counted, dateText, exactPercent, figure } from "../common/format.js";
import { newBugsLevel } from "./marks.js";
import { MOST_NAMES, plot } from "./plot.js";

const outcome = ({ covered }) => (covered == null ? "So far" : covered ? "In the range" : "Outside it");

function score(rows) {
  const judged = rows.filter((row) => row.covered != null);
  if (!judged.length) return "None is old enough to judge yet.";
  const above = judged.filter((row) => row.actual > row.upper).length;
  const held = judged.filter((row) => row.covered).length;
  const worse = above ? `; ${figure(above)} came out above it` : "";
  return `The range held for ${figure(held)} of ${counted(judged.length, "release")}${worse}.`;
}

export function trackRecordPanel({ decision, policy, ship_now: forecast }, calendar, offer) {
  const title = "Past releases";
  const { track_record: rows, if_released_now: next } = decision;
  if (!calendar.dated) return null;
  if (!rows.length) {
    const advice = offer ? "Add their dates" : "Give the policy their dates";
    const why = Object.keys({ ...policy.releases, ...decision.releases }).length
      ? "None of the releases given has bugs before it to forecast from."
      : `${advice} to see what we would have forecast for each, beside what came.`;
    return blankPanel("track-record", title, why, offer?.("Add past releases", "releases"));
  }
  const bars = next ? [...rows, { ...next, name: "Now" }] : rows;
  const dots = (label, colour, covered) => ({
    label,
    colour,
    dots: bars.map((row) => (row.covered === covered ? row.actual : null)),
  });
  const level = newBugsLevel(policy, decision);
  const suggestedMax = level?.value;
  const series = [
    {
      label: `Forecast, ${exactPercent(next?.level ?? 0.9)} range`,
      colour: "range",
      ranges: bars.map((row) => [row.lower, row.upper]),
    },
    ...[dots("Came", "ink", true), dots("Came, outside the range", "bad", false), dots("So far", "muted", null)].filter(
      (each) => each.dots.some((count) => count != null),
    ),
  ];
  const numbers = rows
    .toReversed()
    .map((row) => [
      element("bdi", row.name),
      dateText(Date.parse(row.date)),
      between(row.lower, row.upper),
      figure(row.actual),
      outcome(row),
    ]);
  const whose = decision.release ? "Each version's new bugs" : "New bugs of all versions";
  return panel(
    "track-record",
    title,
    caption(
      `${whose} ${next ? `in the ${counted(next.period, "day")} ` : ""}after each release, and what we would have forecast that day.`,
      score(rows),
      forecast,
    ),
    plot({
      label: "New bugs after each past release, against the forecast",
      calendar,
      names: bars.map((row) => row.name),
      x: [0, bars.length - 1],
      recent: bars.length - MOST_NAMES,
      y: { title: "New bugs", format: figure, tick: compact, min: 0, suggestedMax, grace: "5%", whole: true },
      series,
      level,
      numbers: [["Release", "Date", "Forecast", "Came", "Outcome"], numbers],
    }),
  );
}
