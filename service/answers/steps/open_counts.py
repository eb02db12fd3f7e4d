"""The open count, past and to come: what POST /backlog, `open_bugs` and the rules share."""

from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from schemas.backlog import Backlog, BacklogRow, Clearing, CountRange
from service.answers.steps.estimate import YEAR, Estimate
from service.answers.steps.evidence import ENOUGH_FAILURES
from service.answers.steps.timing import Interval
from service.answers.wording import clearing as words
from service.answers.wording.clearing import Obstacle
from service.core.closings.forecast import OpenForecast, Passage
from service.core.closings.futures import Arrivals, shares
from service.core.closings.hazard import NO_CLOSING, Closings
from service.core.closings.history import History
from service.core.forecast.auto import auto_outlook
from service.core.forecast.pattern import Pattern
from service.core.numerics import Array, quiet
from service.core.record import Record

LONGEST_HORIZON = 3650.0
MOST_NEW_BUGS = 1e9
PAST_ROWS = 56
FORECAST_ROWS = 24
# The rows of a longer record thin out before this many days ago.
RECENT = 365.0
SHORTEST_CURVE = 60.0
# A cycle's rate of bugs is judged from at least this many days, so a young one learns from the one before.
SHORTEST_CYCLE = 30.0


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
        self.estimate, self.history, self.counted, self._alike = (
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
            streams.append((self._own_arrivals, self._alike if self._pooled else self.counted))
        if (kind.whole_cycle or not streams) and self._cycle_arrivals:
            streams.append((self._cycle_arrivals, self._in_cycle))
        parts = [
            each.part(shares(self._found[rows], kind.matching[rows], self.now)) for each, rows in streams
        ]
        return reduce(Arrivals.plus, parts) if parts else None

    def share(self, kind: Kind) -> float:
        """Of the tracker's bugs."""
        return float(kind.matching[self._alike].mean()) if self._alike.any() else 1.0

    def has_had(self, kind: Kind) -> bool:
        """Whether any such bug has been found in the release, or in its cycle where those count."""
        others = self._cycle.others & (self._found >= self._cycle.start) & kind.whole_cycle
        return bool((kind.matching & (self.counted | others)).any())

    def forecast(self, kind: Kind, ages: Array) -> OpenForecast | None:
        """`ages` are those of the open bugs to start from."""
        return None if self.obstacle else self._forecast(kind, ages, closing=True)

    def without_closings(self, kind: Kind, ages: Array) -> OpenForecast | None:
        """The worst case, which needs no history of closings."""
        return self._forecast(kind, ages, closing=False)

    def _forecast(self, kind: Kind, ages: Array, closing: bool) -> OpenForecast | None:
        if (arrivals := self._arrivals(kind)) is None:
            return None
        chosen, alike = kind.matching & self.counted, kind.matching & self._alike
        return OpenForecast(self._closings.hazard(chosen, alike) if closing else NO_CLOSING, ages, arrivals)

    def backlog(self, period: float, level: float, times: Array | None = None) -> Backlog:
        history = self.history
        count, unknown = int(history.open.sum()), int(history.unknown.sum())
        states_known = not (unknown and history.unknown.all())
        forecast = self.forecast(Kind(self._alike), history.open_ages)
        clearing = self._clearing(forecast, count, unknown, level)
        closed = None
        if forecast or (states_known and not count):
            lower, median, upper = forecast.closed(period, level).tolist() if forecast else (0, 0, 0)
            closed = CountRange(lower=lower, median=median, upper=upper)
        if times is None:
            times = self._default_times(period, clearing) if forecast else self._past_times()
        rows = self._past_rows(times[times <= self.now], states_known)
        if forecast and (times > self.now).any():
            rows += self._forecast_rows(forecast, times[times > self.now], level)
        return Backlog(
            count=count if states_known else None,
            unknown=unknown,
            period=period,
            level=level,
            closed_in_period=closed,
            clearing=clearing,
            curve=rows,
        )

    def _clearing(self, forecast: OpenForecast | None, count: int, unknown: int, level: float) -> Clearing:
        if not count and not unknown:
            return Clearing(status="clear", reason=words.NONE_OPEN, probability=1.0)
        if self.obstacle or forecast is None:
            stuck = count and not (
                self._closings.learnable or self._closings.history.undated.any() or unknown
            )
            reason = words.no_clearing_forecast(self.obstacle, bool(stuck))
            return Clearing(status="not_clearing" if stuck else "unknown", reason=reason)
        if not count:
            return Clearing(status="unknown", reason=words.none_known_open(unknown))
        passage = forecast.passage(0, 0.0, self.horizon)
        chance, date = float(passage.chances[-1]), self.calendar.date
        lower, median, upper = self.times(passage, level)
        if lower is None or median is None:
            reason = words.not_clearing(chance, self.calendar.span(self.horizon))
            return Clearing(status="not_clearing", reason=reason, probability=chance)
        return Clearing(
            status="clearing",
            reason=words.clearing(self.calendar, lower, median, upper, self.horizon, unknown),
            probability=chance,
            lower=lower,
            median=median,
            upper=upper,
            lower_date=date(lower),
            median_date=date(median),
            upper_date=date(upper),
        )

    def time(self, passage: Passage, chance: float) -> float | None:
        days = passage.by(chance)
        return None if days is None else self.now + days

    def times(self, passage: Passage, level: float) -> Interval:
        lower, median, upper = (self.time(passage, each) for each in ((1 - level) / 2, 0.5, (1 + level) / 2))
        return lower, median, upper

    def _past_times(self) -> Array:
        older = np.linspace(0, self.now - RECENT, PAST_ROWS // 2, endpoint=False)[
            : PAST_ROWS * (self.now > 2 * RECENT)
        ]
        recent = np.linspace(self.now - RECENT if older.size else 0, self.now, PAST_ROWS - older.size)
        return np.unique(np.append(older, recent))

    def _default_times(self, period: float, clearing: Clearing) -> Array:
        cleared = clearing.upper or clearing.median or self.now
        reach = min(self.horizon, max(period, SHORTEST_CURVE, cleared - self.now))
        return np.append(self._past_times(), self.now + np.linspace(0, reach, FORECAST_ROWS + 1)[1:])

    def _past_rows(self, times: Array, states_known: bool) -> list[BacklogRow]:
        rows = []
        for time, found, closed, unsure in zip(
            times.tolist(), *(each.tolist() for each in self.history.totals(times)), strict=True
        ):
            least = found - closed - unsure
            known = states_known and 2 * unsure <= found
            rows.append(
                BacklogRow(
                    time=time,
                    date=self.calendar.date(time),
                    forecast=False,
                    found=found,
                    closed=closed if known else None,
                    open=least if known else None,
                    open_lower=least if states_known else None,
                    open_upper=least + unsure if states_known else None,
                )
            )
        return rows

    def _forecast_rows(self, forecast: OpenForecast, times: Array, level: float) -> list[BacklogRow]:
        found, closed, unsure = (each.item() for each in self.history.totals(np.array([self.now])))
        days = times - self.now
        columns = np.vstack([forecast.flow(days), forecast.open(days, level)])
        return [
            BacklogRow(
                time=time,
                date=self.calendar.date(time),
                forecast=True,
                found=found + new,
                closed=closed + closings,
                open=median,
                open_lower=lower,
                open_upper=upper + unsure,
            )
            for time, (new, closings, lower, median, upper) in zip(
                times.tolist(), columns.T.tolist(), strict=True
            )
        ]
