"""The chance that the target, or the costs, allow a release when they are judged again at later times.

Each result is by time, replay and future. It is None where nothing shows how the bugs will go on.
"""

import numpy as np

from service.answers.steps.timing import Timing, break_even_rate, too_early
from service.core.asked_again import AskedAgain
from service.core.decision.field import Field
from service.core.numerics import Array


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


def cost_chances(timing: Timing, times: Array) -> Array | None:
    """For costs that say to wait. They stop once the rate looks as low as that of the cheapest time."""
    estimate = timing.estimate
    if not timing.decided:
        return None
    outlook, cheapest = estimate.required_outlook(), timing.cost_time
    if outlook.certain:
        return np.asarray(times >= (timing.time or cheapest or np.inf), float)[:, None, None]
    if too_early(estimate):
        return None
    if not estimate.improving:
        most = break_even_rate(timing.plan.prices, outlook.q)
    elif cheapest is None:
        most = 0.0
    else:
        most = outlook.expected(outlook.rate(outlook.clock.exposure(np.array([cheapest])))).item()
    return _asked_again(timing, times).rate_within(most)


def _asked_again(timing: Timing, times: Array) -> AskedAgain:
    estimate = timing.estimate
    evidence = estimate.longer or estimate.evidence
    field = Field(estimate.required_outlook(), timing.support, times)
    return AskedAgain(field, evidence.exposed, evidence.day)
