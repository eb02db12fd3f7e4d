// The days that the charts mark.

export const NO_PREDICTION = "Nothing is predicted while the verdict is inconclusive.";

export function releaseMarks({ verdict, release_time: time, release_date: date }, calendar) {
  if (time == null || verdict === "inconclusive") return [];
  return [{ time, ink: "good", label: verdict === "release" ? "Release now" : `Release ${calendar.when(time, date)}` }];
}

export function deadlineMarks({ deadline, now }, calendar) {
  if (!(deadline?.time > now)) return [];
  return [{ time: deadline.time, ink: "wait", label: `Planned ${calendar.when(deadline.time, deadline.date)}` }];
}

/** For a chart that has both a past and a future. */
export function allMarks(decision, calendar) {
  const end = decision.verdict === "release" ? [] : [{ time: decision.now, label: "End of data", ink: "muted" }];
  return [...end, ...releaseMarks(decision, calendar), ...deadlineMarks(decision, calendar)];
}
