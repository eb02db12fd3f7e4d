// What can be set. A `path` is the setting's place in the policy file.
// {unit} is "day", or "time unit" for data without dates.
// `offers` says which of the names seen in the file a list can take.
import { counted, exactPercent, sentence } from "../common/format.js";
import { KINDS } from "./values.js";

const field = (kind) => (path, label, more) => ({ kind, path, label, ...more });
const [number, percent, list, date, text, choice, releases] = "number percent list date text choice releases"
  .split(" ")
  .map(field);

export const GROUPS = [
  {
    id: "release",
    title: "This release",
    fixed: true,
    fields: [
      list("import.version", "Version", {
        offers: "versions",
        single: true,
        placeholder: "All",
        hint: "Its name, “next”, or empty for all.",
      }),
      date("deadline", "Planned date"),
    ],
  },
  {
    id: "target",
    title: "Target",
    fixed: true,
    note: "How good must it be once users have it? With no limit, there is no target.",
    fields: [
      number("target.max_failures", "At most", { placeholder: "Any", suffix: "new bugs" }),
      number("target.mission_time", "In the first", { value: "30", suffix: "{unit}s" }),
    ],
  },
  {
    id: "rules",
    title: "Rules",
    note: "Limits such as no open blocker. The release must meet them all.",
    fields: [],
  },
  {
    id: "past",
    title: "Past releases",
    note: "They show which release is next, when its cycle began, and how many bugs are usual for you.",
    fields: [
      releases("releases", "A name and a date on each line", {
        placeholder: "2.3 2026-01-15\n2.4 2026-04-02",
        hint: "Name them as your bugs name their versions. Two columns of a spreadsheet will do.",
      }),
    ],
  },
  {
    id: "margin",
    title: "Margin for bad luck",
    note: "Higher chances ask for more room below the target's limit.",
    fields: [
      percent("target.reliability", "Chance of staying within it", {
        value: "80",
        hint: "Even good software has a bad month.",
      }),
      percent("target.confidence", "How sure to be", {
        value: "90",
        hint: "Of that chance, given the bugs so far.",
      }),
    ],
  },
  {
    id: "costs",
    title: "Costs",
    note: "Optional, in any one currency. The date becomes the cheapest that meets the target.",
    fields: [
      number("costs.testing_rate", "A {unit} of testing"),
      number("costs.fix_in_test", "A fix before release"),
      number("costs.fix_in_field", "A fix after release"),
      number("costs.field_failure", "A failure in use"),
    ],
  },
  {
    id: "operation",
    title: "After release",
    fields: [
      number("operation.warranty", "Support lasts", {
        suffix: "{unit}s",
        hint: "Costs are counted over this. Default: the target's period.",
      }),
      number("operation.environment_coefficient", "Use compared with testing", {
        placeholder: "Learnt",
        hint: "Leave it empty unless you know it. 0.5: users meet bugs twice as fast as testing does.",
      }),
      percent("operation.patch_rate", "Bugs patched at once", { placeholder: "0", closed: true }),
      number("operation.service_packs", "Service packs", { placeholder: "0" }),
      number("costs.patch", "Cost of a patch"),
      number("costs.service_pack", "Cost of a service pack"),
      number("costs.support_rate", "Cost of a {unit} of support"),
      number("costs.fixed", "Fixed cost"),
    ],
  },
  {
    id: "filters",
    title: "Which bugs count",
    note: "By default every bug, less duplicates and non-defects. Put commas between names.",
    fields: [
      date("import.start", "Testing began", { hint: "Default: the last release, or else the first bug." }),
      date("import.as_of", "Data ends", { wholeDay: true, hint: "Default: the newest date in the file." }),
      list("import.idle", "Days with no testing", {
        hint: "Past or planned, such as 2025-12-22/2026-01-02. A break is then not read as progress.",
      }),
      list("import.type", "Types that mark a bug", { hint: "Issue types or labels. * counts every row." }),
      list("import.label", "Labels", { offers: "labels" }),
      list("import.severity", "Severities or priorities", { offers: "severities" }),
      list("import.component", "Components", { offers: "components" }),
      list("import.milestone", "Milestones or sprints"),
      text("import.ref", "Git tag or branch", { hint: "If it names a release, that is judged in place of “Version”." }),
    ],
  },
  {
    id: "reading",
    title: "How to read the file",
    note: "Needed only when the file leaves it open.",
    fields: [
      choice("import.date_order", "Date order", {
        options: { dmy: "Day, month, year (dmy)", mdy: "Month, day, year (mdy)", ymd: "Year, month, day (ymd)" },
      }),
      choice("import.values", "The numbers are", {
        options: {
          failure_times: "Times of failures",
          gaps: "Gaps between failures",
          counts: "Counts in each period",
          cumulative_counts: "Running totals",
        },
      }),
      choice("import.decimal_mark", "Decimal mark", {
        options: { point: "Point (1.5)", comma: "Comma (1,5)" },
      }),
      text("import.created_column", "Column with the date found"),
      list("import.closed_status", "Your statuses that mean closed"),
      list("import.covariates", "Columns that are covariates"),
      text("import.sheet", "Sheet"),
      text("import.encoding", "Encoding", { hint: "Such as cp1251." }),
    ],
  },
];

export const FIELDS = GROUPS.flatMap((group) => group.fields);

const RULE = [
  list("severity", "Severities", { offers: "severities", placeholder: "Any" }),
  list("label", "Labels", { offers: "labels", placeholder: "Any" }),
  list("component", "Components", { offers: "components", placeholder: "Any" }),
  number("max_open", "Open at release", { suffix: "at most" }),
  choice("scope", "Open issues that count", {
    options: {
      release: "Those against this release",
      version: "Only bugs that pass the filters",
      all: "All, older too",
    },
  }),
  list("waive", "Waived issues", { placeholder: "Issue keys" }),
  number("max_new", "New after release", { suffix: "at most" }),
  number("max_times_usual", "Times your usual new bugs", { suffix: "at most" }),
  text("name", "Name", { placeholder: "Optional" }),
];

export const ruleFields = (index) =>
  RULE.map((each) => ({ ...each, key: each.path, path: `rules[${index}].${each.path}`, within: `Rule ${index + 1}` }));

// The settings that only a policy file can give.
const OTHERS = {
  horizon: "Name no date further ahead than",
  max_export_age: "Most days that the export may be old",
  require_complete_export: "Refuse an export that looks shortened",
  "model.name": "Model",
};

/** Any setting's name in words, such as "Target: At most". */
export function labelAt(path, unit = "day") {
  const rule = /^rules\[(\d+)\]/.exec(path);
  const groups = rule ? [{ title: `Rule ${Number(rule[1]) + 1}`, fields: ruleFields(Number(rule[1])) }] : GROUPS;
  for (const { title, fields } of groups) {
    const field = fields.find((each) => each.path === path);
    if (field) return field.kind === "releases" ? title : `${title}: ${field.label.replace("{unit}", unit)}`;
  }
  return OTHERS[path] ?? sentence(path.replaceAll("_", " ").replaceAll(".", ": "));
}

/** A setting's value as its field shows it, with its unit. */
export function valueAt(path, value, unit = "day") {
  const field = FIELDS.find((each) => each.path === path);
  if (path === "releases") return counted(Object.keys(value).length, "release");
  if (field?.kind === "date") return KINDS.date.write(value, field) ?? `${value}`;
  const one = (each) =>
    field?.kind === "percent" ? exactPercent(each) : typeof each === "boolean" ? (each ? "Yes" : "No") : each;
  return [[value].flat().map(one).join(", "), field?.suffix?.replace("{unit}", unit)].filter(Boolean).join(" ");
}
