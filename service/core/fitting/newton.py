"""Trust-region Newton ascent in one or two coordinates.

Derivatives come from a stencil that is evaluated in the same numpy call as the value. On arrays this
small a call costs the same for seven points as for one, and a model need not supply any derivative.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.core.numerics import Array

STEP = 3e-4
OFFSETS = STEP * np.array([[0, 1, -1, 0, 0, 1, -1], [0, 0, 0, 1, -1, 1, -1]])
# From stencil values to: value, d/du, d/dv, d²/du², d²/dv², d²/dudv.
DERIVATIVES = np.array(
    [
        np.array([1, 0, 0, 0, 0, 0, 0]),
        np.array([0, 1, -1, 0, 0, 0, 0]) / (2 * STEP),
        np.array([0, 0, 0, 1, -1, 0, 0]) / (2 * STEP),
        np.array([-2, 1, 1, 0, 0, 0, 0]) / STEP**2,
        np.array([-2, 0, 0, 1, 1, 0, 0]) / STEP**2,
        np.array([2, -1, -1, -1, -1, 1, 1]) / (2 * STEP**2),
    ]
).T
MOST_STEPS = 200
WIDEST = 4.0
Objective = Callable[[Array, Array], Array]
"""Columns of u and of v to their values. A function of one coordinate ignores v."""
U, V = OFFSETS[:, :, None]


class Peak(NamedTuple):
    value: float
    u: float
    v: float
    settled: bool
    """False if the climb was still going, towards a limit or off the range of a float."""


class _Slope(NamedTuple):
    """The gradient and downward curvature along the Hessian's two axes, the first at (cos, sin)."""

    value: float
    cos: float
    sin: float
    gradients: tuple[float, float]
    curvatures: tuple[float, float]


def _slope(objective: Objective, u: float, v: float) -> _Slope | None:
    at, right, left, up, down, both, neither = objective(U + u, V + v).tolist()
    if not math.isfinite(at + right + left + up + down + both + neither):
        return None
    du, dv = (right - left) / (2 * STEP), (up - down) / (2 * STEP)
    uu, vv = (2 * at - right - left) / STEP**2, (2 * at - up - down) / STEP**2
    if up == at == down:
        return _Slope(at, 1.0, 0.0, (du, 0.0), (uu, 1.0))
    uv = ((2 * at - both - neither) / STEP**2 - uu - vv) / 2
    angle = math.atan2(2 * uv, uu - vv) / 2
    cos, sin, radius = math.cos(angle), math.sin(angle), math.hypot((uu - vv) / 2, uv)
    gradients = (cos * du + sin * dv, cos * dv - sin * du)
    return _Slope(at, cos, sin, gradients, ((uu + vv) / 2 + radius, (uu + vv) / 2 - radius))


def climb(objective: Objective, u: float, v: float, limit: float = -math.inf) -> Peak:
    """Climb from (u, v). `limit` is the best value known to be reached at infinity.

    Near such a limit the value is L + A·κ + B·κ², with ln κ for a coordinate. Newton's decrement then
    falls short of the gap to L exactly when A and B are both negative, so that nothing lies between here
    and the limit. That ends the climb after a few steps, where walking there would take dozens.
    """
    here = _slope(objective, u, v)
    if here is None:
        return Peak(-math.inf, u, v, False)
    radius = 2.0
    for _ in range(MOST_STEPS):
        (g1, g2), (c1, c2) = here.gradients, here.curvatures
        first, second = g1 / (abs(c1) + 1e-300), g2 / (abs(c2) + 1e-300)
        decrement = g1 * first + g2 * second
        concave = c1 > 0 and c2 > 0
        length = max(abs(first), abs(second))
        first, second = max(-radius, min(radius, first)), max(-radius, min(radius, second))
        du, dv = here.cos * first - here.sin * second, here.sin * first + here.cos * second
        if concave and decrement < 1e-5 and length < 2e-3:
            return Peak(here.value + decrement / 2, u + du, v + dv, True)
        gap = limit - here.value
        if concave and decrement < 0.02 and gap >= decrement * (1 if decrement > 3e-4 else 0.9):
            break
        if decrement < 1e-10 or radius < 1e-7:
            return Peak(here.value, u, v, radius >= 1e-7 or decrement < 1e-4)
        there = _slope(objective, u + du, v + dv)
        if there is not None and there.value > here.value:
            here, u, v, radius = there, u + du, v + dv, min(2 * radius, WIDEST)
        else:
            radius = min(radius, length) / 3
    return Peak(here.value, u, v, False)
