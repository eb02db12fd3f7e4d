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
from service.answers.wording import reasons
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
    """The optimum, less any date that would rest on assumed growth rather than on the data."""
    outlook = study.required_outlook()
    optimum = plan.solve(outlook)
    if not (outlook.certain or study.evidence.growth or optimum.goal_time == outlook.now):
        return replace(optimum, time=None, goal_time=None)
    return optimum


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
    decision = Decision.model_validate(fields | (doubtful if study.doubt else {}))
    return Outcome(decision, optimum, terms, plan.warnings(optimum) + time_warnings(study, optimum.time))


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
