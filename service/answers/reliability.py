"""POST /reliability."""

from dataclasses import replace

import numpy as np

from schemas.curves import FieldRateRow, ReliabilityReply, ReliabilityRequest, ReliabilityRow
from service.answers.guards.finite import answer
from service.answers.guards.work import check_work, request_work
from service.answers.reply_parts.curve_rows import as_rows, report_times
from service.answers.reply_parts.estimate import header
from service.core.decision.field import Field
from service.core.decision.rate_in_use import rate_in_use
from service.core.numerics import finite
from service.decide.doubts import about_level, about_time
from service.decide.plan import Plan
from service.decide.timing import solve
from service.errors import InputError
from service.estimate.estimate import Estimate, estimate_of
from service.wording import reasons
from service.wording.refusals import worded


@answer
def reliability(request: ReliabilityRequest) -> ReliabilityReply:
    check_work(request_work(request), "times")
    estimate = estimate_of(request)
    outlook, date = estimate.required_outlook(), estimate.calendar.date
    plan = Plan.of(
        outlook.now, request.operation, None, request.target, request.mission_time, request.horizon
    )
    optimum = solve(estimate, plan) if plan.goal and estimate.gives_times else None
    met = optimum.goal_time if optimum else None
    times = report_times(estimate, request.times, [met], plan.support.life_cycle, horizon=plan.horizon)
    field, goal = Field(outlook, plan.support, times), plan.goal
    futures = field.reliabilities(goal.max_failures if goal else 0)
    nothing = [None] * times.size
    lower, upper = (
        (nothing, nothing) if outlook.certain else np.quantile(futures, (0.05, 0.95), axis=0).tolist()
    )
    columns = {
        "time": times.tolist(),
        "date": map(date, times.tolist()),
        "reliability": futures.mean(axis=0).tolist(),
        "reliability_lower": lower,
        "reliability_upper": upper,
        "probability": field.probability(goal).tolist() if goal and not outlook.certain else nothing,
        "meets_target": field.meets(goal).tolist() if goal else nothing,
        "intensity": map(finite, outlook.expected(outlook.rate(field.exposure))),
        "remaining_faults": outlook.curve.remaining(field.exposure).tolist()
        if estimate.counts_faults
        else nothing,
        "expected_field_failures": map(finite, field.in_use.expected(field.mission_failures)),
    }
    return ReliabilityReply(
        **header(estimate, about_time(estimate, met), about_level(outlook, goal.confidence if goal else 0)),
        reason=reasons.for_target(estimate, plan, optimum) if goal else None,
        reliability_time=met,
        reliability_date=date(met),
        curve=[ReliabilityRow(**row) for row in as_rows(columns)],
        after_release=_after_release(estimate, plan, _release_time(estimate, plan, request, met)),
    )


def _release_time(estimate: Estimate, plan: Plan, request: ReliabilityRequest, met: float | None) -> float:
    outlook = estimate.required_outlook()
    if request.release_time is None:
        return outlook.now if met is None else met
    try:
        with worded():
            return float(report_times(estimate, [request.release_time], end=plan.support.life_cycle)[0])
    except InputError as error:
        raise InputError(error.message, "release_time") from None


def _after_release(estimate: Estimate, plan: Plan, time: float) -> list[FieldRateRow]:
    support = plan.support
    if support.warranty == 0:
        support = replace(
            support, warranty=support.mission_time or 0.0, packs=0, patch_rate=support.patch_rates[-1].item()
        )
    field = Field(estimate.required_outlook(), support, np.array([time]))
    if not support.horizon(field.times).item():
        return []
    ages, packs, rates = rate_in_use(field)
    lower = upper = [None] * ages.size
    if not field.outlook.certain:
        lower, upper = np.quantile(field.in_use.draws(rates), (0.05, 0.95), axis=0).tolist()
    columns = {
        "time": (time + ages).tolist(),
        "date": map(estimate.calendar.date, (time + ages).tolist()),
        "since_release": ages.tolist(),
        "packs_shipped": packs.tolist(),
        "rate": map(finite, field.in_use.expected(rates)),
        "lower": lower,
        "upper": upper,
    }
    return [FieldRateRow(**row) for row in as_rows(columns)]
