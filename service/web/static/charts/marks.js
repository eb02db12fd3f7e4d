// The days that the charts mark.

export const NO_PREDICTION = "Nothing is predicted while the release cannot be judged.";

/** The day that the verdict names. */
export function passMarks({ verdict, passes_on: passes, now, release_time: time, now_date: dated }, calendar) {
  if (verdict === "release") return [{ time: now, ink: "good", label: "Release now" }];
  const day = dated ? passes?.even_odds && calendar.timeOf(Date.parse(passes.even_odds)) : time;
  if (day == null || verdict === "inconclusive") return [];
  return [{ time: day, ink: "good", label: `Should pass ${calendar.when(day)}` }];
}

export function deadlineMarks({ deadline, now }, calendar) {
  if (!(deadline?.time > now)) return [];
  return [{ time: deadline.time, ink: "wait", label: `Planned ${calendar.when(deadline.time, deadline.date)}` }];
}

/** For a chart that has both a past and a future. */
export function allMarks(decision, calendar) {
  const end = decision.verdict === "release" ? [] : [{ time: decision.now, label: "End of data", ink: "muted" }];
  return [...end, ...passMarks(decision, calendar), ...deadlineMarks(decision, calendar)];
}
