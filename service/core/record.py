"""A data set: failures at known times, or counted in intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.core.numerics import Array

# Times this close, relative to their size, are one time: sums of gaps carry rounding error.
SAME = 1e-12


@dataclass(frozen=True, eq=False)
class Record:
    """`counts[i]` failures came at `times[i]`, or if `grouped`, in the interval that ends there."""

    times: Array
    counts: Array
    end: float
    grouped: bool
    effort: Array | None = None

    @classmethod
    def of_times(cls, times: Sequence[float] | Array, end: float | None = None) -> "Record":
        distinct, counts = np.unique(np.asarray(times, dtype=float), return_counts=True)
        last = float(distinct[-1]) if distinct.size else 0.0
        until = last if end is None or end <= last * (1 + SAME) else end
        return cls(distinct, counts.astype(float), until, grouped=False)

    @classmethod
    def of_counts(
        cls,
        counts: Sequence[float] | Array,
        ends: Sequence[float] | Array | None = None,
        effort: Sequence[float] | None = None,
    ) -> "Record":
        times = np.arange(1.0, len(counts) + 1) if ends is None else np.asarray(ends, dtype=float)
        spent = None if effort is None else np.asarray(effort, dtype=float)
        return cls(times, np.asarray(counts, dtype=float), float(times[-1]), True, spent)

    @cached_property
    def cumulative(self) -> Array:
        return np.cumsum(self.counts)

    @property
    def failures(self) -> int:
        return int(self.cumulative[-1]) if self.times.size else 0

    @cached_property
    def starts(self) -> Array:
        """Where each entry begins: the previous end for an interval, the time itself for a failure."""
        return np.concatenate(([0.0], self.times[:-1])) if self.grouped else self.times

    @property
    def each_failure(self) -> Array:
        """A time for each. Those of an interval are spread evenly over it."""
        if not self.grouped:
            return np.repeat(self.times, self.counts.astype(int))
        ranks = np.arange(self.failures) + 0.5
        return np.asarray(np.interp(ranks, np.append(0.0, self.cumulative), np.append(0.0, self.times)))

    def count_until(self, time: Array | float) -> Array:
        """Failures known by `time`."""
        return np.asarray(np.append(0.0, self.cumulative)[self._entries_until(time)])

    def until(self, time: float) -> "Record":
        """The record as it stood at `time`. An interval still open then is left out."""
        kept = int(self._entries_until(time))
        last = float(self.times[kept - 1]) if kept else 0.0
        end = last if self.grouped or time <= last * (1 + SAME) else time
        effort = None if self.effort is None else self.effort[:kept]
        return Record(self.times[:kept], self.counts[:kept], end, self.grouped, effort)

    def lengthened_to(self, length: float) -> "Record":
        """With a quiet stretch put before it, if it is shorter. Counts are left as they are."""
        if self.end >= length or self.grouped:
            return self
        return replace(self, times=np.minimum(self.times + (length - self.end), length), end=length)

    def moved(self, times: Array, end: float) -> "Record":
        """The same failures on another clock. Entries that come to share a time are merged."""
        distinct, index = np.unique(times, return_inverse=True)
        counts = np.bincount(index, self.counts, distinct.size)
        if self.grouped and distinct.size > 1 and distinct[0] == 0:
            counts[1] += counts[0]
            distinct, counts = distinct[1:], counts[1:]
        return replace(self, times=distinct, counts=counts, end=end, effort=None)

    def binned(self, bins: int) -> tuple[Array, Array]:
        """Edges from 0 to 1 and counts, of about `bins` even intervals. No given interval is split."""
        edges = np.linspace(0.0, 1.0, bins + 1)
        if self.grouped:
            own = np.append(0.0, self.times / self.end)
            nearest = np.searchsorted((own[:-1] + own[1:]) / 2, edges - 1e-9)
            edges = own if self.times.size <= bins else own[np.unique(np.r_[0, nearest, own.size - 1])]
        return edges, np.diff(self.count_until(edges[1:] * self.end), prepend=0.0)

    def shared_out(self, nodes: Array) -> Array:
        """The failures shared between neighbouring `nodes`, each by its nearness. The last node is the end.

        Unlike a histogram, this moves smoothly with the data. An interval's failures are spread evenly.
        """
        # Summed by parts, a node's share is the mean cumulative count after it less the mean before it.
        scaled = np.maximum(nodes / self.end, 0.0)
        knots, seen, slopes, areas = self._cumulative_line
        index = np.searchsorted(knots, scaled, side="right") - 1
        past = scaled - knots[index]
        area = areas[index] + past * (seen[index] + slopes[index] * past / 2)
        means = np.diff(area) / np.diff(nodes / self.end)
        before = self.count_until(nodes[0]) if nodes[0] > 0 else 0.0
        return np.asarray(np.maximum(np.diff(np.r_[before, means, seen[-1]]), 0.0))

    @cached_property
    def _cumulative_line(self) -> tuple[Array, Array, Array, Array]:
        """On a record of length 1: its knots, and at each its height, next slope and area so far."""
        knots, seen = np.append(0.0, self.times / self.end), np.append(0.0, self.cumulative)
        widths, rises = np.diff(knots), self.counts * self.grouped
        slopes = np.divide(rises, widths, out=np.zeros(widths.size), where=widths > 0)
        areas = np.append(0.0, np.cumsum(widths * (seen[:-1] + rises / 2)))
        return knots, seen, np.append(slopes, 0.0), areas

    def _entries_until(self, time: Array | float) -> Array:
        return np.asarray(np.searchsorted(self.times, time * (1 + SAME), side="right"))
