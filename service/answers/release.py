"""POST /release, which is the gate with no rules, and the reply that the two share."""

from typing import Any, TypeVar

from schemas.release import (
    Condition,
    CostTerms,
    Deadline,
    Decision,
    PassesOn,
    ReleaseReply,
    ReleaseRequest,
    TimeInterval,
)
from service.answers.guards.finite import answer
from service.answers.reply_parts.estimate import environment, header
from service.decide.assessment import Assessment, all_of, assess
from service.decide.checks.check import Facts
from service.decide.doubts import about_verdict
from service.decide.passing import Passing, passing
from service.decide.plan import RULE_TARGET
from service.decide.question import plan_of
from service.decide.shipping import LEVEL
from service.decide.timing import Timing
from service.decide.track_record import track_record
from service.estimate.estimate import estimate_of
from service.wording import reasons, verdict
from service.wording.checks import description
from service.wording.dates import for_deadline, for_passing
from service.wording.warnings.forecast import notices

Row = TypeVar("Row", bound=Decision)
Full = TypeVar("Full", bound=ReleaseReply)


@answer
def release(request: ReleaseRequest) -> ReleaseReply:
    estimate = estimate_of(request)
    return reply(ReleaseReply, assess(Facts(estimate, plan_of(estimate, request))))


def decision(schema: type[Row], result: Assessment, reason: str | None = None, **more: Any) -> Row:
    """The one place where an Assessment becomes a reply. `more` holds the schema's other fields."""
    estimate, plan, date = result.facts.estimate, result.facts.plan, result.facts.estimate.calendar.date
    nothing = Timing(estimate, plan, plan.support, decided=False)
    alone, best = nothing if result.withheld_by else result.facts.timing, result.timing or nothing
    return schema(
        verdict=result.verdict,
        reason=reason or f"{reasons.for_timing(alone)}.",
        release_time=best.time,
        release_date=date(best.time),
        remaining_test_time=None if best.time is None else best.time - estimate.now,
        binding_constraint=result.binding_constraint,
        cost_optimal_time=alone.cost_time,
        cost_optimal_date=date(alone.cost_time),
        reliability_time=alone.goal_time,
        reliability_date=date(alone.goal_time),
        expected_cost=best.cost,
        reliability=best.reliability,
        service_packs=(result.timing or alone).packs,
        reliability_now=alone.reliability_now,
        probability_now=alone.probability_now,
        **more,
    )


def reply(schema: type[Full], result: Assessment, **more: Any) -> Full:
    facts = result.facts
    estimate, plan, terms = facts.estimate, facts.plan, result.timing.cost_terms if result.timing else None
    past, left_out = track_record(estimate.evidence, plan)
    odds = passing(result) if estimate.calendar.start or plan.deadline is not None else None
    passes_on = _passes_on(result, odds)
    return decision(
        schema,
        result,
        verdict.reason(result, passes_on),
        **header(estimate) | {"warnings": notices(about_verdict(result, past, left_out), estimate.calendar)},
        release_time_interval=_interval(result),
        cost_terms=CostTerms(**terms) if terms else None,
        conditions=[
            Condition(
                name=each.name,
                description=description(each, facts),
                threshold=each.threshold,
                actual=each.actual,
                status=each.status,
            )
            for each in result.checks
        ],
        if_released_now=facts.if_released_now,
        environment=environment(estimate, plan),
        passes_on=passes_on,
        deadline=_deadline(result, odds),
        track_record=past,
        releases_left_out=left_out,
        **more,
    )


def _interval(result: Assessment) -> TimeInterval | None:
    if (interval := result.interval) is None:
        return None
    (lower, median, upper), date = interval, result.facts.estimate.calendar.date
    dates = {"lower_date": date(lower), "median_date": date(median), "upper_date": date(upper)}
    return TimeInterval(level=LEVEL, lower=lower, median=median, upper=upper, **dates)


def _passes_on(result: Assessment, odds: Passing | None) -> PassesOn | None:
    calendar = result.facts.estimate.calendar
    if odds is None or calendar.start is None:
        return None
    even_odds, likely = calendar.date(odds.even_odds), calendar.date(odds.likely)
    return PassesOn(even_odds=even_odds, likely=likely, reason=for_passing(result, odds))


def _deadline(result: Assessment, odds: Passing | None) -> Deadline | None:
    plan, then = result.facts.plan, result.facts.on_deadline
    if plan.deadline is None or then is None or result.withheld_by:
        return None
    confidence, best = (plan.goal or RULE_TARGET).confidence, result.timing.cost if result.timing else None
    chances = [chance for each in result.checks for chance in each.deadline_chances]
    holds = {None if each is None else each >= confidence for each in chances}
    extra = None if then.cost is None or best is None else then.cost - best
    return Deadline(
        time=plan.deadline,
        date=result.facts.estimate.calendar.date(plan.deadline),
        probability=all_of(chances),
        chance_of_passing=odds.on_deadline if odds else None,
        meets_target=False if False in holds else True if holds == {True} else None,
        new_bugs=then.new_bugs,
        expected_cost=then.cost,
        extra_cost=extra,
        reason=for_deadline(result, odds, plan.deadline, then, extra),
    )
