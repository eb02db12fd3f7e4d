"""A rule's limit on open bugs."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from service.core.closings.forecast import OpenForecast, Passage
from service.core.numerics import Array
from service.decide.checks.check import Check, Effect, Facts, OverLimit, Wait, unjudged
from service.decide.shipping import LEVEL
from service.estimate.open_counts import Kind, Obstacle, OpenCounts
from service.findings import Finding

HOUR = 1 / 24


class StatesUnknown(Finding):
    """`count` is None where the export tells no state at all."""

    count: int | None


class MayLapse(Finding):
    """The limit is met before `time`, when the release could be, but probably not on that day."""

    time: float


class NoClosingForecast(Finding):
    """With no `obstacle`, the bugs of `unknown` state already break the limit."""

    obstacle: Obstacle | None
    unknown: int


class ClosingTooSlow(Finding):
    """`chance` is that of meeting the limit within `horizon` days; None if the release is later still."""

    horizon: float
    chance: float | None
    # In days, of the bugs that break the limit.
    ages: Array


class OpenLimit:
    """At most `most` issues may be open. Those of `ages` are, and new ones come as those of its `kind` do."""

    def __init__(
        self, counts: OpenCounts, kind: Kind, ages: Array, unknown: int, most: int, confidence: float
    ) -> None:
        self.counts, self.kind, self.most, self.confidence = counts, kind, most, confidence
        self.ages, self.open, self.unknown = ages, ages.size, unknown
        self.states_known = not unknown or counts.has_states
        # A bug that may be open stays so until the export says otherwise.
        self.room = most - self.unknown

    @cached_property
    def forecast(self) -> OpenForecast | None:
        return self.counts.forecast(self.kind, self.ages) if self.room >= 0 else None

    @cached_property
    def all_closed(self) -> Passage | None:
        """Of the issues that are open now."""
        return self.counts.closing(self.kind, self.ages, 0) if self.open else None

    @cached_property
    def enough_closed(self) -> Passage | None:
        """Of the same issues, where they break the limit, until they no longer do."""
        if not 0 <= self.room < self.open:
            return None
        return self.counts.closing(self.kind, self.ages, self.room) if self.room else self.all_closed

    def time(self, passage: Passage | None, chance: float) -> float | None:
        return self.counts.time(passage, chance) if passage else None

    def check(self, deadline: float | None) -> Check:
        if not self.states_known or self.room < self.open <= self.most:
            return unjudged("open", StatesUnknown(self.unknown if self.states_known else None), self.most)
        chances = (None if deadline is None else self._chance(deadline),)
        met = OpenCheck(
            "open", "passed", Effect.ALLOWS, None, self.open, self.most, None, chances, limit=self
        )
        if self.open <= self.room:
            return met
        wait = self.wait_from(self.counts.now)
        return replace(met, status="failed", effect=Effect.HOLDS_BACK, cause=OverLimit(), wait=wait)

    def wait_from(self, time: float) -> Wait:
        counts, first = self.counts, time - self.counts.now
        if self.forecast is None:
            return Wait(None, no_date=NoClosingForecast(counts.obstacle, self.unknown))
        ages = self.ages if self.open > self.room else self.ages[:0]
        if first >= counts.horizon:
            return Wait(None, no_date=ClosingTooSlow(counts.horizon, None, ages))
        passage = self.forecast.passage(self.room, first, counts.horizon)
        likely, met = counts.times(passage, LEVEL), counts.time(passage, self.confidence)
        if likely[1] is None or met is None:
            return Wait(None, no_date=ClosingTooSlow(counts.horizon, float(passage.chances[-1]), ages))
        # A limit that fails today is not met today, however low the confidence.
        return Wait(max(met, counts.now + HOUR), likely)

    def _chance(self, deadline: float) -> float | None:
        days = deadline - self.counts.now
        if days <= 0:
            return float(self.open <= self.room)
        if self.forecast is not None:
            return self.forecast.within(self.room, days)
        worst = self.counts.without_closings(self.kind, self.ages) if self.open <= self.room else None
        chance = worst.within(self.room, days) if worst else 0.0
        return chance if chance >= self.confidence else None


@dataclass(frozen=True)
class OpenCheck(Check):
    limit: OpenLimit = field(kw_only=True)

    def on_day(self, time: float) -> Check:
        """By then, new bugs may well have broken the limit."""
        limit, now = self.limit, self.limit.counts.now
        met = self.wait.time if self.wait else now
        if met is None or met >= time or not limit.counts.has_had(limit.kind) or limit.forecast is None:
            return self
        if limit.forecast.within(limit.room, time - now) >= 0.5:
            return self
        return replace(self, effect=Effect.HOLDS_BACK, cause=MayLapse(time), wait=limit.wait_from(time))

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        limit = self.limit
        if limit.forecast is None:
            return None
        # Rules with the same filter, in any release, meet the same new bugs.
        seed = int(np.flatnonzero(limit.kind.matching)[:1].sum())
        return np.asarray(limit.forecast.played(times - limit.counts.now, seed) <= limit.room, float)
