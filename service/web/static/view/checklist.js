// The target and the rules as one list, failures first, each with its open issues.
import { element } from "../common/dom.js";
import { figure } from "../common/format.js";
import { foldedIssues, issueList } from "./issues.js";

const STATUSES = { failed: ["✕", "Not met"], unknown: ["?", "Not judged"], passed: ["✓", "Passed"] };
const MOST_SHOWN = 5;

function statusMark(status) {
  const [symbol, word] = STATUSES[status];
  return element("span.mark", { role: "img", "aria-label": word, title: word }, symbol);
}

function issuesOf({ open, issues, unknown, unknown_issues: unsure, waived, older, deferred }) {
  const listed = (title, { count, issues }, shown) =>
    count > 0 && element("div", element("p.caption", `${title}: ${figure(count)}`), issueList(issues, count, shown));
  const aside = (title, { count, issues }) => count > 0 && foldedIssues(`${title}: ${figure(count)}`, issues, count);
  return [
    open > 0 && issueList(issues, open, MOST_SHOWN),
    listed("May be open", { count: unknown, issues: unsure }, MOST_SHOWN),
    listed("Accepted for now, and still open", waived),
    aside("Not counted, as they shipped in earlier releases", older),
    aside("Not counted, as they are aimed at a later release", deferred),
  ];
}

/** Where the limit came from, unless the user set it. */
function limitNote({ followed, proposal, limitOrigin }, offer) {
  if (!followed?.includes("limit")) return null;
  const [id, summary] = proposal?.target
    ? ["proposed", `That limit is proposed from your past ${proposal.basis}`]
    : ["example-limit", "That limit is only an example: set your own"];
  const why = element("p.caption", limitOrigin, " ", offer("Set your own", "target.max_failures", "small"));
  return element("details.more", { id }, element("summary", summary), why);
}

export function checklist(view, offer) {
  const { conditions, rules } = view.decision;
  const ruleOf = ({ name }) => rules.find((rule) => `rule:${rule.name}` === name);
  // Among equals the rules lead, since their issues can be worked on today.
  const rank = (each) => 2 * Object.keys(STATUSES).indexOf(each.status) + (ruleOf(each) ? 0 : 1);
  const shown = conditions.filter(({ name, status }) => name !== "enough_evidence" || status !== "passed");
  const item = (each) =>
    element(
      "li",
      { "data-status": each.status },
      statusMark(each.status),
      element(
        "div",
        element("p.check", each.description),
        ruleOf(each) && issuesOf(ruleOf(each)),
        ["confidence", "reliability"].includes(each.name) && each.status !== "unknown" && limitNote(view, offer),
      ),
    );
  const items = shown.sort((a, b) => rank(a) - rank(b)).map(item);
  return (
    items.length > 0 && element("ul.checklist", { id: "checklist", "aria-label": "The target and the rules" }, items)
  );
}
