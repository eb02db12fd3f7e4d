// What depends on the day of release: the cost, and the chance of staying within the target.
import { blankPanel, caption, panel, refusedPanel } from "../common/dom.js";
import { compact, exactPercent, figure, percent, sentence, targetText } from "../common/format.js";
import { deadlineMarks, NO_PREDICTION, passMarks } from "./marks.js";
import { extent, plot, points } from "./plot.js";

/** The stretches in which a release would miss the target. */
function misses(rows, { reliability_time: met }) {
  // With no date for the target, a row that seems to meet it rests on growth that the data does not show.
  const missed = (row) => row.meets_target === false || (row.meets_target && met == null);
  const stretches = [];
  rows.slice(0, -1).forEach((row, index) => {
    if (!missed(row)) return;
    const next = rows[index + 1].time;
    const end = met > row.time && met < next ? met : next;
    if (stretches.at(-1)?.[1] === row.time) stretches.at(-1)[1] = end;
    else stretches.push([row.time, end]);
  });
  return stretches;
}

export function costPanel({ cost, reliability, decision, policy }, calendar) {
  const title = "Cost by release date";
  if (!policy.costs) return null;
  if (decision.verdict === "inconclusive") return blankPanel("cost", title, NO_PREDICTION);
  if (cost.problem) return refusedPanel("cost", title, cost);
  const { curve, minimum } = cost;
  const before = (row) => row.fixed + row.testing + row.fix_in_test;
  const after = (row) => row.fix_in_field + row.field_failure + row.patch + row.service_pack + row.support;
  const chosen = minimum != null && minimum.time === decision.release_time;
  const marks = [];
  if (!chosen && decision.release_time != null) {
    marks.push({
      time: decision.release_time,
      value: decision.expected_cost,
      label: "Cheapest that passes",
      ink: "good",
    });
  }
  if (minimum) marks.push({ time: minimum.time, value: minimum.total, label: "Cheapest", ink: "accent" });
  let text = cost.reason;
  if (minimum) {
    const later = `${minimum.date ? "on" : "at"} ${calendar.when(minimum.time, minimum.date)}`;
    const when = minimum.time === decision.now ? "now" : later;
    const missed = decision.binding_rule ? `the rule “${decision.binding_rule}”` : policy.target && "the target";
    text = `Cost is lowest ${when}${chosen || !missed ? "" : `, but a release then misses ${missed}`}.`;
    if (!chosen && decision.expected_cost != null) {
      text += ` Meeting it costs ${figure(decision.expected_cost - minimum.total)} more.`;
    }
  }
  return panel(
    "cost",
    title,
    caption(text),
    plot({
      label: "Expected cost against the release date",
      calendar,
      x: extent(curve),
      y: { title: "Expected cost", format: figure, tick: compact, grace: "8%" },
      series: [{ label: "Total cost", colour: "accent", points: points(curve, (row) => row.total) }],
      marks: [...marks, ...deadlineMarks(decision, calendar)],
      shades: misses(curve, reliability.problem ? decision : reliability),
      shadeLabel: "Misses the target",
      numbers: [
        ["Release", "Total", "Spent before", "Spent after"],
        curve.map((row) => [
          calendar.when(row.time, row.date),
          ...[row.total, before(row), after(row)].map((each) => figure(each)),
        ]),
      ],
    }),
  );
}

export function reliabilityPanel({ reliability, decision, policy }, calendar) {
  const title = "Chance of staying within the limit";
  if (!policy.target) return null;
  if (decision.verdict === "inconclusive") return blankPanel("reliability", title, NO_PREDICTION);
  if (reliability.problem) return refusedPanel("reliability", title, reliability);
  const { curve } = reliability;
  const { target } = policy;
  const uncertain = curve[0].reliability_lower != null;
  const series = [{ label: "Estimate", colour: "accent", points: points(curve, (row) => row.reliability) }];
  if (uncertain) {
    const [lower, upper] = ["lower", "upper"].map((end) => points(curve, (row) => row[`reliability_${end}`]));
    series.push({ label: "90% range", colour: "tint", lower, upper });
  }
  const range = (row) => `${percent(row.reliability_lower)} to ${percent(row.reliability_upper)}`;
  return panel(
    "reliability",
    title,
    caption(
      `The chance of ${targetText(policy, calendar)}.`,
      uncertain &&
        `The target counts as met once we are ${exactPercent(target.confidence)} sure of it, not when the lines cross.`,
    ),
    plot({
      label: "The chance of staying within the limit, by release date",
      calendar,
      x: extent(curve),
      y: { title: "Chance", format: percent, tick: exactPercent, min: 0, max: 1 },
      series,
      marks: [...passMarks(decision, calendar), ...deadlineMarks(decision, calendar)],
      level: { value: target.reliability, label: `Target ${exactPercent(target.reliability)}` },
      strip: uncertain,
      shades: misses(curve, reliability),
      shadeLabel: uncertain ? "Not yet sure enough" : "Misses the target",
      numbers: [
        ["Release", "Chance", uncertain && "Range", uncertain && "How sure"].filter(Boolean),
        curve.map((row) =>
          [
            calendar.when(row.time, row.date),
            sentence(percent(row.reliability)),
            uncertain && range(row),
            uncertain && percent(row.probability),
          ].filter(Boolean),
        ),
      ],
    }),
  );
}
