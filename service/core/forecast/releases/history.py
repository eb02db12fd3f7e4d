"""A product's releases with their bugs, and what could be known of each on its day."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from service.core.clock import Clock
from service.core.forecast.releases.activity import MONTH, PRODUCT_HALF_LIFE, Activity, Events, level
from service.core.forecast.releases.experience import AGES, Constants, Experience, Kind, Lessons, learn
from service.core.numerics import Array

CONSTANTS = Constants()
# Only the latest releases are learnt from: this many of each kind.
MOST_OF_A_KIND = 12
# A version is set beside this many like releases, at most and at least.
MOST_ALIKE, FEWEST_ALIKE = 6, 2
# It looks untested with no more than this share of their lower quartile of bugs,
UNTESTED_SHARE = 0.25
# unless that quartile is under this, where chance would explain it.
FEWEST_USUAL = 8
MOST_ASKED_UNCOMPARED = 3
# The first 5 bugs are re-spaced at the rate of the next 20.
MOST_STRAYS, PACE_BUGS = 5, 20


@dataclass(frozen=True, eq=False)
class Version:
    """Times are days, in order. They may run past `time`."""

    # When it was released; or now, for the release in question.
    time: float
    kind: Kind
    found: Array
    # When bugs from elsewhere were fixed in it. Its own count once, so that leaving them open gains nothing.
    fixed: Array = field(default_factory=lambda: np.empty(0))
    # Those of `fixed` that do not say where they were found. Like `found`, they show that it was tested.
    fixed_only: Array = field(default_factory=lambda: np.empty(0))
    # A release learns nothing from those that are part of it: its previews, and its own tag.
    key: Hashable = field(default_factory=object)
    part_of: Hashable = None

    def came(self, ages: Array | float) -> Array:
        """Its bugs in the field, by each age."""
        return np.asarray(count_by(self.found, self.time + ages) - count_by(self.found, self.time))

    @property
    def lately(self) -> tuple[int, int]:
        """How many were `found`, and how many `fixed`, in its last month."""
        found, fixed = (
            np.diff(count_by(each, self.time - np.array([MONTH, 0]))) for each in (self.found, self.fixed)
        )
        return found.item(), fixed.item()

    @property
    def bugs_in_test(self) -> int:
        return int(count_by(self.found, self.time) + count_by(self.fixed_only, self.time))


@dataclass(frozen=True, eq=False)
class FieldForecast:
    """A release on one day. Its bugs by an age have the mean `exp(activity.level) * experience.mean(age)`."""

    version: Version
    activity: Activity
    experience: Experience
    # What it learnt from, the newest first.
    training_releases: Sequence[Version]

    @property
    def alike(self) -> list[Version]:
        """The latest of its kind. Where those are few, majors and minors stand in for each other."""
        kind, features = self.version.kind, (Kind.MAJOR, Kind.MINOR)
        same = [each for each in self.training_releases if each.kind == kind]
        if len(same) < FEWEST_ALIKE and kind in features:
            same = [each for each in self.training_releases if each.kind in features]
        return same[:MOST_ALIKE]

    @property
    def bugs_to_look_tested(self) -> int:
        """The fewest `bugs_in_test` with which it does not look untested."""
        counts = [each.bugs_in_test for each in self.alike]
        if len(counts) >= FEWEST_ALIKE:
            return fewest_to_look_tested(counts)
        # One like release, or else a month of the other versions' bugs, shows only that next to none is odd.
        return min(fewest_to_look_tested(counts or [int(self.activity.others)]), MOST_ASKED_UNCOMPARED)


def fewest_to_look_tested(counts: Sequence[int]) -> int:
    """Beside releases that had these `counts` of bugs by their day."""
    usual = np.quantile(counts, 0.25, method="lower")
    return int(UNTESTED_SHARE * usual) + 1 if usual >= FEWEST_USUAL else 0


def data_start(times: Array) -> float:
    """When bugs began to come, given their times in order. A few strays long before do not move it."""
    strays = min(MOST_STRAYS, times.size // 4)
    after = times[strays : strays + PACE_BUGS + 1]
    return float(after[0] - strays * np.ptp(after) / max(after.size - 1, 1))


class History:
    def __init__(self, past: Sequence[Version], product: Array, start: float, clock: Clock) -> None:
        """`past` is in order of release. `product` holds the bugs found in any version since `start`."""
        self.past, self._clock, self._start = past, clock, clock.working_time(np.array(start))
        self._product = self._events(product)
        self._times = np.array([each.time for each in past])
        self._kinds = np.array([each.kind for each in past], dtype=int)
        self._first_found = np.array([each.found.min(initial=np.inf) for each in past])
        self._first_fixed = np.array([each.fixed.min(initial=np.inf) for each in past])
        self._activities: dict[Version, Activity] = {}

    def known(self, now: float) -> Array:
        """Which releases' bugs the tracker tells.

        That no bug names a release is good news only where most are named. Else the names do not match.
        """
        out, found = self._times < now, self._first_found <= now
        full = out & (self._kinds != Kind.PREVIEW)
        named = found | (self._first_fixed <= now)
        names_match = found[full].any() and named[full].mean() >= 0.5
        return np.asarray(out & found | full & names_match)

    def activity(self, version: Version) -> Activity:
        found, fixed = self._events(version.found), self._events(version.fixed)
        return Activity.on(self._days(np.array(version.time)), found, fixed, self._product)

    def forecasts(self, versions: Sequence[Version]) -> list[FieldForecast]:
        """Nothing from after each version's time is used."""
        training_releases = [self.training_releases(each) for each in versions]
        kinds = np.array([each.kind for each in versions], dtype=int)
        shifts, spreads = learn(kinds, self.lessons(versions, training_releases), CONSTANTS)
        return [
            FieldForecast(version, self.activity(version), Experience(shift, spread), earlier)
            for version, shift, spread, earlier in zip(
                versions, shifts, spreads, training_releases, strict=True
            )
        ]

    def training_releases(self, version: Version) -> list[Version]:
        """The releases that it learns from, the newest first."""
        chosen, of_kind = [], [0] * len(Kind)
        for place in np.flatnonzero(self.known(version.time) & (self._times <= version.time - AGES[0]))[::-1]:
            each = self.past[place]
            if of_kind[each.kind] < MOST_OF_A_KIND and version.key not in (each.key, each.part_of):
                chosen.append(each)
                of_kind[each.kind] += 1
        return chosen

    def lessons(self, versions: Sequence[Version], training_releases: Sequence[Sequence[Version]]) -> Lessons:
        shape = len(versions), max(map(len, training_releases), default=0)
        known, kinds, ages = np.zeros(shape, bool), np.zeros(shape, int), np.ones(shape)
        levels, counts = np.zeros(shape), np.zeros((*shape, AGES.size))
        for row, (version, earlier) in enumerate(zip(versions, training_releases, strict=True)):
            if not earlier:
                continue
            filled = row, slice(len(earlier))
            known[filled], kinds[filled] = True, [each.kind for each in earlier]
            ages[filled] = [version.time - each.time for each in earlier]
            days, release, product = np.array([self._rates(each) for each in earlier]).T
            # Its own bugs must not make earlier releases look busier, which would lower its forecast.
            own = self._events(version.found).rate(days, PRODUCT_HALF_LIFE)
            levels[filled] = level(days, release, np.maximum(product - own, 0.0))
            counts[filled] = [each.came(np.minimum(AGES, version.time - each.time)) for each in earlier]
        return Lessons(known, kinds, ages, levels, counts)

    def _rates(self, version: Version) -> tuple[Array, Array, Array]:
        if version not in self._activities:
            self._activities[version] = self.activity(version)
        activity = self._activities[version]
        return activity.day, activity.release_rate, activity.own + activity.others

    def _days(self, times: Array) -> Array:
        return np.asarray(self._clock.working_time(times) - self._start)

    def _events(self, times: Array) -> Events:
        return Events(self._days(times))


def count_by(times: Array, until: Array | float) -> Array:
    return np.asarray(times.searchsorted(until, side="right"))
