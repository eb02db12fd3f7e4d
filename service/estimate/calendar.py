"""The request's data as a record, and times as dates and phrases."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import accumulate

import numpy as np

from schemas.base import period_ends
from schemas.data import Data
from service.core.clock import merged
from service.core.faults import QuestionFault
from service.core.numerics import Array
from service.core.record import Record
from service.findings import Refusal
from service.units import DAY, ONE_DAY


@dataclass(frozen=True, eq=False)
class Calendar:
    """With a start, time is in days from it."""

    start: datetime | None = None
    idle: Array = field(default_factory=lambda: np.empty((0, 2)))
    """The times at which each idle period begins and ends."""

    def time(self, when: float | datetime, name: str | None = None) -> float:
        """Of a date, or of what is a time already. `name` is the field that gave it."""
        if not isinstance(when, datetime):
            return when
        if self.start is None:
            raise Refusal(QuestionFault.DATE_WITHOUT_START, name)
        return (when - self.start) / ONE_DAY

    def times(self, moments: Sequence[datetime]) -> Array:
        start = self.start
        assert start is not None
        return np.array([(moment - start) / ONE_DAY for moment in moments])

    def seconds(self, time: float) -> float:
        """As a POSIX time."""
        assert self.start is not None
        return self.start.timestamp() + time * DAY

    def date(self, time: float | None) -> datetime | None:
        """To the second. None without a start, and past the year 9999."""
        if self.start is None or time is None:
            return None
        try:
            moment = self.start + time * ONE_DAY
        except OverflowError:
            return None
        return moment.replace(microsecond=0)

    def when(self, time: float) -> str:
        date = self.date(time)
        return date.date().isoformat() if date else f"{'day' if self.start else 'time'} {figure(time)}"

    def span(self, length: float) -> str:
        text = figure(length, 3)
        return text if self.start is None else f"{text} {'day' if text == '1' else 'days'}"


def figure(value: float, digits: int = 4) -> str:
    return f"{value:,.0f}" if 10 ** (digits - 1) <= value < 1e15 else f"{value:.{digits}g}"


def read_data(data: Data) -> tuple[Record, Calendar]:
    calendar = Calendar(data.start or (min(data.timestamps) if data.timestamps else None))
    if data.idle:
        calendar = replace(
            calendar, idle=merged(np.array([calendar.times(period_ends(each)) for each in data.idle]))
        )
    if data.counts is not None:
        return Record.of_counts(data.counts, data.interval_ends, data.effort), calendar
    if data.timestamps is not None:
        return Record.of_times(calendar.times(data.timestamps), calendar.time(data.as_of or 0.0)), calendar
    times = data.failure_times if data.gaps is None else list(accumulate(data.gaps))
    return Record.of_times(times or [], data.observed_until), calendar
