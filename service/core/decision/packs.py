"""The best number of service packs, together with the best time.

Cost can dip more than once as packs are added, so every number is either searched or ruled out by a bound.
"""

import math
from dataclasses import replace

import numpy as np

from service.core.decision.field import Field, Goal, Prices, Support
from service.core.decision.search import ANY_TIME, Optimum, Window, optimise
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.numerics import Array, quiet

# Tried first, so that the bound has a good cost to work from.
FIRST = (0, 1, 2, 4, 8, 16, 32, 64)


@quiet
def optimise_packs(
    outlook: Outlook,
    support: Support,
    prices: Prices,
    goal: Goal | None,
    most: int,
    window: Window = ANY_TIME,
) -> Optimum:
    times, floors = _floors(outlook, support, prices, goal, window)
    costs: dict[int, float] = {}
    for packs in dict.fromkeys((*FIRST, *range(most + 1))):
        hopeful = np.flatnonzero(floors + prices.service_pack * packs < min(costs.values(), default=math.inf))
        if packs <= most and hopeful.size:
            within = (times[hopeful[0]].item(), times[min(hopeful[-1] + 1, times.size - 1)].item())
            costs[packs] = optimise(outlook, replace(support, packs=packs), prices, goal, within, True).cost
    ranked = sorted(costs, key=lambda packs: (costs[packs], packs)) or [0]
    close = ranked[:1] + [each for each in ranked[1:8] if costs[each] < costs[ranked[0]] * (1 + 1e-5)]
    finalists = [optimise(outlook, replace(support, packs=packs), prices, goal, window) for packs in close]
    return min(finalists, key=lambda optimum: (optimum.cost, optimum.support.packs))


def _floors(
    outlook: Outlook, support: Support, prices: Prices, goal: Goal | None, window: Window
) -> tuple[Array, Array]:
    """Times, and from each to the next a cost that no number of packs beats, their own price aside."""
    ideal, prices = replace(support, packs=0, patch_rate=1.0), replace(prices, patch=0.0)
    falling = _never_rising(outlook)
    if falling is None:
        # On a rising curve, few packs can be lucky in where they fall.
        prices, goal = replace(prices, field_failure=0.0), None
    # Where the rate only falls, no schedule of packs beats patching every fault at once.
    optimum = optimise(falling or outlook, ideal, prices, goal, window)
    found = [time for time in (optimum.time, optimum.cost_time) if time is not None and time < math.inf]
    grid = Field(falling or outlook, ideal, np.unique(np.append(optimum.grid.times, found)))
    costs = np.fmin(sum(grid.cost_terms(prices).values(), np.zeros(1)), np.inf) * (1 - 1e-9)
    floors = np.minimum(costs, np.append(costs[1:], np.inf))
    if goal is not None:
        meets = grid.meets(goal)
        floors[~(meets | np.append(meets[1:], False))] = np.inf
    return grid.times, np.maximum(floors, optimum.cost * (1 - 1e-9))


def _never_rising(outlook: Outlook) -> Outlook | None:
    """An outlook whose rate is nowhere above this one's and never rises, if one is at hand."""
    source = outlook.source
    if isinstance(source, RateTable):
        lowest = replace(source, log_rates=np.minimum.accumulate(source.log_rates, axis=1))
        after = outlook.after_release and _never_rising(outlook.after_release)
        return replace(outlook, source=lowest, after_release=after)
    later = np.append(source.landmarks, (outlook.exposure_now or 1.0) * np.array([1.001, 2, 1e3]))
    rates = outlook.rate(np.unique(np.append(outlook.exposure_now, later[later > outlook.exposure_now])))[0]
    return outlook if (rates[1:] <= rates[:-1] * (1 + 1e-9)).all() else None
