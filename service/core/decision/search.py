"""The best release time: least cost from now on, among the times that meet the goal.

Cost can have several minima and the goal can hold in separate windows, so the search is global: a grid
that traces every feature of the curve, then a zoom on each minimum and each edge of a window.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from service.core.decision.field import LAST_OF_LIFE, Field, Goal, Prices, Support
from service.core.decision.waiting import Waiting
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.numerics import Array, quiet

# Offsets from now, in units of the problem's own time scale.
ONE_CURVE = np.concatenate(
    (np.geomspace(1e-9, 1e-3, 24), np.geomspace(1.2e-3, 1e2, 70), np.geomspace(2e2, 1e18, 40))
)
MANY_CURVES = np.concatenate(
    (np.geomspace(1e-4, 8e-3, 8), np.geomspace(0.01, 10, 64), np.geomspace(13, 1e3, 12))
)
MOST_BRACKETS = 12
NEVER = math.inf
Window = tuple[float, float]
# Rounds, and trial points in each.
Zoom = tuple[int, int]
ANY_TIME = (0.0, NEVER)


@dataclass(frozen=True, eq=False)
class Optimum:
    """A time of NEVER means that cost keeps falling; None, that no time meets the goal."""

    time: float | None
    cost: float
    """At `time`, or the cost that it falls towards; infinite where no time meets the goal."""
    cost_time: float
    goal_time: float | None
    grid: Field
    withheld: Literal["no_growth", "too_far"] | None = None
    """Why times that the search found have been taken out."""
    waiting: Waiting | None = None
    """Where there are costs, and more futures than one."""

    @property
    def support(self) -> Support:
        return self.grid.support


@quiet
def optimise(
    outlook: Outlook,
    support: Support,
    prices: Prices,
    goal: Goal | None,
    window: Window = ANY_TIME,
    rough: bool = False,
    waiting: Waiting | None = None,
) -> Optimum:
    """Among the times in `window`. If `rough`, a named curve's time is found to about six digits.

    A time at which `waiting` still pays is chosen only if no later one meets the goal.
    """
    zoom = (3, 13) if not outlook.certain else (5, 13) if rough else (7, 49)
    times, first = _grid(outlook, support), max(window[0], outlook.now)
    if window != ANY_TIME:
        # Points just after the first show whether cost rises from there.
        near = first + (first - outlook.now) * np.array([0.0, 1e-6, 1e-3])
        times = np.unique(np.append(near, times[times > near[-1]]))
        times = times[: np.searchsorted(times, window[1]) + 2]
    grid = Field(outlook, support, times)
    # Terms that do not change with time would only bury the others in rounding error.
    varying = replace(
        prices, fixed=0.0, service_pack=0.0, support_rate=prices.support_rate if support.life_cycle else 0.0
    )

    def cost(field: Field) -> Array:
        return np.fmin(sum(field.cost_terms(varying).values(), np.zeros(1)), np.inf)

    def allowed(field: Field) -> Array:
        return np.ones(field.times.shape, dtype=bool) if goal is None else field.meets(goal)

    costs, feasible = cost(grid), allowed(grid)
    minima = _minima(grid, costs, cost, zoom)
    edges = _edges(grid, feasible, allowed, zoom)
    soonest = waiting.until if waiting else 0.0
    starts = [times[0], soonest] if times[0] < soonest < times[-1] else times[:1]
    candidates = Field(outlook, support, np.unique(np.concatenate((starts, minima, edges))))
    points = np.append(candidates.times, NEVER)
    values, passes = np.append(cost(candidates), costs[-1]), np.append(allowed(candidates), feasible[-1])

    late = points >= soonest
    free = _earliest_least(values, late)
    best = free if passes[free] else _earliest_least(values, passes & late if passes[late].any() else passes)
    constant = prices.fixed + prices.service_pack * support.packs
    constant += (prices.support_rate - varying.support_rate) * (support.warranty or 0.0)
    if not passes.any():
        return Optimum(None, math.inf, points[free].item(), None, grid, None, waiting)
    goal_time = points[passes.argmax()].item()
    least = values[best].item() + constant
    return Optimum(points[best].item(), least, points[free].item(), goal_time, grid, None, waiting)


@quiet
def best_times(optimum: Optimum, prices: Prices, goal: Goal | None) -> Array:
    """The best time in each future, were that future known, to the spacing of the grid."""
    grid = optimum.grid
    times, costs = grid.times, grid.costs_by_future(prices)
    if goal is not None:
        costs[grid.in_use.draws(grid.judged_failures) > goal.allowance] = np.inf
    best = costs.argmin(axis=1)
    never = (best == times.size - 1) | ~(costs[np.arange(best.size), best] < np.inf)
    # Where the goal binds, the edge lies between this point and the one before.
    at_edge = (best > 0) & (costs[np.arange(best.size), best - 1] == np.inf)
    return np.where(never, NEVER, np.where(at_edge, (times[best] + times[best - 1]) / 2, times[best]))


@quiet
def cheapest_so_far(outlook: Outlook, support: Support, prices: Prices) -> float:
    """On one curve, the time up to now at which a release would have cost least, to about four digits."""
    past = Field(outlook, support, np.array([0.0, outlook.now]))

    def narrow(field: Field, trial: Array) -> tuple[Array, Array]:
        least = np.fmin(sum(field.cost_terms(prices).values(), np.zeros(1)), np.inf).argmin(0, keepdims=True)
        return least - 1, least + 1

    low, high = (each.item() for each in _zoom(past, past.times[:1], past.times[1:], narrow, (2, 200)))
    return float(high if high == outlook.now else low and (low + high) / 2)


def _earliest_least(values: Array, among: Array) -> int:
    least = np.where(among, values, np.inf).min()
    return int(np.argmax(among & (values <= least * (1 + 1e-13))))


def _grid(outlook: Outlook, support: Support) -> Array:
    now, clock = outlook.now, outlook.clock
    if isinstance(outlook.source, RateTable):
        times = now + (now + outlook.source.before) * MANY_CURVES
    else:
        landmarks = outlook.curve.landmarks
        middle = float(np.median(landmarks)) if landmarks.size and outlook.curve.family.ceiling else 0.0
        scale = max(now, middle) or support.warranty or support.life_cycle or 1.0
        times = now + scale * ONE_CURVE
        if clock.effort is not None:
            times = np.concatenate((times, _effort_landmarks(outlook)))
        times = np.unique(np.append(times, now))
        # A steep curve shows in the field at each boundary between stretches, long before testing reaches it.
        shifts = np.zeros(1)
        if middle and landmarks[0] > 1e-3 * middle:
            start = Field(outlook, support, times[:1])
            boundaries = start.stretches()[:, 0]
            patched = boundaries[:-1] + support.patch_rates * np.diff(boundaries)
            shifts = np.unique(np.r_[boundaries, patched, start.stretches(support.mission_time)[-1]])
        exposures = (landmarks - shifts[:, None]).ravel()
        times = np.concatenate((times, np.interp(exposures, clock.exposure(times), times)))
    if (end := support.life_cycle) is not None:
        span = np.concatenate(
            (np.linspace(0, 1, 400 if outlook.certain else 20), 1 - np.geomspace(1e-9, 0.01, 15))
        )
        times = np.concatenate((times[times < end], now + (end - now) * span))
        times = np.append(times, end * (1 - LAST_OF_LIFE) * (1 - 1e-12))
    times = np.unique(np.append(times[times > now], now))
    # Near twins would leave a minimum no room in its bracket.
    apart = np.append(True, np.diff(times) > 1e-6 * (times[1:] - now))
    return np.asarray(times[apart | (times == times[-1])])


def _effort_landmarks(outlook: Outlook) -> Array:
    """Times spread over the stretch in which the effort is spent."""
    wide = np.geomspace(1e-40, 1e40, 801)
    spent = outlook.clock.in_field(wide)
    first, last = np.searchsorted(spent, spent[-1] * np.array([1e-9, 1 - 1e-15]))
    first, last = max(first - 1, 0), min(last, wide.size - 1)
    return np.concatenate((wide[first:last], np.linspace(0, wide[last], 300)))


def _zoom(
    grid: Field, low: Array, high: Array, narrow: Callable[[Field, Array], tuple[Array, Array]], zoom: Zoom
) -> tuple[Array, Array]:
    """Shrink all brackets at once. `narrow` picks each one's new ends from its trial points."""
    rounds, points = zoom
    rows, steps = np.arange(low.size), np.linspace(0, 1, points)
    for _ in range(rounds if low.size else 0):
        trial = low[:, None] + (high - low)[:, None] * steps
        trial[:, -1] = high
        left, right = narrow(replace(grid, times=trial.ravel()), trial)
        low, high = trial[rows, np.maximum(left, 0)], trial[rows, np.minimum(right, points - 1)]
    return low, high


def _minima(grid: Field, costs: Array, cost: Callable[[Field], Array], zoom: Zoom) -> Array:
    times, noise = grid.times, 1e-13 * np.abs(costs)
    # Where cost has levelled off for good, its last digits still wobble.
    settled = np.logical_and.accumulate((np.abs(costs - costs[-1]) <= 10 * noise)[::-1])[::-1]
    dips = np.append(True, costs[1:] < costs[:-1]) & np.append(costs[1:] >= costs[:-1], False) & ~settled
    # The grid begins so close to now that a rise there shows now itself to be the minimum.
    dips &= (costs < costs[0] * (1 - 1e-13)) | (np.maximum.accumulate(costs) > costs * (1 + 1e-13))
    found = np.flatnonzero(dips)
    found = found[np.argsort(costs[found])[:MOST_BRACKETS]]

    def narrow(field: Field, trial: Array) -> tuple[Array, Array]:
        least = cost(field).reshape(trial.shape).argmin(axis=1)
        return least - 1, least + 1

    low, high = _zoom(grid, times[found - 1], times[found + 1], narrow, zoom)
    return np.asarray((low + high) / 2)


def _edges(grid: Field, feasible: Array, allowed: Callable[[Field], Array], zoom: Zoom) -> Array:
    """The allowed time nearest to each change between allowed and not."""
    changes = np.flatnonzero(feasible[1:] != feasible[:-1])
    inside, outside = changes + feasible[changes + 1], changes + feasible[changes]

    def narrow(field: Field, trial: Array) -> tuple[Array, Array]:
        first = allowed(field).reshape(trial.shape).argmax(axis=1)
        return first - 1, first

    return _zoom(grid, grid.times[outside], grid.times[inside], narrow, zoom)[1]
