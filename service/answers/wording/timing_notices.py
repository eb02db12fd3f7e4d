"""Warnings about the question, and about the time that answers it."""

import numpy as np

from schemas.base import Notice
from schemas.limits import MAX_SERVICE_PACKS
from service.answers.steps.calendar import figure
from service.answers.steps.estimate import Estimate
from service.answers.steps.plan import Plan
from service.answers.steps.timing import Timing
from service.answers.wording import data_notices, notices
from service.core.decision.field import Field
from service.core.decision.search import NEVER, Optimum

# Curves fitted to the past say little about times more than this many records ahead.
TRUSTED_REACH = 2


def about_timing(timing: Timing) -> list[Notice]:
    estimate, optimum = timing.estimate, timing.optimum
    if not estimate.gives_times:
        return []
    now = Field(estimate.required_outlook(), timing.support, np.array([estimate.now]))
    return [
        *(about_plan(timing.plan, optimum) if optimum else []),
        *about_time(estimate, optimum.time if optimum else timing.time),
        *data_notices.about_effort_curve(estimate.evidence.record, now.outlook.clock, now.period),
    ]


def about_plan(plan: Plan, optimum: Optimum) -> list[Notice]:
    found = notices.about_level(optimum.grid.outlook, plan.goal.confidence) if plan.goal else []
    if plan.goal is None and not (plan.prices.fix_in_field or plan.prices.field_failure or plan.prices.patch):
        found.append(notices.NO_FIELD_COST)
    if plan.choose_packs and optimum.support.packs == MAX_SERVICE_PACKS:
        message = f"Cost was still falling at {MAX_SERVICE_PACKS} service packs, the most that is tried."
        found.append(Notice(code="service_packs_at_limit", message=message))
    return found


def about_reach(estimate: Estimate, time: float) -> list[Notice]:
    now = estimate.now
    if not estimate.from_data or time <= (1 + TRUSTED_REACH) * now:
        return []
    message = (
        f"This looks {figure((time - now) / now, 2)} times as far ahead as the data reaches back, "
        "so it is very rough. Ask again when there is more data."
    )
    return [Notice(code="far_extrapolation", message=message)]


def about_time(estimate: Estimate, time: float | None) -> list[Notice]:
    if time is None or time == NEVER:
        return []
    outlook, found = estimate.required_outlook(), about_reach(estimate, time)
    if outlook.certain:
        exposure = outlook.clock.exposure(np.array([time]))
        later = outlook.curve.landmarks
        rates = outlook.rate(np.append(exposure, later[later > exposure]))[0]
        if (rates[1:] > 1.01 * rates[0]).any():
            message = (
                "On this curve the failure rate has yet to peak at that time: most faults are still hidden."
            )
            found.append(Notice(code="rate_still_rising", message=message))
    return found
