"""The checks that read the forecast alone: enough evidence, the target, and cost."""

from collections.abc import Iterator

from service.core.numerics import Array
from service.decide.checks.check import Check, Effect, Facts, OverLimit, Status
from service.decide.later_chances import cost_chances, target_chances
from service.estimate.evidence import ENOUGH_FAILURES, TooLittle
from service.findings import Finding

STATUSES: dict[bool | None, Status] = {True: "passed", False: "failed", None: "unknown"}


class LacksEvidence(Finding):
    why: TooLittle


class ForecastCheck(Check):
    """One search weighs these together, so their date is that of `Facts.timing`."""

    @property
    def leaves_no_date(self) -> bool:
        return False

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        if self.name in ("confidence", "reliability"):
            return target_chances(facts.timing, times)
        if self.name == "cost":
            return cost_chances(facts.timing, times, self.status == "passed")
        return super().chances_on(facts, times)


def forecast(facts: Facts) -> Iterator[Check]:
    estimate, plan, timing = facts.estimate, facts.plan, facts.timing
    lacking = LacksEvidence(estimate.too_little) if estimate.too_little and not timing.decided else None

    def check(
        name: str, passed: bool | None, actual: float | None, limit: float | None, *chances: float | None
    ) -> Check:
        effect = Effect.ALLOWS if passed else Effect.CANNOT_JUDGE if lacking else Effect.HOLDS_BACK
        cause = None if passed else lacking or OverLimit()
        return ForecastCheck(name, STATUSES[passed], effect, cause, actual, limit, None, chances)

    if estimate.from_data and plan.has_goal:
        count, why = estimate.evidence.record.failures, estimate.too_little
        needed = ENOUGH_FAILURES if lacking or (count >= ENOUGH_FAILURES and not why) else None
        if why and estimate.looks_untested:
            count, needed = why.count, why.total
        yield check("enough_evidence", not lacking, count, needed)
    if goal := plan.goal:
        chances = [facts.on_deadline.chance] if facts.on_deadline else []
        if estimate.model.name == "auto":
            yield check("confidence", timing.meets_now, timing.probability_now, goal.confidence, *chances)
        else:
            yield check("reliability", timing.meets_now, timing.reliability_now, goal.reliability, *chances)
    if plan.costs:
        # By the costs alone, unless every cheaper time would miss the target.
        least = timing.cost if timing.time == estimate.now else timing.least_cost
        cheapest = (timing.time, timing.optimum and timing.optimum.cost_time)
        yield check("cost", None if least is None else estimate.now in cheapest, timing.cost_now, least)
