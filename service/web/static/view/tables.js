// The tables: the components, the models, the rows of the file, and the policy that a report was made with.
import { blankPanel, caption, element, folded, panel, refusedPanel, table } from "../common/dom.js";
import { counted, figure } from "../common/format.js";
import { flatten } from "../common/policy.js";
import { FIELDS, labelAt, valueAt } from "../settings/fields.js";
import { issueKeys, whichBugs } from "./issues.js";

const FORMATS = {
  github_json: "GitHub issues",
  gitlab_json: "GitLab issues",
  gitlab_csv: "a GitLab export",
  jira_json: "Jira issues",
  jira_csv: "a Jira export",
  azure_devops_csv: "an Azure DevOps export",
  bugzilla_json: "Bugzilla bugs",
  bugzilla_csv: "a Bugzilla export",
  redmine_csv: "a Redmine export",
  jira_xml: "a Jira export",
  jira_html: "a Jira export",
  bugzilla_xml: "a Bugzilla export",
  youtrack_json: "YouTrack issues",
  sentry_json: "Sentry issues",
  dated_table: "a table with dates",
  failure_table: "a table of numbers",
};
const SKIP_REASONS = {
  pull_request: "Pull requests",
  repeated: "Listed twice",
  not_a_bug: "Not bugs",
  filtered: "Left out by a filter",
  outside_window: "Outside the dates",
  duplicate: "Duplicates",
  invalid: "Closed as not a defect",
};
const UNRANKED = { no_finite_estimate: "No estimate", not_applicable: "Does not apply" };

export function componentsPanel({ decision: { components, change }, checklist }) {
  if (!components.length) return null;
  const count = (value) => (value == null ? "–" : figure(value));
  const rows = components.map(({ name, open, serious_open: serious, found_lately: found, issues }) => [
    [element("bdi.component", name), open > 0 && element("p.hint", issueKeys(issues.slice(0, open > 3 ? 2 : 3), open))],
    ...[open, serious, found].map(count),
  ]);
  const header = ["Component", "Open", "Serious", `New in ${counted(change?.days ?? 7, "day")}`];
  return panel("components", "Where the bugs are", whichBugs(checklist), table("Bugs by component", header, rows));
}

export function modelsPanel({ fit, decision }, calendar) {
  const title = "Models";
  if (!decision.counted) return null;
  if (fit.problem) return refusedPanel("models", title, fit);
  if (decision.verdict === "inconclusive") {
    return blankPanel("models", title, "Models are not compared while the release cannot be judged.");
  }
  if (fit.fits.every((each) => each.rank == null)) return blankPanel("models", title, "No curve fits these bugs.");
  const fits = [...fit.fits].sort((a, b) => (a.rank ?? fit.fits.length + 1) - (b.rank ?? fit.fits.length + 1));
  const rough = (value) => (value == null ? "–" : value < 0.01 ? "< 0.01" : figure(value, 2));
  const rows = fits.map((each) => [
    element("code", each.model),
    ...(each.rank == null
      ? [element("span.hint", { title: each.reason }, UNRANKED[each.status] ?? "Not ranked"), "–", "–"]
      : [
          each.rank === 1 ? "Best" : `+${Math.max(0, each.aic - fits[0].aic).toFixed(1)}`,
          rough(each.remaining_faults),
          rough(each.intensity),
        ]),
  ]);
  const basis =
    decision.model.name === "auto"
      ? "The verdict weighs many curves and rests on no single one."
      : `The verdict takes ${decision.model.name} as exactly right.`;
  const rate = fit.effort ? "Bugs per unit of effort" : `Bugs a ${calendar.unit} now`;
  const header = ["Model", "Fit (AIC)", "Bugs left", rate];
  return panel(
    "models",
    title,
    caption(basis, "Each curve below is fitted on its own, as if all the bugs came from one round of testing."),
    folded(
      `Show ${rows.length} curves`,
      table("Models, best fit first", header, rows),
      caption("Those within 2 of the best fit about as well."),
    ),
  );
}

function leftOutTable({ types, labels, unmarked }) {
  const rows = [
    ...types.map(({ name, count }) => [["Type ", element("bdi", name)], figure(count)]),
    ...labels.map(({ name, count }) => [["Label ", element("bdi", name)], figure(count)]),
    ...(unmarked ? [["No type or label", figure(unmarked)]] : []),
  ];
  return (
    rows.length > 0 &&
    element("div.left-out", { id: "left-out" }, table("Not taken for bugs", ["Not taken for bugs", "Rows"], rows))
  );
}

export function rowsPanel({ decision, checklist: { which_bugs: which, also_open: alsoOpen } }, _calendar, offer) {
  const reasons = { ...SKIP_REASONS, ...(which && { filtered: "Found elsewhere, or left out by a filter" }) };
  const skipped = Object.entries(decision.skipped).filter(([, count]) => count);
  const rows = [
    [element("strong", which ? `Bugs ${which}` : "Counted"), element("strong", figure(decision.counted))],
    ...skipped.map(([reason, count]) => [reasons[reason] ?? reason, figure(count)]),
  ];
  const text = `${counted(decision.rows, "row")}, read as ${FORMATS[decision.format] ?? decision.format}.`;
  const leftOut = leftOutTable(decision.left_out);
  return panel(
    "rows",
    "Counted and skipped",
    caption(text, !skipped.length && "None was skipped."),
    !decision.counted && caption(`No bug has been ${which || "counted"}, so there is no chart of them.`, alsoOpen),
    table("Rows counted and skipped", ["What", "Rows"], rows),
    leftOut,
    leftOut && offer && element("p", offer("Say which types are bugs", "import.type")),
  );
}

export function policyPanel({ policy }, { unit }) {
  const given = flatten(policy).filter(([path, value]) => path !== "version" && value.length !== 0);
  // In the form's order. Rules, and settings that have no field, come last.
  const place = ([path]) => FIELDS.findIndex((field) => field.path === path) + 1 || FIELDS.length + 1;
  given.sort((a, b) => place(a) - place(b));
  const rows = given.map(([path, value]) => [labelAt(path, unit), valueAt(path, value, unit)]);
  return panel(
    "policy",
    "Policy",
    caption("The settings behind this report. Any not listed has its default."),
    table("Policy", ["Setting", "Value"], rows),
  );
}
