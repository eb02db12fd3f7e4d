"""The verdict: a study and a plan to a release time, with its reason and warnings."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from schemas.base import Notice
from schemas.release import Decision
from service.answers.steps.calendar import figure
from service.answers.steps.finite import TOO_EXTREME, finite
from service.answers.steps.plan import Plan
from service.answers.steps.study import Study
from service.answers.wording import data_notices, reasons
from service.core.decision.field import Field
from service.core.decision.search import NEVER, Optimum
from service.errors import InputError

# Curves fitted to the past say little about times more than this many records ahead.
TRUSTED_REACH = 2


@dataclass(frozen=True)
class Outcome:
    decision: Decision
    optimum: Optimum | None = None
    terms: dict[str, list[float]] = field(default_factory=dict)
    """Cost by term, now and at the release time."""
    warnings: list[Notice] = field(default_factory=list)


def solve(study: Study, plan: Plan) -> Optimum:
    """The optimum, less any date that lies too far ahead, or would rest on assumed growth."""
    outlook = study.required_outlook()
    optimum = plan.solve(outlook)
    if not outlook.certain and (study.doubt or not study.evidence.growth):
        return _without_growth(optimum, plan)
    last = outlook.now + study.reach(plan.horizon)
    if not any(
        time is not None and last < time < NEVER
        for time in (optimum.time, optimum.cost_time, optimum.goal_time)
    ):
        return optimum
    goal_time = optimum.goal_time if optimum.goal_time is not None and optimum.goal_time <= last else None
    time = (
        None if goal_time is None or optimum.time is None else optimum.time if optimum.time <= last else NEVER
    )
    cost_time = optimum.cost_time if optimum.cost_time <= last else NEVER
    return replace(optimum, time=time, goal_time=goal_time, cost_time=cost_time, withheld="too_far")


def _without_growth(optimum: Optimum, plan: Plan) -> Optimum:
    """The data does not show that waiting helps, so the first time allowed is the only one to judge."""
    outlook, prices = optimum.grid.outlook, plan.prices
    first = max(outlook.now, plan.not_before)
    now = Field(outlook, optimum.support, np.array([outlook.now]))
    if plan.goal is not None:
        time = first if now.meets(plan.goal).item() else None
        return replace(optimum, time=time, goal_time=time, cost_time=first, withheld="no_growth")
    # If each bug found now is one fewer in the field, testing pays. Whether it is, nothing shows.
    saving = prices.fix_in_field + prices.field_failure - prices.fix_in_test
    may_pay = saving * outlook.expected(outlook.rate(now.exposure)).item() > prices.testing_rate / outlook.q
    time = NEVER if may_pay else first
    return replace(optimum, time=time, cost_time=time, withheld="no_growth")


def decide(study: Study, plan: Plan) -> Outcome:
    doubtful = {"verdict": "inconclusive", "reason": reasons.too_little(study.doubt)}
    if not study.gives_times:
        return Outcome(Decision.model_validate(doubtful))
    outlook, goal = study.required_outlook(), plan.goal
    optimum = solve(study, plan)
    now, time = outlook.now, finite(optimum.time)
    at = Field(outlook, optimum.support, np.array([now, now if time is None else time]))
    terms = (
        {term: values.tolist() for term, values in at.cost_terms(plan.prices).items()} if plan.costs else {}
    )
    reliability_now, reliability = at.reliabilities(goal.max_failures if goal else 0).mean(axis=0).tolist()
    if np.isnan(at.mission_failures).any():
        raise InputError(TOO_EXTREME)
    probability = at.probability(goal)[0].item() if goal else 0.0
    standing = reasons.standing(study, plan, reliability_now, probability)
    date = study.evidence.calendar.date
    cost_time = finite(optimum.cost_time) if plan.costs else None
    goal_time = finite(optimum.goal_time) if goal else None
    fields: dict[str, Any] = {
        "verdict": "release" if time == now else "keep_testing",
        "reason": reasons.for_release(study, plan, optimum, standing),
        "cost_optimal_time": cost_time,
        "cost_optimal_date": date(cost_time),
        "reliability_time": goal_time,
        "reliability_date": date(goal_time),
        "service_packs": None if plan.choose_packs and time is None else optimum.support.packs,
        "reliability_now": reliability_now,
        "probability_now": probability if goal and not outlook.certain else None,
    }
    if time is not None:
        fields |= {
            "release_time": time,
            "release_date": date(time),
            "remaining_test_time": time - now,
            "binding_constraint": "cost" if time == optimum.cost_time else "reliability",
            "expected_cost": sum(values[1] for values in terms.values()) if terms else None,
            "reliability": reliability,
        }
    # Too few failures for a trend can still be few enough to release.
    if study.doubt and not (goal and not outlook.certain and time is not None):
        known = ("reliability_now", "probability_now")
        fields = (fields if outlook.certain else {name: fields[name] for name in known}) | doubtful
    warnings = plan.warnings(optimum) + time_warnings(study, optimum.time)
    warnings += data_notices.about_effort_curve(study.evidence.record, outlook.clock, at.period)
    return Outcome(Decision.model_validate(fields), optimum, terms, warnings)


def reach_warnings(study: Study, time: float) -> list[Notice]:
    now = study.evidence.record.end
    if not study.estimated or time <= (1 + TRUSTED_REACH) * now:
        return []
    message = (
        f"This looks {figure((time - now) / now, 2)} times as far ahead as the data reaches back, "
        "so it is very rough. Ask again when there is more data."
    )
    return [Notice(code="far_extrapolation", message=message)]


def time_warnings(study: Study, time: float | None) -> list[Notice]:
    if time is None or time == NEVER:
        return []
    outlook, found = study.required_outlook(), reach_warnings(study, time)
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
