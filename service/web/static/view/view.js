// Draws a view, for the page and the report alike: schemas/view.py's View, with the export's `name`.
import { afterReleasePanel } from "../charts/after_release.js";
import { bugsPanel, openPanel } from "../charts/bugs.js";
import { changePanel } from "../charts/cycle.js";
import { drawPlots } from "../charts/plot.js";
import { costPanel, reliabilityPanel } from "../charts/release_date.js";
import { trackRecordPanel } from "../charts/track_record.js";
import { trendPanel } from "../charts/trend.js";
import { byId, element } from "../common/dom.js";
import { calendarOf } from "../common/format.js";
import { groundsPanel, rulesPanel } from "./plan.js";
import { componentsPanel, modelsPanel, policyPanel, rowsPanel } from "./tables.js";
import { verdictCard } from "./verdict.js";

const PROGRESS = [changePanel, componentsPanel];
const DETAILS = [
  groundsPanel,
  rulesPanel,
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

// Kept through a refusal too, which leaves no fold to read it from.
let detailsOpen = false;

/** Replace all that is on show, so that no part of an earlier answer can outlive it. */
export function show(answer, evidence = []) {
  const unfolded = [...document.querySelectorAll(".panel > .numbers[open]")].map((each) => each.parentNode.id);
  byId("answer").replaceChildren(...answer);
  byId("evidence").replaceChildren(...evidence);
  for (const id of unfolded) byId(id)?.querySelector(".numbers")?.setAttribute("open", "");
  drawPlots();
}

function detailsFold(panels) {
  const toggle = ({ target }) => {
    if (target.open === detailsOpen || !target.isConnected) return;
    detailsOpen = target.open;
    drawPlots();
  };
  const summary = element(
    "summary.card",
    "Details ",
    element("span.hint", "Forecasts, past releases, and the rows counted"),
  );
  return element("details", { id: "details", open: detailsOpen, toggle }, summary, panels);
}

/**
 * The page passes `buttons`: `offer(text, path)` leads to a setting, `actions(warning)` acts on a warning,
 * `pick(name)` sets the version, and `addRule` adds the rule against blockers. A report has no form, and lists its policy.
 */
export function showView(view, buttons = {}) {
  const calendar = calendarOf(view.decision);
  const grid = (panels) =>
    element(
      "div.panels",
      panels.map((panel) => panel(view, calendar, buttons.offer)),
    );
  const details = detailsFold(grid(buttons.offer ? DETAILS : [...DETAILS, policyPanel]));
  show([verdictCard(view, calendar, buttons)], [grid(PROGRESS), details]);
}
