"""The log-likelihood with `a` profiled out, for a batch of shapes in one numpy call."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from service.core.curves.family import Family, Frame, Shape
from service.core.numerics import Array, gauss_rule
from service.core.record import Record

# The first intervals stay out of a sketch: near time 0 their mass is not smooth in their position.
EXACT_INTERVALS = 3
# Larger batches fall out of the processor's cache.
MOST_CELLS = 50_000


@dataclass(frozen=True, eq=False)
class Sample:
    """Weighted failure times, or weighted intervals and then the whole record as one more."""

    times: Array | None
    edges: Array
    end: Array
    weights: Array
    failures: float
    constant: float

    def evaluate(self, family: Family, shape: Shape, q: float) -> tuple[Array, Array]:
        """The profile log-likelihood and ln(μ(T)/a), for shape parameters given as columns."""
        rows = len(shape[0]) if shape else 1
        if rows > 1 and rows * self.weights.size > MOST_CELLS:
            halves = [tuple(p[part] for p in shape) for part in (slice(rows // 2), slice(rows // 2, None))]
            value, total = np.concatenate([self.evaluate(family, half, q) for half in halves], axis=1)
            return value, total
        if self.times is None:
            masses = family.log_mass(self.edges, shape, q)
            terms, total = masses[:, :-1], masses[:, -1]
        else:
            terms, total = family.log_rate(self.times, shape, q), family.log_mean(self.end, shape, q)[:, 0]
        return terms.dot(self.weights) + (self.constant - self.failures * total), total


class Likelihood:
    """A record made ready for fitting on one axis of time. It needs at least one failure."""

    def __init__(self, record: Record, axis: str) -> None:
        occupied = record.counts > 0
        self._record, self._log = record, axis == "log"
        self._low, self._high = record.starts[occupied], record.times[occupied]
        self._weights = record.counts[occupied]
        self._middles = (self._low + self._high) / 2
        self._positions = np.log(self._middles) if self._log else self._middles
        n = record.failures
        self._constant = n * math.log(n) - n
        if record.grouped:
            self._constant -= float(special.gammaln(self._weights + 1).sum())
        self.exact = self._sample(self._low, self._high, self._weights)

    @cached_property
    def frame(self) -> Frame:
        shares = self._weights / self._record.failures
        centre = float(self._positions @ shares)
        blur = (self._high - self._low) / (4 * self._middles if self._log else 4)
        spread = 1.25 * float(np.hypot(self._positions - centre, blur) @ shares)
        mean_time = float(self._middles @ shares)
        if spread <= 1e-12 * (1 if self._log else mean_time):
            spread = 1.0 if self._log else self._record.end
        return Frame(centre, spread, mean_time, self._record.end)

    @cached_property
    def sketch(self) -> Sample:
        """A few weighted nodes that stand in for all the data. Fits are checked against `exact`."""
        size = 12 if self._record.failures < 2000 else 32
        head = EXACT_INTERVALS if self._record.grouped else 0
        widths = (self._high - self._low)[head:]
        if widths.size <= 2 * size or np.ptp(widths) > 1e-9 * widths[0]:
            return self.exact
        nodes, weights = gauss_rule(self._positions[head:], self._weights[head:], size)
        middles = np.exp(nodes) if self._log else nodes
        return self._sample(
            np.concatenate((self._low[:head], middles - widths[0] / 2)),
            np.concatenate((self._high[:head], middles + widths[0] / 2)),
            np.concatenate((self._weights[:head], weights)),
        )

    def _sample(self, low: Array, high: Array, weights: Array) -> Sample:
        record = self._record
        edges = np.array((np.append(low, 0.0), np.append(high, record.end)))[:, None]
        times = None if record.grouped else high
        return Sample(times, edges, edges[1, :, -1:], weights, float(record.failures), self._constant)
