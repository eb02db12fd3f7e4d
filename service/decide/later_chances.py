"""The chance that the target, or the costs, allow a release when they are judged again at later times.

Each result is by time, replay and future. It is None where nothing shows how the bugs will go on.
"""

import numpy as np

from service.core.asked_again import AskedAgain
from service.core.decision.field import Field
from service.core.numerics import Array
from service.decide.timing import Timing, break_even_rate, too_early


def target_chances(timing: Timing, times: Array) -> Array | None:
    goal, end = timing.plan.goal, timing.support.life_cycle
    if goal is None or not timing.decided:
        return None
    again = _asked_again(timing, times)
    if again.field.outlook.certain:
        chances = again.field.probability(goal)[:, None, None]
    elif too_early(timing.estimate) and not timing.meets_now:
        return None
    else:
        chances = again.meets(goal)
    return chances if end is None else chances * (times < end)[:, None, None]


def cost_chances(timing: Timing, times: Array, passes: bool) -> Array | None:
    """Costs allow a release once the rate looks low enough. `passes` is whether they do now."""
    estimate = timing.estimate
    if not timing.decided:
        return None
    outlook, cheapest = estimate.required_outlook(), timing.cost_time
    if outlook.certain:
        return np.asarray(passes | (times >= (timing.time or cheapest or np.inf)), float)[:, None, None]
    if too_early(estimate) and not passes:
        return None
    if not estimate.improving:
        most = break_even_rate(timing.plan.prices, outlook.q)
    elif passes:
        most = _rate_at(timing, estimate.now) * _break_even_multiple(timing, times[:2])
    else:
        most = 0.0 if cheapest is None else _rate_at(timing, cheapest)
    return _asked_again(timing, times).rate_within(most)


def _rate_at(timing: Timing, time: float) -> float:
    outlook = timing.estimate.required_outlook()
    return float(outlook.expected(outlook.rate(outlook.clock.exposure(np.array([time])))).item())


def _break_even_multiple(timing: Timing, step: Array) -> float:
    """How many times as fast failures would have to come for this step of testing to pay."""
    terms = Field(timing.estimate.required_outlook(), timing.support, step).cost_terms(timing.plan.prices)
    added = {term: float(np.diff(costs).item()) for term, costs in terms.items()}
    spent = added.pop("testing") + added.pop("support")
    saved = -sum(added.values())
    return max(spent / saved, 1.0) if saved > 0 else np.inf


def _asked_again(timing: Timing, times: Array) -> AskedAgain:
    estimate = timing.estimate
    evidence = estimate.longer or estimate.evidence
    field = Field(estimate.required_outlook(), timing.support, times)
    return AskedAgain(field, evidence.exposed, evidence.day)
