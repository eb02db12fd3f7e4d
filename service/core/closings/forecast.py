"""How many bugs will be open, and when they will first be few enough. Times are days from now."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from service.core.closings import futures
from service.core.closings.counts import Count, poisson_quantiles
from service.core.closings.hazard import EDGES, WIDTHS, Hazard, days_in_bands
from service.core.numerics import Array, quiet
from service.units import DAY

AGE_GROUPS = 40
STEPS = 48
# Steps are even for about this many days, and then grow in proportion.
EVEN_DAYS = 12.0
TIMES_AT_ONCE = 100
NEGLIGIBLE = 1e-5
PLAYS = (futures.REPLAYS, futures.FUTURES)


@dataclass(frozen=True, eq=False)
class Passage:
    """The chance that the open count has been within a limit at some time, by each of `days`."""

    days: Array
    chances: Array

    def by(self, chance: float) -> float | None:
        """The day by which it has, with that chance. None if that is past the last day."""
        index = int(np.searchsorted(self.chances, chance))
        if index == self.days.size:
            return None
        pair = slice(max(index - 1, 0), index + 1)
        return float(np.interp(chance, self.chances[pair], self.days[pair]))


class OpenForecast:
    """Bugs of these ages are open, and more arrive. Within a future, each is closed on its own."""

    def __init__(self, hazard: Hazard, ages: Array, arrivals: futures.Arrivals) -> None:
        self.arrivals = arrivals
        self.ages, self.sizes = _grouped(ages)
        coming = days_in_bands(self.ages + 30) - days_in_bands(self.ages)
        weights = (self.sizes @ coming + 0.01 * days_in_bands(np.array(30.0))) * np.exp(hazard.mean)
        self.rates = futures.closing_rates(hazard, weights)

    @quiet
    def closed(self, days: float, level: float) -> Array:
        """How many of those open now are closed by then: lower, median and upper."""
        count = Count.of(1 - self._still_open(np.array([days])), self.sizes)
        return np.asarray(np.minimum(count.quantiles(level)[:, 0], self.sizes.sum()).astype(int))

    @quiet
    def open(self, days: Array, level: float) -> Array:
        """The rows lower, median and upper."""
        return np.hstack([self._count(part, days.max()).quantiles(level) for part in _parts(days)])

    @quiet
    def flow(self, days: Array) -> Array:
        """The bugs found and the bugs closed between now and then, in the median future."""
        found = self.arrivals.expected(days)
        edges, closed = _grid(days.max(), STEPS), []
        for part in _parts(days):
            new, staying = self._new_by_step(edges, part)
            passed = np.clip((part[:, None] - edges[:-1]) / np.maximum(np.diff(edges), 1e-9), 0.0, 1.0)
            closed.append(
                self.sizes @ (1 - self._still_open(part)) + passed @ new - (new * staying).sum(axis=1)
            )
        return np.asarray(np.median([found, np.vstack(closed)], axis=2).round().astype(int))

    @quiet
    def within(self, limit: int, days: float) -> float:
        """The chance that at most `limit` are open on that day."""
        return float(self._count(np.array([days]), days).at_most(limit).mean())

    @quiet
    def played(self, days: Array, seed: int) -> Array:
        """The open count by day, replay and future. `days` rise from 0.

        A bug that is open now has the same luck in every forecast. New bugs have it where `seed` is the same.
        """
        luck = _luck_by_age(self.ages)
        old = np.zeros((days.size, *PLAYS))
        for size, chances, own in zip(self.sizes, self._still_open(days).swapaxes(0, 1), luck, strict=True):
            old += np.floor(size * chances[:, None] + own)
        # New bugs are independent counts, by the step in which they are found and the last day they are open.
        new, staying = self._new_by_step(days, days)
        last, step = np.tril_indices(days.size, -1)
        means = new[step] * np.maximum(-np.diff(staying, axis=0, append=0.0)[last, step], 0.0)
        clump = max(self.arrivals.dispersion, 1.0)
        shares = np.random.default_rng(seed).random((step.size, *PLAYS))
        day = np.arange(days.size)[:, None]
        counts = np.tensordot(
            (step < day) & (day <= last), poisson_quantiles(means[:, None] / clump, shares), 1
        )
        return np.asarray(old + np.round(clump * counts))

    @quiet
    def passage(self, limit: int, first: float, last: float) -> Passage:
        """Of the first day from `first` to `last` on which at most `limit` are open.

        With f(s) the chance that this is s, P(within at t) = Σ f(s)·P(within at t | first within at s),
        which is solved for f step by step. For a limit of 0 the second factor is exact: it is the chance
        that no bug found since s is open at t.
        """
        days = first + _grid(last - first, STEPS)
        edges = np.append(_grid(first, STEPS // 3)[:-1], days) if first else days
        chances = self._still_open(days)
        new, staying = self._new_by_step(edges, days)
        # For each t and s: the mean number open at t that were found after s.
        since = np.cumsum((new * staying)[:, ::-1], axis=1)[:, ::-1]
        count = Count.of(chances, self.sizes).plus_poisson(since[:, 0])
        if limit:
            within = count.at_most(limit)
        else:
            within = np.exp(self.sizes @ np.log(np.maximum(1 - chances, 1e-300)) - since[:, 0])
        if within.max() < NEGLIGIBLE:
            return Passage(days, np.zeros(days.size))
        since = since[:, edges.size - days.size :]
        again = np.exp(-since)
        if limit:
            both = np.einsum("tgf,sgf->tsf", chances * self.sizes[:, None], chances[:-1], optimize=True)
            again = np.maximum(again, _within_again(limit, count, since, both))
        firsts, total = np.zeros_like(within), np.zeros(futures.FUTURES)
        for step, now_within in enumerate(within):
            repeats = (firsts[:step] * np.maximum(again[step, :step], now_within)).sum(axis=0)
            firsts[step] = np.clip(now_within - repeats, 0.0, 1 - total)
            total = total + firsts[step]
        return Passage(days, np.minimum(np.cumsum(firsts.mean(axis=1)), 1.0))

    def _count(self, days: Array, last: float) -> Count:
        new, staying = self._new_by_step(_grid(last, STEPS), days)
        extra = (self.arrivals.dispersion - 1) * (new * staying**2).sum(axis=1)
        mean = futures.bunched((new * staying).sum(axis=1), np.maximum(extra, 0.0))
        return Count.of(self._still_open(days), self.sizes).plus_poisson(mean)

    def _still_open(self, days: Array) -> Array:
        """By day, group of age and future."""
        coming = days_in_bands(self.ages + days[:, None]) - days_in_bands(self.ages)
        return np.asarray(np.exp(-(coming @ self.rates)))

    def _new_by_step(self, edges: Array, days: Array) -> tuple[Array, Array]:
        """The bugs found in each step, by future; and for each day, the share of them that is open then."""
        new = np.maximum(np.diff(self.arrivals.expected(edges), axis=0), 0.0)
        lived = self._days_open(np.maximum(days[:, None] - edges, 0.0))
        widths = np.maximum(np.diff(edges), 1e-9)[:, None]
        return new, np.clip((lived[:, :-1] - lived[:, 1:]) / widths, 0.0, 1.0)

    def _days_open(self, ages: Array) -> Array:
        """The mean time that a new bug has spent open by each age, with a last axis for the futures."""
        rates = self.rates
        scale = np.exp(-days_in_bands(EDGES) @ rates) / rates
        in_band = scale * -np.expm1(-rates * WIDTHS[:, None])
        before = np.cumsum(np.vstack([np.zeros(futures.FUTURES), in_band[:-1]]), axis=0)
        band = np.searchsorted(EDGES, ages, side="right") - 1
        return np.asarray(
            before[band] - scale[band] * np.expm1(rates[band] * (EDGES[band] - ages)[..., None])
        )


def _within_again(limit: int, count: Count, since: Array, both: Array) -> Array:
    """By t, s and future: that at most `limit` are open at t, when just that many were at s.

    `since` is the mean number found after s and open at t; `both` is Σ pᵢ(t)·pᵢ(s) over today's bugs.
    """
    mean, variance = count.mean[:-1], np.maximum(count.variance[:-1], 1e-9)
    kept = np.clip((count.mean[:, None] - since - both) / variance, 0.0, 1.0)
    expected = count.mean[:, None] + kept * (limit - mean)
    spread = np.sqrt(since + np.maximum(limit - mean + variance, 0.0) * kept * (1 - kept) + 1e-9)
    return np.asarray(special.ndtr((limit + 0.5 - expected) / spread))


def _luck_by_age(ages: Array) -> Iterator[Array]:
    """Evenly spread numbers for each bug. Its age tells it from others, wherever it is counted."""
    seen, size = Counter[int](), math.prod(PLAYS)
    for age in ages:
        seen[second := round(abs(age) * DAY)] += 1
        yield (np.random.default_rng([second, seen[second]]).permutation(size).reshape(PLAYS) + 0.5) / size


def _parts(days: Array) -> list[Array]:
    return np.array_split(days, -(-days.size // TIMES_AT_ONCE))


def _grid(last: float, steps: int) -> Array:
    grid = EVEN_DAYS * np.expm1(np.linspace(0, np.log1p(last / EVEN_DAYS), steps + 1))
    return np.append(grid[:-1], last)


def _grouped(ages: Array) -> tuple[Array, Array]:
    """The mean age and the size of each group of like age."""
    if ages.size <= AGE_GROUPS:
        return ages, np.ones(ages.size)
    logs = np.log1p(ages)
    group = ((logs - logs.min()) / (np.ptp(logs) + 1e-9) * AGE_GROUPS).astype(int)
    sizes = np.bincount(group).astype(float)
    return np.bincount(group, ages)[sizes > 0] / sizes[sizes > 0], sizes[sizes > 0]
