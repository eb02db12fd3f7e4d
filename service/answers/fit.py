"""POST /fit."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from schemas.fit import FitReply, FitRequest, FittedRow, GoodnessOfFit, Interval, ModelFit, Trend, TrendRow
from schemas.limits import MAX_GOODNESS_OF_FIT_WORK
from schemas.release import Decision
from service.answers.guards.finite import answer
from service.answers.release import decision
from service.answers.reply_parts.curve_rows import as_rows
from service.core import trend
from service.core.curves.catalogue import LOGARITHMIC_DETECTION, RANKED
from service.core.curves.family import Family
from service.core.fitting import goodness
from service.core.fitting.covariates import LINKS, fit_covariates
from service.core.fitting.findings import Findings, PastModel
from service.core.fitting.fitter import NO_DEBUGGING, Fit, nothing_to_fit
from service.core.fitting.intervals import Intervals, profile_intervals
from service.core.fitting.stepped import fit_stepped
from service.core.numerics import finite, thinned
from service.core.record import Record
from service.decide.assessment import assess
from service.decide.checks.check import Facts
from service.decide.doubts import about_costs
from service.decide.plan import Plan
from service.errors import InputError, LimitError
from service.estimate import doubts
from service.estimate.backtest import backtest
from service.estimate.estimate import fitted, net_efficiency
from service.estimate.evidence import Evidence
from service.estimate.models import model_named
from service.findings import Finding
from service.wording.refusals.question import no_release
from service.wording.warnings.forecast import notices

MOST_ROWS = 100
# Months count as even.
EVEN = 1.11
Model = Family | PastModel


@answer
def fit(request: FitRequest) -> FitReply:
    models = _models(request.models)
    evidence = Evidence.of(request.data, request.effort, "effort")
    record, q = evidence.record, net_efficiency(request.debugging)
    plan = _plan(request, record.end)
    families = [each for each in models if isinstance(each, Family)]
    if request.goodness_of_fit:
        _check_goodness_work(record, len(families))
    fits = [evidence.fit(family, q) for family in families]
    curves: dict[Model, Fit] = dict(zip(families, fits, strict=True))
    intervals = dict(zip(families, profile_intervals(fits, request.level), strict=True))
    found = {
        model: _of_curve(curves[model], evidence.exposed, intervals[model])
        if isinstance(model, Family)
        else _of_past_model(model, request, evidence, q)
        for model in models
    }
    aics = _comparable(found, evidence)
    ranked = [model for model in aics if found[model].status == "converged"]
    findings = _findings(evidence, models, fits, curves.get(ranked[0]) if ranked else None, plan)
    if ranked:
        limits = {model.name: aic for model, aic in aics.items() if found[model].status != "converged"}
        findings += doubts.about_best(ranked[0].name, aics[ranked[0]], limits)
    described = [
        ModelFit(
            model=model.name,
            **_summary(found[model], evidence.exposed),
            rank=ranked.index(model) + 1 if model in ranked else None,
            goodness_of_fit=_goodness(curves[model], evidence.exposed, request.seed)
            if request.goodness_of_fit and model in RANKED
            else None,
            release=plan
            and _release(model if isinstance(model, PastModel) else curves[model], evidence, plan),
        )
        for model in models
    ]
    return FitReply(
        best=ranked[0].name if ranked else None,
        failures=record.failures,
        now=record.end,
        now_date=evidence.calendar.date(record.end),
        fits=described,
        trend=_trend(evidence),
        fitted=_fitted_rows(evidence, found),
        effort=evidence.effort,
        backtest=backtest(evidence, families, q) if request.backtest else None,
        warnings=notices(findings, evidence.calendar),
    )


def _models(names: list[str] | None) -> list[Model]:
    if names is None:
        return list(RANKED)
    return list(dict.fromkeys(model_named(name, f"models[{index}]") for index, name in enumerate(names)))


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


def _of_curve(fit: Fit, record: Record, intervals: Intervals | None) -> Findings:
    size = len(fit.family.parameters) + 1
    found = Findings(fit.status, fit.reason, fit.log_likelihood, size, fit.parameters, intervals)
    if fit.curve is None:
        return found
    now, counts_faults = np.array([record.end]), fit.status == "converged" and fit.family.ceiling
    return replace(
        found,
        means=fit.curve.mean(record.times),
        remaining=fit.curve.remaining(now).item() if counts_faults else None,
        intensity=fit.curve.rate(now).item(),
    )


def _of_past_model(model: PastModel, request: FitRequest, evidence: Evidence, q: float) -> Findings:
    record, exposed = evidence.record, evidence.exposed
    if reason := NO_DEBUGGING if q != 1 else nothing_to_fit(exposed):
        return Findings("not_applicable", reason)
    if model not in LINKS:
        return fit_stepped(model, exposed, request.level)
    # Covariates belong to the intervals as given, some of which are merged on the clock of exposure.
    found = fit_covariates(model, record, request.data.covariates or {}, request.level)
    if found.means is None or exposed.times.size == record.times.size:
        return found
    return replace(found, means=np.interp(evidence.times_at(exposed.times), record.times, found.means))


def _comparable(found: dict[Model, Findings], evidence: Evidence) -> dict[Model, float]:
    """The AIC of the fits whose likelihoods are of the same data, lowest first."""
    apart: list[Model] = [LOGARITHMIC_DETECTION] if len(found) > 1 else []
    merged = np.count_nonzero(evidence.exposed.counts) < np.count_nonzero(evidence.record.counts)
    if merged and found.keys() - LINKS.keys():
        apart += LINKS
    aics = {model: each.criterion() for model, each in found.items() if model not in apart}
    known = [(model, aic) for model, aic in aics.items() if aic is not None]
    return dict(sorted(known, key=lambda pair: round(pair[1], 6)))


def _summary(found: Findings, record: Record) -> dict[str, Any]:
    error = mean_error = None
    if found.means is not None:
        error, points = goodness.squared_error(record, found.means)
        mean_error = error / (points - found.size) if points > found.size else None
    return {
        "status": found.status,
        "reason": found.reason,
        "parameters": found.parameters,
        "intervals": found.intervals
        and {name: Interval(lower=low, upper=high) for name, (low, high) in found.intervals.items()},
        "log_likelihood": found.log_likelihood,
        "aic": found.criterion(),
        "bic": found.criterion(math.log(max(record.failures, 1))),
        "squared_error": finite(error),
        "mean_squared_error": finite(mean_error),
        "remaining_faults": finite(found.remaining),
        "intensity": finite(found.intensity),
        "mean_time_to_failure": finite(1 / found.intensity) if found.intensity else None,
    }


def _release(source: Fit | PastModel, evidence: Evidence, plan: Plan) -> Decision:
    if isinstance(source, PastModel):
        return Decision(verdict="inconclusive", reason=no_release(source.name, source.why_no_release))
    return decision(Decision, assess(Facts(fitted(evidence, source), plan)))


def _goodness(fit: Fit, record: Record, seed: int) -> GoodnessOfFit | None:
    result = goodness.kolmogorov_smirnov(fit, record, seed)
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


def _fitted_rows(evidence: Evidence, found: dict[Model, Findings]) -> list[FittedRow]:
    record, date = evidence.exposed, evidence.calendar.date
    rows = thinned(record.times.size, MOST_ROWS)
    times = evidence.times_at(record.times[rows]).tolist()
    columns = {
        "time": times,
        "date": map(date, times),
        "observed": record.cumulative[rows].astype(int).tolist(),
        **{model.name: each.means[rows].tolist() for model, each in found.items() if each.means is not None},
    }
    return [FittedRow.model_validate(row) for row in as_rows(columns)]


def _findings(
    evidence: Evidence, models: list[Model], fits: list[Fit], best: Fit | None, plan: Plan | None
) -> list[Finding]:
    found = evidence.findings + doubts.about_fits(fits)
    if best and best.curve:
        found += doubts.about_curve(best.curve, evidence.exposed)
    if LOGARITHMIC_DETECTION in models:
        found.append(doubts.DependsOnTimeUnit())
    if evidence.context.has_covariates and LINKS.keys() & models:
        found.remove(doubts.CovariatesUnused())
        lengths = np.diff(evidence.exposed.times, prepend=0)
        if lengths.size < evidence.record.times.size or lengths.max() > EVEN * lengths.min():
            found.append(doubts.UnevenIntervals())
    return [*found, *about_costs(plan), doubts.IgnoresUncertainty()] if plan and fits else found
