// Draws the checklist that service/wording/checklist.py builds.
import { element } from "../common/dom.js";
import { issueGroup } from "./issues.js";

const SYMBOLS = { failed: "✕", unknown: "?", passed: "✓" };

/** Where the limit came from, if from the team's past. */
function limitNote({ proposal, limitOrigin }, offer) {
  if (!limitOrigin) return null;
  const summary = `That limit is proposed from your past ${proposal.basis}`;
  const why = element("p.caption", limitOrigin, " ", offer("Set your own", "target.max_failures", "small"));
  return element("details.more", { id: "proposed" }, element("summary", summary), why);
}

export function checklist(view, offer) {
  const items = view.checklist.items.map(({ name, status, label, description, groups }) =>
    element(
      "li",
      { "data-status": status },
      element("span.mark", { role: "img", "aria-label": label, title: label }, SYMBOLS[status]),
      element(
        "div",
        element("p.check", description),
        groups.map(issueGroup),
        ["confidence", "reliability"].includes(name) && status !== "unknown" && limitNote(view, offer),
      ),
    ),
  );
  return (
    items.length > 0 && element("ul.checklist", { id: "checklist", "aria-label": "The target and the rules" }, items)
  );
}
