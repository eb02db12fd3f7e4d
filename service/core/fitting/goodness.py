"""How well a curve fits: squared error, and a Kolmogorov-Smirnov test that refits simulated data."""

import numpy as np

from service.core.curves.curve import Curve
from service.core.fitting.fitter import Fit, Fitter
from service.core.numerics import Array, quiet
from service.core.record import Record

SIMULATIONS = 199


def squared_error(record: Record, means: Array) -> tuple[float, int]:
    """Of μ at the record's times against the cumulative count, and the number of points summed."""
    if record.grouped:
        return float(np.square(means - record.cumulative).sum()), record.times.size
    # Tied failures keep their own ranks: this is the sum over those ranks.
    ties = record.counts
    errors = ties * np.square(means - record.cumulative + (ties - 1) / 2) + ties * (ties**2 - 1) / 12
    return float(errors.sum()), record.failures


@quiet
def kolmogorov_smirnov(fit: Fit, record: Record, seed: int) -> tuple[float, float] | None:
    """The statistic and its p-value, given the number of failures. None if the fit has no curve."""
    if fit.curve is None:
        return None
    observed = _distance(fit.curve, record)
    random = np.random.default_rng(seed)
    knots = record.times if record.grouped else _knots(fit.curve, record.end)
    shares = np.maximum.accumulate(_shares(fit.curve, knots, record.end))
    as_far = 0
    for _ in range(SIMULATIONS):
        if record.grouped:
            simulated = Record.of_counts(
                random.multinomial(record.failures, np.diff(shares, prepend=0)), knots
            )
        else:
            # Data that stops at a failure is simulated so too.
            fixed = int(record.times[-1] == record.end)
            draws = np.append(random.random(record.failures - fixed), np.ones(fixed))
            simulated = Record.of_times(np.interp(draws, shares, knots), record.end)
        curve = Fitter(simulated, fit.curve.q).fit(fit.family).curve
        as_far += curve is not None and _distance(curve, simulated) >= observed - 1e-9
    return observed, (as_far + 1) / (SIMULATIONS + 1)


def _knots(curve: Curve, end: float) -> Array:
    spread = end * np.concatenate((np.geomspace(1e-15, 1, 1500), np.linspace(0, 1, 1500)[1:]))
    marks = curve.landmarks[curve.landmarks < end]
    between = np.linspace(marks[:-1], marks[1:], 30).ravel()
    return np.unique(np.concatenate((spread, between)))


def _shares(curve: Curve, times: Array, end: float) -> Array:
    means = curve.mean(np.append(times, end))
    return np.asarray(np.minimum(means[:-1] / means[-1], 1.0))


def _distance(curve: Curve, record: Record) -> float:
    fitted, after = _shares(curve, record.times, record.end), record.cumulative / record.failures
    before = after if record.grouped else after - record.counts / record.failures
    return float(max(np.abs(after - fitted).max(), np.abs(before - fitted).max()))
