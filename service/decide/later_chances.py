"""The chance that the target, or the costs, allow a release when they are judged again at later times.

Each result is by time, replay and future. It is None where nothing shows how the bugs will go on.
"""

import numpy as np

from service.core.asked_again import AskedAgain
from service.core.decision.field import Field
from service.core.numerics import Array
from service.decide.timing import Timing, too_early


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
    if timing.optimum is None or not timing.decided:
        return None
    waiting, cheapest = timing.optimum.waiting, timing.cost_time
    if waiting is None:
        return np.asarray(passes | (times >= (timing.time or cheapest or np.inf)), float)[:, None, None]
    if too_early(estimate) and not passes:
        return None
    most = _rate_at(timing, estimate.now) * waiting.break_even_multiple
    # On a steep fall, a wait too short to learn from can still pay.
    if cheapest is not None and cheapest > max(waiting.until, estimate.now):
        most = min(most, _rate_at(timing, cheapest))
    return _asked_again(timing, times).rate_within(most)


def _rate_at(timing: Timing, time: float) -> float:
    outlook = timing.estimate.required_outlook()
    return float(outlook.expected(outlook.rate(outlook.clock.exposure(np.array([time])))).item())


def _asked_again(timing: Timing, times: Array) -> AskedAgain:
    estimate = timing.estimate
    evidence = estimate.longer or estimate.evidence
    field = Field(estimate.required_outlook(), timing.support, times)
    return AskedAgain(field, evidence.exposed, evidence.day)
