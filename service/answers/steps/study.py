"""From data and a model to an outlook, with how far it can be trusted."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from schemas.base import Notice
from schemas.data import Data
from schemas.release import EffortUsed, ModelUsed
from schemas.scenario import Debugging, Effort, Model, Subject
from service.answers.catalogue import checked_parameters, family_named
from service.answers.steps.calendar import Calendar, read_data
from service.answers.steps.finite import TOO_EXTREME
from service.answers.wording import notices
from service.core.curves.catalogue import LOGARITHMIC_DETECTION
from service.core.curves.curve import Curve
from service.core.curves.family import Family
from service.core.effort import EFFORT_SHAPES, Clock, EffortCurve, fit_effort, on_exposure
from service.core.fitting import logarithmic
from service.core.fitting.fitter import Fit, Fitter
from service.core.forecast.auto import Combination, combine
from service.core.forecast.outlook import Outlook
from service.core.numerics import Array
from service.core.record import Record
from service.core.trend import shows_growth
from service.errors import InputError

ENOUGH_FAILURES = 5
ENOUGH_TIMES = 3
# Shorter times underflow when squared.
SHORTEST = 1e-150


@dataclass(frozen=True, eq=False)
class Study:
    """One model's view of the software."""

    evidence: "Evidence"
    outlook: Outlook | None
    model: ModelUsed
    warnings: list[Notice]
    doubt: str | None = None
    """Why there is too little evidence for a verdict. Always set when there is no outlook."""

    def required_outlook(self) -> Outlook:
        if self.outlook is None:
            raise InputError(f"Nothing can be predicted: {self.doubt}.", "data")
        return self.outlook

    @property
    def estimated(self) -> bool:
        """Whether the outlook comes from the data, rather than from given parameters."""
        return self.model.name == "auto" or self.model.status is not None

    @property
    def gives_times(self) -> bool:
        """On too little evidence a named curve still gives its plug-in times, but `auto` gives none."""
        return self.outlook is not None and (self.outlook.certain or not self.doubt)

    @property
    def counts_faults(self) -> bool:
        """Whether the total number of faults is known well enough to state."""
        known = self.outlook is not None and self.model.parameters is not None
        return known and self.required_outlook().curve.family.ceiling

    def header(self, more: list[Notice] | None = None) -> dict[str, Any]:
        """The fields of schemas.release.Answer."""
        now = self.evidence.record.end
        warnings = self.warnings + (more or [])
        return {
            "now": now,
            "now_date": self.evidence.calendar.date(now),
            "model": self.model,
            "warnings": warnings,
        }


class Evidence:
    """A data set on its clock of exposure. It keeps what it works out, so that a sweep fits once."""

    def __init__(self, record: Record | None, calendar: Calendar, effort: Effort | None, field: str) -> None:
        self.has_data, self.calendar = record is not None, calendar
        self.record = record or Record.of_times([])
        curve = _effort_curve(effort, self.record, field)
        self.exposed, self.clock = on_exposure(self.record, curve) if record else (self.record, Clock(curve))
        for each in (self.record, self.exposed):
            times = np.append(each.times, each.end)
            if not ((times == 0) | ((times > SHORTEST) & (times < np.inf))).all():
                raise InputError(TOO_EXTREME, "data" if each is self.record else field)
        self.effort = curve and EffortUsed(
            curve=curve.name, parameters=curve.parameters, squared_error=curve.squared_error
        )
        self._fitter = Fitter(self.exposed)

    @classmethod
    def of(cls, data: Data | None, effort: Effort | None, field: str = "model.effort") -> "Evidence":
        record, calendar = read_data(data) if data else (None, Calendar())
        return cls(record, calendar, effort, field)

    @cached_property
    def growth(self) -> bool:
        return self.exposed.end > 0 and shows_growth(self.exposed)

    @cached_property
    def warnings(self) -> list[Notice]:
        found = notices.about_record(self.exposed, self.growth)
        fitted = self.effort is not None and self.effort.squared_error is not None
        if self.effort and fitted and self.effort.parameters["total"] > 1e3 * self.exposed.end:
            found.append(notices.ENDLESS_EFFORT)
        return found

    @cached_property
    def doubt(self) -> str | None:
        record = self.exposed
        if record.failures < ENOUGH_FAILURES:
            return f"a verdict needs at least {ENOUGH_FAILURES} failures, and the data has {record.failures}"
        if record.times.size < ENOUGH_TIMES:
            kind = "intervals" if record.grouped else "distinct failure times"
            return f"a trend needs at least {ENOUGH_TIMES} {kind}, and the data has {record.times.size}"
        return None

    def times_at(self, exposures: Array | float) -> Array:
        """When the record reached these exposures."""
        record, effort = self.record, self.clock.effort
        if effort is None:
            return np.asarray(exposures)
        times = np.append(0.0, record.times if record.grouped else np.append(record.times, record.end))
        spent = effort.spent(times) if record.effort is None else np.append(0.0, np.cumsum(record.effort))
        return np.asarray(np.interp(exposures, spent, times))

    def fit(self, family: Family, q: float) -> Fit:
        if family is LOGARITHMIC_DETECTION:
            return logarithmic.fit_logarithmic(self.exposed, q)
        # A fitter holds copies of the data, so a sweep over q must not keep one for each value.
        if self._fitter.q != q:
            self._fitter = Fitter(self.exposed, q)
        return self._fitter.fit(family)

    def study(self, model: Model | None) -> Study:
        model = model or Model()
        q = net_efficiency(model.debugging)
        if model.name == "auto" and model.parameters is not None:
            raise InputError("Parameters belong to one curve. Name it, or leave them out.", "model.name")
        family = None if model.name == "auto" else family_named(model.name, "model.name")
        if family and model.parameters is not None:
            return self._given(family, model.parameters, q)
        if not self.has_data:
            raise InputError("Give the failures found so far, or a named model with its parameters.", "data")
        return self.fitted(self.fit(family, q)) if family else self._auto(q)

    def fitted(self, fit: Fit) -> Study:
        used = ModelUsed(
            name=fit.family.name, status=fit.status, parameters=fit.parameters, effort=self.effort
        )
        warnings = self.warnings + notices.about_fits([fit])
        if fit.curve is None:
            doubt = f"{fit.family.name} cannot be fitted ({(fit.reason or '').rstrip('.')})"
            return Study(self, None, used, warnings, doubt)
        if fit.status != "converged":
            warnings.append(notices.no_estimate(fit))
        return self._one_curve(fit.family, fit.curve, used, warnings, self.doubt)

    def _given(self, family: Family, parameters: dict[str, float], q: float) -> Study:
        a, *shape = checked_parameters(parameters, ("a", *family.parameters), "model.parameters")
        if family is LOGARITHMIC_DETECTION:
            if (last := logarithmic.last_log_gap(self.exposed)) is None:
                raise InputError(f"{family.name} predicts from the last gap. {logarithmic.NEEDS}", "data")
            shape = [shape[0] * last]
        used = ModelUsed(name=family.name, parameters=parameters, effort=self.effort)
        return self._one_curve(family, Curve(family, math.log(a), tuple(shape), q), used, [], None)

    def _one_curve(
        self, family: Family, curve: Curve, used: ModelUsed, warnings: list[Notice], doubt: str | None
    ) -> Study:
        warnings = [*warnings, *notices.about_curve(curve, self.exposed), notices.IGNORES_UNCERTAINTY]
        if family is LOGARITHMIC_DETECTION:
            warnings.append(notices.LOGARITHMIC)
        if curve.q != 1 and not family.ceiling:
            warnings.append(notices.NO_CEILING)
        return Study(
            self, Outlook(curve, now=self.record.end, clock=self.clock, q=curve.q), used, warnings, doubt
        )

    def _auto(self, q: float) -> Study:
        used = ModelUsed(name="auto", effort=self.effort)
        if self.exposed.end == 0:
            return Study(self, None, used, self.warnings, self.doubt or "the data covers no time")
        # The shapes describe the failures as they came, debugging and all: q only prices the testing.
        outlook = replace(self._combination.outlook, now=self.record.end, clock=self.clock, q=q)
        return Study(
            self, outlook, used, self.warnings + notices.about_scatter(self._combination.scatter), self.doubt
        )

    @cached_property
    def _combination(self) -> Combination:
        return combine(self.exposed)


def study_of(subject: Subject) -> Study:
    return Evidence.of(subject.data, subject.model.effort if subject.model else None).study(subject.model)


def net_efficiency(debugging: Debugging | None) -> float:
    """q = p - β."""
    return debugging.removal_efficiency - debugging.introduction_rate if debugging else 1.0


def _effort_curve(effort: Effort | None, record: Record, field: str) -> EffortCurve | None:
    if effort is not None and effort.parameters is not None:
        checked_parameters(effort.parameters, EFFORT_SHAPES[effort.curve].parameters, f"{field}.parameters")
        return EffortCurve(effort.curve, effort.parameters)
    if record.effort is not None and record.effort.any():
        return fit_effort(record.times, record.effort, effort.curve if effort else None)
    if effort is not None:
        raise InputError("Give the curve's parameters, or data.effort to fit it to.", f"{field}.parameters")
    return None
