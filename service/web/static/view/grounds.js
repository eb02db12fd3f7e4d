// What the verdict rests on: warnings, the main figures, the conditions, and where the data came from.
import { element } from "../common/dom.js";
import { between, counted, exactPercent, figure, percent, sentence } from "../common/format.js";
import { isAlarm } from "./verdict.js";

const FILTERS = ["type", "label", "severity", "component", "version", "milestone"];
const STATUSES = { passed: ["✓", "Passed"], failed: ["✕", "Not met"], unknown: ["?", "Unknown"] };

export function statusMark(status) {
  const [symbol, word] = STATUSES[status];
  return element("span.mark", { role: "img", "aria-label": word, title: word }, symbol);
}

const fact = (id, name, value, note) =>
  element("div", { id }, element("dt", name), element("dd.value", value), element("dd.hint", note));

function newBugsFact({ median, lower, upper, period }, calendar) {
  const note = `${between(lower, upper)} in ${counted(period, calendar.unit)}`;
  return fact(
    "if-released-now",
    "If you ship now",
    median ? `About ${counted(median, "new bug")}` : "Likely no new bug",
    note,
  );
}

function factList(facts) {
  return facts.some(Boolean) && element("dl.facts", facts.filter(Boolean));
}

export function groundsCard(view, calendar, actions) {
  const { decision } = view;
  const conditions = decision.conditions.filter(({ name }) => !name.startsWith("rule:"));
  return element(
    "section.card.grounds",
    { "aria-label": "What the verdict rests on" },
    warningList(view, calendar, actions),
    factList([
      ...nowFacts(decision, calendar),
      ...(decision.verdict === "inconclusive" ? [] : dateFacts(decision, calendar)),
    ]),
    conditions.length > 0 &&
      element(
        "ul.conditions",
        { "aria-label": "Conditions for releasing now" },
        conditions.map(condition),
      ),
    element(
      "div.notes",
      decision.environment && element("p.hint", { id: "environment" }, decision.environment.description),
      view.proposed &&
        element("p.hint", { id: "proposed" }, "The limit is proposed from your past. Change it under Target."),
      provenance(view, calendar),
    ),
  );
}

function warningList({ decision, policy }, calendar, actions) {
  const warnings = decision.warnings.filter((each) => !isAlarm(each));
  const mission = policy.target?.mission_time;
  if (!calendar.dated && mission) {
    const message =
      "The file has no dates, so all times are in its own unit. " +
      `If it counts in weeks, the target covers ${counted(mission, "week")}.`;
    warnings.push({ message });
  }
  const items = warnings.map((each) => element("li", element("strong", "Warning"), " ", each.message, actions?.(each)));
  return items.length > 0 && element("ul.warnings", { id: "warnings" }, items);
}

function nowFacts({ if_released_now: next, open_bugs: open }, calendar) {
  return [
    next && newBugsFact(next, calendar),
    next?.passing_limit != null &&
      fact("passing-limit", "Limit that passes today", figure(next.passing_limit), "Allows for bad luck"),
    open?.count != null &&
      fact(
        "open-now",
        "Open now",
        figure(open.count),
        open.count > 0 && open.serious != null && `${figure(open.serious)} serious`,
      ),
  ];
}

function dateFacts(decision, calendar) {
  const { remaining_test_time: remaining, expected_cost: cost, binding_rule: rule } = decision;
  const cause = rule ? `the rule “${rule}”` : decision.binding_constraint === "cost" ? "the costs" : "the target";
  return [
    remaining > 0 && fact("remaining", "Testing left", calendar.span(remaining), `Set by ${cause}`),
    intervalFact(decision, calendar),
    cost != null && fact("expected-cost", "Expected cost", figure(cost), "In all"),
  ];
}

function intervalFact({ release_time_interval: range, now }, calendar) {
  if (!range || range.upper === now) return null;
  const at = (end) => (range[end] === now ? "now" : calendar.when(range[end], range[`${end}_date`]));
  const middle = range.median == null ? "as likely as not, never" : `even odds: ${at("median")}`;
  return fact(
    "interval",
    "Could turn out ready",
    sentence(range.upper == null ? `${at("lower")} or later` : `${at("lower")} to ${at("upper")}`),
    `${exactPercent(range.level)} range; ${middle}`,
  );
}

function condition({ name, description, threshold, actual, status }) {
  let figures = null;
  if (actual != null && threshold != null) {
    const share = name === "confidence" || name === "reliability";
    const [has, needs] = share ? [percent(actual), exactPercent(threshold)] : [figure(actual), figure(threshold)];
    figures = `${has} ${{ cost: "against", export_age: "· at most" }[name] ?? "· needs"} ${needs}`;
  }
  return element(
    "li",
    { "data-status": status },
    statusMark(status),
    element("span", description),
    figures && element("span.figures", figures),
  );
}

function provenance({ name, simulated, decision, policy }, calendar) {
  const filters = FILTERS.filter((each) => policy.import?.[each]?.length).map(
    (each) => `${each} ${policy.import[each].join(" or ")}`,
  );
  return element(
    "p.hint.source",
    { id: "source" },
    simulated && element("strong.tag", "Simulated data"),
    "From ",
    element("bdi", name),
    `, ${calendar.when(0)} to ${calendar.when(decision.now, decision.now_date)}, which counts as now.`,
    filters.length > 0 && ` Counting only: ${filters.join("; ")}.`,
  );
}
