"""The policy that a team starts from. `shipwhen init --from` writes it, and the page opens with it."""

from contextlib import suppress
from dataclasses import dataclass

from schemas.policy import Policy
from schemas.proposal import USUAL_RULE, ProposalReply, ProposalRequest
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


@worded()
def starting_policy(
    content: bytes, given: Policy, *, release: bool = True, rule: bool = True, limit: bool = True
) -> Start:
    """`given` with the next release, the rule against blockers, and a limit from the team's past.

    That is twice their usual, or else the limit that their past months suggest, or else none.
    Each of the three can be turned off, for a team that has made that choice itself.
    """
    policy, export = (release and _for_next_release(content, given)) or _as_it_is(content, given)
    blockers, proposal = propose_rule(export.bugs), None
    rules = [blockers.rule] if rule and not blockers.unfit else policy.rules
    if limit:
        proposal, target = proposed_limit(export, policy), None
        rules = [each for each in rules if each.name != USUAL_RULE.name]
        if usual_bugs(evidence_of(question(export, policy)), proposal_period(policy)) is None:
            target = proposal.target
        else:
            rules = [*rules, USUAL_RULE]
        # A policy must ask something. This rule then says that it needs a past, or a limit of the team's own.
        rules = rules or ([] if target or policy.costs else [USUAL_RULE])
        policy = policy.model_copy(update={"target": target})
    return Start(policy.model_copy(update={"rules": rules}), export, blockers, proposal)


def proposal_period(policy: Policy) -> float:
    return (policy.target and policy.target.mission_time) or MONTH


def proposed_limit(export: Export, policy: Policy) -> ProposalReply:
    releases = with_carried(policy.releases, export.summary.releases)
    period = proposal_period(policy)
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
