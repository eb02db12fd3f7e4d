"""From evidence and a model to an outlook, with how far it can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from schemas.release import ModelUsed
from schemas.scenario import Debugging, Model, Operation, Subject
from service.core.curves.catalogue import LOGARITHMIC_DETECTION
from service.core.curves.curve import Curve
from service.core.curves.family import Family
from service.core.faults import QuestionFault
from service.core.fitting import logarithmic
from service.core.fitting.fitter import Fit
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.forecast.releases.activity import SHORTEST_SPAN
from service.core.forecast.releases.futures import with_field
from service.core.forecast.releases.history import FEWEST_ALIKE, FieldForecast, fewest_to_look_tested
from service.estimate import doubts
from service.estimate.calendar import Calendar
from service.estimate.evidence import Evidence, TooLittle
from service.estimate.models import checked_parameters, family_named
from service.findings import Finding, Refusal

YEAR = 365.0
# Bugs a month in other versions, below which they tell nothing of the product.
FEWEST_OTHERS = 0.25


@dataclass(frozen=True, eq=False)
class Estimate:
    """One model's view of the software."""

    evidence: Evidence
    outlook: Outlook | None
    model: ModelUsed
    findings: list[Finding]
    too_little: TooLittle | None = None
    """Always set when there is no outlook."""
    longer: Evidence | None = None
    """What the curves were drawn from, where the record alone was too short."""
    asked: tuple[Model | None, Operation | None] = (None, None)

    def required_outlook(self) -> Outlook:
        if self.outlook is None:
            raise Refusal(QuestionFault.NO_OUTLOOK, "data", why=self.too_little)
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

    def as_of(self, time: float) -> "Estimate":
        return estimate_from(self.evidence.as_of(time), *self.asked)


def evidence_of(subject: Subject) -> Evidence:
    effort, releases = subject.model.effort if subject.model else None, getattr(subject, "releases", None)
    return Evidence.of(subject.data, effort, releases=releases)


def estimate_of(subject: Subject) -> Estimate:
    return estimate_from(evidence_of(subject), subject.model, getattr(subject, "operation", None))


def estimate_from(evidence: Evidence, model: Model | None, operation: Operation | None = None) -> Estimate:
    return replace(_estimate(evidence, model or Model(), operation), asked=(model, operation))


def _estimate(evidence: Evidence, model: Model, operation: Operation | None) -> Estimate:
    q = net_efficiency(model.debugging)
    if model.name == "auto" and model.parameters is not None:
        raise Refusal(QuestionFault.PARAMETERS_WITHOUT_MODEL, "model.name")
    family = None if model.name == "auto" else family_named(model.name, "model.name")
    if family and model.parameters is not None:
        return _given(evidence, family, model.parameters, q)
    if not evidence.has_data:
        raise Refusal(QuestionFault.NO_DATA, "data")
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
    findings = evidence.findings + doubts.about_fits([fit])
    if fit.curve is None:
        return Estimate(evidence, None, used, findings, TooLittle("no_fit", fit=fit))
    if fit.status != "converged":
        findings.append(doubts.NoFiniteEstimate(fit))
    return _one_curve(Estimate(evidence, None, used, findings, evidence.too_little), fit.family, fit.curve)


def _given(evidence: Evidence, family: Family, parameters: dict[str, float], q: float) -> Estimate:
    a, *shape = checked_parameters(parameters, ("a", *family.parameters), "model.parameters")
    if family is LOGARITHMIC_DETECTION:
        if (last := logarithmic.last_log_gap(evidence.exposed)) is None:
            raise Refusal(QuestionFault.NEEDS_LAST_GAP, "data", name=family.name, needs=logarithmic.NEEDS)
        shape = [shape[0] * last]
    used = ModelUsed(name=family.name, parameters=parameters, effort=evidence.effort)
    return _one_curve(Estimate(evidence, None, used, []), family, Curve(family, math.log(a), tuple(shape), q))


def _one_curve(base: Estimate, family: Family, curve: Curve) -> Estimate:
    evidence = base.evidence
    findings = [*base.findings, *doubts.about_curve(curve, evidence.exposed), doubts.IgnoresUncertainty()]
    if family is LOGARITHMIC_DETECTION:
        findings.append(doubts.DependsOnTimeUnit())
    if curve.q != 1 and not family.ceiling:
        findings.append(doubts.DebuggingWithoutCeiling())
    outlook = Outlook(curve, now=evidence.record.end, clock=evidence.clock, q=curve.q)
    return replace(base, outlook=outlook, findings=findings)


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
    has_past = learnt is not None and bool(learnt.training_releases or learnt.activity.others > FEWEST_OTHERS)
    longer = _longer(evidence, has_past)
    source = longer or evidence
    # A rate over a few minutes, or of a few bugs over a few hours, says nothing of the next month.
    shortest = 0.0 if source.day is None else source.day * (1.0 if source.too_little else 1 / 24)
    if source.exposed.end <= shortest:
        return Estimate(evidence, None, used, evidence.findings, evidence.too_little or TooLittle("no_time"))
    # The shapes describe the failures as they came, debugging and all: q only prices the testing.
    outlook = replace(source.auto, q=q, now=now, clock=evidence.clock, found=evidence.record.failures)
    if longer and isinstance(table := outlook.source, RateTable):
        outlook = replace(outlook, source=replace(table, before=table.unit - evidence.exposed.end))
    findings = evidence.findings + doubts.about_scatter(outlook.scatter)
    if past and (own := past.own_release(now)):
        findings.append(doubts.AlreadyReleased(own.name, own.time))
    if has_past or longer:
        findings = [each for each in findings if not isinstance(each, doubts.FewFailures)]
    if learnt is None:
        return Estimate(evidence, outlook, used, findings, untested or source.too_little, longer)
    lacking = untested or (None if has_past else evidence.too_little)
    return Estimate(
        evidence, with_field(outlook, learnt, evidence.day or 1.0), used, findings, lacking, longer
    )


def _longer(evidence: Evidence, has_past: bool) -> Evidence | None:
    """Lengthen a young record: with the bugs of the cycle before, or else with a quiet stretch."""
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
    """A patch may be as small as one fix, so it never looks untested. Nor does a release with many fixes."""
    past, record = evidence.context.past, evidence.record
    if past is None or past.is_patch:
        return None
    if learnt:
        count, needed = learnt.version.bugs_in_test, learnt.bugs_to_look_tested
        usual = tuple(each.bugs_in_test for each in learnt.alike)
    else:
        usual = tuple(past.earlier_cycles(record.end)) if past.by_cycle else ()
        count, needed = record.failures, fewest_to_look_tested(usual) if len(usual) >= FEWEST_ALIKE else 0
    busy = max(count, past.fixes(record.end)) >= needed
    return None if busy else TooLittle("below_usual", count, needed, usual=usual)
