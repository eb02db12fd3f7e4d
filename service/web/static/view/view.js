// Draws a view, for the page and the report alike: schemas/view.py's View, with the export's `name`.
import { afterReleasePanel } from "../charts/after_release.js";
import { bugsPanel, openPanel } from "../charts/bugs.js";
import { drawPlots } from "../charts/plot.js";
import { costPanel, reliabilityPanel } from "../charts/release_date.js";
import { trackRecordPanel } from "../charts/track_record.js";
import { trendPanel } from "../charts/trend.js";
import { byId, element } from "../common/dom.js";
import { calendarOf } from "../common/format.js";
import { groundsCard } from "./grounds.js";
import { deadlinePanel, rulesPanel } from "./plan.js";
import { modelsPanel, policyPanel, rowsPanel } from "./tables.js";
import { verdictCard } from "./verdict.js";

const PLAN = [rulesPanel, deadlinePanel];
const EVIDENCE = [
  bugsPanel,
  openPanel,
  trackRecordPanel,
  reliabilityPanel,
  afterReleasePanel,
  costPanel,
  trendPanel,
  rowsPanel,
  modelsPanel,
];

/** Replace all that is on show, so that no part of an earlier answer can outlive it. */
export function show(answer, evidence = []) {
  const unfolded = [...document.querySelectorAll(".panel > details[open]")].map((each) => each.parentNode.id);
  byId("answer").replaceChildren(...answer);
  byId("evidence").replaceChildren(...evidence);
  for (const id of unfolded) byId(id)?.querySelector("details")?.setAttribute("open", "");
  drawPlots();
}

/**
 * The page passes makers of buttons: `offer(text, path)` leads to a setting, and `actions(warning)` acts on a warning.
 * A report, which has no form, lists its policy instead.
 */
export function showView(view, { offer, actions } = {}) {
  const calendar = calendarOf(view.decision);
  const grid = (panels) =>
    element(
      "div.panels",
      panels.map((panel) => panel(view, calendar, offer)),
    );
  const answer = [verdictCard, groundsCard].map((card) => card(view, calendar, actions));
  show(answer, [PLAN, offer ? EVIDENCE : [...EVIDENCE, policyPanel]].map(grid));
}
