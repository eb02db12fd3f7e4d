"""The rate at which an open bug is closed, by its age. docs/open-bugs.md gives the method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.core.closings.history import History
from service.core.numerics import Array

# The rate is constant within each band of age: under 1 day, 1 to 2, 2 to 4, and so on.
EDGES = np.append(0.0, 2.0 ** np.arange(12))
WIDTHS = np.diff(EDGES, append=np.inf)
BANDS = np.arange(EDGES.size)
# The prior on the log rates: a line that falls with age, of vague level and slope, plus a random walk.
_FROM_MIDDLE = BANDS - 4.0
_WALK = np.minimum.outer(BANDS, BANDS)
PRIOR_MEAN = -3 - 0.45 * _FROM_MIDDLE
PRIOR_COVARIANCE = 2.0**2 + 0.3**2 * np.outer(_FROM_MIDDLE, _FROM_MIDDLE) + 0.25**2 * _WALK
# How the bugs that a filter picks may differ from the others.
FILTER_COVARIANCE = 0.7**2 + 0.15**2 * _WALK
# How those of one version may differ from the like bugs of other versions.
VERSION_COVARIANCE = 0.3**2 + 0.05**2 * _WALK
# Bands of like age change pace together.
PACE_CORRELATION = np.exp(-np.abs(np.subtract.outer(BANDS, BANDS)) / 6)
# Half-lives in days: of the evidence for the rates, and of that for the present pace.
LONG_MEMORY = 365.0
SHORT_MEMORY = 30.0
# A day's closings of bugs past this age count for at most this many usual days: the rest is a clean-up.
CLEAN_UP_AGE = 30.0
CLEAN_UP_DAYS = 5.0
SHORTEST_LIFE = 0.01


@dataclass(frozen=True)
class Settings:
    """The constants that benchmarks/closings.py tunes. Each is the standard deviation of a log."""

    drift: float = 0.45
    """Of the present pace against the long run."""
    spread: float = 0.3
    """Of the coming pace against the present."""


@dataclass(frozen=True, eq=False)
class Hazard:
    """A normal distribution for the log of each band's rate."""

    mean: Array
    covariance: Array


NO_CLOSING = Hazard(np.full(EDGES.size, -20.0), 1e-12 * np.eye(EDGES.size))


def days_in_bands(ages: Array) -> Array:
    """How much of a life of each length is spent in each band, along a new last axis."""
    return np.asarray(np.clip(ages[..., None] - EDGES, 0.0, WIDTHS))


class Closings:
    """What a history says about closing. It keeps each bug's part, so that a further filter costs little."""

    def __init__(self, history: History, settings: Settings | None = None) -> None:
        self.history, self.settings = history, settings or Settings()

    @cached_property
    def learnable(self) -> bool:
        """Whether any bug was closed lately enough to learn from, and most closings have dates."""
        history = self.history
        since = history.now - history.closed[history.dated]
        return bool(since.size and since.min() <= 2 * LONG_MEMORY and since.size >= history.undated.sum())

    def hazard(self, chosen: Array | None = None, alike: Array | None = None) -> Hazard:
        """Of the chosen bugs, or of all.

        `alike` is the chosen bugs and others of their kind, such as the blockers of every version. Those
        others serve as the prior, and the rest as theirs.
        """
        belief, tallies, size = Hazard(PRIOR_MEAN, PRIOR_COVARIANCE), self._all, self.history.found.size
        steps = ((chosen if alike is None else alike, FILTER_COVARIANCE), (chosen, VERSION_COVARIANCE))
        for narrower, difference in steps:
            if narrower is not None and (rows := np.flatnonzero(narrower)).size < size:
                own = self._tallies(rows)
                others = _updated(belief, *np.maximum(tallies[0] - own[0], 0.0))
                belief, tallies, size = Hazard(others.mean, others.covariance + difference), own, rows.size
        lasting = _updated(belief, *tallies[0])
        present = _updated(Hazard(lasting.mean, self.settings.drift**2 * PACE_CORRELATION), *tallies[1])
        variance = self.settings.spread**2
        return Hazard(present.mean - variance / 2, lasting.covariance + variance)

    @cached_property
    def _all(self) -> Array:
        return self._tallies(slice(None))

    def _tallies(self, chosen: Array | slice) -> Array:
        """For each memory, the weighted closings and the weighted days at risk in each band."""
        band, parts = self._parts
        band, tallies = band[chosen], []
        for memory, rows in zip((LONG_MEMORY, SHORT_MEMORY), parts, strict=True):
            closings, last_days, at_birth = (np.bincount(band, row[chosen], EDGES.size) for row in rows)
            scale = memory / np.log(2)
            outlived = np.cumsum(at_birth[::-1])[::-1][1:]
            tallies.append(
                [closings, last_days + np.append(outlived * scale * np.diff(np.exp(EDGES / scale)), 0)]
            )
        return np.array(tallies, dtype=float)

    @cached_property
    def _parts(self) -> tuple[Array, list[tuple[Array, Array, Array]]]:
        """Each bug's last band; and for each memory its closing, its days there, and its weight when found.

        A day at risk counts exp(-days ago / scale), which integrates in closed form over a band.
        """
        history = self.history
        dated = history.dated
        age = history.now - history.found
        life = np.where(dated, np.maximum(history.closed - history.found, SHORTEST_LIFE), age)
        band = np.searchsorted(EDGES, life, side="right") - 1
        # Closings with no date are left out, so the same share of the open bugs must be.
        share = dated.sum() / max(1, dated.sum() + history.undated.sum())
        weight = dated + share * history.open
        closing = dated * _outside_clean_ups(age - life, life, dated)
        parts = []
        for memory in (LONG_MEMORY, SHORT_MEMORY):
            scale = memory / np.log(2)
            at_end = weight * np.exp((life - age) / scale)
            last_days = at_end * scale * -np.expm1((EDGES[band] - life) / scale)
            parts.append((closing * at_end, last_days, weight * np.exp(-age / scale)))
        return band, parts


def _outside_clean_ups(days_ago: Array, life: Array, dated: Array) -> Array:
    """The share of each closing that counts as the team's ordinary work."""
    shares = np.ones(life.size)
    old = dated & (life > CLEAN_UP_AGE)
    if old.any():
        day = np.clip(days_ago, 0, None).astype(int)
        each_day = np.bincount(day[dated])
        each_day = each_day[each_day > 0]
        usual = np.minimum(each_day, np.quantile(each_day, 0.9, method="lower")).mean()
        shares[old] = np.minimum(1.0, CLEAN_UP_DAYS * usual / np.bincount(day[old])[day[old]])
    return shares


def _updated(prior: Hazard, closings: Array, days: Array) -> Hazard:
    """The normal approximation, at its mode, to the posterior after Poisson counts."""
    precision, mode = np.linalg.inv(prior.covariance), prior.mean
    for _ in range(60):
        expected = days * np.exp(mode)
        curvature = precision + np.diag(expected)
        step = np.linalg.solve(curvature, closings - expected - precision @ (mode - prior.mean))
        size = np.abs(step).max()
        mode = mode + step / max(1.0, size)
        if size < 1e-6:
            break
    return Hazard(mode, np.linalg.inv(curvature))
