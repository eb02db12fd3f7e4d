"""Forecast the later part of a record from its earlier part, and score the forecasts."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from service.core.curves.catalogue import RANKED
from service.core.curves.family import Family
from service.core.fitting.fitter import Fitter
from service.core.forecast.auto import auto_outlook
from service.core.forecast.counts import forecast_counts
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import Pattern
from service.core.record import Record

CUTS = (0.5, 0.7, 0.85)
Method = Callable[[Record], Outlook | None]
"""From the past alone to an outlook on the same clock; None if it cannot forecast."""


class Trial(NamedTuple):
    cut: float
    lower: int
    median: int
    upper: int
    actual: int

    @property
    def covered(self) -> bool:
        return self.lower <= self.actual <= self.upper


class Score(NamedTuple):
    """Errors are on ln(1 + count)."""

    forecasts: int
    coverage: float
    interval_score: float
    median_error: float


def auto(past: Record, day: float | None = None) -> Outlook:
    return auto_outlook(Pattern(past, day))


def best_aic(families: Iterable[Family] = RANKED, q: float = 1.0) -> Method:
    """The field's usual practice: Poisson bounds about the one curve with the lowest AIC."""

    def method(past: Record) -> Outlook | None:
        fitter = Fitter(past, q)
        fits = [fit for fit in map(fitter.fit, families) if fit.curve is not None]
        best = min(fits, key=lambda fit: fit.criterion() or 0.0, default=None)
        return Outlook(best.curve, now=past.end) if best and best.curve else None

    return method


def trials(record: Record, method: Method, level: float, cuts: Sequence[float] = CUTS) -> list[Trial]:
    """One forecast, to the end of the record, from each distinct cut that has a past and a future."""
    pasts = {past.end: past for past in (record.until(share * record.end) for share in cuts)}
    found = []
    for cut, past in pasts.items():
        if 0 < cut < record.end and (outlook := method(past)) is not None:
            bounds, _ = forecast_counts(outlook, np.array([record.end]), level)
            lower, median, upper = bounds[:, 0].tolist()
            found.append(Trial(cut, lower, median, upper, record.failures - past.failures))
    return found


def score(results: Sequence[Trial], level: float) -> Score:
    """The interval score is the width plus 2/(1 - level) times the distance of a miss."""
    _, lower, median, upper, actual = np.log1p(np.array(results)).T
    miss = np.maximum(lower - actual, 0) + np.maximum(actual - upper, 0)
    return Score(
        len(results),
        math.fsum(trial.covered for trial in results) / len(results),
        float(np.mean(upper - lower + 2 / (1 - level) * miss)),
        float(np.mean(np.abs(median - actual))),
    )
