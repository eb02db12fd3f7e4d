// The limit on new bugs follows the team's past until the user sets it.
import { button, byId } from "../common/dom.js";
import { exactPercent, figure } from "../common/format.js";
import { announce, control, focusField } from "./controls.js";
import { FIELDS } from "./fields.js";

const [LIMIT, RELEASES] = ["target.max_failures", "releases"].map((name) => FIELDS.find(({ path }) => path === name));
let following = true;

export const isProposing = () => following;

export function stopProposing() {
  following = false;
}

export function watchLimit() {
  control(LIMIT).addEventListener("input", stopProposing);
}

/** What was proposed for one file or filter must not stand in for the next, which may get no proposal. */
export function withoutProposal(policy) {
  return following ? { ...policy, target: { ...policy.target, max_failures: Number(LIMIT.value) } } : policy;
}

/** The proposal's account holds only for the chances that it was worked out with. */
function origin({ policy, proposal: { reason, target } }) {
  const same = ["reliability", "confidence"].every((name) => policy.target[name] === target[name]);
  const chances = `a chance of ${exactPercent(target.reliability)}, and ${exactPercent(target.confidence)} sure`;
  return same ? reason : `${reason} That is with ${chances}.`;
}

export function showProposal({ policy, proposal, decision } = {}) {
  const input = control(LIMIT);
  const text = `${policy?.target?.max_failures ?? LIMIT.value}`;
  if (following && input.value !== text) input.value = text;
  const limit = proposal?.target?.max_failures;
  const follow = () => {
    input.value = limit;
    following = true;
    input.focus();
    announce(input.form);
  };
  let hint = [];
  if (limit != null && following) hint = [`Proposed. ${origin({ policy, proposal })}`];
  else if (limit != null) hint = [`Your past suggests ${figure(limit)}. `, button("Use it", follow, "small")];
  else if (following && policy) {
    const offer = decision.now_date && button("Add past releases", () => focusField(RELEASES), "small");
    hint = [`Only a starting value: set your own. ${proposal?.reason ?? ""} `, offer ?? ""];
  }
  byId(`${LIMIT.path}-hint`).replaceChildren(...hint);
}

/** For the saved policy, which should say where its number came from. */
export const proposalNotes = (view) => (following && view.proposal?.target ? { [LIMIT.path]: origin(view) } : {});
