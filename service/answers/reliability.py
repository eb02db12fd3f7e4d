"""POST /reliability."""

from dataclasses import replace

import numpy as np

from schemas.curves import FieldRateRow, ReliabilityReply, ReliabilityRequest, ReliabilityRow
from service.answers.steps.decision import solve, time_warnings
from service.answers.steps.finite import answer, finite
from service.answers.steps.plan import Plan
from service.answers.steps.rows import as_rows, report_times
from service.answers.steps.study import Study, study_of
from service.answers.steps.work import check_work, request_work
from service.answers.wording import reasons
from service.answers.wording.notices import about_level
from service.core.decision.field import Field
from service.core.decision.rate_in_use import rate_in_use
from service.errors import InputError


@answer
def reliability(request: ReliabilityRequest) -> ReliabilityReply:
    check_work(request_work(request), "times")
    study = study_of(request)
    outlook, date = study.required_outlook(), study.evidence.calendar.date
    plan = Plan.of(
        outlook.now, request.operation, None, request.target, request.mission_time, request.horizon
    )
    met, reason = _when_met(study, plan)
    times = report_times(study, request.times, [met], plan.support.life_cycle, horizon=plan.horizon)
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
        if study.counts_faults
        else nothing,
        "expected_field_failures": map(finite, field.in_use.expected(field.mission_failures)),
    }
    return ReliabilityReply(
        **study.header(time_warnings(study, met) + about_level(outlook, goal.confidence if goal else 0)),
        reason=reason,
        reliability_time=met,
        reliability_date=date(met),
        curve=[ReliabilityRow(**row) for row in as_rows(columns)],
        after_release=_after_release(study, plan, _release_time(study, plan, request, met)),
    )


def _when_met(study: Study, plan: Plan) -> tuple[float | None, str | None]:
    if plan.goal is None:
        return None, None
    if not study.gives_times:
        return None, reasons.too_little(study.doubt)
    optimum = solve(study, plan)
    if (time := optimum.goal_time) is None and study.doubt:
        return None, reasons.too_little(study.doubt)
    if time is None:
        return None, f"The target is not met: {reasons.out_of_reach(study, plan, optimum)}."
    if time == study.evidence.record.end:
        return time, "The target is met now."
    return time, f"The target is first met at {reasons.until(study, time)}."


def _release_time(study: Study, plan: Plan, request: ReliabilityRequest, met: float | None) -> float:
    outlook = study.required_outlook()
    if request.release_time is None:
        return outlook.now if met is None else met
    try:
        return float(report_times(study, [request.release_time], end=plan.support.life_cycle)[0])
    except InputError as error:
        raise InputError(error.message, "release_time") from None


def _after_release(study: Study, plan: Plan, time: float) -> list[FieldRateRow]:
    support = plan.support
    if support.warranty == 0:
        support = replace(
            support, warranty=support.mission_time or 0.0, packs=0, patch_rate=support.patch_rates[-1].item()
        )
    field = Field(study.required_outlook(), support, np.array([time]))
    if not support.horizon(field.times).item():
        return []
    ages, packs, rates = rate_in_use(field)
    lower = upper = [None] * ages.size
    if not field.outlook.certain:
        lower, upper = np.quantile(field.in_use.draws(rates), (0.05, 0.95), axis=0).tolist()
    columns = {
        "time": (time + ages).tolist(),
        "date": map(study.evidence.calendar.date, (time + ages).tolist()),
        "since_release": ages.tolist(),
        "packs_shipped": packs.tolist(),
        "rate": map(finite, field.in_use.expected(rates)),
        "lower": lower,
        "upper": upper,
    }
    return [FieldRateRow(**row) for row in as_rows(columns)]
