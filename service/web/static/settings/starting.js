// The version, the rules and the limit are those that `shipwhen init` would write, until the user sets them.
import { button, byId } from "../common/dom.js";
import { exactPercent, figure } from "../common/format.js";
import { announce, control } from "./controls.js";
import { FIELDS } from "./fields.js";
import { asToml } from "./policy_file.js";
import { ruleTexts, setRuleTexts, textsOfRule } from "./rules.js";
import { KINDS } from "./values.js";

const LIMIT = "target.max_failures";
// Each part, and the element in which the user edits it.
const PLACES = { release: "import.version", rule: "rule-list", limit: LIMIT };
export const ALL_PARTS = Object.keys(PLACES);
let following = new Set(ALL_PARTS);
// Whether the rules on show hold the limit on new bugs. An edit to them then makes the limit the user's too.
let limitIsRule = false;

/** The parts that the server is to fill in. */
export const followed = () => [...following];

export function setFollowed(parts) {
  following = new Set(parts);
  limitIsRule = false;
}

export function watchEdits() {
  for (const part of ALL_PARTS) byId(PLACES[part]).addEventListener("input", () => following.delete(part));
  byId(PLACES.rule).addEventListener("input", () => limitIsRule && following.delete("limit"));
}

/** What the page knows before it asks: the limit of the last view's proposal, which the server may take as it is. */
export const lastStart = (view) => ({ target: view?.proposal?.target });

/** `policy` with the followed parts of `start`, and with no version or rule that `start` lacks. */
export function withStart(policy, start) {
  const { rules, import: { version, ...options } = {}, target, ...rest } = policy;
  const taken = (part, own, theirs) => (following.has(part) ? theirs : own);
  const release = taken("release", version, start.import?.version);
  const imports = release?.length ? { version: release, ...options } : options;
  const { max_failures: own, ...terms } = target ?? {};
  const limit = taken("limit", own, start.target?.max_failures);
  const tables = {
    target: target && (limit == null ? terms : { max_failures: limit, ...terms }),
    rules: taken("rule", rules, start.rules),
    import: Object.keys(imports).length > 0 && imports,
  };
  return { ...Object.fromEntries(Object.entries(tables).filter(([, table]) => table)), ...rest };
}

/** The policy that `view` answers, as a file. With no limit it has no target. A proposed limit gets a comment. */
export function savedPolicy(asked, view) {
  const policy = withStart(asked, view.policy);
  if (!view.policy.target) delete policy.target;
  // Costs are then counted over the period that the target had.
  const warranty = view.policy.operation?.warranty;
  if (warranty) policy.operation = { ...policy.operation, warranty };
  const origin = limitOrigin(view);
  return asToml(policy, origin ? { [LIMIT]: origin } : {});
}

/** Put the view's policy into the fields that follow it. Rewriting one that is right would move the caret. */
export function showStart(view) {
  const { policy } = view;
  const limit = `${policy.target?.max_failures ?? ""}`;
  const texts = { release: KINDS.list.write(policy.import?.version ?? []), limit };
  for (const [part, text] of Object.entries(texts)) {
    if (following.has(part) && byId(PLACES[part]).value !== text) byId(PLACES[part]).value = text;
  }
  const rules = (policy.rules ?? []).map(textsOfRule);
  if (following.has("rule") && JSON.stringify(rules) !== JSON.stringify(ruleTexts())) setRuleTexts(rules);
  limitIsRule = rules.some((rule) => rule.max_times_usual) && !policy.target;
  showProposal(view);
}

/** Empty unless the limit is the proposed one. Its account holds only for the chances it was worked out with. */
export function limitOrigin({ policy, proposal }) {
  const { reason, target } = proposal ?? {};
  if (!target || target.max_failures !== policy.target?.max_failures) return "";
  const same = ["reliability", "confidence"].every((name) => policy.target[name] === target[name]);
  const chances = `a chance of ${exactPercent(target.reliability)}, and ${exactPercent(target.confidence)} sure`;
  return same ? reason : `${reason} That is with ${chances}.`;
}

function useTarget(target) {
  for (const [name, value] of Object.entries(target)) {
    const field = FIELDS.find(({ path }) => path === `target.${name}`);
    control(field).value = KINDS[field.kind].write(value, field);
  }
  byId(LIMIT).focus();
  announce(byId(LIMIT));
}

export function showProposal(view) {
  const target = view?.proposal?.target;
  const byRule = view && limitIsRule && !view.no_limit;
  const hint = byRule ? ["A rule compares the forecast with your usual. "] : [];
  if (target && limitOrigin(view)) hint.push("Proposed from your past.");
  else if (target) {
    const use = button("Use it", () => useTarget(target), "small");
    hint.push(`For a fixed limit, your past suggests ${figure(target.max_failures)}. `, use);
  }
  byId(`${LIMIT}-hint`).replaceChildren(...hint);
}
