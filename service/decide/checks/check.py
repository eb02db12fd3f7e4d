"""What every check reads, and what it gives."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Literal

import numpy as np

from schemas.policy import Policy
from schemas.release import NewBugs, ReleaseRequest
from service.core.numerics import Array, Interval
from service.counting.bug_list import BugList
from service.counting.export import Export
from service.decide.plan import Plan
from service.decide.shipping import Shipping, if_released_now, shipping_on
from service.decide.timing import Timing, best_time
from service.estimate.estimate import Estimate
from service.estimate.open_counts import OpenCounts
from service.findings import Finding

EVEN_ODDS = 0.5
LIKELY = 0.9

Status = Literal["passed", "failed", "unknown"]


@dataclass(frozen=True)
class GateFacts:
    """What the gate knows beyond the question that it shares with /release."""

    policy: Policy
    export: Export
    question: ReleaseRequest
    counts: OpenCounts | None


@dataclass(frozen=True, eq=False)
class Facts:
    estimate: Estimate
    plan: Plan
    gate: GateFacts | None = None

    @cached_property
    def timing(self) -> Timing:
        """By the target and the costs alone."""
        return best_time(self.estimate, self.plan)

    @property
    def bugs(self) -> BugList | None:
        return self.gate.export.bugs if self.gate else None

    @cached_property
    def if_released_now(self) -> NewBugs | None:
        return if_released_now(self.estimate, self.plan, self.timing.support)

    @cached_property
    def on_deadline(self) -> Shipping | None:
        day = self.plan.deadline
        return None if day is None else shipping_on(self.estimate, self.plan, self.timing.support, day)


class Effect(IntEnum):
    """What a check does to the verdict. The highest decides."""

    ALLOWS = 0
    # Inconclusive in place of release. A date to keep testing until still stands.
    BARS_RELEASE = 1
    CANNOT_JUDGE = 2
    HOLDS_BACK = 3
    # Inconclusive, whatever the other checks say: the data cannot be trusted.
    VOIDS = 4


class OverLimit(Finding):
    """`actual` is on the wrong side of `threshold`."""


@dataclass(frozen=True)
class Wait:
    """When a check should be met, with the target's confidence. With no `time`, the release has no date."""

    time: float | None
    likely: Interval = (None, None, None)
    no_date: Finding | None = None


@dataclass(frozen=True)
class Check:
    name: str
    status: Status
    effect: Effect = Effect.ALLOWS
    # Why it does not pass. wording/causes.py has a clause for each kind.
    cause: Finding | None = None
    actual: float | None = None
    threshold: float | None = None
    wait: Wait | None = None
    # That each of its limits holds on the deadline. None for one that cannot be forecast.
    deadline_chances: tuple[float | None, ...] = ()

    @property
    def leaves_no_date(self) -> bool:
        """Whether it stops the release with nothing to wait for."""
        return self.effect != Effect.ALLOWS and self.wait is None

    def on_day(self, time: float) -> "Check":
        """The same check, for a release that other checks hold back until `time`."""
        return self

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        """That it passes when asked again, by time, replay and future. None if that cannot be forecast.

        Each replay of a future is one course of events through all the times, of which the first is now.
        """
        return np.ones((times.size, 1, 1)) if self.status == "passed" else None


def unjudged(name: str, cause: Finding, threshold: float | None) -> Check:
    """A limit that cannot be judged never passes, and has no date."""
    return Check(name, "unknown", Effect.CANNOT_JUDGE, cause, None, threshold, Wait(None), (None,))
