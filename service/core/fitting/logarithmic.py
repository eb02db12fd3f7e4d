"""The logarithmic detection rate of Kim and Kim (2013).

With gaps dᵢ and times xᵢ its likelihood is Π a·b·ln dᵢ·exp(-b·ln dᵢ·xᵢ) × exp(-a·(1 - exp(-b·ln dₙ·xₙ))).
Up to the factor Π ln dᵢ that is Goel-Okumoto's on the times ln dᵢ·xᵢ, which depends only on their mean.
"""

import math
from dataclasses import replace

import numpy as np

from service.core.curves.catalogue import GOEL_OKUMOTO, LOGARITHMIC_DETECTION
from service.core.curves.curve import Curve
from service.core.fitting.fitter import Fit, Fitter
from service.core.record import Record

NEEDS = "It needs failure times with every gap above 1. Use a smaller time unit, or another model."


def last_log_gap(record: Record) -> float | None:
    """ln dₙ, or None if the model does not apply."""
    if record.grouped or not record.failures or record.counts.max() > 1:
        return None
    gaps = np.diff(record.times, prepend=0.0)
    return math.log(gaps[-1]) if gaps.min() > 1 else None


def fit_logarithmic(record: Record, q: float) -> Fit:
    last = last_log_gap(record)
    if last is None:
        return Fit(LOGARITHMIC_DETECTION, "not_applicable", NEEDS)
    log_gaps = np.log(np.diff(record.times, prepend=0.0))
    end = last * record.times[-1].item()
    mean = min(float(np.mean(log_gaps * record.times)), end)
    fit = Fitter(Record.of_times(np.full(record.failures, mean), end), q).fit(GOEL_OKUMOTO)
    if fit.curve is None or fit.log_likelihood is None:
        return replace(fit, family=LOGARITHMIC_DETECTION)
    # Back to plain time: that scales a rate, or the constant rate that is this model's limit.
    shape = tuple(rate * last for rate in fit.curve.shape)
    curve = Curve(fit.curve.family, fit.curve.log_a + (0 if shape else math.log(last)), shape, q)
    value = fit.log_likelihood + float(np.log(log_gaps).sum())
    return replace(fit, family=LOGARITHMIC_DETECTION, curve=curve, log_likelihood=value)
