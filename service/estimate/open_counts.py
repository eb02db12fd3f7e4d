"""The open count, past and to come: what POST /backlog, `open_bugs` and the rules share."""

from functools import cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np

from service.core.closings.forecast import OpenForecast, Passage
from service.core.closings.futures import NO_ARRIVALS, Arrivals, shares
from service.core.closings.hazard import NO_CLOSING, Closings, Hazard
from service.core.closings.history import History
from service.core.forecast.auto import auto_outlook
from service.core.forecast.pattern import Pattern
from service.core.numerics import Array, Interval, quiet
from service.core.record import Record
from service.counting.bug_list import BugList, State
from service.estimate.estimate import YEAR, Estimate
from service.estimate.evidence import ENOUGH_FAILURES
from service.units import DAY

LONGEST_HORIZON = 3650.0
MOST_NEW_BUGS = 1e9
# A cycle's rate of bugs is judged from at least this many days, so a young one learns from the one before.
SHORTEST_CYCLE = 30.0


Obstacle = Literal[
    "no_bugs", "no_states", "no_closing_dates", "none_closed", "none_closed_lately", "no_arrivals"
]


class Kind(NamedTuple):
    """The bugs that a forecast is for."""

    matching: Array
    whole_cycle: bool = False
    """Whether new ones count though they are not found in the release."""


class Cycle(NamedTuple):
    """The bugs that are not counted, but whose like would stand against the release if filed today."""

    others: Array
    start: float


class OpenCounts:
    """Forecasts for the counted bugs, or for some of them. The rest of `tracker` helps to learn the rates.

    Masks run over `tracker`. `alike` is the counted bugs, and those that differ only in version or date.
    """

    def __init__(
        self,
        estimate: Estimate,
        tracker: History,
        counted: Array,
        alike: Array,
        horizon: float | None,
        cycle: Cycle | None = None,
    ) -> None:
        self.estimate, self.history, self.counted, self.alike = (
            estimate,
            tracker.only(counted),
            counted,
            alike,
        )
        self.calendar, self.now = estimate.calendar, tracker.now
        self.horizon = min(horizon or YEAR, LONGEST_HORIZON)
        self._found, self._cycle = tracker.found, cycle or Cycle(np.zeros_like(counted), 0.0)
        self._closings, self.has_states = Closings(tracker), not tracker.unknown.all()

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """Why nothing can be forecast."""
        history = self._closings.history
        if not history.found.size:
            return "no_bugs"
        if history.unknown.all():
            return "no_states"
        if history.undated.sum() > history.dated.sum():
            return "no_closing_dates"
        if not history.dated.any():
            return "none_closed"
        if not self._closings.learnable:
            return "none_closed_lately"
        return None if self._own_arrivals or self._cycle_arrivals else "no_arrivals"

    @property
    def nothing_closes(self) -> bool:
        """Whether the data shows that bugs are not being closed, and does not merely lack the dates."""
        return not (self._closings.learnable or self._closings.history.undated.any())

    @cached_property
    @quiet
    def _own_arrivals(self) -> Arrivals | None:
        outlook = self.estimate.outlook
        if outlook is None:
            return None
        arrivals = Arrivals.of(outlook, thinning=outlook.certain or self.estimate.improving)
        return arrivals if np.median(arrivals.expected(np.array([self.horizon]))) < MOST_NEW_BUGS else None

    @cached_property
    @quiet
    def _cycle_arrivals(self) -> Arrivals | None:
        found = self._found[self._in_cycle]
        start = max(min(self._cycle.start, self.now - SHORTEST_CYCLE), self._found.min(initial=self.now))
        if not found.size or start >= self.now:
            return None
        pattern = Pattern(Record.of_times(found[found >= start] - start, self.now - start), 1.0)
        return Arrivals.of(auto_outlook(pattern), thinning=pattern.growth > 0.5)

    @cached_property
    def _pooled(self) -> bool:
        """Whether the release's own bugs are too few to forecast apart from the rest of the cycle."""
        few = self.history.found.size < ENOUGH_FAILURES and self._cycle.others.any()
        return bool(few) or self._own_arrivals is None

    @cached_property
    def _in_cycle(self) -> Array:
        return np.asarray(self._cycle.others | (self.counted & self._pooled))

    def _arrivals(self, kind: Kind) -> Arrivals | None:
        """The release's own new bugs and the rest of the cycle's, each at its own rate and share."""
        streams = []
        if self._own_arrivals and not (kind.whole_cycle and self._pooled):
            streams.append((self._own_arrivals, self.alike if self._pooled else self.counted))
        if (kind.whole_cycle or not streams) and self._cycle_arrivals:
            streams.append((self._cycle_arrivals, self._in_cycle))
        parts = [
            each.part(shares(self._found[rows], kind.matching[rows], self.now)) for each, rows in streams
        ]
        return reduce(Arrivals.plus, parts) if parts else None

    def has_had(self, kind: Kind) -> bool:
        """Whether any such bug has been found in the release, or in its cycle where those count."""
        others = self._cycle.others & (self._found >= self._cycle.start) & kind.whole_cycle
        return bool((kind.matching & (self.counted | others)).any())

    def forecast(self, kind: Kind, ages: Array) -> OpenForecast | None:
        """`ages` are those of the open bugs to start from."""
        arrivals = None if self.obstacle else self._arrivals(kind)
        return OpenForecast(self._hazard(kind), ages, arrivals) if arrivals else None

    def without_closings(self, kind: Kind, ages: Array) -> OpenForecast | None:
        """The worst case, which needs no history of closings."""
        arrivals = self._arrivals(kind)
        return OpenForecast(NO_CLOSING, ages, arrivals) if arrivals else None

    def closing(self, kind: Kind, ages: Array, most: int) -> Passage | None:
        """Until at most `most` of the bugs that are open now still are. New ones play no part."""
        if self.obstacle not in (None, "no_arrivals"):
            return None
        return OpenForecast(self._hazard(kind), ages, NO_ARRIVALS).passage(most, 0.0, self.horizon)

    def _hazard(self, kind: Kind) -> Hazard:
        return self._closings.hazard(kind.matching & self.counted, kind.matching & self.alike)

    def time(self, passage: Passage, chance: float) -> float | None:
        days = passage.by(chance)
        return None if days is None else self.now + days

    def times(self, passage: Passage, level: float) -> Interval:
        lower, median, upper = (self.time(passage, each) for each in ((1 - level) / 2, 0.5, (1 + level) / 2))
        return lower, median, upper


def history_of(bugs: BugList, now: float) -> tuple[History, Array, Array]:
    """The file's bugs, those counted, and those alike. `now` is `as_of`, in days from the start."""
    history = History(
        now - (bugs.as_of - bugs.found) / DAY,
        np.where(np.isfinite(bugs.closed), now - (bugs.as_of - bugs.closed) / DAY, np.nan),
        bugs.state == State.OPEN,
        bugs.state == State.UNKNOWN,
        now,
    )
    # Of the bugs from before a pull's first day, the file has only those that were slow to close.
    return history.only(bugs.covered), bugs.counted[bugs.covered], bugs.in_tracker[bugs.covered]


def cycle_of(bugs: BugList, now: float) -> Cycle:
    start = now - (bugs.as_of - bugs.release.cycle_start) / DAY
    return Cycle((bugs.not_deferred & bugs.in_tracker & ~bugs.counted)[bugs.covered], start)
