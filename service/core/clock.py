"""From time to exposure: plain time, time less idle periods, effort at a steady pace, or an effort curve."""

from dataclasses import dataclass, field

import numpy as np

from service.core.effort import EffortCurve
from service.core.numerics import Array
from service.core.record import Record

# An interval whose pace is below this share of the usual one was cut short.
CUT_SHORT = 0.6


@dataclass(frozen=True, eq=False)
class Clock:
    effort: EffortCurve | None = None
    offset: float = 0.0
    """Makes the future start from the effort really spent."""
    pace: float = 1.0
    """Exposure per unit of time in the testing to come, where there is no curve."""
    working_pace: float = 1.0
    """The same for recent testing, and so for a field that is like it."""
    idle: Array = field(default_factory=lambda: np.empty((0, 2)))
    """The start and end of each period with no testing: in order, and apart."""
    past: tuple[Array, Array] | None = None
    """The times up to now, and the effort recorded by each."""

    def working_time(self, time: Array) -> Array:
        if not self.idle.size:
            return time
        lost = np.cumsum(np.diff(self.idle, prepend=self.idle[:, :1]).ravel())
        return np.asarray(
            time - np.interp(time, self.idle.ravel(), lost) + np.interp(0, self.idle.ravel(), lost)
        )

    def exposure(self, time: Array) -> Array:
        worked = self.working_time(time)
        spent = (worked * self.pace if self.effort is None else self.effort.spent(worked)) + self.offset
        if self.past is not None:
            spent = np.where(time < self.past[0][-1], np.interp(time, *self.past), spent)
        return np.maximum(spent, 0.0)

    def later(self, time: float, more: Array) -> Array:
        """When so much more exposure will have come. An effort curve is taken at its mean pace so far."""
        start = np.array(time)
        pace = self.pace if self.effort is None else self.exposure(start) / self.working_time(start)
        ahead = np.asarray(more / pace)
        begun = self.working_time(self.idle[:, 0]) - self.working_time(start)
        lost = np.diff(np.maximum(self.idle, time)).ravel()
        return np.asarray(time + ahead + (begun < ahead[:, None]) @ lost)

    def in_field(self, age: Array) -> Array:
        """The exposure by this time after release, in a field that is like testing."""
        return age * self.working_pace if self.effort is None else self.effort.spent(age)


def merged(periods: Array) -> Array:
    """Periods in order, with those that touch made one."""
    kept: list[list[float]] = []
    for start, end in sorted(periods.tolist()):
        if kept and start <= kept[-1][1]:
            kept[-1][1] = max(kept[-1][1], end)
        else:
            kept.append([start, end])
    return np.array(kept).reshape(-1, 2)


def on_exposure(
    record: Record, curve: EffortCurve | None, idle: Array, week: float, planned: float | None = None
) -> tuple[Record, Clock]:
    """The record with exposure in place of time, and the clock that continues it."""
    if record.effort is None or not record.effort.any():
        clock = Clock(curve, idle=idle)
        if curve is None and not idle.size:
            return record, clock
        # Interpolation must not part, by a rounding error, the times that one idle period joins.
        times = np.maximum.accumulate(clock.exposure(np.append(record.times, record.end)))
        times = times if curve else times.round(9)
        return record.moved(times[:-1], times[-1].item()), clock
    spent = np.cumsum(record.effort)
    exposed, working = record.moved(spent, spent[-1].item()), working_pace(record, week)
    if curve is not None:
        return exposed, Clock(curve, exposed.end - curve.spent(np.array(record.end)).item(), working, working)
    pace, past = planned or working, (np.append(0.0, record.times), np.append(0.0, spent))
    return exposed, Clock(None, exposed.end - pace * record.end, pace, working, past=past)


def paces(record: Record, week: float) -> Array:
    """Effort per unit of time, newest first, in the stretches that had any.

    Each stretch is at least a `week` long, so that weekends are part of the pace.
    """
    assert record.effort is not None
    times, spent = np.append(0.0, record.times), np.append(0.0, np.cumsum(record.effort))
    edges = [times.size - 1]
    while edges[-1]:
        reached = int(np.searchsorted(times, times[edges[-1]] - week * (1 - 1e-9), side="right")) - 1
        edges.append(max(min(reached, edges[-1] - 1), 0))
    found = np.diff(spent[edges]) / np.diff(times[edges])
    return np.asarray(found[found > 0])


def working_pace(record: Record, week: float) -> float:
    """The mean of the latest few stretches that are alike, with idle and cut-short ones set aside."""
    recent = paces(record, week)[:5]
    full = recent[recent >= CUT_SHORT * np.median(recent)]
    return float(full[(full >= CUT_SHORT * full[0]) & (CUT_SHORT * full <= full[0])][:3].mean())
