// Fills the whole form: from a policy, from an example, or afresh for another project.
import { button, byId, element } from "../common/dom.js";
import { flatten } from "../common/policy.js";
import { announce, control } from "./controls.js";
import { FIELDS, labelAt, valueAt } from "./fields.js";
import { ruleTexts, setRuleTexts, textsOfRule } from "./rules.js";
import { ALL_PARTS, followed, setFollowed } from "./starting.js";
import { KINDS } from "./values.js";

// Whether a policy filled the form, and its settings that no field can hold.
let opened = false;
let kept = [];

export const policyIsOpen = () => opened;

/** A field that the user fills in takes the place of a kept setting. */
export const keptSettings = () =>
  kept.filter(([path]) => !FIELDS.some((field) => field.path === path && control(field).value));

/** All that the form holds, for `restoreForm`. */
export const savedForm = () => ({
  texts: Object.fromEntries(FIELDS.map((field) => [field.path, control(field).value])),
  rules: ruleTexts(),
  followed: followed(),
  opened,
  kept,
});

export function restoreForm(form) {
  for (const field of FIELDS) control(field).value = form.texts[field.path] ?? "";
  setRuleTexts(form.rules);
  setFollowed(form.followed);
  ({ opened, kept } = form);
}

function formOf({ version, rules = [], ...rest }) {
  const form = { texts: {}, rules: rules.map(textsOfRule), kept: [] };
  for (const [path, value] of flatten(rest)) {
    const field = FIELDS.find((each) => each.path === path);
    const text = field && KINDS[field.kind].write(value, field);
    if (text === undefined) form.kept.push([path, value]);
    else form.texts[path] = text;
  }
  return form;
}

export function showKept() {
  const item = ([path, value]) => {
    const remove = () => {
      kept = kept.filter(([other]) => other !== path);
      announce(byId("kept"));
    };
    return element(
      "li",
      element("span", `${labelAt(path)}: ${valueAt(path, value)}`),
      button("Remove", remove, "small"),
    );
  };
  const items = keptSettings().map(item);
  byId("kept").replaceChildren(
    ...(items.length ? [element("p.hint", "Also in force, from the policy:"), element("ul", items)] : []),
  );
}

const DEFAULTS = Object.fromEntries(FIELDS.map(({ path, value }) => [path, value]));

/** The policy takes the place of every setting, so that the page answers as the gate would. */
export function usePolicy(policy) {
  const form = formOf(policy);
  // With no target, typing a limit must be enough to make one.
  const texts = { ...(!policy.target && DEFAULTS), ...form.texts };
  restoreForm({ ...form, texts, followed: [], opened: true });
}

/** The form as the page opens with it, and an example's `policy` over that. */
export function startAfresh(policy = {}) {
  const form = formOf(policy);
  const given = { release: policy.import?.version, rule: policy.rules };
  const parts = ALL_PARTS.filter((part) => !given[part]);
  restoreForm({ ...form, texts: { ...DEFAULTS, ...form.texts }, followed: parts, opened: false });
}
