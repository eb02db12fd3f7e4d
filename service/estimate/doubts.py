"""Reasons to doubt an estimate, in the data or in the model. Times are on the data's own clock."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from service.core.clock import Clock, paces
from service.core.curves.curve import Curve
from service.core.fitting.fitter import Fit
from service.core.forecast.pattern import Pattern
from service.core.record import Record
from service.core.trend import BINS, dispersion
from service.findings import Finding

FEW_FAILURES = 20
# Failures may stray from a curve this many times as much as chance explains.
MOST_SCATTER = 2
# A model this far behind in AIC has under a seventh of the other's support.
FAR_BEHIND = 4


class FewFailures(Finding):
    failures: int


class NoGrowth(Finding): ...


class Surge(Finding):
    """It began at `time`, and covers this `share` of the record."""

    time: float
    share: float


class BulkEntry(Finding):
    failures: int
    time: float


class EarlyStrays(Finding):
    """These `failures` came long before `time`, when the others begin."""

    failures: int
    time: float


class AlreadyReleased(Finding):
    name: str
    time: float


class EndlessEffort(Finding): ...


class EffortSlowed(Finding):
    share: float


class PoorFit(Finding):
    scatter: float


class NoFiniteEstimate(Finding):
    fit: Fit


class BetterLimit(Finding):
    """The `other` model has no finite estimate, and so no rank."""

    best: str
    best_aic: float
    other: str
    other_aic: float


class ZerosMoved(Finding): ...


class IgnoresUncertainty(Finding): ...


class DependsOnTimeUnit(Finding): ...


class DebuggingWithoutCeiling(Finding): ...


class CovariatesUnused(Finding): ...


class UnevenIntervals(Finding): ...


def about_record(record: Record, pattern: Pattern, level: bool, now: float) -> Iterator[Finding]:
    if record.failures < FEW_FAILURES:
        yield FewFailures(record.failures)
    if record.end > 0 and record.failures:
        if level:
            yield NoGrowth()
        if (surge := max(pattern.surges, key=lambda each: each.credence)).credence > 0.5:
            share = 1.5 * surge.length
            yield Surge(now * (1 - share), share)


def about_effort(record: Record, clock: Clock, week: float) -> Iterator[Finding]:
    if record.effort is None or not record.effort.any():
        return
    if (curve := clock.effort) is not None:
        if curve.squared_error is not None and curve.parameters["total"] > 1e3 * record.effort.sum():
            yield EndlessEffort()
    elif clock.working_pace < (usual := float(np.quantile(paces(record, week), 0.75))) / 2:
        yield EffortSlowed(clock.working_pace / usual)


def about_scatter(ratio: float) -> list[Finding]:
    return [] if ratio < MOST_SCATTER else [PoorFit(ratio)]


def about_curve(curve: Curve, record: Record) -> list[Finding]:
    if not (record.end > 0 and record.failures):
        return []
    edges, counts = record.binned(BINS // 2)
    expected = np.diff(curve.mean(edges * record.end))
    ratio, p_value = dispersion(counts, expected, len(curve.shape) + 1)
    return about_scatter(ratio) if p_value <= 0.01 else []


def about_fits(fits: Sequence[Fit]) -> list[Finding]:
    return [ZerosMoved()] if any(fit.zeros_moved for fit in fits) else []


def about_best(best: str, aic: float, limits: Mapping[str, float]) -> list[Finding]:
    """`limits` has the AIC of each model that is fitted only by a limiting curve."""
    other = min(limits, key=limits.__getitem__, default=None)
    return (
        [BetterLimit(best, aic, other, limits[other])] if other and limits[other] < aic - FAR_BEHIND else []
    )
