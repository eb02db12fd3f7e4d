"""From a request, or an export and a policy, to the facts that the checks read: now, or on an earlier day."""

from dataclasses import replace

from schemas.policy import Policy
from schemas.release import ReleaseRequest
from service.core.numerics import quiet
from service.counting.export import Export
from service.decide.checks.check import Facts, GateFacts
from service.decide.plan import Plan
from service.estimate.estimate import Estimate, estimate_of
from service.estimate.open_counts import OpenCounts, cycle_of, history_of
from service.releases.merging import with_carried
from service.units import ONE_DAY


def question(export: Export, policy: Policy) -> ReleaseRequest:
    """What the gate asks of /release. For a policy of rules alone it has neither a target nor costs."""
    return ReleaseRequest.model_construct(
        data=export.data,
        model=policy.model,
        operation=policy.operation,
        costs=policy.costs,
        target=policy.target,
        releases=with_carried(policy.releases, export.summary.releases),
        horizon=policy.horizon,
        deadline=policy.deadline,
    )


def plan_of(estimate: Estimate, request: ReleaseRequest) -> Plan:
    plan = Plan.asked(estimate.now, request)
    if request.deadline is None:
        return plan
    return plan.with_deadline(estimate.now, estimate.calendar.time(request.deadline, "deadline"))


@quiet
def gate_facts(export: Export, policy: Policy) -> Facts:
    asked, bugs = question(export, policy), export.bugs
    estimate = estimate_of(asked)
    now, counts = estimate.now, None
    if bugs is not None:
        counts = OpenCounts(estimate, *history_of(bugs, now), policy.horizon, cycle_of(bugs, now))
    return Facts(estimate, plan_of(estimate, asked), GateFacts(policy, export, asked, counts))


def as_of(facts: Facts, time: float) -> Facts:
    """What the same question would have had to go on at an earlier time. Raises Refusal if nothing.

    An export is counted again for that day, so the release in question is the one of that day.
    """
    gate = facts.gate
    if gate:
        # The export's age and the deadline are about today.
        gate = replace(gate, policy=gate.policy.model_copy(update={"max_export_age": None, "deadline": None}))
    if gate and (ledger := gate.export.ledger) and (start := facts.estimate.calendar.start):
        return gate_facts(ledger.as_of(start + time * ONE_DAY), gate.policy)
    return Facts(facts.estimate.as_of(time), replace(facts.plan, deadline=None), gate)
