"""What `auto` will make of the bugs still to be found, when it is asked again. See docs/dates.md.

Each future of testing is played out bug by bug, and the forecast is carried to each later day from the bugs
seen by then. Results have an axis for the days, one for the replays of a future, and one for the futures,
which are those of the open bugs. No seed is involved.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import special

from service.core.closings.futures import FUTURES, Arrivals
from service.core.decision.field import Field, Goal
from service.core.forecast.releases.activity import MONTH
from service.core.forecast.releases.history import FieldForecast, count_by
from service.core.numerics import Array
from service.core.record import Record

REPLAYS = 4
# Past this mean, a normal distribution serves for a Poisson count.
LARGE = 12.0
# `auto` is too slow to run in every future, so its rate is stood in for by a weighted count. These were
# fitted to its answers. The half-life is this share of the record, and on dated data at most this many days.
MEMORY = 0.15
LONGEST_MEMORY = 60.0
# A rate below that of a longer memory is taken to have fallen further still, by this power of their ratio.
LONGER_MEMORY = 3.0
FALL = 1.15
# The standard deviation of ln(rate) that no number of bugs removes, and that of the stand-in's error.
LEAST_SPREAD = 0.31
ERROR = 0.18
# How far a learnt field moves as past releases age: in ln(bugs), by the root of up to six months.
LESSONS = 0.04
LONGEST_LESSON = 6.0
NODES = 101
# The column of `_uniforms` for the luck of the open bugs, past those of the steps.
LUCK = 100
# Below 1, so that a chance still moves smoothly from day to day.
MOST_SHARED = 0.9


@dataclass(frozen=True, eq=False)
class AskedAgain:
    """At each time of `field`, of which the first is now. `record` is what the outlook was drawn from."""

    field: Field
    record: Record
    day: float | None
    """The exposure in a day, if the record is dated."""

    def meets(self, goal: Goal) -> Array:
        """The chance that the goal is then found to hold."""
        field, learnt = self.field, self.field.learnt
        use, judged = field.in_use, field.judged_failures
        today = np.log(np.quantile(use.draws(judged[:, :1]), goal.confidence, method="inverted_cdf"))
        # From a rate to the failures that the goal is held against, which a life cycle changes with time.
        scale = np.log(use.expected(judged) / use.expected(use.rate(field.exposure)))[:, None, None]
        if learnt is None:
            centre, spread = self._rate_seen
            then, error = self._anchored(centre + special.ndtri(goal.confidence) * spread + scale, today)
        else:
            levels = self._levels(learnt) + scale
            months = np.minimum(self._days / MONTH, LONGEST_LESSON)[:, None, None]
            then, error = today + levels - levels[0], LESSONS * np.sqrt(months)
        return _below(then, np.log(goal.allowance), error)

    def rate_within(self, most: float) -> Array:
        """The chance that the expected rate of failures is then found to be at most this."""
        outlook, (centre, spread) = self.field.outlook, self._rate_seen
        today = np.log(outlook.expected(outlook.rate(self.field.exposure[:1])))
        then, error = self._anchored(centre + spread**2 / 2, today)
        return _below(then, np.log(most), error)

    @cached_property
    def _ahead(self) -> Array:
        return np.asarray(self.field.exposure - self.field.exposure[0])

    @property
    def _days(self) -> Array:
        return self._ahead / (self.day or 1.0)

    @cached_property
    def _found(self) -> Array:
        """By replay, future, and step from one time to the next."""
        outlook, times = self.field.outlook, self.field.times
        arrivals = Arrivals.of(outlook, thinning=True)
        means = np.maximum(np.diff(arrivals.expected(times - times[0]).T), 0.0)
        clump = max(arrivals.dispersion, 1.0)
        return clump * _poisson(means / clump, _uniforms(times.size - 1))

    def _levels(self, learnt: FieldForecast) -> Array:
        """Fixes follow the bugs found, as they have so far. Any beyond those go on at their present rate."""
        activity, version, days = learnt.activity, learnt.version, self._days
        found, fixed = (
            max(count_by(each, version.time).item(), 1e-9) for each in (version.found, version.fixed)
        )
        share = min(fixed / found, 1.0)
        other_fixes = activity.fixed * max(1 - found / fixed, 0.0) * np.diff(days) / MONTH
        return np.moveaxis(activity.later(days, self._found, share * self._found + other_fixes).level, 2, 0)

    @cached_property
    def _memory(self) -> Array:
        """For each time, the exposure in which a failure's weight falls to 1/e."""
        longest = LONGEST_MEMORY * self.day if self.day else np.inf
        return np.asarray(np.minimum(MEMORY * (self.record.end + self._ahead), longest) / np.log(2))

    @cached_property
    def _rate_seen(self) -> tuple[Array, Array]:
        """The centre and the spread of ln(rate), as the stand-in has them."""
        count, recent = self._weighted(self._memory)
        _, longer = self._weighted(LONGER_MEMORY * self._memory)
        return recent + FALL * np.minimum(recent - longer, 0.0), np.sqrt(LEAST_SPREAD**2 + 1 / count)

    def _weighted(self, memory: Array) -> tuple[Array, Array]:
        """The weighted count with Jeffreys's half a failure, and ln of its rate."""
        end, ahead = self.record.end, self._ahead
        ages = end * np.linspace(1, 0, NODES) ** 2
        past = np.exp(-(ages + ahead[:, None]) / memory[:, None]) @ self.record.shared_out(end - ages)
        since = ahead[:, None] - (ahead[:-1] + ahead[1:]) / 2
        weights = np.tril(np.exp(-np.abs(since) / memory[:, None]), -1)
        count = np.moveaxis(self._found @ weights.T + past + 0.5, 2, 0)
        return count, np.log(count / (memory * -np.expm1(-(end + ahead) / memory))[:, None, None])

    def _anchored(self, stand_in: Array, today: Array) -> tuple[Array, Array]:
        """Today the stand-in's error is known. It gives way to a new one as today's failures lose weight."""
        kept = np.exp(-self._ahead / self._memory)[:, None, None]
        return stand_in + kept * (today - stand_in[0]), ERROR * np.sqrt(1 - kept**2)


def in_step(chances: Array, share: float) -> Array:
    """From the chance that few of some bugs are open, by day and future, to that in each replay.

    They are this share of all bugs, so their count has a correlation of its root with the count of all.
    """
    tie = np.sqrt(min(share, MOST_SHARED))
    luck = special.ndtri(_uniforms(1, LUCK)[..., 0])
    return np.asarray(special.ndtr((special.ndtri(chances)[:, None] - tie * luck) / np.sqrt(1 - tie**2)))


def _below(logs: Array, limit: float, error: Array) -> Array:
    return np.asarray(np.nan_to_num(special.ndtr((limit - logs) / np.maximum(error, 1e-9))))


@cache
def _uniforms(steps: int, first: int = 0) -> Array:
    """For each step, the same evenly spread numbers in an unrelated order."""
    size = REPLAYS * FUTURES
    scrambled = np.arange(1, size + 1)[:, None] ** 2 * np.cbrt(first + np.arange(steps) + np.pi) % 1
    return np.asarray((scrambled.argsort(axis=0) + 0.5) / size).reshape(REPLAYS, FUTURES, steps)


def _poisson(means: Array, shares: Array) -> Array:
    """The quantiles."""
    small = np.minimum(means, LARGE)
    chance = below = np.exp(-small)
    counts = np.zeros(shares.shape)
    for count in range(1, int(3 * LARGE)):
        counts += shares > below
        chance = chance * small / count
        below = below + chance
    return np.where(means > LARGE, np.maximum(means + np.sqrt(means) * special.ndtri(shares), 0.0), counts)
