"""What shipping on a given day means: the bugs to expect, and what that rests on."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.release import NewBugs
from service.core.decision.field import Field, Goal, Support
from service.core.forecast.counts import MOST_FAILURES, count_bounds
from service.core.numerics import finite
from service.decide.plan import Plan
from service.estimate.estimate import Estimate
from service.estimate.usual import times_usual, usual_bugs

LEVEL = 0.9


@dataclass(frozen=True)
class Shipping:
    new_bugs: NewBugs | None = None
    # That the target holds.
    chance: float | None = None
    cost: float | None = None


def new_bugs(field: Field, goal: Goal | None) -> NewBugs | None:
    """For a field of one release time. None where there is no mission, or no bound on the rate."""
    period = field.period
    draws = field.in_use.draws(field.mission_failures)
    if not (period and draws.max() < MOST_FAILURES):
        return None
    lower, median, upper = count_bounds(draws, field.in_use.dispersion, LEVEL)[:, 0].tolist()
    judged = field.in_use.draws(field.judged_failures)[:, 0]
    limit = goal.passing_limit(judged) if goal and judged.max() < MOST_FAILURES else None
    return NewBugs(period=period, level=LEVEL, lower=lower, median=median, upper=upper, passing_limit=limit)


def if_released_now(estimate: Estimate, plan: Plan, support: Support) -> NewBugs | None:
    return shipping_on(estimate, replace(plan, costs=None), support, estimate.now).new_bugs


def shipping_on(estimate: Estimate, plan: Plan, support: Support, time: float) -> Shipping:
    if not estimate.gives_times:
        return Shipping()
    outlook, goal = estimate.required_outlook(), plan.goal
    field = judged = Field(outlook, support, np.array([time]))
    if not (outlook.certain or estimate.improving):
        judged = Field(outlook, support, np.array([estimate.now]))
    cost = sum(each.item() for each in field.cost_terms(plan.prices).values()) if plan.costs else None
    if (bugs := new_bugs(judged, goal)) and (usual := usual_bugs(estimate.evidence, bugs.period)) is not None:
        bugs = bugs.model_copy(update={"usual": usual, "times_usual": times_usual(bugs.median, usual)})
    return Shipping(bugs, judged.probability(goal).item() if goal else None, finite(cost))
