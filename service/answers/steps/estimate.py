"""From evidence and a model to an outlook, with how far it can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from schemas.base import Notice
from schemas.release import ModelUsed
from schemas.scenario import Debugging, Model, Operation, Subject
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
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.forecast.releases.activity import SHORTEST_SPAN
from service.core.forecast.releases.futures import with_field
from service.core.forecast.releases.history import FEWEST_ALIKE, FieldForecast, fewest_to_look_tested
from service.errors import InputError

YEAR = 365.0
# Bugs a month in other versions, below which they tell nothing of the product.
FEWEST_OTHERS = 0.25


@dataclass(frozen=True, eq=False)
class Estimate:
    """One model's view of the software."""

    evidence: Evidence
    outlook: Outlook | None
    model: ModelUsed
    warnings: list[Notice]
    too_little: TooLittle | None = None
    """Always set when there is no outlook."""
    longer: Evidence | None = None
    """What the curves were drawn from, where the record alone was too short."""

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
    def looks_untested(self) -> bool:
        return self.too_little is not None and self.too_little.kind == "below_usual"

    @property
    def improving(self) -> bool:
        """Whether the data shows that waiting helps. Otherwise any gain would come from the prior."""
        evidence = self.longer or self.evidence
        return evidence.growth and not (evidence.too_little or self.too_little)

    @property
    def gives_times(self) -> bool:
        """On too little evidence a named curve still gives its plug-in times. `auto` judges only now."""
        if self.outlook is None or self.looks_untested:
            return False
        return self.outlook.certain or not self.too_little or (self.longer or self.evidence).quiet

    @property
    def counts_faults(self) -> bool:
        """Whether the total number of faults is known well enough to state."""
        known = self.outlook is not None and self.model.parameters is not None
        return known and self.required_outlook().curve.family.ceiling

    def reach(self, horizon: float | None) -> float:
        """How far ahead a time may be named."""
        return horizon or (YEAR if self.model.name == "auto" and self.evidence.calendar.start else math.inf)

    def until(self, time: float, model: Model | None, operation: Operation | None) -> "Estimate":
        """As it stood then. `model` and `operation` are those that gave it."""
        if time >= self.now:
            return self
        return estimate_from(self.evidence.on(self.evidence.record.until(time)), model, operation)

    def header(self, more: Sequence[Notice] = ()) -> dict[str, Any]:
        """The fields of schemas.release.Answer."""
        when = {"now": self.now, "now_date": self.calendar.date(self.now)}
        return when | {"model": self.model, "warnings": [*self.warnings, *more]}


def evidence_of(subject: Subject) -> Evidence:
    effort, releases = subject.model.effort if subject.model else None, getattr(subject, "releases", None)
    return Evidence.of(subject.data, effort, releases=releases)


def estimate_of(subject: Subject) -> Estimate:
    return estimate_from(evidence_of(subject), subject.model, getattr(subject, "operation", None))


def estimate_from(evidence: Evidence, model: Model | None, operation: Operation | None = None) -> Estimate:
    model = model or Model()
    q = net_efficiency(model.debugging)
    if model.name == "auto" and model.parameters is not None:
        raise InputError("Parameters belong to one curve. Name it, or leave them out.", "model.name")
    family = None if model.name == "auto" else family_named(model.name, "model.name")
    if family and model.parameters is not None:
        return _given(evidence, family, model.parameters, q)
    if not evidence.has_data:
        raise InputError("Give the failures found so far, or a named model with its parameters.", "data")
    if family:
        return fitted(evidence, evidence.fit(family, q))
    return _auto(evidence, q, learns=not (operation and operation.environment_coefficient))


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


def _auto(evidence: Evidence, q: float, learns: bool) -> Estimate:
    used, past, now = (
        ModelUsed(name="auto", effort=evidence.effort),
        evidence.context.past,
        evidence.record.end,
    )
    version = evidence.version_in_test
    learnt = past.history.forecasts([version])[0] if past and version else None
    untested, learnt = _below_usual(evidence, learnt), learnt if learns else None
    # Other versions' bugs give a forecast even where this one's are too few.
    has_past = learnt is not None and bool(learnt.teachers or learnt.activity.others > FEWEST_OTHERS)
    longer = _longer(evidence, has_past)
    source = longer or evidence
    if source.exposed.end == 0:
        return Estimate(evidence, None, used, evidence.warnings, evidence.too_little or TooLittle("no_time"))
    # The shapes describe the failures as they came, debugging and all: q only prices the testing.
    outlook = replace(source.auto, q=q, now=now, clock=evidence.clock, found=evidence.record.failures)
    if longer and isinstance(table := outlook.source, RateTable):
        outlook = replace(outlook, source=replace(table, before=table.unit - evidence.exposed.end))
    warnings = evidence.warnings + notices.about_scatter(outlook.scatter)
    if past and (own := past.own_release(now)):
        warnings.append(data_notices.already_released(own.name, evidence.calendar.when(own.time)))
    if has_past or longer:
        warnings = [each for each in warnings if each.code != "too_few_failures"]
    if learnt is None:
        return Estimate(evidence, outlook, used, warnings, untested or source.too_little, longer)
    lacking = untested or (None if has_past else evidence.too_little)
    return Estimate(
        evidence, with_field(outlook, learnt, evidence.day or 1.0), used, warnings, lacking, longer
    )


def _longer(evidence: Evidence, has_past: bool) -> Evidence | None:
    """A release that has only just begun was quiet before, or else had the bugs of the cycle before."""
    past, record, exposed = evidence.context.past, evidence.record, evidence.exposed
    if past is None or record.grouped or evidence.clock.effort:
        return None
    if past.by_cycle and (start := past.stretch_start(0.0, record.end)) < 0:
        bugs = np.append(past.all_bugs[past.all_bugs < 0], record.each_failure)
        return evidence.on_working_days(past.record_until(bugs, record.end, start))
    if has_past and exposed.end < SHORTEST_SPAN:
        return evidence.on_working_days(exposed.lengthened_to(SHORTEST_SPAN))
    return None


def _below_usual(evidence: Evidence, learnt: FieldForecast | None) -> TooLittle | None:
    past, record = evidence.context.past, evidence.record
    if learnt:
        count, needed = learnt.version.bugs_in_test, learnt.bugs_to_look_tested
        usual = tuple(each.bugs_in_test for each in learnt.alike)
    else:
        usual = tuple(past.earlier_cycles(record.end)) if past and past.by_cycle else ()
        count, needed = record.failures, fewest_to_look_tested(usual) if len(usual) >= FEWEST_ALIKE else 0
    return TooLittle("below_usual", count, needed, usual=usual) if count < needed else None
