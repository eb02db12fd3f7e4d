"""The checks that read the forecast alone: enough evidence, the target, and cost."""

from collections.abc import Iterator
from dataclasses import dataclass

from service.answers.checks.check import Cause, Check, Effect, Facts, OverLimit
from service.answers.steps.evidence import ENOUGH_FAILURES, TooLittle


@dataclass(frozen=True)
class LacksEvidence(Cause):
    why: TooLittle


def evidence(facts: Facts) -> Iterator[Check]:
    estimate, failures = facts.estimate, facts.estimate.evidence.record.failures
    if not (estimate.from_data and facts.plan.has_goal):
        return
    if estimate.too_little and not facts.timing.decided:
        cause = LacksEvidence(estimate.too_little)
        yield Check("enough_evidence", "failed", Effect.CANNOT_JUDGE, cause, failures, ENOUGH_FAILURES)
    else:
        needed = None if estimate.too_little else ENOUGH_FAILURES
        yield Check("enough_evidence", "passed", actual=failures, threshold=needed)


def target(facts: Facts) -> Iterator[Check]:
    if (goal := facts.plan.goal) is None:
        return
    timing, chances = facts.timing, (facts.on_deadline.chance,) if facts.on_deadline else ()
    if facts.estimate.model.name == "auto":
        yield _judged(facts, "confidence", timing.meets_now, timing.probability_now, goal.confidence, chances)
    else:
        yield _judged(
            facts, "reliability", timing.meets_now, timing.reliability_now, goal.reliability, chances
        )


def cost(facts: Facts) -> Iterator[Check]:
    """By the costs alone, unless every cheaper time would miss the target."""
    if facts.plan.costs is None:
        return
    timing, now = facts.timing, facts.estimate.now
    least = timing.cost if timing.time == now else timing.least_cost
    passed = (
        None if least is None or timing.optimum is None else now in (timing.time, timing.optimum.cost_time)
    )
    yield _judged(facts, "cost", passed, timing.cost_now, least)


def _judged(
    facts: Facts,
    name: str,
    passed: bool | None,
    actual: float | None,
    threshold: float | None,
    chances: tuple[float | None, ...] = (),
) -> Check:
    if passed:
        return Check(name, "passed", Effect.ALLOWS, None, actual, threshold, None, chances)
    effect = Effect.HOLDS_BACK if facts.timing.decided else Effect.CANNOT_JUDGE
    if passed is None:
        return Check(name, "unknown", effect, NoForecast(), actual, threshold, None, chances)
    return Check(name, "failed", effect, OverLimit(), actual, threshold, None, chances)


class NoForecast(Cause):
    """The data does not show what waiting would bring."""
