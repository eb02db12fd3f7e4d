"""POST /release."""

import numpy as np

from schemas.release import Condition, CostTerms, ReleaseReply, ReleaseRequest, TimeInterval
from service.answers.steps.calendar import stated_percent
from service.answers.steps.decision import Outcome, decide
from service.answers.steps.finite import answer, finite
from service.answers.steps.plan import Plan
from service.answers.steps.study import ENOUGH_FAILURES, Study, study_of
from service.answers.wording import reasons
from service.core.decision.search import best_times

LEVEL = 0.9


@answer
def release(request: ReleaseRequest) -> ReleaseReply:
    study = study_of(request)
    plan = Plan.of(study.evidence.record.end, request.operation, request.costs, request.target)
    outcome = decide(study, plan)
    priced = outcome.decision.expected_cost is not None
    interval = _interval(study, plan, outcome)
    reason = outcome.decision.reason
    if interval and outcome.decision.binding_constraint != "cost":
        reason = reasons.with_likely_time(reason, study, interval.median, outcome.decision.release_time)
    return ReleaseReply(
        **dict(outcome.decision) | {"reason": reason},
        **study.header(outcome.warnings),
        release_time_interval=interval,
        cost_terms=CostTerms(**{term: values[1] for term, values in outcome.terms.items()})
        if priced
        else None,
        conditions=_conditions(study, plan, outcome),
    )


def _interval(study: Study, plan: Plan, outcome: Outcome) -> TimeInterval | None:
    optimum, time = outcome.optimum, outcome.decision.release_time
    if optimum is None or optimum.grid.outlook.certain or (time is None and not study.evidence.growth):
        return None
    shares = ((1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2)
    lower, median, upper = np.quantile(best_times(optimum, plan.prices, plan.goal), shares, method="lower")
    if finite(lower) is None:
        return None
    # The advised time hedges across futures, so at a high confidence it can lie beyond most of them.
    lower, upper = (lower, None) if time is None else (min(lower, time), finite(max(upper, time)))
    date = study.evidence.calendar.date
    return TimeInterval(
        level=LEVEL,
        lower=lower,
        median=finite(median),
        upper=upper,
        lower_date=date(lower),
        median_date=date(finite(median)),
        upper_date=date(upper),
    )


def _condition(
    name: str, text: str, threshold: float | None, actual: float | None, passed: bool | None
) -> Condition:
    status = "unknown" if passed is None else "passed" if passed else "failed"
    return Condition.model_validate(
        {"name": name, "description": text, "threshold": threshold, "actual": actual, "status": status}
    )


def _conditions(study: Study, plan: Plan, outcome: Outcome) -> list[Condition]:
    decision, optimum, goal = outcome.decision, outcome.optimum, plan.goal
    auto, now = study.model.name == "auto", study.evidence.record.end
    rows = []
    if study.estimated:
        text = "Failures to judge by" + (f": {study.doubt}" if study.doubt else "")
        rows.append(
            _condition(
                "enough_evidence", text, ENOUGH_FAILURES, study.evidence.record.failures, not study.doubt
            )
        )
    if goal is not None:
        mission, calendar = plan.support.mission_time or plan.support.warranty, study.evidence.calendar
        period = (
            f"the first {calendar.span(mission)}{'' if calendar.start else ' time units'}"
            if mission
            else "the life cycle"
        )
        most = {0: "no failure", 1: "at most 1 failure"}.get(
            goal.max_failures, f"at most {goal.max_failures} failures"
        )
        passed = None if optimum is None else optimum.goal_time == now
        if auto:
            text = f"Confidence that the chance of {most} in {period} is {stated_percent(goal.reliability)}"
            rows.append(_condition("confidence", text, goal.confidence, decision.probability_now, passed))
        else:
            text = f"Chance of {most} in {period}"
            rows.append(_condition("reliability", text, goal.reliability, decision.reliability_now, passed))
    if plan.costs is not None:
        cost_now = sum(values[0] for values in outcome.terms.values()) if optimum else None
        least = decision.expected_cost or finite(optimum.cost if optimum and optimum.time else None)
        passed = (
            None
            if cost_now is None or least is None
            else optimum is not None and (optimum.time == now or cost_now <= least)
        )
        text = "Cost of releasing now, against the least that an allowed time offers"
        rows.append(_condition("cost", text, least, finite(cost_now), passed))
    return rows
