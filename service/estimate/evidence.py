"""A data set on its clock of exposure, and whether there is enough of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from schemas.data import Data
from schemas.release import EffortUsed
from schemas.scenario import Effort
from service.core import oddities
from service.core.clock import Clock, on_exposure
from service.core.curves.catalogue import LOGARITHMIC_DETECTION
from service.core.curves.family import Family
from service.core.effort import EFFORT_SHAPES, EffortCurve, best_effort, fit_effort
from service.core.faults import QuestionFault
from service.core.fitting import logarithmic
from service.core.fitting.fitter import Fit, Fitter
from service.core.forecast.auto import Settings, auto_outlook
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import Pattern
from service.core.forecast.releases.history import Version
from service.core.numerics import Array
from service.core.record import Record
from service.core.trend import shows_growth
from service.estimate import doubts
from service.estimate.calendar import Calendar, read_data
from service.estimate.models import checked_parameters
from service.estimate.past_releases import PastReleases
from service.findings import Finding, Refusal

ENOUGH_FAILURES = 5
ENOUGH_TIMES = 3
# Shorter times underflow when squared.
SHORTEST = 1e-150


@dataclass(frozen=True)
class TooLittle:
    """Why the data cannot give a verdict: it has `count` of something, out of `total`."""

    kind: Literal["untested", "failures", "batch", "intervals", "times", "no_time", "no_fit", "below_usual"]
    count: int = 0
    total: int = 0
    fit: Fit | None = None
    # For `below_usual`: the bugs that each like release had by its day.
    usual: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Context:
    """What the data says besides its failures."""

    calendar: Calendar
    past: PastReleases | None = None
    testing_stated: bool = False
    """The caller recorded the testing itself, or it found other bugs, or fixed some. Bare dates show none."""
    has_covariates: bool = False


class Evidence:
    """It keeps what it works out, so that a sweep fits once."""

    def __init__(self, record: Record | None, context: Context, effort: Effort | None, field: str) -> None:
        self.has_data, self.context, self.calendar = record is not None, context, context.calendar
        self.record = record or Record.of_times([])
        curve, planned = _effort_curve(effort, self.record, field), effort.pace if effort else None
        week = 7.0 if self.calendar.start else self.record.end / 20
        self.exposed, self.clock = (
            on_exposure(record, curve, self.calendar.idle, week, planned)
            if record
            else (self.record, Clock(curve))
        )
        for each in (self.record, self.exposed):
            times = np.append(each.times, each.end)
            if not ((times == 0) | ((times > SHORTEST) & (times < np.inf))).all():
                raise Refusal(QuestionFault.TOO_EXTREME, "data" if each is self.record else field)
        self._week, self._asked, self._fitter = week, (effort, field), Fitter(self.exposed)

    @classmethod
    def of(
        cls,
        data: Data | None,
        effort: Effort | None,
        field: str = "model.effort",
        releases: Mapping[str, datetime] | None = None,
    ) -> "Evidence":
        record, calendar = read_data(data) if data else (None, Calendar())
        if releases and calendar.start is None:
            raise Refusal(QuestionFault.RELEASES_WITHOUT_START, "releases")
        past = PastReleases(data, releases or {}, calendar) if data and (releases or data.version) else None
        stated = data is not None and (data.timestamps is None or bool(data.other_bugs))
        stated |= bool(past and record and past.by_cycle and past.fixes(record.end))
        return cls(record, Context(calendar, past, stated, bool(data and data.covariates)), effort, field)

    def as_of(self, time: float) -> "Evidence":
        return Evidence(self.record.until(time), self.context, *self._asked)

    @cached_property
    def effort(self) -> EffortUsed | None:
        clock, record = self.clock, self.record
        curve, paces = clock.effort, {}
        if clock.past is not None and record.effort is not None:
            curve = best_effort(record.times, record.effort)
            paces = {"pace": clock.pace, "working_pace": clock.working_pace}
        if curve is None:
            return None
        return EffortUsed(
            curve=curve.name, parameters=curve.parameters, squared_error=curve.squared_error, **paces
        )

    @property
    def day(self) -> float | None:
        """The exposure in a working day, for dated data."""
        if self.calendar.start is None:
            return None
        if self.clock.effort and self.record.effort is None and self.exposed.end:
            return self.exposed.end / self.record.end
        return self.clock.working_pace

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.exposed, self.day)

    @cached_property
    def growth(self) -> bool:
        """Whether failures are thinning out. On dated data, by more than a rate wanders anyway."""
        if not self.exposed.end:
            return False
        return self.pattern.growth > 0.5 if self.day else shows_growth(self.exposed)

    @cached_property
    def auto(self) -> Outlook:
        """On the record's own time. The record must cover some exposure."""
        # Where effort is recorded, testing cannot wind down unseen.
        settings = Settings() if self.record.effort is None else Settings(wind_down=0.0)
        return replace(auto_outlook(self.pattern, settings), now=self.record.end, clock=self.clock)

    @cached_property
    def version_in_test(self) -> Version | None:
        """Where the field can be learnt: for one version that is not out yet, with no effort curve."""
        past, record, day = self.context.past, self.record, self.day
        if not (past and past.version and day) or self.clock.effort or past.own_release(record.end):
            return None
        if record.effort is None:
            return past.in_test(record.each_failure, record.end)
        # Days of little effort are not quiet days.
        return past.in_test(record.end - (self.exposed.end - self.exposed.each_failure) / day, record.end)

    def on_working_days(self, record: Record) -> "Evidence":
        """Of another record, which has no breaks."""
        return Evidence(record, Context(Calendar(self.calendar.start), None, self.tested), None, "")

    @cached_property
    def findings(self) -> list[Finding]:
        level = not self.growth and self.exposed.failures >= ENOUGH_FAILURES
        found = list(doubts.about_record(self.exposed, self.pattern, level, self.record.end))
        if self._batch:
            found.append(doubts.BulkEntry(self._batch.failures, self._batch.time))
        if self.record.effort is None and (began := oddities.after_strays(self.record)) is not None:
            # After a few early bugs, the real start of testing would pass for a surge.
            others = [each for each in found if not isinstance(each, doubts.Surge)]
            found = [
                doubts.EarlyStrays(int(self.record.counts[self.record.starts < began].sum()), began),
                *others,
            ]
        if self.context.has_covariates:
            found.append(doubts.CovariatesUnused())
        return [*found, *doubts.about_effort(self.record, self.clock, self._week)]

    @cached_property
    def too_little(self) -> TooLittle | None:
        record, batch = self.exposed, self._batch
        if record.failures < ENOUGH_FAILURES:
            return TooLittle("failures" if self.tested else "untested", record.failures, ENOUGH_FAILURES)
        if batch and record.failures - batch.failures < ENOUGH_FAILURES and record.end:
            return TooLittle("batch", batch.failures, record.failures)
        if record.times.size < ENOUGH_TIMES:
            return TooLittle("intervals" if record.grouped else "times", record.times.size, ENOUGH_TIMES)
        return None

    @property
    def tested(self) -> bool:
        """Whether anything shows testing over a stretch of time."""
        return self.context.testing_stated or bool(self.record.failures and self.record.times[-1] > 0)

    @property
    def quiet(self) -> bool:
        """Tested, and with too few failures for a trend. A level rate can still be judged."""
        return self.tested and self.exposed.end > 0 and self.exposed.failures < ENOUGH_FAILURES

    @cached_property
    def _batch(self) -> oddities.Batch | None:
        # With recorded effort, a full interval is no oddity.
        if self.record.effort is not None or not self.record.end:
            return None
        return oddities.largest_batch(self.record, dated=self.calendar.start is not None)

    def times_at(self, exposures: Array | float) -> Array:
        """When the record reached these exposures."""
        record = self.record
        if self.exposed is record:
            return np.asarray(exposures)
        times = np.append(0.0, record.times if record.grouped else np.append(record.times, record.end))
        spent = (
            self.clock.exposure(times) if record.effort is None else np.append(0, np.cumsum(record.effort))
        )
        return np.asarray(np.interp(exposures, spent, times))

    def fit(self, family: Family, q: float) -> Fit:
        if family is LOGARITHMIC_DETECTION:
            return logarithmic.fit_logarithmic(self.exposed, q)
        # A fitter holds copies of the data, so a sweep over q must not keep one for each value.
        if self._fitter.q != q:
            self._fitter = Fitter(self.exposed, q)
        return self._fitter.fit(family)


def _effort_curve(effort: Effort | None, record: Record, field: str) -> EffortCurve | None:
    if effort is None:
        return None
    if effort.curve is not None and effort.parameters is not None:
        checked_parameters(effort.parameters, EFFORT_SHAPES[effort.curve].parameters, f"{field}.parameters")
        return EffortCurve(effort.curve, effort.parameters)
    if record.effort is not None and record.effort.any():
        return fit_effort(record.times, record.effort, effort.curve) if effort.curve else None
    if effort.curve is None:
        raise Refusal(QuestionFault.PACE_WITHOUT_EFFORT, f"{field}.pace")
    raise Refusal(QuestionFault.CURVE_WITHOUT_EFFORT, f"{field}.parameters")
