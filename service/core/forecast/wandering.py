"""The view in which the rate wanders, as it does while development goes on.

ln(rate) takes a random walk with rare jumps, and a filter on a grid of rates follows it up to now. More bugs
can only move such a filter up, and a quiet day only down.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from service.core.numerics import Array, quiet
from service.core.record import Record

# Ages in days, oldest first. Nothing older than three years bears on today's rate.
AGES = np.array(
    [1100.0, 860, 680, 540, 430, 340, 270, 215, 170, 134, 106, 84, 66, 52, 40, 31, 23, 16, 10, 5, 0]
)
STEPS = -np.diff(AGES)
# ln(rate), about the mean of the last few months.
GRID = np.linspace(-7.0, 4.0, 138)
# The walk goes on for this many days, so that the result stands for the month to come.
AHEAD = 10.0
JUMPS_A_YEAR = 0.9
# Bugs come in clumps: a day's count is negative binomial with this shape.
DAILY_SHAPE = 2.2


@dataclass(frozen=True)
class Walk:
    step: float
    """The standard deviation of ln(rate) over 30 days, jumps aside."""
    dispersion: float
    """The likelihood is raised to one over this."""


@dataclass(frozen=True, eq=False)
class Level:
    """The distribution of ln(failures a day) now."""

    log_rates: Array
    weights: Array

    @property
    def mean(self) -> float:
        return float(self.weights @ np.exp(self.log_rates))

    def quantiles(self, shares: Array) -> Array:
        return np.asarray(np.interp(shares, np.cumsum(self.weights) - self.weights / 2, self.log_rates))


@quiet
def current_level(record: Record, day: float, walk: Walk, less: Record | None = None) -> Level:
    """`day` is the exposure in a day. The record must cover some time. Failures in `less` are set aside."""
    counts = record.shared_out(record.end - AGES * day)
    if less is not None and less.counts.any():
        counts = np.maximum(counts - less.shared_out(record.end - AGES * day), 0.0)
    reached = np.clip((record.end / day - AGES[1:]) / STEPS, 0.0, 1.0)
    older = STEPS * reached**2 / 2
    days = np.append(older, 0.0) + np.append(0.0, STEPS * reached - older)
    logs = np.log((counts[-10:].sum() + 0.5) / days[-10:].sum()) + GRID
    damped = np.log(np.exp(logs) + DAILY_SHAPE)
    fit = (counts[:, None] * logs - (counts + DAILY_SHAPE * days)[:, None] * damped) / walk.dispersion
    likelihoods = np.exp(fit - fit.max(axis=1, keepdims=True)) + 1e-200
    # Jeffreys's half a failure, so that a record with none still gives a rate.
    weights, moves = np.exp((logs - damped) / 2), _moves(walk.step)
    for index in np.flatnonzero(days > 0):
        weights = weights * likelihoods[index]
        weights = moves[index] @ (weights / weights.sum())
    return Level(logs, weights)


@cache
def _moves(step: float) -> list[Array]:
    """From each age to the next, the chance of going from one rate to another."""
    distance = np.abs(GRID[:, None] - GRID)
    jump = np.exp(-distance)
    moves = []
    for days in (*STEPS, AHEAD):
        drift = np.exp(np.maximum(-(distance**2) / (2 * step**2 * days / 30), -60))
        chance = -np.expm1(-JUMPS_A_YEAR * days / 365)
        moves.append((1 - chance) * drift / drift.sum(axis=0) + chance * jump / jump.sum(axis=0))
    return moves
