"""The shapes that `auto` weighs: a fixed, evenly spread sample of every ranked family.

Time is scaled so that the record ends at 1, and each shape so that μ(1) = 1.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import special

from service.core.curves.catalogue import CONSTANT_RATE, RANKED
from service.core.curves.curve import Curve
from service.core.curves.family import Frame
from service.core.forecast.pattern import POINTS
from service.core.forecast.rate_table import NODES
from service.core.numerics import Array, quiet

PER_FAMILY = 200
FLOOR = 1e-300
# The shapes are integrated over these.
CELLS = np.linspace(0.0, 1.0, 81)


def spread_points(first: int, count: int, dimensions: int) -> Array:
    """Points that fill the unit cube evenly (a Kronecker sequence): no seed, and no clumps."""
    root = 2.0
    for _ in range(40):
        root = (1 + root) ** (1 / (dimensions + 1))
    steps = root ** -np.arange(1.0, dimensions + 1)
    return np.asarray((0.5 + np.arange(first + 1, first + count + 1)[:, None] * steps) % 1)


@dataclass(frozen=True, eq=False)
class Shapes:
    curves: tuple[Curve, ...]
    """One for each family, holding its shapes as columns."""
    log_rates: Array
    """ln μ′ at the nodes of a RateTable."""
    slope: Array
    """Of ln μ′ at the end of the record."""
    long_tail: Array
    """Whether the rate falls more slowly than any exponential."""
    steady: Array
    """Whether it is the constant rate."""


def _rates(curves: tuple[Curve, ...], start: Array, width: Array | float = 0.0) -> Array:
    rates = np.vstack([curve.rate(start, width) for curve in curves])
    return np.asarray(np.nan_to_num(rates, posinf=1 / FLOOR) + FLOOR)


@cache
@quiet
def shapes() -> Shapes:
    curves = []
    for number, family in enumerate(RANKED):
        count = PER_FAMILY if family.parameters else 1
        first, second, third = spread_points(number * PER_FAMILY, count, 3).T[:, :, None]
        # When the curve's failures typically come: mostly within the record, sometimes far before or after.
        time = 0.5 * np.exp(special.logit(first) * np.where(first < 0.5, 1.0, 0.6))
        frame = Frame(np.log(time), 1.0, time, 1.0) if family.axis == "log" else Frame(time, time, time, 1.0)
        u, v = 0.7 * special.ndtri(second), 0.3 + 0.6 * special.ndtri(third)
        shape = family.place(frame, *(u, v)[: len(family.parameters)])
        whole = family.log_mean(np.ones((1, 1)), shape, 1.0)
        curves.append(Curve(family, -whole, shape))
    before, after, late, later = np.log(_rates(tuple(curves), np.array([0.9, 1.0, 1e3, 2e3]), 0.1)).T
    owner = np.repeat(np.arange(len(curves)), [len(curve.log_a) for curve in curves])
    # An exponential tail has underflowed, or is falling steeply, a thousand records on.
    slow = (later > -600) & (later - late > -30) & (later != late)
    long_tail = (np.bincount(owner, slow) > 0.5 * np.bincount(owner))[owner]
    log_rates = np.log(_rates(tuple(curves), NODES))
    steady = owner == RANKED.index(CONSTANT_RATE)
    return Shapes(tuple(curves), log_rates, (after - before) / 0.1, long_tail, steady)


@cache
@quiet
def _cell_masses() -> Array:
    return np.asarray(_rates(shapes().curves, CELLS[:-1], 1 / (CELLS.size - 1)) / (CELLS.size - 1) + FLOOR)


@lru_cache(maxsize=16)
@quiet
def masses(ends: tuple[float, ...] = ()) -> tuple[Array, Array]:
    """Each shape's share of failures at each point, and its logarithm.

    With the `ends` of intervals, the shapes are grouped and spread as the data was.
    """
    middles = (CELLS[1:] + CELLS[:-1]) / 2
    sharing = np.maximum(1 - np.abs(middles[:, None] - POINTS) / POINTS[1], 0.0)
    if ends:
        edges = np.append(0.0, ends)
        overlap = np.maximum(
            np.minimum(CELLS[1:, None], edges[1:]) - np.maximum(CELLS[:-1, None], edges[:-1]), 0
        )
        sharing = (overlap / CELLS[1]) @ (overlap / np.maximum(np.diff(edges), FLOOR)).T @ sharing
    mass = _cell_masses() @ sharing + FLOOR
    return mass, np.log(mass)
