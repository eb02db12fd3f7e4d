// Bugs found, closed and open over time, with the forecast.
import { caption, panel, refusedPanel } from "../common/dom.js";
import { between, compact, counted, exactPercent, figure } from "../common/format.js";
import { foldedIssues } from "../view/issues.js";
import { allMarks, NO_PREDICTION } from "./marks.js";
import { plot, points } from "./plot.js";

const YEAR = 365;
const COUNTS = { format: figure, tick: compact, grace: "3%", whole: true };

const shown = (count) => (count == null ? "" : figure(count));

/** The rows of the backlog in which `column` is known: [up to now, from now on]. */
function knownRows({ decision: { now, verdict, open_bugs: backlog } }, column) {
  const rows = (backlog?.curve ?? []).filter((row) => row[column] != null);
  const past = rows.filter((row) => !row.forecast);
  const ahead = rows.filter((row) => row.forecast && verdict !== "inconclusive");
  return [past, ahead.length ? [...past.filter((row) => row.time >= now - 1e-6), ...ahead] : []];
}

/** On years of data, the last year and the forecast would be too small to read. */
function timeRange({ decision: { now } }, calendar, ahead) {
  return { x: [0, (ahead.at(-1)?.time ?? now) || 1], recent: calendar.dated && now > 2 * YEAR ? now - YEAR : 0 };
}

/** The fit's rows are evenly spread over the bugs, and the backlog's are close together in the last year. */
function foundRows({ fit, decision }) {
  const backlog = decision.open_bugs?.curve.filter((row) => !row.forecast) ?? [];
  const rows = [...fit.fitted.map(({ time, date, observed }) => ({ time, date, found: observed })), ...backlog];
  return rows.sort((a, b) => a.time - b.time);
}

/** Counted from `time`. The gap between years of found and of closed bugs would flatten both lines. */
function since(time, series, found, closed) {
  const totalThen = (line) => line.findLast(({ x }) => x <= time + 1e-6)?.y ?? 0;
  return series.map((each) => {
    const base = totalThen(each.colour === "good" ? closed : found);
    const lines = ["points", "lower", "upper"].filter((name) => each[name]);
    return {
      ...each,
      ...Object.fromEntries(lines.map((name) => [name, each[name].map(({ x, y }) => ({ x, y: y - base }))])),
    };
  });
}

export function bugsPanel(view, calendar) {
  const { fit, forecast, decision } = view;
  const [closed, closing] = knownRows(view, "closed");
  const title = closed.length > 1 ? "Bugs found and closed" : "Bugs found";
  if (!decision.counted) return null;
  if (fit.problem) return refusedPanel("bugs", title, fit);
  const past = foundRows(view);
  const found = [{ x: 0, y: 0 }, ...points(past, (row) => row.found), { x: fit.now, y: fit.failures }];
  const series = [{ label: "Found", colour: "ink", points: found, stepped: found.length < 60 && "before" }];
  if (closed.length > 1) {
    series.push(
      { label: "Closed", colour: "good", points: points(closed, (row) => row.closed) },
      {
        label: "Closed, forecast",
        colour: "good",
        points: points(closing, (row) => row.closed),
        dash: true,
        unlisted: true,
      },
    );
  }
  const ahead = forecast?.forecast ?? [];
  let outlook = forecast?.problem ? `No forecast: ${forecast.problem.detail}` : NO_PREDICTION;
  if (ahead.length) {
    const total = (end) => points(ahead, (row) => fit.failures + row[end]);
    series.push(
      { label: "Forecast", colour: "accent", points: total("median"), dash: true },
      { label: `${exactPercent(forecast.level)} range`, colour: "tint", lower: total("lower"), upper: total("upper") },
    );
    const { lower, upper, time, date } = ahead.at(-1);
    outlook = `If testing goes on, expect ${between(lower, upper)} more by ${calendar.when(time, date)}.`;
  }
  const numbers = [
    ...past.map((row) => [calendar.when(row.time, row.date), figure(row.found), "", ""]),
    ...ahead.map((row) => [
      calendar.when(row.time, row.date),
      "",
      figure(fit.failures + row.median),
      between(fit.failures + row.lower, fit.failures + row.upper),
    ]),
  ];
  const range = timeRange(view, calendar, ahead);
  const y = { title: "Bugs in all", ...COUNTS, min: 0 };
  return panel(
    "bugs",
    title,
    caption(counted(fit.failures, "bug"), view.checklist.which_bugs, "so far.", outlook),
    plot({
      label: "Bugs found over time, with the forecast",
      calendar,
      ...range,
      y,
      series,
      whileRecent: {
        y: { ...y, title: `Since ${calendar.when(range.recent)}` },
        series: since(
          range.recent,
          series,
          found,
          points(closed, (row) => row.closed),
        ),
      },
      marks: allMarks(decision, calendar),
      numbers: [["When", "Found", "Forecast", "Range"], numbers],
    }),
  );
}

function openText({ decision, checklist: { which_bugs: which, also_open: alsoOpen } }) {
  const { count, unknown, by_severity: severities, closed_in_period: closed, period, clearing } = decision.open_bugs;
  const predicting = decision.verdict !== "inconclusive";
  const named = severities.filter(({ severity }) => severity != null).length;
  const kinds = severities.map(({ severity, count }) => `${figure(count)} ${severity ?? "with no severity"}`);
  return [
    count > 0 && `${counted(count, "open bug")}${which && ` ${which}`}${named ? `: ${kinds.join(", ")}` : ""}.`,
    count != null && unknown > 0 && `The state of ${figure(unknown)} more is not known.`,
    predicting &&
      count > 0 &&
      closed &&
      `Expect ${between(closed.lower, closed.upper)} of them to be closed within ${counted(period, "day")}.`,
    (predicting || !count) && clearing.reason,
    alsoOpen,
  ];
}

export function openPanel(view, calendar) {
  const { decision } = view;
  const { open_bugs: backlog } = decision;
  const title = "Open bugs";
  if (!backlog || !decision.counted) return null;
  const text = caption(...openText(view));
  const [past, ahead] = knownRows(view, "open");
  const issues = view.checklist.open_bugs && foldedIssues("List them, the worst first", view.checklist.open_bugs);
  if (past.length < 2 || ![...past, ...ahead].some((row) => row.open)) return panel("open-bugs", title, text, issues);
  const series = [{ label: "Open", colour: "ink", points: points(past, (row) => row.open) }];
  if (ahead.length) {
    const [lower, upper] = ["lower", "upper"].map((end) => points(ahead, (row) => row[`open_${end}`]));
    series.push(
      { label: "Forecast", colour: "accent", points: points(ahead, (row) => row.open), dash: true },
      { label: `${exactPercent(backlog.level)} range`, colour: "tint", lower, upper },
    );
  }
  const numbers = [...past, ...ahead.filter((row) => row.forecast)].map((row) => [
    calendar.when(row.time, row.date),
    ...[row.found, row.closed, row.open].map(shown),
    row.open_lower < row.open_upper ? between(row.open_lower, row.open_upper) : "",
  ]);
  return panel(
    "open-bugs",
    title,
    text,
    issues,
    plot({
      label: "Open bugs over time, with the forecast",
      calendar,
      ...timeRange(view, calendar, ahead),
      y: { title: "Open", ...COUNTS, min: 0 },
      series,
      marks: allMarks(decision, calendar),
      numbers: [["When", "Found", "Closed", "Open", "Range"], numbers],
    }),
  );
}
