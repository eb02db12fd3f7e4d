"""From evidence and a model to an outlook, with how far it can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from schemas.base import Notice
from schemas.release import ModelUsed
from schemas.scenario import Debugging, Model, Subject
from service.answers.catalogue import checked_parameters, family_named
from service.answers.steps.calendar import Calendar
from service.answers.steps.evidence import Evidence, TooLittle
from service.answers.wording import data_notices, notices
from service.answers.wording.evidence import too_little
from service.core.curves.catalogue import LOGARITHMIC_DETECTION
from service.core.curves.curve import Curve
from service.core.curves.family import Family
from service.core.fitting import logarithmic
from service.core.fitting.fitter import Fit
from service.core.forecast.environment import field_outlook
from service.core.forecast.outlook import Outlook
from service.errors import InputError

YEAR = 365.0


@dataclass(frozen=True, eq=False)
class Estimate:
    """One model's view of the software."""

    evidence: Evidence
    outlook: Outlook | None
    model: ModelUsed
    warnings: list[Notice]
    too_little: TooLittle | None = None
    """Always set when there is no outlook."""
    releases_used: int = 0
    """Of the team's own, in learning the field."""

    def required_outlook(self) -> Outlook:
        if self.outlook is None:
            raise InputError(f"Nothing can be predicted: {too_little(self.too_little)}.", "data")
        return self.outlook

    @property
    def now(self) -> float:
        return self.evidence.record.end

    @property
    def calendar(self) -> Calendar:
        return self.evidence.calendar

    @property
    def from_data(self) -> bool:
        """Whether the outlook comes from the data, rather than from given parameters."""
        return self.model.name == "auto" or self.model.status is not None

    @property
    def gives_times(self) -> bool:
        """On too little evidence a named curve still gives its plug-in times. `auto` judges only now."""
        return self.outlook is not None and (
            self.outlook.certain or not self.too_little or self.evidence.quiet
        )

    @property
    def counts_faults(self) -> bool:
        """Whether the total number of faults is known well enough to state."""
        known = self.outlook is not None and self.model.parameters is not None
        return known and self.required_outlook().curve.family.ceiling

    def reach(self, horizon: float | None) -> float:
        """How far ahead a time may be named."""
        return horizon or (YEAR if self.model.name == "auto" and self.evidence.calendar.start else math.inf)

    def until(self, time: float, model: Model | None) -> "Estimate":
        """As it stood then. `model` is the one that gave it."""
        return (
            self
            if time >= self.now
            else estimate_from(self.evidence.on(self.evidence.record.until(time)), model)
        )

    def header(self, more: Sequence[Notice] = ()) -> dict[str, Any]:
        """The fields of schemas.release.Answer."""
        when = {"now": self.now, "now_date": self.calendar.date(self.now)}
        return when | {"model": self.model, "warnings": [*self.warnings, *more]}


def evidence_of(subject: Subject) -> Evidence:
    effort, releases = subject.model.effort if subject.model else None, getattr(subject, "releases", None)
    return Evidence.of(subject.data, effort, releases=releases)


def estimate_of(subject: Subject) -> Estimate:
    return estimate_from(evidence_of(subject), subject.model)


def estimate_from(evidence: Evidence, model: Model | None) -> Estimate:
    model = model or Model()
    q = net_efficiency(model.debugging)
    if model.name == "auto" and model.parameters is not None:
        raise InputError("Parameters belong to one curve. Name it, or leave them out.", "model.name")
    family = None if model.name == "auto" else family_named(model.name, "model.name")
    if family and model.parameters is not None:
        return _given(evidence, family, model.parameters, q)
    if not evidence.has_data:
        raise InputError("Give the failures found so far, or a named model with its parameters.", "data")
    return fitted(evidence, evidence.fit(family, q)) if family else _auto(evidence, q)


def net_efficiency(debugging: Debugging | None) -> float:
    """q = p - β."""
    return debugging.removal_efficiency - debugging.introduction_rate if debugging else 1.0


def fitted(evidence: Evidence, fit: Fit) -> Estimate:
    used = ModelUsed(
        name=fit.family.name, status=fit.status, parameters=fit.parameters, effort=evidence.effort
    )
    warnings = evidence.warnings + notices.about_fits([fit])
    if fit.curve is None:
        return Estimate(evidence, None, used, warnings, TooLittle("no_fit", fit=fit))
    if fit.status != "converged":
        warnings.append(notices.no_estimate(fit))
    return _one_curve(Estimate(evidence, None, used, warnings, evidence.too_little), fit.family, fit.curve)


def _given(evidence: Evidence, family: Family, parameters: dict[str, float], q: float) -> Estimate:
    a, *shape = checked_parameters(parameters, ("a", *family.parameters), "model.parameters")
    if family is LOGARITHMIC_DETECTION:
        if (last := logarithmic.last_log_gap(evidence.exposed)) is None:
            raise InputError(f"{family.name} predicts from the last gap. {logarithmic.NEEDS}", "data")
        shape = [shape[0] * last]
    used = ModelUsed(name=family.name, parameters=parameters, effort=evidence.effort)
    return _one_curve(Estimate(evidence, None, used, []), family, Curve(family, math.log(a), tuple(shape), q))


def _one_curve(base: Estimate, family: Family, curve: Curve) -> Estimate:
    evidence = base.evidence
    warnings = [*base.warnings, *notices.about_curve(curve, evidence.exposed), notices.IGNORES_UNCERTAINTY]
    if family is LOGARITHMIC_DETECTION:
        warnings.append(notices.LOGARITHMIC)
    if curve.q != 1 and not family.ceiling:
        warnings.append(notices.NO_CEILING)
    outlook = Outlook(curve, now=evidence.record.end, clock=evidence.clock, q=curve.q)
    return replace(base, outlook=outlook, warnings=warnings)


def _auto(evidence: Evidence, q: float) -> Estimate:
    used = ModelUsed(name="auto", effort=evidence.effort)
    if evidence.exposed.end == 0:
        return Estimate(evidence, None, used, evidence.warnings, evidence.too_little or TooLittle("no_time"))
    # The shapes describe the failures as they came, debugging and all: q only prices the testing.
    outlook, releases = replace(evidence.auto, q=q), 0
    warnings = evidence.warnings + notices.about_scatter(outlook.scatter)
    past, exposed, day = evidence.context.past, evidence.exposed, evidence.day
    if past and (own := past.own_release(outlook.now)):
        warnings.append(data_notices.already_released(own.name, evidence.calendar.when(own.time)))
    elif past and past.version and day and evidence.clock.effort is None:
        version, month = past.forecast(exposed.moved(exposed.times / day, exposed.end / day), outlook.now)
        outlook = replace(outlook, after_release=field_outlook(outlook, version, month, day))
        releases = month.releases
    return Estimate(evidence, outlook, used, warnings, evidence.too_little, releases)
