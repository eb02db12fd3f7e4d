// The failure rate that users meet, from the day of release, with a step at each service pack.
import { caption, panel } from "../common/dom.js";
import { counted, figure } from "../common/format.js";
import { extent, plot, points } from "./plot.js";

const MOST_MARKS = 3;

export function afterReleasePanel({ reliability, decision }, calendar) {
  const rows = reliability?.after_release?.filter((row) => row.rate != null) ?? [];
  if (rows.length < 2) return null;
  const [{ time, date, since_release: since, lower: uncertain }] = rows;
  const later = since ? calendar.when(time - since) : calendar.when(time, date);
  const when = time - since - decision.now < 1e-6 ? "now" : `${calendar.dated ? "on" : "at"} ${later}`;
  const packs = rows.filter((row, index) => index && row.packs_shipped > rows[index - 1].packs_shipped);
  const series = [{ label: "Expected", colour: "accent", points: points(rows, (row) => row.rate) }];
  if (uncertain != null) {
    const [lower, upper] = ["lower", "upper"].map((end) => points(rows, (row) => row[end]));
    series.push({ label: "90% range", colour: "tint", lower, upper });
  }
  const rate = `Failures a ${calendar.unit}`;
  return panel(
    "after-release",
    "After release",
    caption(
      `How often users meet a failure if you release ${when}.`,
      packs.length > 0 && `Fixes reach them in ${counted(packs.length, "service pack")}.`,
      rows.every((row) => row.rate === rows[0].rate) &&
        !packs.length &&
        "It stays level until patches or service packs bring fixes.",
    ),
    plot({
      label: "The failure rate after release",
      calendar,
      x: extent(rows),
      y: { title: rate, format: figure, min: 0, grace: "5%" },
      series,
      marks:
        packs.length > MOST_MARKS
          ? []
          : packs.map((row) => ({ time: row.time, label: `Pack ${row.packs_shipped}`, ink: "muted" })),
      numbers: [
        ["When", "Packs shipped", rate],
        rows.map((row) => [calendar.when(row.time, row.date), figure(row.packs_shipped), figure(row.rate)]),
      ],
    }),
  );
}
