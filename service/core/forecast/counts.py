"""The distribution of the number of failures still to come."""

import numpy as np
from scipy import special

from service.core.faults import QuestionFault
from service.core.forecast.outlook import Outlook
from service.core.numerics import Array, quiet
from service.findings import Refusal

MOST_FAILURES = 1e12
# The futures are pooled into slices that are even in normal score, and so finest in the tails.
SLICES = special.ndtr(np.linspace(-3.3, 3.3, 61))


@quiet
def forecast_counts(outlook: Outlook, times: Array, level: float) -> tuple[Array, Array]:
    """New failures by each time: the rows lower, median and upper; and the mean."""
    rows = outlook.new_failures(times)
    draws = outlook.draws(rows)
    if not draws.max() < MOST_FAILURES:
        raise Refusal(QuestionFault.TOO_MANY_TO_COUNT, "times")
    return count_bounds(draws, outlook.dispersion, level), outlook.expected(rows)


@quiet
def count_bounds(draws: Array, dispersion: float, level: float) -> Array:
    """The rows lower, median and upper, of a count whose mean is equally likely to be each row of `draws`."""
    means, weights = _pooled(draws)
    wanted = np.array([[(1 - level) / 2], [0.5], [(1 + level) / 2]])
    low = np.full((wanted.size, means.shape[1]), -1.0)
    high = np.ceil(low + 1 + 2 * means.max(axis=0) + 100 * dispersion)
    while (open_ := high - low > 1).any():
        middle = np.floor((low + high) / 2)
        column = np.nonzero(open_)[1]
        reached = np.zeros_like(open_)
        reached[open_] = (
            weights @ _at_most(middle[open_], means[:, column], dispersion)
            >= np.broadcast_to(wanted, low.shape)[open_]
        )
        low, high = np.where(open_ & ~reached, middle, low), np.where(reached, middle, high)
    return np.asarray(high.astype(int))


def _pooled(draws: Array) -> tuple[Array, Array]:
    size = len(draws)
    starts = np.unique(np.append(0, (SLICES * size).astype(int)))
    sizes = np.diff(starts, append=size)
    return np.add.reduceat(np.sort(draws, axis=0), starts) / sizes[:, None], sizes / size


@quiet
def median_allowance(draws: Array, dispersion: float, most: int) -> float:
    """The middle future's mean at which the median count is just within `most`, were all scaled together."""
    middle = np.quantile(draws, 0.5, method="inverted_cdf")
    shares, low, high = draws / middle, np.log(most + 1) - 20, np.log(most + 1) + 20
    for _ in range(30):
        trial = (low + high) / 2
        within = _at_most(np.array(most), np.exp(trial) * shares, dispersion).mean() >= 0.5
        low, high = (trial, high) if within else (low, trial)
    return float(np.exp(low))


def _at_most(count: Array, mean: Array, dispersion: float) -> Array:
    """Poisson, or negative binomial with a variance of `dispersion` times the mean."""
    if dispersion < 1.001:
        return np.asarray(special.pdtr(count, mean))
    return np.asarray(special.betainc(np.maximum(mean / (dispersion - 1), 1e-300), count + 1, 1 / dispersion))
