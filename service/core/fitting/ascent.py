"""Newton's method in many coordinates, from many starts at once, for a model that supplies derivatives."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.core.numerics import Array

Objective = Callable[[Array], tuple[Array, Array, Array]]
"""Rows of coordinates to their values, gradients and Hessians."""
MOST_STEPS = 300
ON_RIDGE = 0.02
WIDEST = 4.0
# In standardised coordinates, an interval that reaches this far has no end.
FARTHEST = 1e3


class Summits(NamedTuple):
    points: Array
    values: Array
    hessians: Array


def ascend(objective: Objective, starts: Array, tolerance: float, rival: float = -math.inf) -> Summits:
    """Climb until a step promises less than `tolerance`.

    The rows compete: one is given up when it levels off well below another, or below `rival`.
    """
    points = starts.copy()
    values, gradients, hessians = _evaluate(objective, points)
    radius = np.full(len(points), 2.0)
    rows = np.arange(len(points))
    for _ in range(MOST_STEPS):
        curvatures, axes = np.linalg.eigh(-hessians[rows])
        steps, promise = _step(gradients[rows], curvatures, axes, radius[rows])
        hopeful = values[rows] + 300 * promise > max(rival, values.max())
        going = promise > np.where(hopeful, tolerance, 1e-3)
        rows, steps = rows[going], steps[going]
        if not rows.size:
            break
        trial = points[rows] + steps
        found = _evaluate(objective, trial)
        better = found[0] > values[rows]
        radius[rows] = _next_radius(radius[rows], steps, better)
        moved = rows[better]
        for kept, new in zip((points, values, gradients, hessians), (trial, *found), strict=True):
            kept[moved] = new[better]
    return Summits(points, values, hessians)


def _evaluate(objective: Objective, points: Array) -> tuple[Array, Array, Array]:
    values, gradients, hessians = objective(points)
    if not math.isfinite(values.sum() + hessians.sum()):
        lost = ~np.isfinite(values + hessians.sum(axis=(1, 2)))
        values[lost], gradients[lost], hessians[lost] = -np.inf, 0.0, 0.0
    return values, gradients, hessians


def _step(gradients: Array, curvatures: Array, axes: Array, radius: Array) -> tuple[Array, Array]:
    """Uphill along each of the Hessian's axes, by at most `radius`; and about twice the gain to expect."""
    slopes, reach = (gradients[:, None] @ axes)[:, 0], radius[:, None]
    moves = np.minimum(np.maximum(slopes / (np.abs(curvatures) + 1e-9), -reach), reach)
    promise = (slopes * moves - np.minimum(curvatures, 0) * reach**2).sum(axis=1)
    return (axes @ moves[:, :, None])[:, :, 0], promise


def _next_radius(radius: Array, steps: Array, better: Array) -> Array:
    taken = np.minimum(np.abs(steps).max(axis=1), radius)
    return np.asarray(np.where(better, np.minimum(2 * radius, WIDEST), taken / 3))


def profile_ends(objective: Objective, peak: Array, directions: Array, drop: float) -> Array:
    """How far from `peak` along each unit vector the profile has fallen by `drop`. NaN if it never does.

    Each row climbs across its direction until it is on the ridge, and then moves along it. The root of twice
    the fall is nearly linear in the distance, so Newton's method on that needs few moves.
    """
    [top], _, [hessian] = objective(peak[None])
    goal, count = math.sqrt(2 * drop), len(directions)
    along = directions[:, :, None] * directions[:, None]
    across = np.eye(peak.size) - along
    spreads = np.linalg.solve(-hessian, directions.T).T
    variances = (spreads * directions).sum(axis=1)
    # The furthest point known to lie inside each interval, and the ridge's tangent there.
    bases, tangents = np.tile(peak, (count, 1)), spreads / variances[:, None]
    inner, outer, ends = np.zeros(count), np.full(count, np.inf), np.full(count, np.nan)
    distance = np.minimum(goal * np.sqrt(variances), WIDEST)
    trial = bases + distance[:, None] * tangents
    points, radius, steps = trial, np.ones(count), np.zeros_like(trial)
    values, gradients, hessians = np.zeros(count), np.zeros_like(trial), np.zeros_like(along)
    overflowed = np.zeros(count, bool)
    sought, moved = np.ones(count, bool), np.ones(count, bool)
    for _ in range(MOST_STEPS):
        found = _evaluate(objective, trial)
        better = moved | (found[0] > values)
        radius = np.where(moved, 1.0, _next_radius(radius, steps, better))
        for kept, new in zip((points, values, gradients, hessians), (trial, *found), strict=True):
            kept[better] = new[better]
        curvatures, axes = np.linalg.eigh(along - across @ hessians @ across)
        steps, promise = _step((across @ gradients[:, :, None])[:, :, 0], curvatures, axes, radius)
        trial = points + steps
        root = np.sqrt(np.maximum(2 * (top - values) - promise, 0))
        # A point inside the interval need not be quite on the ridge to show that it is inside.
        moved = sought & (promise < np.where(root < 0.9 * goal, 10 * ON_RIDGE, ON_RIDGE))
        if not moved.any():
            continue
        pull = (across @ hessians @ directions[:, :, None])[:, :, 0]
        ridge = directions + _step(pull, curvatures, axes, np.full(count, FARTHEST))[0]
        inside, outside = moved & (root < goal), moved & (root >= goal)
        bases[inside], tangents[inside] = trial[inside], ridge[inside]
        inner[inside], outer[outside] = distance[inside], distance[outside]
        overflowed[outside] = values[outside] == -np.inf
        newton = distance + (root - goal) * root / (gradients * ridge).sum(axis=1)
        sound = (newton > inner) & (newton < np.minimum(outer, 3 * distance))
        following = np.where(sound, newton, np.minimum((inner + outer) / 2, 3 * distance))
        done = moved & ((sound & (np.abs(root - goal) < 0.02 * goal)) | (outer - inner < 1e-3 * inner))
        # Where only the range of a float stops the search, the interval has no end.
        ends[done] = np.where(overflowed & ~sound, np.nan, following)[done]
        sought &= ~done & (inner < FARTHEST)
        if not sought.any():
            break
        moved &= sought
        trial[moved] = np.where(
            sound[:, None],
            trial + (following - distance)[:, None] * ridge,
            bases + (following - inner)[:, None] * tangents,
        )[moved]
        distance[moved] = following[moved]
    return ends
