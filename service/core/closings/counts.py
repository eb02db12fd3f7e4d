"""The number of bugs that are open, when each is open or not by its own chance."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from service.core.numerics import Array

# Past this variance a normal distribution serves.
LARGE = 50.0
# The same, for the mean of a count that is drawn.
LARGE_DRAW = 12.0


@dataclass(frozen=True, eq=False)
class Count:
    """A row for each time and a column for each future.

    With pᵢ the chance of bug i, the count is taken as a shifted binomial that has its first three moments.
    That is exact for equal chances, for a Poisson count, and for either plus bugs that are certain.
    """

    mean: Array
    """Σ pᵢ"""
    variance: Array
    """Σ pᵢ(1 - pᵢ)"""
    third: Array
    """Σ pᵢ²(1 - pᵢ)"""

    @classmethod
    def of(cls, chances: Array, sizes: Array) -> "Count":
        """`chances` is by time, group and future; `sizes` gives the bugs in each group."""
        variances = chances * (1 - chances)
        return cls(sizes @ chances, sizes @ variances, sizes @ (chances * variances))

    def plus_poisson(self, mean: Array) -> "Count":
        return Count(self.mean + mean, self.variance + mean, self.third)

    def at_most(self, limit: Array | float) -> Array:
        variance = np.maximum(self.variance, 1e-12)
        chance = np.clip(self.third / variance, 1e-6, 1 - 1e-9)
        successes = limit - self.mean + variance / (1 - chance)
        failures = variance / (chance * (1 - chance)) - successes
        score = (limit + 0.5 - self.mean) / np.sqrt(variance)
        result = special.ndtr(score)
        close = (
            (variance < LARGE) & (variance > 1e-9) & (np.abs(limit - self.mean) < 8 + 6 * np.sqrt(variance))
        )
        result[close] = special.betainc(
            np.maximum(failures[close], 1e-12), np.maximum(successes[close] + 1, 1e-12), 1 - chance[close]
        )
        return np.asarray(result)

    def quantiles(self, level: float) -> Array:
        """Over all futures: the rows lower, median and upper."""
        margin, rows = 5 + 7 * np.sqrt(self.variance), []
        for share in ((1 - level) / 2, 0.5, (1 + level) / 2):
            low = np.maximum(np.floor((self.mean - margin).min(axis=1)), -1.0)
            high = np.ceil((self.mean + margin).max(axis=1))
            while (searching := high - low > 1).any():
                middle = np.floor((low + high) / 2)
                reached = self.at_most(middle[:, None]).mean(axis=1) >= share
                low = np.where(searching & ~reached, middle, low)
                high = np.where(searching & reached, middle, high)
            rows.append(high)
        return np.array(rows).astype(int)


def poisson_quantiles(means: Array, shares: Array) -> Array:
    """`means` is broadcast to the shape of `shares`."""
    counts = np.zeros(shares.size)
    places = np.flatnonzero(shares > np.exp(-means))
    mean, share = np.broadcast_to(means, shares.shape).ravel()[places], shares.ravel()[places]
    large = mean > LARGE_DRAW
    counts[places[large]] = np.maximum(mean[large] + np.sqrt(mean[large]) * special.ndtri(share[large]), 0.0)
    chance = np.exp(-mean)
    share = np.where(large, 0.0, share - chance)
    for count in range(1, int(3 * LARGE_DRAW)):
        more = np.flatnonzero(share > 0)
        places, mean = places[more], mean[more]
        counts[places] = count
        chance = chance[more] * mean / count
        share = share[more] - chance
    return counts.reshape(shares.shape)
