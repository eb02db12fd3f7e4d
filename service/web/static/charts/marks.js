// The days and the levels that the charts mark.
import { figure } from "../common/format.js";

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

/** The line to compare new bugs with: the target's limit, or else the usual. */
export function newBugsLevel({ target }, { if_released_now: next }) {
  const [value, name] = target ? [target.max_failures, "Your limit on new bugs"] : [next?.usual, "Your usual new bugs"];
  return value == null ? null : { value, label: `${name}, ${figure(value)}` };
}

/** For a chart that has both a past and a future. */
export function allMarks(decision, calendar) {
  const end = decision.verdict === "release" ? [] : [{ time: decision.now, label: "End of data", ink: "muted" }];
  return [...end, ...passMarks(decision, calendar), ...deadlineMarks(decision, calendar)];
}
