"""Equally likely futures of the closing rates and of the new bugs. No seed is involved."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from service.core.closings.hazard import EDGES, Hazard
from service.core.forecast.outlook import Outlook
from service.core.numerics import Array

FUTURES = 96
# How many times each is played out, bug by bug.
REPLAYS = 4
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59)
# The columns of `_scores`. The first ones belong to the bands.
PACE, LEVEL, SHARE, BUNCHING = range(EDGES.size, EDGES.size + 4)
# The half-life of the evidence for a filter's share of the new bugs, as a share of the record.
SHARE_MEMORY = 0.25
LONGEST_SHARE_MEMORY = 90.0


@cache
def _scores() -> Array:
    """Uncorrelated columns, each an ordering of the same evenly spread normal scores."""
    even = special.ndtri((np.arange(FUTURES) + 0.5) / FUTURES)
    even /= even.std()
    points = np.arange(1, FUTURES + 1)[:, None] * np.sqrt(PRIMES) % 1
    for _ in range(10):
        points = even[points.argsort(axis=0).argsort(axis=0)]
        points = points @ np.linalg.inv(_root(np.cov(points.T)))
    return np.asarray(even[points.argsort(axis=0).argsort(axis=0)])


def _root(covariance: Array) -> Array:
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0.0)) @ vectors.T)


def closing_rates(hazard: Hazard, weights: Array) -> Array:
    """By band and future. The sum of the log rates under `weights` matters most, and is spread evenly."""
    along = hazard.covariance @ weights / np.sqrt(weights @ hazard.covariance @ weights)
    across = _root(hazard.covariance - np.outer(along, along))
    scores = _scores()
    return np.asarray(
        np.exp(hazard.mean[:, None] + np.outer(along, scores[:, PACE]) + across @ scores[:, : EDGES.size].T)
    )


def shares(found: Array, chosen: Array, now: float) -> Array:
    """For each future, the share of the new bugs that a filter will pick: Jeffreys's posterior."""
    if chosen.all():
        return np.ones(FUTURES)
    weights = 0.5 ** ((now - found) / np.clip(SHARE_MEMORY * (now - found.min()), 1.0, LONGEST_SHARE_MEMORY))
    # However long ago the last bug was, those before it still tell what kind the next will be.
    weights /= max(weights.max(), 1e-300)
    picked = float(weights @ chosen)
    others = max(weights.sum() - picked, 0.0)
    return np.asarray(special.betaincinv(picked + 0.5, others + 0.5, special.ndtr(_scores()[:, SHARE])))


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The bugs still to be found."""

    expected: Callable[[Array], Array]
    """Within so many days from now: a row for each, and a column for each future."""
    dispersion: float = 1.0

    @classmethod
    def of(cls, outlook: Outlook, thinning: bool) -> "Arrivals":
        """Unless the data shows that bugs are `thinning` out, no future's rate falls below today's."""
        width = outlook.factors.shape[1]
        order = np.argsort(outlook.draws(outlook.new_failures(outlook.now + np.array([30.0])))[:, 0])
        places = (_scores()[:, LEVEL].argsort().argsort() + 0.5) / FUTURES
        curves, columns = np.divmod(order[(places * order.size).astype(int)], width)

        def expected(days: Array) -> Array:
            times = outlook.now + days
            rows = outlook.new_failures(times)
            if not thinning:
                exposure = outlook.clock.exposure(times) - outlook.exposure_now
                rows = np.maximum(rows, outlook.rate(np.array([outlook.exposure_now])) * exposure)
            return np.asarray(rows[curves].T * outlook.factors[curves, columns])

        return cls(expected, outlook.dispersion)

    def plus(self, other: "Arrivals") -> "Arrivals":
        dispersion = max(self.dispersion, other.dispersion)
        return Arrivals(lambda days: self.expected(days) + other.expected(days), dispersion)

    def part(self, share: Array) -> "Arrivals":
        """A share of them, which comes in smaller bunches."""
        dispersion = 1 + (self.dispersion - 1) * float(share.mean())
        return Arrivals(lambda days: self.expected(days) * share, dispersion)


NO_ARRIVALS = Arrivals(lambda days: np.zeros((days.size, FUTURES)))


def bunched(mean: Array, extra_variance: Array) -> Array:
    """Poisson means, spread over the futures so as to add this variance to the count."""
    variance = np.log1p(extra_variance / np.maximum(mean, 1e-6) ** 2)
    return np.asarray(mean * np.exp(np.sqrt(variance) * _scores()[:, BUNCHING] - variance / 2))
