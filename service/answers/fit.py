"""POST /fit."""

import math
from typing import Any

import numpy as np
from scipy import special

from schemas.base import Notice
from schemas.fit import FitReply, FitRequest, FittedRow, GoodnessOfFit, Interval, ModelFit, Trend, TrendRow
from schemas.limits import MAX_GOODNESS_OF_FIT_WORK
from schemas.release import Decision
from service.answers.assessment import assess
from service.answers.catalogue import family_named
from service.answers.checks.check import Facts
from service.answers.release import decision
from service.answers.steps.estimate import fitted, net_efficiency
from service.answers.steps.evidence import Evidence
from service.answers.steps.finite import answer, finite
from service.answers.steps.plan import Plan
from service.answers.steps.rows import as_rows
from service.answers.steps.self_check import backtest
from service.answers.wording import notices
from service.core import trend
from service.core.curves.catalogue import LOGARITHMIC_DETECTION, RANKED
from service.core.curves.family import Family
from service.core.fitting import goodness
from service.core.fitting.fitter import Fit
from service.core.fitting.intervals import Intervals, profile_intervals
from service.core.numerics import Array, thinned
from service.core.record import Record
from service.errors import InputError, LimitError

MOST_ROWS = 100


@answer
def fit(request: FitRequest) -> FitReply:
    families = _families(request.models)
    evidence = Evidence.of(request.data, request.effort, "effort")
    record, q = evidence.record, net_efficiency(request.debugging)
    plan = _plan(request, record.end)
    if request.goodness_of_fit:
        _check_goodness_work(record, len(families))
    fits = [evidence.fit(family, q) for family in families]
    ranked = sorted(
        (each for each in fits if each.status == "converged" and (each.family in RANKED or len(fits) == 1)),
        key=lambda each: round(each.criterion() or 0.0, 6),
    )
    exposures = evidence.exposed.times
    means = {each: each.curve.mean(exposures) for each in fits if each.curve is not None}
    described = [
        ModelFit(
            **_summary(each, evidence.exposed, means.get(each), intervals),
            rank=ranked.index(each) + 1 if each in ranked else None,
            goodness_of_fit=_goodness(each, evidence.exposed, request.seed)
            if request.goodness_of_fit
            else None,
            release=decision(Decision, assess(Facts(fitted(evidence, each), plan))) if plan else None,
        )
        for each, intervals in zip(fits, profile_intervals(fits, request.level), strict=True)
    ]
    return FitReply(
        best=ranked[0].family.name if ranked else None,
        failures=record.failures,
        now=record.end,
        now_date=evidence.calendar.date(record.end),
        fits=described,
        trend=_trend(evidence),
        fitted=_fitted_rows(evidence, means),
        effort=evidence.effort,
        backtest=backtest(evidence, families, q) if request.backtest else None,
        warnings=_warnings(evidence, fits, ranked, plan),
    )


def _families(names: list[str] | None) -> list[Family]:
    if names is None:
        return list(RANKED)
    return list(dict.fromkeys(family_named(name, f"models[{index}]") for index, name in enumerate(names)))


def _plan(request: FitRequest, now: float) -> Plan | None:
    if request.costs or request.target:
        return Plan.of(now, request.operation, request.costs, request.target)
    if request.operation:
        raise InputError("This has no effect without costs or a target. Add one, or remove it.", "operation")
    return None


def _check_goodness_work(record: Record, models: int) -> None:
    size = record.times.size if record.grouped else record.failures
    if size * models > MAX_GOODNESS_OF_FIT_WORK:
        raise LimitError(
            f"{size:,} data points times {models} models is past this test's limit of "
            f"{MAX_GOODNESS_OF_FIT_WORK:,}. Name fewer models, or group the failures into counts.",
            "goodness_of_fit",
        )


def _summary(fit: Fit, record: Record, means: Array | None, intervals: Intervals | None) -> dict[str, Any]:
    error = mean_error = remaining = intensity = None
    if fit.curve is not None and means is not None:
        error, points = goodness.squared_error(record, means)
        freedom = points - len(fit.family.parameters) - 1
        mean_error = error / freedom if freedom > 0 else None
        now = np.array([record.end])
        intensity = fit.curve.rate(now).item()
        if fit.status == "converged" and fit.family.ceiling:
            remaining = fit.curve.remaining(now).item()
    return {
        "model": fit.family.name,
        "status": fit.status,
        "reason": fit.reason,
        "parameters": fit.parameters,
        "intervals": intervals
        and {name: Interval(lower=low, upper=high) for name, (low, high) in intervals.items()},
        "log_likelihood": fit.log_likelihood,
        "aic": fit.criterion(),
        "bic": fit.criterion(math.log(max(record.failures, 1))),
        "squared_error": finite(error),
        "mean_squared_error": finite(mean_error),
        "remaining_faults": finite(remaining),
        "intensity": finite(intensity),
        "mean_time_to_failure": finite(1 / intensity) if intensity else None,
    }


def _goodness(fit: Fit, record: Record, seed: int) -> GoodnessOfFit | None:
    # logarithmic_detection is not a process that data could be simulated from.
    result = None if fit.family is LOGARITHMIC_DETECTION else goodness.kolmogorov_smirnov(fit, record, seed)
    return result and GoodnessOfFit(statistic=result[0], p_value=result[1], simulations=goodness.SIMULATIONS)


def _trend(evidence: Evidence) -> Trend:
    exposures, factors = trend.laplace_series(evidence.exposed)
    if not factors.size:
        return Trend(laplace=None, p_value=None, direction="unknown", series=[])
    rows, last = thinned(factors.size, MOST_ROWS), factors[-1].item()
    times, date = evidence.times_at(exposures[rows]).tolist(), evidence.calendar.date
    return Trend(
        laplace=last,
        p_value=2 * special.ndtr(-abs(last)),
        direction="stable" if abs(last) <= trend.SIGNIFICANT else "improving" if last < 0 else "worsening",
        series=[
            TrendRow(time=time, date=date(time), laplace=factor)
            for time, factor in zip(times, factors[rows].tolist(), strict=True)
        ],
    )


def _fitted_rows(evidence: Evidence, means: dict[Fit, Array]) -> list[FittedRow]:
    record, date = evidence.exposed, evidence.calendar.date
    rows = thinned(record.times.size, MOST_ROWS)
    times = evidence.times_at(record.times[rows]).tolist()
    columns = {
        "time": times,
        "date": map(date, times),
        "observed": record.cumulative[rows].astype(int).tolist(),
        **{fit.family.name: values[rows].tolist() for fit, values in means.items()},
    }
    return [FittedRow.model_validate(row) for row in as_rows(columns)]


def _warnings(evidence: Evidence, fits: list[Fit], ranked: list[Fit], plan: Plan | None) -> list[Notice]:
    found = evidence.warnings + notices.about_fits(fits)
    if ranked and ranked[0].curve is not None:
        found += notices.about_curve(ranked[0].curve, evidence.exposed)
    if any(each.family is LOGARITHMIC_DETECTION for each in fits):
        found.append(notices.LOGARITHMIC)
    return [*found, notices.IGNORES_UNCERTAINTY] if plan else found
