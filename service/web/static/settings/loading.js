// Fills the form from a policy: the user's own, for good, or an example's, while the example is open.
import { button, byId, element } from "../common/dom.js";
import { flatten } from "../common/policy.js";
import { announce, control } from "./controls.js";
import { FIELDS, ruleFields } from "./fields.js";
import { ruleTexts, setRuleTexts } from "./rules.js";
import { KINDS } from "./values.js";

// The form's texts are by path. All the rules are one text.
const RULES = "rules";
const textAt = (path) => (path === RULES ? JSON.stringify(ruleTexts()) : byId(path).value);

function setText(path, text) {
  if (path === RULES) setRuleTexts(JSON.parse(text || "[]"));
  else byId(path).value = text;
}

// The texts that the open policy gave, and its settings that no field can hold.
let opened = null;
let kept = [];
// For each text that an example replaced: the user's own, and the example's.
let borrowed = [];

export const policyIsOpen = () => opened !== null;

/** A field that the user fills in takes the place of a kept setting. */
export const keptSettings = () =>
  kept.filter(([path]) => !FIELDS.some((field) => field.path === path && control(field).value));

function textsOf({ version, rules = [], ...rest }) {
  const [texts, others] = [new Map(), []];
  for (const [path, value] of flatten(rest)) {
    const field = FIELDS.find((each) => each.path === path);
    const text = field && KINDS[field.kind].write(value, field);
    if (text === undefined) others.push([path, value]);
    else texts.set(path, text);
  }
  const ruleText = (rule) =>
    Object.fromEntries(
      ruleFields(0)
        .filter(({ key }) => key in rule)
        .map(({ key, kind }) => [key, KINDS[kind].write(rule[key])]),
    );
  if (rules.length) texts.set(RULES, JSON.stringify(rules.map(ruleText)));
  return { texts, others };
}

export function showKept() {
  const item = ([path, value]) => {
    const remove = () => {
      kept = kept.filter(([other]) => other !== path);
      announce(byId("kept"));
    };
    return element("li", element("code", `${path} = ${JSON.stringify(value)}`), button("Remove", remove, "small"));
  };
  const items = keptSettings().map(item);
  byId("kept").replaceChildren(
    ...(items.length ? [element("p.hint", "Also in force, from the policy:"), element("ul", items)] : []),
  );
}

/** The policy takes the place of every setting, so that the page answers as the gate would. */
export function usePolicy(policy) {
  ({ texts: opened, others: kept } = textsOf(policy));
  borrowed = [];
  for (const path of [...FIELDS.map((field) => field.path), RULES]) setText(path, opened.get(path) ?? "");
}

/** Clear what belonged to the last file, then lay an example's `policy` over the rest. */
export function startFile(replacing, policy = {}) {
  for (const { path, own, given } of borrowed) if (textAt(path) === given) setText(path, own);
  for (const { path, perFile } of FIELDS) {
    if (replacing && perFile && textAt(path) !== opened?.get(path)) setText(path, "");
  }
  borrowed = [...textsOf(policy).texts].map(([path, text]) => {
    const own = textAt(path);
    setText(path, text);
    return { path, own, given: textAt(path) };
  });
}
