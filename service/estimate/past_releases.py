"""A team's releases, each with its bugs, and the version in test as one of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from schemas.data import Data, Tracker
from service.core.clock import Clock
from service.core.forecast.releases.experience import Kind
from service.core.forecast.releases.history import MOST_ALIKE, History, Version, count_by, data_start
from service.core.numerics import Array
from service.core.record import Record
from service.estimate.calendar import Calendar
from service.releases.names import Catalogue, parse, release_key, without_preview
from service.releases.timeline import Timeline

# A release with no number is of the kind that most of this many before it were.
RECENT_KINDS = 5
# Where no versions are recorded, a young cycle is judged with the bugs before it: those of this many days,
# or of as long as this many bugs took.
LEAST_DAYS, LEAST_BUGS = 60.0, 20


@dataclass(frozen=True, eq=False)
class Dated:
    """A listed release, on the data's own clock."""

    name: str
    date: datetime
    time: float
    # False for another product's, and for one from before the first bug, as in a pull that began later.
    covered: bool
    # None where versions are not recorded, and for one that is not covered or is a second tag of a version.
    version: Version | None


class PastReleases:
    """Times are days from the start of the data, and may be negative."""

    def __init__(self, data: Data, dates: Mapping[str, datetime], calendar: Calendar) -> None:
        tracker = data.tracker or Tracker.model_construct(timestamps=[])
        # A team that does not record versions has the same bugs after a release as before: all of them.
        self.by_cycle = data.tracker is not None and not tracker.versions
        self.version = [] if self.by_cycle else data.version or []
        self.asked = data.version or []
        self.is_patch = bool(self.asked) and all(parse(name).is_patch for name in self.asked)
        self.has_fixes = any(tracker.fixed_in.values())
        self._tracker, self._calendar, self._idle = tracker, calendar, Clock(idle=calendar.idle)
        self._times = calendar.times(tracker.timestamps)
        self.all_bugs = np.sort(self._times)
        self._names = Catalogue([*tracker.versions, *tracker.fixed_in])
        self.timeline = Timeline(dates, self._names, self.version)
        self._says_where = np.zeros(self._times.size, bool)
        for positions in tracker.versions.values():
            self._says_where[positions] = True
        self._bugs: dict[frozenset[str], tuple[Array, Array, Array]] = {}
        self._first = self._times.min(initial=np.inf) if data.version else -np.inf
        self.releases = self._in_order(dates)
        versions = [each.version for each in self.releases if each.version]
        # Where the data starts before its first bug, the caller has said when testing began.
        bugs = self.all_bugs if self.all_bugs.size else np.sort(calendar.times(data.timestamps or []))
        start = data_start(bugs) if bugs.size and bugs[0] <= 0 else 0.0
        self.history = History(versions, self._times[self._says_where], start, self._idle)

    def own_release(self, now: float) -> Dated | None:
        """That of the version in question, if it is out."""
        timeline = self.timeline.as_of(self._calendar.seconds(now))
        if not (self.version and all(map(timeline.is_out, self.version))):
            return None
        return next(each for each in self.releases if each.name == timeline.tag_of(self.version[-1]))

    def in_test(self, counted: Array, now: float) -> Version:
        """The version in question, with the `counted` bugs unless the tracker knows of as many."""
        found, fixed, fixed_only = self._bugs_of(self.version)
        name = min(self.version, key=self.timeline.is_preview)
        found = found if count_by(found, now) >= counted.size else counted
        earlier = [each for each in self.history.past if each.time < now]
        return Version(
            now,
            self._kind(name, self._calendar.seconds(now), earlier),
            found,
            fixed,
            fixed_only,
            release_key(name),
        )

    def fixes(self, now: float) -> int:
        """The bugs found elsewhere, and fixed in the version in question."""
        return int(count_by(self._bugs_of(self.asked)[1], now))

    def record_until(self, times: Array, now: float, start: float | None = None) -> Record:
        """Of those `times` from `start` to `now`, in working days. By default it starts with the first."""
        times = times[0 if start is None else times.searchsorted(start) : count_by(times, now)]
        first = times.min(initial=now) if start is None else start
        worked = self._idle.working_time(np.r_[first, times, now])
        return Record.of_times(worked[1:-1] - worked[0], float(worked[-1] - worked[0]))

    def stretch_start(self, cycle_start: float, now: float) -> float:
        """Where versions are not recorded: the time from which bugs tell how the release stands."""
        before = self.all_bugs[: self.all_bugs.searchsorted(cycle_start)][-LEAST_BUGS:]
        if before.size < LEAST_BUGS:
            return cycle_start
        days = max(LEAST_DAYS, cycle_start - before[0])
        return float(min(cycle_start, max(now - days, self._first)))

    def earlier_cycles(self, now: float) -> list[int]:
        """Where versions are not recorded: the bugs from each full release to the next, the newest first."""
        ends = [
            each.time
            for each in self.releases
            if each.covered and each.time < now and not self.timeline.is_preview(each.name)
        ]
        return list(np.diff(count_by(self.all_bugs, np.unique(ends))).tolist()[::-1][:MOST_ALIKE])

    def _in_order(self, dates: Mapping[str, datetime]) -> list[Dated]:
        releases, versions = [], dict[object, Version]()
        for name, date in sorted(dates.items(), key=lambda each: each[::-1]):
            time, version, key = self._calendar.time(date, "releases"), None, release_key(name)
            covered = name in self.timeline.dates and time >= self._first
            if covered and self.version and key not in versions:
                found, fixed, fixed_only = self._bugs_of([name])
                if found.size or parse(name).is_version:
                    kind, whole = self._kind(name, date.timestamp(), ()), release_key(without_preview(name))
                    version = versions[key] = Version(time, kind, found, fixed, fixed_only, key, whole)
            releases.append(Dated(name, date, time, covered, version))
        return releases

    def _kind(self, name: str, day: float, earlier: Sequence[Version]) -> Kind:
        if self.timeline.is_preview(name):
            return Kind.PREVIEW
        if not (parts := parse(name)).is_version:
            kinds = [each.kind for each in earlier if each.kind <= Kind.PATCH]
            return Counter(kinds[::-1][:RECENT_KINDS] or [Kind.MINOR]).most_common(1)[0][0]
        if self.timeline.is_backport(name, day):
            return Kind.BACKPORT
        return Kind.PATCH if parts.is_patch else Kind(len(parts.number) - 1)

    def _bugs_of(self, names: Sequence[str]) -> tuple[Array, Array, Array]:
        """The times of `Version.found`, `fixed` and `fixed_only`."""
        spellings = frozenset(each for name in names for each in self._names.matching(name))
        # Many tags can name one version, and must not each hold a copy of its bugs.
        if spellings not in self._bugs:
            tracker = self._tracker
            found, fixed = (
                np.unique(np.array([at for each in spellings for at in positions.get(each, ())], int))
                for positions in (tracker.versions, tracker.fixed_in)
            )
            fixed = np.setdiff1d(fixed, found, assume_unique=True)
            closed = tracker.closed or tracker.timestamps
            closings = self._calendar.times([closed[at] or tracker.timestamps[at] for at in fixed.tolist()])
            times = self._times[found], closings, closings[~self._says_where[fixed]]
            self._bugs[spellings] = np.sort(times[0]), np.sort(times[1]), np.sort(times[2])
        return self._bugs[spellings]
