"""The policy that a team starts from. `shipwhen init --from` writes it, and the page opens with it."""

from contextlib import suppress
from dataclasses import dataclass

from schemas.policy import Policy
from schemas.proposal import USUAL_RULE, ProposalReply, ProposalRequest
from schemas.scenario import Operation
from service.answers.importing import Export, load_export
from service.answers.propose import propose
from service.core.forecast.releases.activity import MONTH
from service.counting.blockers import ProposedRule, propose_rule
from service.decide.question import question
from service.errors import InputError
from service.estimate.estimate import evidence_of
from service.estimate.usual import usual_bugs
from service.releases.merging import with_carried
from service.releases.versions import NEXT
from service.wording.refusals import worded


@dataclass(frozen=True)
class Start:
    policy: Policy
    # As that policy reads it.
    export: Export
    rule: ProposedRule
    proposal: ProposalReply | None
    # Whether enough past releases show what is usual.
    has_usual: bool


@worded()
def starting_policy(
    content: bytes,
    given: Policy,
    *,
    release: bool = True,
    rule: bool = True,
    limit: bool = True,
    proposed: bool = False,
) -> Start:
    """`given` with the next release, the rule against blockers, and a limit from the team's past.

    That is twice their usual, or else the limit that their past months suggest, or else none.
    The `release`, the rules and the target's `limit` can each be left to a team that has chosen its own.
    A target with no `max_failures` is none. With `proposed`, it is what an earlier proposal gave.
    """
    policy, export = (release and _for_next_release(content, given)) or _as_it_is(content, given)
    blockers, rules, target = propose_rule(export.bugs), policy.rules, policy.target
    proposal = proposed_limit(export, policy) if limit and not proposed else None
    if proposal and proposal.target:
        target = (target or proposal.target).model_copy(update={"max_failures": proposal.target.max_failures})
    elif proposal or (target and "max_failures" not in target.model_fields_set):
        target = None
    has_usual = rule and usual_bugs(evidence_of(question(export, policy)), MONTH) is not None
    if rule:
        rules = rules if blockers.unfit else [blockers.rule]
        if has_usual and (limit or not target):
            rules, target = [*rules, USUAL_RULE], None
    if not (rules or target or policy.costs):
        if not rule:
            raise InputError("Give a limit, or else costs or a rule.", "target.max_failures")
        # A policy must ask something. This rule says that it needs a past, or a limit of the team's own.
        rules = [USUAL_RULE]
    policy = policy if target else _keeping_the_period(policy)
    return Start(
        policy.model_copy(update={"rules": rules, "target": target}), export, blockers, proposal, has_usual
    )


def _keeping_the_period(policy: Policy) -> Policy:
    """Costs are counted over the target's period by default, which must outlast a target that is dropped."""
    operation, period = policy.operation or Operation(), policy.target and policy.target.mission_time
    if not (policy.costs and period) or operation.warranty is not None or operation.life_cycle:
        return policy
    return policy.model_copy(update={"operation": operation.model_copy(update={"warranty": period})})


def proposed_limit(export: Export, policy: Policy) -> ProposalReply:
    releases = with_carried(policy.releases, export.summary.releases)
    period = (policy.target and policy.target.mission_time) or MONTH
    return propose(
        ProposalRequest(data=export.data, releases=releases, operation=policy.operation, mission_time=period)
    )


def _as_it_is(content: bytes, policy: Policy) -> tuple[Policy, Export]:
    return policy, load_export(content, policy.import_options, policy.releases)


def _for_next_release(content: bytes, given: Policy) -> tuple[Policy, Export] | None:
    """None if the policy names a release, or the export does not tell which one is next."""
    options = given.import_options
    if options.version or options.milestone or options.start:
        return None
    coming = given.model_copy(update={"import_options": options.model_copy(update={"version": [NEXT]})})
    with suppress(InputError):
        policy, export = _as_it_is(content, coming)
        release = export.summary.release
        if release and release.taken_as_next and (release.previous or release.fixed):
            return policy, export
    return None
