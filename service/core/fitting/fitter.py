"""Maximum likelihood for any family: the maximum, or the finding that there is none."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from service.core.curves.curve import Curve
from service.core.curves.family import Family, Shape
from service.core.curves.phase_type import PHASE_TYPES
from service.core.fitting import phase_type
from service.core.fitting.likelihood import Likelihood, Sample
from service.core.fitting.newton import Objective, Peak, climb
from service.core.numerics import Array, quiet
from service.core.record import SAME, Record

Status = Literal["converged", "no_finite_estimate", "not_applicable"]
# A ceiling this many times the failures seen is an artefact of the curve, not an estimate.
LARGEST_CEILING = 1e6
TOO_MANY_FAULTS = "The best fit needs over a million times the faults seen, which is no usable estimate."
BEYOND_FLOATS = "On this data the likelihood is beyond the range of a float."
NO_DEBUGGING = "It cannot be fitted with imperfect debugging. Leave that out."
LINE = np.linspace(-6, 6, 41)[:, None]
GRID_U = np.array([-5, -3.5, -2.4, -1.6, -1, -0.5, 0, 0.5, 1, 1.6, 2.4, 3.5])
GRID_V = np.array([-2, -1.3, -0.8, -0.4, 0, 0.4, 0.8])
GRID = (np.repeat(GRID_U, GRID_V.size)[:, None], np.tile(GRID_V, GRID_U.size)[:, None])


@dataclass(frozen=True, eq=False)
class Surface:
    """A family's profile log-likelihood over its search coordinates."""

    family: Family
    likelihood: Likelihood
    sample: Sample
    q: float

    def shape(self, u: Array | float, v: Array | float) -> Shape:
        return self.family.place(self.likelihood.frame, *(u, v)[: len(self.family.parameters)])

    def __call__(self, u: Array, v: Array) -> Array:
        return self.sample.evaluate(self.family, self.shape(u, v), self.q)[0]


@dataclass(frozen=True, eq=False)
class Fit:
    family: Family
    status: Status
    reason: str | None = None
    log_likelihood: float | None = None
    """The supremum where there is no maximum; None if that is infinite."""
    curve: Curve | None = None
    """Without a finite estimate: the curve that the fit tends to, if there is one."""
    parameters: dict[str, float] | None = None
    surface: Surface | None = None
    peak: Peak | None = None
    limits: tuple[tuple[float, str], ...] = ()
    """The log-likelihood at each limit, with the interval ends that it opens."""
    zeros_moved: bool = False

    def criterion(self, penalty: float = 2.0) -> float | None:
        """AIC; with a penalty of ln n, BIC."""
        if self.log_likelihood is None:
            return None
        return penalty * (len(self.family.parameters) + 1) - 2 * self.log_likelihood


class Fitter:
    """Fits families to one record, sharing what they have in common."""

    def __init__(self, record: Record, q: float = 1.0) -> None:
        self.record, self.q = record, q
        self._likelihoods: dict[str, Likelihood] = {}
        self._fits: dict[Family, Fit] = {}
        self._without_zeros: Fitter | None = None

    @quiet
    def fit(self, family: Family) -> Fit:
        if family not in self._fits:
            self._fits[family] = self._fit(family)
        return self._fits[family]

    def _fit(self, family: Family) -> Fit:
        record = self.record
        if obstacle := nothing_to_fit(record) or _obstacle(family, record):
            return Fit(family, "not_applicable", obstacle)
        if spike := _spike(family, record):
            return spike
        if family.axis == "log" and record.times[0] == 0:
            return replace(self._fitter_without_zeros().fit(family), zeros_moved=True)
        if family.axis not in self._likelihoods:
            self._likelihoods[family.axis] = Likelihood(record, family.axis)
        likelihood = self._likelihoods[family.axis]
        if family in PHASE_TYPES:
            return _phase_type(family, record, likelihood.exact, self.q)
        limits = [(self.fit(limit), ends) for limit, ends in family.limits.items()]
        reached = [(fit.log_likelihood, ends, fit) for fit, ends in limits if fit.log_likelihood is not None]
        ceiling, _, limit = max(reached, key=lambda entry: entry[0], default=(-math.inf, "", None))
        surface, peak = _maximise(family, likelihood, self.q, ceiling)
        if limit is not None and peak.value <= ceiling + 1e-7 + 1e-13 * abs(ceiling):
            return _at_limit(family, limit)
        found = _at_peak(surface, peak)
        return replace(found, limits=tuple((value, ends) for value, ends, _ in reached))

    def _fitter_without_zeros(self) -> "Fitter":
        """At time 0 a density in ln t is zero or unbounded, so such failures move halfway to the next."""
        if self._without_zeros is None:
            times = self.record.times.copy()
            times[0] = times[1] / 2
            self._without_zeros = Fitter(replace(self.record, times=times), self.q)
        return self._without_zeros


def nothing_to_fit(record: Record) -> str | None:
    if record.end == 0:
        return "The data covers no time. Give a start before the failures or an end after them."
    return None if record.failures else "There are no failures to fit."


def _obstacle(family: Family, record: Record) -> str | None:
    needed = len(family.parameters) + 1
    if record.grouped and record.times.size < needed:
        return f"{needed} parameters need at least {needed} intervals."
    # So flexible a curve would follow every failure, and be sure that none is left.
    if len(family.parameters) > 2 and record.failures < needed:
        return f"{needed} parameters need at least {needed} failures."
    return None


def _spike(family: Family, record: Record) -> Fit | None:
    """The result where the curve can put all its mass exactly on the failures."""
    occupied = np.flatnonzero(record.counts)
    first, last = occupied[0], occupied[-1]
    if record.grouped:
        together, at_start, at_end = last - first <= 1, last == 0, first == record.times.size - 1
    else:
        together = record.times[-1] <= record.times[0] * (1 + SAME)
        at_start, at_end = record.times[-1] == 0, record.end <= record.times[0] * (1 + SAME)
    places = {"start": at_start, "middle": together, "end": at_end}
    if not any(places[place] for place in family.spikes):
        return None
    counts = record.counts[occupied]
    saturated = float((counts * np.log(counts) - counts - special.gammaln(counts + 1)).sum())
    where = "in one stretch" if record.grouped else "at one instant"
    reason = f"All failures came {where}, so the fit improves without end as the curve narrows to a step."
    return Fit(family, "no_finite_estimate", reason, saturated if record.grouped else None)


def _starts(objective: Objective, dimensions: int) -> list[tuple[float, float]]:
    """The peaks of a coarse scan, best first."""
    us, vs = (LINE, np.zeros_like(LINE)) if dimensions == 1 else GRID
    values = np.fmax(objective(us, vs), -np.inf)
    if dimensions == 1:
        rises = values[1:] > values[:-1]
        peaks = np.flatnonzero(np.append(True, rises) & np.append(~rises, True))
        chosen = peaks[np.argsort(-values[peaks])[:3]]
    else:
        chosen = np.array([values.argmax()])
    return [(us[index, 0].item(), vs[index, 0].item()) for index in chosen]


def _maximise(family: Family, likelihood: Likelihood, q: float, limit: float) -> tuple[Surface, Peak]:
    """Search on the sketch, then check on all the data. Returns the cheapest surface that proved true."""
    exact = Surface(family, likelihood, likelihood.exact, q)
    if not family.parameters:
        return exact, Peak(exact(LINE, LINE).item(), 0.0, 0.0, True)
    sketch = Surface(family, likelihood, likelihood.sketch, q)
    rough = _search(sketch, limit)
    if sketch.sample is exact.sample:
        return exact, rough
    value = exact(np.array([[rough.u]]), np.array([[rough.v]])).item()
    if abs(value - rough.value) < 1e-7 * exact.sample.failures:
        return sketch, rough._replace(value=value)
    if abs(value - rough.value) < 0.01:
        return sketch, climb(exact, rough.u, rough.v, limit)
    return exact, _search(exact, limit)


def _search(surface: Surface, limit: float) -> Peak:
    return max(climb(surface, *start, limit) for start in _starts(surface, len(surface.family.parameters)))


def _phase_type(family: Family, record: Record, exact: Sample, q: float) -> Fit:
    if q != 1:
        return Fit(family, "not_applicable", NO_DEBUGGING)
    if record.times[0] < phase_type.EARLIEST * record.end:
        return Fit(family, "not_applicable", "The record is over a trillion times as long as its first time.")
    shape, finite = phase_type.search(record, PHASE_TYPES[family])
    columns = tuple(np.full((1, 1), each) for each in shape)
    value, log_share = (each.item() for each in exact.evaluate(family, columns, q))
    if not math.isfinite(value):
        return Fit(family, "not_applicable", BEYOND_FLOATS)
    curve = Curve(family, math.log(record.failures) - log_share, shape)
    if -log_share > math.log(LARGEST_CEILING):
        return Fit(family, "no_finite_estimate", TOO_MANY_FAULTS, value, curve)
    if not finite:
        reason = (
            "The fit keeps improving as a rate runs off to infinity, so that some faults are found at once."
        )
        return Fit(family, "no_finite_estimate", reason, value, curve)
    parameters = {"a": math.exp(curve.log_a), **dict(zip(family.parameters, shape, strict=True))}
    return Fit(family, "converged", None, value, curve, parameters)


def _at_limit(family: Family, limit: Fit) -> Fit:
    tends = f", towards the {limit.curve.family.name} curve" if limit.curve else ""
    reason = f"The fit keeps improving as its parameters run off to infinity{tends}."
    return Fit(family, "no_finite_estimate", reason, limit.log_likelihood, limit.curve)


def _at_peak(surface: Surface, peak: Peak) -> Fit:
    family, exact = surface.family, surface.likelihood.exact
    if not math.isfinite(peak.value):
        return Fit(family, "not_applicable", BEYOND_FLOATS)
    shape = tuple(float(value) for value in surface.shape(peak.u, peak.v))
    log_share = family.log_mean(exact.end, shape, surface.q).item()
    curve = Curve(family, math.log(exact.failures) - log_share, shape, surface.q)
    if family.ceiling and -log_share > math.log(LARGEST_CEILING):
        reason = TOO_MANY_FAULTS
    elif not peak.settled or not abs(curve.log_a) < 700:
        reason = "The best fit lies beyond the numbers that a float can hold."
    else:
        parameters = {"a": math.exp(curve.log_a), **dict(zip(family.parameters, shape, strict=True))}
        return Fit(family, "converged", None, peak.value, curve, parameters, surface, peak)
    return Fit(family, "no_finite_estimate", reason, peak.value, curve)
