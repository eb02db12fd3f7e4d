"""The search for a phase-type curve, whose likelihood has several peaks.

On a record of length 1 the failure rate has the Laplace transform Σ wⱼ·Π_{k≥j} gₖ(s), with
gₖ = (1 + λₖ)/(s + λₖ). That is smooth where rates tie or reach 0, and one fixed matrix inverts it at all the
data. The coordinates are the roots of wⱼ and of the steps in ln(1 + λₖ). So any real point is valid, the
rates are in order, and a tie, an unused phase or a rate of 0 is an ordinary peak.
"""

import math
from typing import NamedTuple

import numpy as np

from service.core.curves.family import Shape
from service.core.fitting.ascent import ascend
from service.core.numerics import Array
from service.core.record import Record

STARTS_PER_PHASE = 8
DRAWS = 12
# The search merges neighbouring entries down to this many. Its result is evaluated on all of them.
MOST_ENTRIES = 600
# The trapezoid rule on a hyperbola round the negative axis (Weideman and Trefethen), good to about 1e-12.
ANGLE, SPACING, SCALE = 0.75, 0.13, 3.0
EARLIEST = 1e-12
SLOWEST = 1e-9
# A phase that is over this many times before the first entry ends takes no time that the data can show.
INSTANT = 1e3
UNUSED = 1e-7


class Found(NamedTuple):
    shape: Shape
    finite: bool
    """False if a rate ran off to infinity."""


class _Surface:
    """The log-likelihood for each failure, up to a constant."""

    def __init__(self, record: Record) -> None:
        low, high, counts = _entries(record)
        self.first, self.failures = float(high[0]), record.failures
        self.shares = counts / counts.sum()
        earliest = min(self.first, low[low > 0].min(initial=1.0))
        angles = 1j * np.arange(0, 3.6 - math.log(earliest), SPACING) - ANGLE
        self.nodes = nodes = SCALE * (1 + np.sin(angles))
        weights = SCALE * SPACING / math.pi * np.cos(angles)
        weights[0] /= 2
        kernel = np.exp(np.outer(high, nodes))
        if record.grouped:
            kernel = (kernel - np.exp(np.outer(low, nodes)) * (low > 0)[:, None]) / nodes
        # Its last row gives μ(1). Viewed as pairs of reals, it takes the real part of a complex product.
        self.kernel = np.vstack((kernel, np.exp(nodes) / nodes)) * weights
        self.inverse = np.ascontiguousarray(self.kernel.conj().view(float).T)

    def transforms(self, log_rates: Array) -> tuple[Array, Array]:
        """gₖ, and the product of those from k on."""
        raised = np.exp(log_rates)[:, :, None]
        factors = raised / (self.nodes - 1 + raised)
        return factors, np.cumprod(factors[:, ::-1], axis=1)[:, ::-1]

    def inverted(self, transforms: Array) -> Array:
        """For each transform, the rate or mean at each entry, and then μ(1)."""
        flat = transforms.view(float).reshape(-1, len(self.inverse)) @ self.inverse
        return np.asarray(flat.reshape(*transforms.shape[:2], -1))

    def __call__(self, points: Array) -> tuple[Array, Array, Array]:
        phases = points.shape[1] // 2
        index, upper = np.arange(phases), np.triu(np.ones((phases, phases)))
        weights = points[:, :phases] ** 2
        factors, paths = self.transforms(points[:, phases:] ** 2 @ upper)
        shifts = 1 - factors
        by_rate = shifts * np.cumsum(weights[:, :, None] * paths, axis=1)
        parts = np.concatenate((paths, by_rate), axis=1)
        jacobian = self.inverted(parts)
        means = (weights[:, None] @ jacobian[:, :phases])[:, 0]
        values = np.log(means[:, :-1]) @ self.shares - means[:, -1]
        pulls = np.append(self.shares, 0.0) / means
        scaled = jacobian * (pulls / means)[:, None]
        pulls[:, -1] = -1
        gradients = (jacobian @ pulls[:, :, None])[:, :, 0]
        pulled = parts * (pulls @ self.kernel.view(float)).view(complex)[:, None]
        # Second derivatives of the means: by a weight or a rate, and then by a rate that is not earlier.
        second = np.zeros((*points.shape, 2 * phases))
        second[:, :, phases:] = (pulled @ shifts.swapaxes(1, 2)).real * np.vstack((upper, upper))
        own = second[:, phases + index, phases + index] - (pulled[:, phases:] * factors).real.sum(axis=2)
        second += second.swapaxes(1, 2)
        second[:, phases + index, phases + index] = own
        hessians = second - scaled @ jacobian.swapaxes(1, 2)
        # From weights and ln(1 + λ) to the coordinates.
        steps = np.eye(2 * phases)
        steps[phases:, phases:] = upper
        gradients = gradients @ steps.T
        hessians = 4 * points[:, :, None] * (steps @ hessians @ steps.T) * points[:, None]
        hessians += 2 * gradients[:, :, None] * np.eye(2 * phases)
        return self.failures * values, self.failures * 2 * points * gradients, self.failures * hessians


def _entries(record: Record) -> tuple[Array, Array, Array]:
    """Where each entry with failures begins and ends, on a record of length 1, and its count."""
    occupied = np.flatnonzero(record.counts)
    # The first and last entries stay nearly alone, since the ends of a curve rest on them.
    spread = (1 - np.cos(np.linspace(0, math.pi, MOST_ENTRIES + 1))) / 2
    edges = np.unique((spread * occupied.size).round().astype(int))
    if occupied.size <= MOST_ENTRIES:
        edges = np.arange(occupied.size + 1)
    counts = np.add.reduceat(record.counts[occupied], edges[:-1])
    if record.grouped:
        low, high = record.starts[occupied[edges[:-1]]], record.times[occupied[edges[1:] - 1]]
    else:
        low = high = np.add.reduceat((record.times * record.counts)[occupied], edges[:-1]) / counts
    return low / record.end, high / record.end, counts


def _starts(surface: _Surface, record: Record, phases: int) -> Array:
    """Most peaks have some slow phases and some fast ones. The seed is fixed, so that fits repeat.

    Each start has its own number and pace of fast phases, and is the best of several draws of the rest.
    """
    random, starts = np.random.default_rng(0), STARTS_PER_PHASE * phases
    start = np.repeat(np.arange(starts), DRAWS)[:, None]
    mean = record.times @ record.counts / record.failures / record.end
    # Rates are drawn in logs, as multiples of 1/mean.
    fast = (
        math.log(np.clip(3 * mean / surface.first, 10, 300)) * (start + random.random(start.shape)) / starts
    )
    slow = random.uniform(-1, 2, start.shape)
    drawn = np.where(np.arange(phases) <= start % (phases - 1), slow, fast)
    drawn += random.normal(0, 0.15, drawn.shape)
    drawn[:, 0] -= random.choice([0, 0, 1, 3], start.size)
    log_rates = np.log1p(np.exp(np.sort(drawn)) / mean)
    means = surface.inverted(surface.transforms(log_rates)[1])
    totals = means[:, :, -1]
    laws = np.maximum(means[:, :, :-1] / totals[:, :, None], 1e-300)
    # Given the rates this is a mixture, whose shares a few steps of EM find well enough.
    shares = np.full(drawn.shape, 1 / phases)
    for _ in range(8):
        mixed = (shares[:, None] @ laws)[:, 0]
        shares *= (laws @ (surface.shares / mixed)[:, :, None])[:, :, 0]
    best = (np.log(mixed) @ surface.shares).reshape(starts, DRAWS).argmax(axis=1) + DRAWS * np.arange(starts)
    squares = np.hstack(((shares + 0.01) / totals, np.diff(log_rates, prepend=0)))
    return np.asarray(np.sqrt(squares[best]))


def search(record: Record, phases: int) -> Found:
    """The best peak reached. The record needs a failure, and no time below `EARLIEST` of its length."""
    surface = _Surface(record)
    summits = ascend(surface, _starts(surface, record, phases), 1e-7)
    best = summits.points[summits.values >= summits.values.max() - 1e-5]
    # Of equal peaks, that with the most moderate rates: a spare phase can be given any.
    candidates = [_shape(surface, point, record.end) for point in best]
    return min(candidates, key=lambda each: (not each.finite, each.shape[phases - 1] / each.shape[0]))


def _shape(surface: _Surface, point: Array, end: float) -> Found:
    weights, steps = np.split(point**2, 2)
    log_rates = np.cumsum(steps)
    totals = surface.inverted(surface.transforms(log_rates[None])[1])[0, :, -1]
    weights[weights * totals < UNUSED / surface.failures] = 0
    rates = np.maximum(np.expm1(log_rates), SLOWEST)
    # No fault passes the phases before the first that has weight.
    rates = np.maximum(rates, rates[np.argmax(weights > 0)])
    faults = weights * np.cumprod((1 + 1 / rates)[::-1])[::-1]
    shape = (*(rates / end).tolist(), *(faults / faults.sum())[1:].tolist())
    return Found(shape, bool(rates[-1] * surface.first < INSTANT))
