// The answer itself: the verdict, the next step, the checklist, the date, and what they rest on.
import { element } from "../common/dom.js";
import { counted, DAY, dateText } from "../common/format.js";
import { checklist } from "./checklist.js";
import { issueGroup } from "./issues.js";

const FILTERS = ["type", "label", "severity", "component", "milestone"];
const OLD_DAYS = 7;

export function verdictCard(view, calendar, { offer, actions, addRule, pick }) {
  const { decision } = view;
  return element(
    "section.card.verdict",
    { "data-verdict": decision.verdict, "aria-labelledby": "verdict" },
    element(
      "header",
      element("h2", { id: "verdict" }, (view.checklist.releases[0] ?? decision).headline),
      element("p", { id: "next-step" }, decision.next_step),
      view.to_check?.count > 0 && element("div", { id: "to-check" }, issueGroup(view.to_check)),
      addRule && element("p", addRule),
    ),
    oldExport(view),
    checklist(view, offer),
    noLimit(view, calendar, offer),
    dates(decision),
    inFlight(view.checklist.releases, pick),
    warningList(view, calendar, actions),
    source(view, calendar, offer),
  );
}

function oldExport({ decision, policy, simulated }) {
  const end = Date.parse(decision.now_date);
  const days = Math.floor((Date.now() - end) / DAY);
  if (!(days > OLD_DAYS) || simulated || policy.import?.as_of || policy.max_export_age) return null;
  const age = days < 730 ? counted(days, "day") : counted(Math.floor(days / 365.25), "year");
  const text = `This export is ${age} old, so the answer is as of ${dateText(end)}. Export again for today's.`;
  return element("p.note", { id: "old" }, text);
}

/** The checklist then has no forecast, and nothing in it stops a release that would bring many bugs. */
function noLimit({ no_limit: unlimited, ship_now: forecast, decision }, calendar, offer) {
  if (!unlimited) return null;
  const lacksPast = calendar.dated && decision.if_released_now?.usual == null;
  return element(
    "div",
    { id: "no-limit" },
    element("h3", "No limit on new bugs"),
    element("p", forecast && `${forecast} `, "To judge new bugs, say how many you can live with, or give your costs."),
    lacksPast && element("p.hint", "With the dates of three past releases, a rule can compare them with your usual."),
    offer &&
      element(
        "div.actions",
        offer("Set a limit", "target.max_failures", "small"),
        offer("Give costs", "costs.testing_rate", "small"),
        lacksPast && offer("Give release dates", "releases", "small"),
      ),
  );
}

function dates({ verdict, passes_on: passes, deadline }) {
  const part = (id, title, { reason }) => element("div", { id }, element("h3", title), element("p", reason));
  const parts = [
    passes && verdict === "keep_testing" && part("date", "When", passes),
    deadline && part("planned", "Your planned date", deadline),
  ].filter(Boolean);
  return parts.length > 0 && element("div.dates", parts);
}

function inFlight(releases, pick) {
  if (!releases.length) return null;
  const item = ({ name, verdict, headline, next_step: step }) =>
    element(
      "li",
      { "data-verdict": verdict },
      element("p", element("strong", headline), " ", step),
      name && pick?.(name),
    );
  const how = pick ? "" : " To judge one alone, give its name as --version, or as version in the policy.";
  return element(
    "div",
    { id: "in-flight" },
    element("h3", "Releases in flight"),
    element("ul", releases.map(item)),
    element("p.hint", `The gate gives the worst verdict. All else here is about the first of these.${how}`),
  );
}

function warningList(view, calendar, actions) {
  const warnings = view.checklist.warnings.filter((each) => !each.repeats);
  const mission = view.policy.target?.mission_time;
  if (!calendar.dated && mission) {
    const message =
      "The file has no dates, so all times are in its own unit. " +
      `If it counts in weeks, the target covers ${counted(mission, "week")}.`;
    warnings.push({ message });
  }
  const item = (each) => element(each.label === "Note" ? "li.calm" : "li.note", each.message, actions?.(each));
  return (
    warnings.length > 0 && element("ul.warnings", { id: "warnings", "aria-label": "Warnings" }, warnings.map(item))
  );
}

function source({ name, simulated, decision, policy }, calendar, offer) {
  const filters = FILTERS.filter((each) => policy.import?.[each]?.length).map(
    (each) => `${each} ${policy.import[each].join(" or ")}`,
  );
  const { release, open_bugs: isTracker } = decision;
  const whole = isTracker && !release;
  return element(
    "p.hint.source",
    { id: "source" },
    simulated && element("strong.tag", "Simulated data"),
    "From ",
    element("bdi", name),
    `, ${calendar.when(0)} to ${calendar.when(decision.now, decision.now_date)}.`,
    release?.previous && [" The release before was ", element("bdi", release.previous), "."],
    filters.length > 0 && ` Counting only: ${filters.join("; ")}.`,
    whole && " This judges the whole tracker, not one release. ",
    whole && offer?.("Choose a version", "import.version", "small"),
  );
}
