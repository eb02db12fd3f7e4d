"""POST /cost."""

import numpy as np

from schemas.curves import CostReply, CostRequest, CostRow
from service.answers.guards.finite import answer
from service.answers.guards.work import check_work, request_work
from service.answers.reply_parts.curve_rows import report_times
from service.answers.reply_parts.estimate import header
from service.core.decision.field import Field
from service.core.numerics import finite
from service.decide.doubts import about_plan, about_time
from service.decide.plan import Plan
from service.decide.timing import solve
from service.errors import InputError
from service.estimate.estimate import estimate_of
from service.wording import reasons


@answer
def cost(request: CostRequest) -> CostReply:
    check_work(request_work(request), "times")
    estimate = estimate_of(request)
    outlook = estimate.required_outlook()
    plan = Plan.asked(outlook.now, request)
    optimum = solve(estimate, plan)
    cheapest = finite(optimum.cost_time)
    times = report_times(
        estimate, request.times, [cheapest, optimum.time], plan.support.life_cycle, horizon=plan.horizon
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
            date=estimate.calendar.date(time),
            total=totals[index],
            meets_target=meets[index],
            **{term: values[index] for term, values in terms.items()},
        )
        for index, time in enumerate(field.times.tolist())
        if time or totals[index] != np.inf
    ]
    return CostReply(
        **header(estimate, about_plan(plan, optimum), about_time(estimate, cheapest)),
        reason=reasons.for_cost(estimate, plan, optimum),
        minimum=None if cheapest is None else rows.pop(),
        service_packs=optimum.support.packs,
        curve=rows,
    )
