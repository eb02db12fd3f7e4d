// The answer itself: one verdict and one sentence.
import { element, prose } from "../common/dom.js";

const TITLES = { release: "Release", keep_testing: "Keep testing", inconclusive: "Inconclusive" };

/** The only warnings that stand with the verdict. */
export const isAlarm = ({ code }) => code === "serious_bugs_open";

/** The verdict and its date, such as ["Keep testing", "until 2 Mar 2026"]. */
export function headline(decision, calendar) {
  const title = TITLES[decision.verdict];
  if (decision.verdict === "inconclusive") return [title, "not enough to go on"];
  if (decision.verdict === "release") return [title, `as of ${calendar.when(decision.now, decision.now_date)}`];
  if (decision.release_time == null) return [title, "no date can be given yet"];
  return [title, `until ${calendar.when(decision.release_time, decision.release_date)}`];
}

export function verdictCard({ decision }, calendar, actions) {
  const [title, date] = headline(decision, calendar);
  const dateTag = decision.release_time == null || decision.verdict === "inconclusive" ? "span.none" : "span";
  const alarms = decision.warnings.filter(isAlarm).map((each) => element("p", each.message, actions?.(each)));
  return element(
    "section.card.verdict",
    { "data-verdict": decision.verdict, "aria-label": "Verdict" },
    element("h2", element("span", { id: "verdict" }, title), " ", element(dateTag, { id: "date" }, date)),
    alarms.length > 0 && element("div.alarm", { id: "alarm", role: "alert" }, alarms),
    element("p.reason", { id: "reason" }, prose(decision.reason)),
  );
}
