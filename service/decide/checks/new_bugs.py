"""A rule's limit on new bugs: the target's question, put for the rule's bugs."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from schemas.data import Data, Tracker
from schemas.release import NewBugs
from schemas.scenario import Model
from service.core.numerics import Array
from service.counting.bug_list import BugList
from service.decide.checks.check import Check, Effect, Facts, GateFacts, OverLimit, Wait, unjudged
from service.decide.checks.forecast import LacksEvidence
from service.decide.later_chances import target_chances
from service.decide.plan import RULE_TARGET, Plan
from service.decide.timing import Timing
from service.estimate.estimate import estimate_of
from service.findings import Finding


class NotThinningOut(Finding):
    """New bugs do not become few enough."""


@dataclass(frozen=True)
class NewCheck(Check):
    new_bugs: NewBugs | None = field(kw_only=True)
    # Of the rule's own bugs.
    timing: Timing = field(kw_only=True)

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        return target_chances(self.timing, times)


def new_limit(facts: Facts, gate: GateFacts, matching: Array | None, most: int) -> NewCheck:
    """`matching` is None for a rule on all the counted bugs."""
    part = _facts_of_part(facts, gate, matching, most)
    timing, coming = part.timing, part.if_released_now
    if part.estimate.too_little and not timing.decided:
        return NewCheck(
            **vars(unjudged("new", LacksEvidence(part.estimate.too_little), most)),
            new_bugs=coming,
            timing=timing,
        )
    actual = coming.passing_limit if coming else None
    chance = part.on_deadline.chance if part.on_deadline else None
    met = NewCheck(
        "new", "passed", Effect.ALLOWS, None, actual, most, None, (chance,), new_bugs=coming, timing=timing
    )
    if timing.time == part.estimate.now:
        return met
    wait = Wait(timing.time, timing.likely, NotThinningOut() if timing.time is None else None)
    return replace(met, status="failed", effect=Effect.HOLDS_BACK, cause=OverLimit(), wait=wait)


def _facts_of_part(facts: Facts, gate: GateFacts, matching: Array | None, most: int) -> Facts:
    estimate, model, operation = facts.estimate, gate.question.model, gate.question.operation
    if matching is not None and gate.export.bugs is not None:
        if model is not None and model.parameters is not None:
            # Given parameters describe all the bugs, not these.
            model = Model(debugging=model.debugging, effort=model.effort)
        data = _filtered(gate.export.data, gate.export.bugs, matching)
        estimate = estimate_of(gate.question.model_copy(update={"data": data, "model": model}))
        # Few bugs of one sort are good news. Only all the bugs show whether the release was tested.
        whole, learnt = facts.estimate, estimate.outlook and estimate.outlook.learnt
        if estimate.looks_untested or whole.looks_untested or (learnt and not whole.too_little):
            estimate = replace(estimate, too_little=whole.too_little if whole.looks_untested else None)
    if operation is not None and operation.service_packs == "optimal":
        operation = operation.model_copy(update={"service_packs": facts.timing.packs or 0})
    target = (gate.policy.target or RULE_TARGET).model_copy(update={"max_failures": most})
    plan = Plan.of(estimate.now, operation, None, target, horizon=gate.policy.horizon)
    return Facts(estimate, replace(plan, deadline=facts.plan.deadline))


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
