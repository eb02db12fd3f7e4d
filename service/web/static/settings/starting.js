// The version, the rule and the limit are those that `shipwhen init` would write, until the user sets them.
import { button, byId } from "../common/dom.js";
import { exactPercent, figure } from "../common/format.js";
import { announce } from "./controls.js";
import { ruleTexts, setRuleTexts, textsOfRule } from "./rules.js";
import { KINDS } from "./values.js";

const LIMIT = "target.max_failures";
// Each part, and the element in which the user edits it.
const PLACES = { release: "import.version", rule: "rule-list", limit: LIMIT };
export const ALL_PARTS = Object.keys(PLACES);
let following = new Set(ALL_PARTS);

/** The parts that the server is to fill in. */
export const followed = () => [...following];

export function setFollowed(parts) {
  following = new Set(parts);
}

export function watchEdits() {
  for (const part of ALL_PARTS) byId(PLACES[part]).addEventListener("input", () => following.delete(part));
}

/** What the page knows before it asks: the limit of the last view's proposal, which the server may take as it is. */
export const lastStart = (view) => ({
  target: view?.proposal?.target ?? { max_failures: Number(byId(LIMIT).defaultValue) },
});

/** `policy` with the followed parts of `start`, and with no version or rule that `start` lacks. */
export function withStart(policy, start) {
  const { rules, import: { version, ...options } = {}, target, ...rest } = policy;
  const taken = (part, own, theirs) => (following.has(part) ? theirs : own);
  const release = taken("release", version, start.import?.version);
  const imports = release?.length ? { version: release, ...options } : options;
  const limit = taken("limit", null, start.target && { max_failures: start.target.max_failures });
  const tables = {
    target: target && { ...target, ...limit },
    rules: taken("rule", rules, start.rules),
    import: Object.keys(imports).length > 0 && imports,
  };
  return { ...Object.fromEntries(Object.entries(tables).filter(([, table]) => table)), ...rest };
}

/** Put the view's policy into the fields that follow it. Rewriting one that is right would move the caret. */
export function showStart(view) {
  const { policy } = view;
  const texts = { release: KINDS.list.write(policy.import?.version ?? []), limit: `${policy.target?.max_failures}` };
  for (const [part, text] of Object.entries(texts)) {
    if (following.has(part) && byId(PLACES[part]).value !== text) byId(PLACES[part]).value = text;
  }
  const rules = (policy.rules ?? []).map(textsOfRule);
  if (following.has("rule") && JSON.stringify(rules) !== JSON.stringify(ruleTexts())) setRuleTexts(rules);
  showProposal(view);
}

/** The proposal's account holds only for the chances that it was worked out with. */
export function limitOrigin({ policy, proposal }) {
  const { reason = "", target } = proposal ?? {};
  if (!target) return reason;
  const same = ["reliability", "confidence"].every((name) => policy.target[name] === target[name]);
  const chances = `a chance of ${exactPercent(target.reliability)}, and ${exactPercent(target.confidence)} sure`;
  return same ? reason : `${reason} That is with ${chances}.`;
}

export function showProposal({ proposal } = {}) {
  const [input, limit] = [byId(LIMIT), proposal?.target?.max_failures];
  const follow = () => {
    input.value = limit;
    following.add("limit");
    input.focus();
    announce(input.form);
  };
  let hint = [];
  if (following.has("limit")) hint = [proposal && (limit == null ? "Only an example." : "Proposed from your past.")];
  else if (limit != null) hint = [`Your past suggests ${figure(limit)}. `, button("Use it", follow, "small")];
  byId(`${LIMIT}-hint`).replaceChildren(...hint.filter(Boolean));
}

/** For the saved policy, which should say where its number came from. */
export const proposalNotes = (view) =>
  following.has("limit") && view.proposal?.target ? { [LIMIT]: limitOrigin(view) } : {};
