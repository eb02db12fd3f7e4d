"""A rule's limits on new bugs: the target's question, put for the rule's bugs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
from scipy import special

from schemas.data import Data, Tracker
from schemas.policy import Rule
from schemas.release import NewBugs
from schemas.scenario import Model, Target
from service.core.decision.field import Field
from service.core.forecast.counts import median_allowance
from service.core.forecast.releases.activity import MONTH
from service.core.numerics import Array
from service.counting.bug_list import BugList
from service.decide.checks.check import Check, Effect, Facts, GateFacts, OverLimit, Wait, unjudged
from service.decide.checks.forecast import LacksEvidence
from service.decide.checks.open_bugs import HOUR
from service.decide.later_chances import target_chances
from service.decide.plan import RULE_TARGET, Plan
from service.decide.timing import Timing
from service.estimate.estimate import Estimate, estimate_of
from service.estimate.usual import most_within, usual_bugs
from service.findings import Finding


class NoUsual(Finding):
    """Too few past releases show what is usual in so many days."""

    period: float


class NotThinningOut(Finding):
    """New bugs do not become few enough."""


@dataclass(frozen=True)
class NewCheck(Check):
    new_bugs: NewBugs | None = field(kw_only=True)
    # Of the rule's own bugs.
    timing: Timing = field(kw_only=True)

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        return target_chances(self.timing, times)


def new_limits(facts: Facts, gate: GateFacts, matching: Array | None, rule: Rule) -> Iterator[Check]:
    """`matching` is None for a rule on all the counted bugs."""
    if not rule.forecasts:
        return
    estimate, target = _estimate_of_part(facts, gate, matching), gate.policy.target or RULE_TARGET
    if (most := rule.max_new) is not None:
        part = _asking(facts, gate, estimate, target.model_copy(update={"max_failures": most}))
        coming = part.if_released_now
        yield _check(
            "new",
            part,
            coming,
            coming.passing_limit if coming else None,
            most,
            part.timing.time == estimate.now,
        )
    if (times := rule.max_times_usual) is not None:
        period = target.mission_time or MONTH
        if (usual := usual_bugs(estimate.evidence, period)) is None:
            yield unjudged("usual", NoUsual(period), times)
            return
        part = _asking_for_median(facts, gate, estimate, period, most_within(times, usual))
        coming = part.if_released_now and part.if_released_now.model_copy(update={"passing_limit": None})
        actual = coming.times_usual if coming else None
        yield _check("usual", part, coming, actual, times, actual is not None and actual <= times)


def _check(
    name: str, part: Facts, coming: NewBugs | None, actual: float | None, most: float, met: bool
) -> NewCheck:
    timing, now = part.timing, part.estimate.now
    if part.estimate.too_little and not timing.decided:
        lacking = unjudged(name, LacksEvidence(part.estimate.too_little), most)
        return NewCheck(**vars(lacking), new_bugs=coming, timing=timing)
    chance = part.on_deadline.chance if part.on_deadline else None
    check = NewCheck(
        name, "passed", Effect.ALLOWS, None, actual, most, None, (chance,), new_bugs=coming, timing=timing
    )
    if met:
        return check
    # A limit that fails today is not met today.
    wait = (
        Wait(None, timing.likely, NotThinningOut())
        if timing.time is None
        else Wait(max(timing.time, now + HOUR), timing.likely)
    )
    return replace(check, status="failed", effect=Effect.HOLDS_BACK, cause=OverLimit(), wait=wait)


def _estimate_of_part(facts: Facts, gate: GateFacts, matching: Array | None) -> Estimate:
    whole, model = facts.estimate, gate.question.model
    if matching is None or gate.export.bugs is None:
        return whole
    if model is not None and model.parameters is not None:
        # Given parameters describe all the bugs, not these.
        model = Model(debugging=model.debugging, effort=model.effort)
    data = _filtered(gate.export.data, gate.export.bugs, matching)
    estimate = estimate_of(gate.question.model_copy(update={"data": data, "model": model}))
    # Few bugs of one sort are good news. Only all the bugs show whether the release was tested.
    learnt = estimate.outlook and estimate.outlook.learnt
    if estimate.looks_untested or whole.looks_untested or (learnt and not whole.too_little):
        return replace(estimate, too_little=whole.too_little if whole.looks_untested else None)
    return estimate


def _asking(facts: Facts, gate: GateFacts, estimate: Estimate, target: Target) -> Facts:
    operation = gate.question.operation
    if operation is not None and operation.service_packs == "optimal":
        operation = operation.model_copy(update={"service_packs": facts.timing.packs or 0})
    plan = Plan.of(estimate.now, operation, None, target, horizon=gate.policy.horizon)
    return Facts(estimate, replace(plan, deadline=facts.plan.deadline))


def _asking_for_median(facts: Facts, gate: GateFacts, estimate: Estimate, period: float, most: int) -> Facts:
    """With the target that is met just when the median forecast is at most `most`. It gives the dates."""
    target = Target(reliability=0.5, confidence=0.5, mission_time=period, max_failures=most)
    part = _asking(facts, gate, estimate, target)
    if estimate.outlook is None:
        return part
    today = Field(estimate.outlook, part.plan.support, np.array([estimate.now]))
    draws = today.in_use.draws(today.mission_failures)[:, 0]
    reliability = float(special.pdtr(most, median_allowance(draws, today.in_use.dispersion, most)))
    if not 0 < reliability < 1:
        return part
    return _asking(facts, gate, estimate, target.model_copy(update={"reliability": reliability}))


def _filtered(data: Data, bugs: BugList, matching: Array) -> Data:
    """The same stretch of the same version, with only the matching bugs."""
    chosen = matching[bugs.counted]
    changes: dict[str, object] = {
        "timestamps": list(compress(data.timestamps or (), chosen.tolist())),
        "other_bugs": (data.other_bugs or 0) + int((~chosen).sum()),
    }
    if data.tracker is not None:
        kept = matching[bugs.in_tracker]
        moved = np.where(kept, np.cumsum(kept) - 1, -1)
        tracker = data.tracker

        def among_kept(named: dict[str, list[int]]) -> dict[str, list[int]]:
            positions = {name: moved[np.array(each, int)] for name, each in named.items()}
            return {name: each[each >= 0].tolist() for name, each in positions.items()}

        changes["tracker"] = Tracker.model_construct(
            timestamps=list(compress(tracker.timestamps, kept.tolist())),
            versions=among_kept(tracker.versions),
            fixed_in=among_kept(tracker.fixed_in),
            closed=tracker.closed and list(compress(tracker.closed, kept.tolist())),
        )
    return data.model_copy(update=changes)
