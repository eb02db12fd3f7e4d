"""What `auto` will make of the bugs still to be found, when it is asked again. See docs/dates.md.

Each future of testing is played out bug by bug, and the forecast is carried to each later day from the bugs
seen by then. Results have an axis for the days, one for the replays of a future, and one for the futures,
which are those of the open bugs. No seed is involved.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import special

from service.core.closings.counts import poisson_quantiles
from service.core.closings.futures import FUTURES, REPLAYS, Arrivals
from service.core.decision.field import Field, Goal
from service.core.forecast.releases.activity import MONTH
from service.core.forecast.releases.history import FieldForecast, count_by
from service.core.numerics import Array
from service.core.record import Record

# `auto` is too slow to run in every play. In its place, today's forecast is corrected by the bugs found over
# those expected, as a gamma prior is by a Poisson count. These constants were fitted to its answers.
# A bug's weight halves in this share of the record, and on dated data in at most this many days.
MEMORY = 0.13
LONGEST_MEMORY = 52.0
# The prior is worth this many bugs for each of today's that still has weight, and this many over the
# relative variance of the forecast.
PAST_WEIGHT = 1.36
FORECAST_WEIGHT = 0.6
# The powers of the forecast's fall and of the correction. A surprise moves the trend as well as the level.
TREND = 0.89
SURPRISE = 1.37
# The standard deviation of ln(rate) that no number of bugs removes, and the variance with one bug.
LEAST_SPREAD = 0.23
ONE_BUG = 0.7
# The standard deviation of the stand-in's error.
ERROR = 0.18
# How far a learnt field moves as past releases age: in ln(bugs), by the root of up to six months.
LESSONS = 0.04
LONGEST_LESSON = 6.0
TINY = 1e-30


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
            mean, spread = self._rate_seen
            then, error = self._anchored(mean + special.ndtri(goal.confidence) * spread + scale, today)
        else:
            levels = self._levels(learnt) + scale
            months = np.minimum(self._days / MONTH, LONGEST_LESSON)[:, None, None]
            then, error = today + levels - levels[0], LESSONS * np.sqrt(months)
        return _below(then, np.log(goal.allowance), error)

    def rate_within(self, most: float) -> Array:
        """The chance that the expected rate of failures is then found to be at most this."""
        mean, _ = self._rate_seen
        then, error = self._anchored(mean, mean[0])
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
        return clump * poisson_quantiles(means / clump, _uniforms(times.size - 1))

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
        """ln of the expected rate, and the spread of ln(rate), as the stand-in has them."""
        outlook, ahead, memory = self.field.outlook, self._ahead, self._memory
        rates = outlook.rate(self.field.exposure)
        mean = np.maximum(outlook.expected(rates), TINY)
        variance = (outlook.factors**2).mean(axis=1) @ (rates / mean) ** 2 / len(rates) - 1
        prior = PAST_WEIGHT * mean[0] * memory * np.exp(-ahead / memory)
        prior += FORECAST_WEIGHT / np.maximum(variance, TINY)
        since = ahead[:, None] - (ahead[:-1] + ahead[1:]) / 2
        weights = np.tril(np.exp(-np.abs(since) / memory[:, None]), -1)
        found = prior + self._found @ weights.T
        expected = prior + weights @ np.diff(outlook.expected(outlook.new_failures(self.field.times)))
        level = np.log(mean[0]) + TREND * np.log(mean / mean[0]) + SURPRISE * np.log(found / expected)
        # However little is known, a quantile of the rate is never more than a few times its mean.
        spread = np.sqrt(LEAST_SPREAD**2 + ONE_BUG / np.maximum(found, 1.0))
        return np.moveaxis(level, 2, 0), np.moveaxis(spread, 2, 0)

    def _anchored(self, stand_in: Array, today: Array) -> tuple[Array, Array]:
        """Today the stand-in's error is known. It gives way to a new one as today's failures lose weight."""
        kept = np.exp(-self._ahead / self._memory)[:, None, None]
        return stand_in + kept * (today - stand_in[0]), ERROR * np.sqrt(1 - kept**2)


def _below(logs: Array, limit: float, error: Array) -> Array:
    return np.asarray(np.nan_to_num(special.ndtr((limit - logs) / np.maximum(error, 1e-9))))


@cache
def _uniforms(steps: int) -> Array:
    """For each step, the same evenly spread numbers in an unrelated order."""
    size = REPLAYS * FUTURES
    scrambled = np.arange(1, size + 1)[:, None] ** 2 * np.cbrt(np.arange(steps) + np.pi) % 1
    return np.asarray((scrambled.argsort(axis=0) + 0.5) / size).reshape(REPLAYS, FUTURES, steps)
