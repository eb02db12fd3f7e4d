"""The request's data as a record, and times as dates and phrases."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate

from schemas.data import Data
from service.core.record import Record

DAY = timedelta(days=1)


@dataclass(frozen=True)
class Calendar:
    """With a start, time is in days from it."""

    start: datetime | None = None

    def date(self, time: float | None) -> datetime | None:
        """To the second. None without a start, and past the year 9999."""
        if self.start is None or time is None:
            return None
        try:
            moment = self.start + time * DAY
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


def percent(share: float) -> str:
    """An estimate is never shown as 0% or 100%."""
    if share > 0.999:
        return "over 99.9%"
    return "under 0.1%" if share < 0.001 else f"{100 * share:.3g}%"


def stated_percent(share: float) -> str:
    """A threshold, with all the digits that it was given."""
    return f"{100 * share:.10g}%"


def read_data(data: Data) -> tuple[Record, Calendar]:
    if data.counts is not None:
        return Record.of_counts(data.counts, data.interval_ends, data.effort), Calendar(data.start)
    if data.timestamps is not None:
        start = data.start or min(data.timestamps)
        end = None if data.as_of is None else (data.as_of - start) / DAY
        return Record.of_times([(moment - start) / DAY for moment in data.timestamps], end), Calendar(start)
    times = data.failure_times if data.gaps is None else list(accumulate(data.gaps))
    return Record.of_times(times or [], data.observed_until), Calendar(data.start)
