"""A team's releases, each with its bugs, and what they teach about the version in test."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from schemas.data import Data
from service.answers.steps.calendar import Calendar
from service.core.clock import Clock
from service.core.forecast.environment import MONTH, Experience, FirstMonth, Standing, standing
from service.core.numerics import Array
from service.core.record import Record
from service.ingest.release_names import Catalogue, is_preview, of_one_product, release_key

# A tag is often made just ahead of the pipeline that judges it.
SETTLING_DAYS = 7.0


@dataclass(frozen=True, eq=False)
class Release:
    name: str
    date: datetime
    time: float
    bugs: Array | None
    """When each bug found in it was found, in order. None if no bug names it."""

    def found_by(self, time: float) -> int:
        return 0 if self.bugs is None else int(np.searchsorted(self.bugs, time, side="right"))


class PastReleases:
    """Times are days from the start of the data, and may be negative."""

    def __init__(self, data: Data, dates: Mapping[str, datetime], calendar: Calendar) -> None:
        # A team that does not record versions has the same bugs after a release as before: all of them.
        recorded = data.tracker is None or bool(data.tracker.versions)
        self.version, self._idle = (data.version or []) if recorded else [], Clock(idle=calendar.idle)
        self._times = calendar.times(data.tracker.timestamps if data.tracker else [])
        self._first = self._times.min(initial=np.inf)
        self._positions = data.tracker.versions if data.tracker else {}
        self._bugs: dict[frozenset[str], Array | None] = {}
        self._names = Catalogue(self._positions)
        self._ours = Catalogue(of_one_product(dates, self._names, self.version))
        ours, times = (
            set(self._ours.names),
            {name: calendar.time(day, "releases") for name, day in dates.items()},
        )
        # What followed a release from before the first bug is missing, as in a pull that began later.
        self.releases = [
            Release(
                name,
                dates[name],
                time,
                self._bugs_of([name]) if name in ours and time >= self._first else None,
            )
            for name, time in sorted(times.items(), key=lambda each: each[::-1])
        ]
        self._standings: dict[Release, Standing] = {}

    def own_release(self, now: float) -> Release | None:
        """That of the version in question, if users have had it for a while."""
        out = [
            each for each in self.releases if each.time <= now - SETTLING_DAYS and not is_preview(each.name)
        ]
        found = [
            next((each for each in out if each.name in self._ours.matching(name)), None)
            for name in self.version
        ]
        return found[-1] if found and all(found) else None

    def standing_of(self, release: Release) -> Standing:
        if release not in self._standings:
            assert release.bugs is not None
            record = self.record_until(release.bugs, release.time)
            self._standings[release] = self._standing(record, release.time, is_preview(release.name))
        return self._standings[release]

    def forecast(self, counted: Record, now: float) -> tuple[Standing, FirstMonth]:
        """For the version in question, whose `counted` bugs are on working days up to `now`."""
        preview, found_in = all(map(is_preview, self.version)), self._bugs_of(self.version)
        # Past releases are measured by the bugs found in them, and like must be compared with like.
        if found_in is not None and found_in[0] <= now and self.taught_by(now):
            counted = self.record_until(found_in, now)
        version = self._standing(counted, now, preview)
        return version, self.experience.first_month(version)

    def taught_by(self, now: float) -> bool:
        return any(each.time + MONTH <= now for each in self._lessons)

    @cached_property
    def experience(self) -> Experience:
        found = [each.found_by(each.time + MONTH) - each.found_by(each.time) for each in self._lessons]
        return Experience([self.standing_of(each) for each in self._lessons], found)

    @cached_property
    def _lessons(self) -> list[Release]:
        """Each version once, however many tags it has."""
        tested = (each for each in self.releases if each.bugs is not None and each.found_by(each.time))
        return list({(release_key(each.name), each.found_by(np.inf)): each for each in tested}.values())

    def record_until(self, times: Array, now: float) -> Record:
        """Of those `times` up to `now`, in working days from the first."""
        worked = self._idle.working_time(np.append(times[: np.searchsorted(times, now, side="right")], now))
        return Record.of_times(worked[:-1] - worked[0], float(worked[-1] - worked[0]))

    def _standing(self, version: Record, now: float, preview: bool) -> Standing:
        tracker = None
        if self._times.size and self._first <= now:
            first, whole = self._tracker
            tracker = whole.until(float(self._idle.working_time(np.array(now))) - first)
        return standing(version, tracker, now, preview)

    @cached_property
    def _tracker(self) -> tuple[float, Record]:
        worked = self._idle.working_time(self._times)
        return float(worked.min()), Record.of_times(worked - worked.min())

    def _bugs_of(self, names: list[str]) -> Array | None:
        spellings = {each for name in names for each in self._names.matching(name)}
        # Many tags can name one version, and must not each hold a copy of its bugs.
        if (key := frozenset(spellings)) not in self._bugs:
            positions = [position for each in key for position in self._positions[each]]
            self._bugs[key] = np.sort(self._times[np.unique(positions)]) if positions else None
        return self._bugs[key]
