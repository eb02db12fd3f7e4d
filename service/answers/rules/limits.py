"""One rule of the policy, judged: its limit on open bugs and its limit on new ones."""

from dataclasses import dataclass, field
from itertools import compress
from typing import Literal

import numpy as np

from schemas.data import Data, Tracker
from schemas.release import ReleaseReply
from service.answers.rules.open_bugs import EXPORT_STATES
from service.answers.rules.open_counts import OpenCounts
from service.answers.steps.calendar import Calendar, percent
from service.answers.steps.shipping import LEVEL
from service.answers.wording import reasons
from service.core.closings.forecast import OpenForecast
from service.core.numerics import Array
from service.ingest.bugs.bug_list import BugList

Status = Literal["passed", "failed", "unknown"]


@dataclass(frozen=True)
class Limit:
    """How one limit stands. Times are those of the data."""

    status: Status
    standing: str
    """A clause; for `unknown`, one that ends with the mend."""
    threshold: float | None = None
    actual: float | None = None
    time: float | None = None
    """By when it is met, with the target's confidence."""
    likely: list[float | None] = field(default_factory=lambda: [None] * 3)
    """When it will first be met: lower, median and upper."""
    no_date: str = ""
    """For a limit that must be waited for: why it has no `time`, if it has none."""
    deadline_chance: float | None = None


def _are(count: int) -> str:
    return "none is" if not count else "1 is" if count == 1 else f"{count:,} are"


class OpenLimit:
    """At most `most` of the counted bugs that match may be open, with those of `older_ages`."""

    def __init__(
        self, counts: OpenCounts, matching: Array, older_ages: Array, most: int, confidence: float
    ) -> None:
        history, chosen = counts.history, matching[counts.counted]
        self.counts, self.matching, self.most, self.confidence = counts, matching, most, confidence
        self.chosen = chosen
        self.ages = np.append(older_ages, history.now - history.found[chosen & history.open])
        self.open, self.unknown = self.ages.size, int((chosen & history.unknown).sum())
        self.told = not (self.unknown and history.unknown.all())
        # A bug that may be open stays so until the export says otherwise.
        self.room = most - self.unknown
        self._forecast: OpenForecast | None = None

    @property
    def forecast(self) -> OpenForecast | None:
        if self._forecast is None and self.room >= 0:
            self._forecast = self.counts.forecast(self.matching, self.ages)
        return self._forecast

    def judge(self, deadline: float | None) -> Limit:
        now, standing = self.counts.now, f"{_are(self.open)} open, and the limit is {self.most:,}"
        if not self.told:
            return Limit(
                "unknown", f"the export does not say which bugs are open. {EXPORT_STATES}", self.most
            )
        if self.room < self.open <= self.most:
            text = f"the export does not say whether {self.unknown:,} of its bugs are open. {EXPORT_STATES}"
            return Limit("unknown", text, self.most)
        chance = None if deadline is None else self._chance(deadline)
        if self.open <= self.room:
            return Limit("passed", standing, self.most, self.open, now, [now] * 3, deadline_chance=chance)
        time, likely, no_date = self._met_from(now)
        return Limit("failed", standing, self.most, self.open, time, likely, no_date, chance)

    def judge_again(self, earlier: Limit, time: float) -> Limit:
        """For a release that must wait until `time`, by when new bugs may well have broken the limit."""
        days = time - self.counts.now
        if not self.chosen.any() or self.forecast is None or self.forecast.within(self.room, days) >= 0.5:
            return earlier
        met, likely, no_date = self._met_from(time)
        standing = f"{earlier.standing}, but more are likely to be open on {self.counts.calendar.when(time)}"
        return Limit(
            earlier.status, standing, self.most, self.open, met, likely, no_date, earlier.deadline_chance
        )

    def _met_from(self, time: float) -> tuple[float | None, list[float | None], str]:
        counts, first = self.counts, time - self.counts.now
        if self.forecast is None:
            return None, [None] * 3, counts.obstacle or f"the state of {self.unknown:,} more is not known"
        if first >= counts.horizon:
            return None, [None] * 3, f"that is more than {counts.calendar.span(counts.horizon)} away"
        passage = self.forecast.passage(self.room, first, counts.horizon)
        likely = counts.times(passage, LEVEL)
        if likely[1] is None:
            return None, [None] * 3, self._with_mend("at the team's pace the limit is unlikely to be met")
        no_date = self._with_mend(
            f"the chance of meeting the limit within {counts.calendar.span(counts.horizon)} is only "
            f"{percent(float(passage.chances[-1]))}"
        )
        # A limit that fails today is not met today, however low the confidence.
        time_met = counts.time(passage, self.confidence)
        return time_met and max(time_met, counts.now + 1 / 24), likely, no_date

    def _with_mend(self, outlook: str) -> str:
        """Waiting will not do, so say what will."""
        if self.open <= self.room:
            return outlook
        age = self.counts.calendar.span(max(1, round(self.ages.max())))
        which, them = ("it", "it") if self.open == 1 else ("the oldest", "them")
        return f"{which} has been open for {age}, and {outlook}. Close or regrade {them}, or raise max_open"

    def _chance(self, deadline: float) -> float | None:
        days = deadline - self.counts.now
        if days <= 0:
            return float(self.open <= self.room)
        if self.forecast is not None:
            return self.forecast.within(self.room, days)
        worst = self.counts.without_closings(self.matching, self.ages) if self.open <= self.room else None
        chance = worst.within(self.room, days) if worst else 0.0
        return chance if chance >= self.confidence else None


def filtered(data: Data, bugs: BugList, matching: Array) -> Data:
    """The same stretch of the same version, with only the matching bugs."""
    chosen = matching[bugs.counted]
    changes: dict[str, object] = {
        "timestamps": list(compress(data.timestamps or (), chosen.tolist())),
        "other_bugs": (data.other_bugs or 0) + int((~chosen).sum()),
    }
    if data.tracker is not None:
        kept = matching[bugs.in_tracker]
        moved = np.where(kept, np.cumsum(kept) - 1, -1)
        positions = {name: moved[np.array(each, int)] for name, each in data.tracker.versions.items()}
        changes["tracker"] = Tracker.model_construct(
            timestamps=list(compress(data.tracker.timestamps, kept.tolist())),
            versions={name: each[each >= 0].tolist() for name, each in positions.items()},
        )
    return data.model_copy(update=changes)


def new_limit(reply: ReleaseReply, most: int, calendar: Calendar) -> Limit:
    """From the release answer for a rule's bugs."""
    coming, interval, time = reply.if_released_now, reply.release_time_interval, reply.release_time
    if reply.verdict == "inconclusive":
        why = reply.conditions[0].description.partition(": ")[2]
        return Limit("unknown", f"{why}. Test for longer, widen its filter, use max_open alone", most)
    passed = reply.verdict == "release"
    standing = "the rate of new bugs has no bound"
    if coming is not None:
        standing = f"expect {reasons.expected_bugs(coming, calendar)}, and the limit is {most:,}"
        if not passed and coming.median <= most and coming.passing_limit:
            standing += f" (a limit of {coming.passing_limit:,} would pass today)"
    return Limit(
        "passed" if passed else "failed",
        standing,
        most,
        coming.passing_limit if coming else None,
        time,
        [interval.lower, interval.median, interval.upper] if interval else [time] * 3,
        "" if passed else "new ones are not thinning out fast enough",
        reply.deadline.probability if reply.deadline else None,
    )
