"""The policy that a team starts from. `shipwhen init --from` writes it, and the page opens with it."""

from contextlib import suppress
from dataclasses import dataclass

from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET, ProposalReply, ProposalRequest
from service.answers.importing import Export, load_export
from service.answers.propose import propose
from service.counting.blockers import ProposedRule, propose_rule
from service.errors import InputError
from service.releases.merging import with_carried
from service.releases.versions import NEXT


@dataclass(frozen=True)
class Start:
    policy: Policy
    # As that policy reads it.
    export: Export
    rule: ProposedRule
    proposal: ProposalReply | None


def starting_policy(
    content: bytes, given: Policy, *, release: bool = True, rule: bool = True, limit: bool = True
) -> Start:
    """`given` with the next release, the rule against blockers, and the limit that the team's past suggests.

    Each of the three can be turned off, for a team that has made that choice itself.
    """
    policy, export = (release and _for_next_release(content, given)) or _as_it_is(content, given)
    blockers, proposal = propose_rule(export.bugs), None
    if rule and not blockers.unfit:
        policy = policy.model_copy(update={"rules": [blockers.rule]})
    if limit and policy.target:
        proposal = proposed_limit(export, policy)
        most = ((proposal and proposal.target) or EXAMPLE_TARGET).max_failures
        policy = policy.model_copy(update={"target": policy.target.model_copy(update={"max_failures": most})})
    return Start(policy, export, blockers, proposal)


def proposed_limit(export: Export, policy: Policy) -> ProposalReply | None:
    """None for a policy whose target has no period."""
    if policy.target is None or policy.target.mission_time is None:
        return None
    return propose(
        ProposalRequest(
            data=export.data,
            releases=with_carried(policy.releases, export.summary.releases),
            operation=policy.operation,
            mission_time=policy.target.mission_time,
        )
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
