"""POST /cost."""

import numpy as np

from schemas.curves import CostReply, CostRequest, CostRow
from service.answers.steps.decision import solve, time_warnings
from service.answers.steps.finite import answer, finite
from service.answers.steps.plan import Plan
from service.answers.steps.rows import report_times
from service.answers.steps.study import study_of
from service.answers.steps.work import check_work, request_work
from service.answers.wording import reasons
from service.core.decision.field import Field
from service.errors import InputError


@answer
def cost(request: CostRequest) -> CostReply:
    check_work(request_work(request), "times")
    study = study_of(request)
    outlook = study.required_outlook()
    plan = Plan.asked(outlook.now, request)
    optimum = solve(study, plan)
    cheapest = finite(optimum.cost_time)
    times = report_times(
        study, request.times, [cheapest, optimum.time], plan.support.life_cycle, horizon=plan.horizon
    )
    field = Field(outlook, optimum.support, np.append(times, [] if cheapest is None else [cheapest]))
    terms = field.cost_terms(plan.prices)
    totals = sum(terms.values(), np.zeros(1))
    if request.times is not None and np.isinf(totals[field.times == 0]).any():
        raise InputError(
            "On this curve the failure rate at time 0 is unbounded. Give times after 0.", "times"
        )
    meets = field.meets(plan.goal).tolist() if plan.goal else [None] * field.times.size
    rows = [
        CostRow(
            time=time,
            date=study.evidence.calendar.date(time),
            total=totals[index],
            meets_target=meets[index],
            **{term: values[index] for term, values in terms.items()},
        )
        for index, time in enumerate(field.times.tolist())
        if time or totals[index] != np.inf
    ]
    if cheapest is None:
        reason = f"There is no minimum: {reasons.endless_fall(study, plan, optimum)}."
    else:
        reason = (
            f"Cost is lowest {'now' if cheapest == outlook.now else f'at {reasons.until(study, cheapest)}'}."
        )
    return CostReply(
        **study.header(plan.warnings(optimum) + time_warnings(study, cheapest)),
        reason=reason,
        minimum=None if cheapest is None else rows.pop(),
        service_packs=optimum.support.packs,
        curve=rows,
    )
