"""When the gate will first be green, if the same question is asked again each day.

Each check gives its own chance in each play of a future, and they are joined within a play, since many bugs
hold back the target and the rules together. Only the replies that show the result work it out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from service.core.forecast.auto import UNDATED_DAYS
from service.core.numerics import Array, quiet
from service.decide.assessment import Assessment
from service.decide.checks.check import EVEN_ODDS, LIKELY, Check
from service.decide.checks.open_bugs import HOUR
from service.decide.checks.rules import met_by
from service.estimate.estimate import YEAR, Estimate
from service.estimate.open_counts import LONGEST_HORIZON

# The gate is asked daily for this many days, and then at steps that grow by this share.
DAILY, GROWTH = 60, 0.06
# To a deadline beyond the horizon.
FURTHER_STEPS = 8
# Without growth, luck may turn the gate within this many days. A later day would come from the prior.
WITHOUT_GROWTH = 60.0
SECOND = HOUR / 3600


@dataclass(frozen=True)
class Passing:
    """The times by which the gate has been green. None where that is beyond `reach`, or is not known."""

    even_odds: float | None = None
    likely: float | None = None
    # The chance that it is green on that very day, and that it has been on some day by then.
    on_deadline: float | None = None
    by_deadline: float | None = None
    reach: float = 0.0
    # The chance that it has been green within `reach`, and the check that is the least often met.
    best: float = 0.0
    weakest: Check | None = None
    # The same check, for the deadline.
    weakest_on_deadline: Check | None = None
    # It holds the release back, and nothing shows for how long.
    unknown: Check | None = None
    # It passes today, and cannot be forecast. The days hold only if it still passes then.
    assumed: Check | None = None
    # The days rest on one fitted curve, which tells nothing of how it will move.
    one_curve: bool = False


@quiet
def passing(result: Assessment) -> Passing | None:
    """None where the verdict is inconclusive: there is nothing to wait for."""
    if result.verdict == "inconclusive":
        return None
    facts, ready = result.facts, result.verdict == "release"
    estimate, deadline, now = facts.estimate, facts.plan.deadline, facts.estimate.now
    settled = float(ready) if deadline == now else None
    if ready and deadline in (None, now):
        return Passing(now, now, settled, settled, best=1.0)
    reach, ahead = min(map(_reach, result.held)), _days_ahead(result)
    times, within = now + ahead, ahead <= reach
    parts = [
        (check, check.chances_on(each.facts, each.facts.estimate.now + ahead))
        for each in result.held
        for check in each.checks
    ]
    known = [(check, chances) for check, chances in parts if chances is not None]
    missing = max((check for check, each in parts if each is None), key=lambda c: c.effect, default=None)
    if missing and missing.status != "passed":
        return Passing(on_deadline=settled, by_deadline=settled, unknown=missing)
    green = math.prod((each for _, each in known), start=np.ones((times.size, 1, 1)))
    green[0] = ready
    on_day, by_day = _mean(green), np.minimum(_mean(_so_far(green)), _enough_closed(result, ahead))

    def weakest(share: Callable[[Array], float]) -> Check | None:
        return min(known, key=lambda part: share(part[1]))[0] if known else None

    def at_deadline(chances: Array) -> float:
        return float(np.interp(deadline or now, times, chances))

    one_curve = facts.plan.has_goal and estimate.from_data and estimate.model.name != "auto"
    has_odds = not (missing or one_curve)
    forecast = has_odds and deadline is not None
    return Passing(
        even_odds=_first(times[within], by_day[within], EVEN_ODDS),
        likely=_first(times[within], by_day[within], LIKELY) if has_odds or ready else None,
        on_deadline=at_deadline(np.minimum(on_day, by_day)) if forecast else settled,
        by_deadline=at_deadline(by_day) if forecast else settled,
        reach=reach,
        best=float(by_day[within][-1]),
        weakest=weakest(lambda chances: float(chances[within].mean())),
        weakest_on_deadline=None if deadline is None else weakest(lambda each: at_deadline(_mean(each))),
        assumed=missing,
        one_curve=one_curve,
    )


def _mean(chances: Array) -> Array:
    return np.asarray(chances.mean(axis=(1, 2)))


def _so_far(chances: Array) -> Array:
    """What is left to chance within a play is an error that lasts, so its best day decides."""
    return np.asarray(np.maximum.accumulate(chances, axis=0))


def _enough_closed(result: Assessment, ahead: Array) -> Array:
    """An exact bound on the plays' chance, so that their noise never puts a day before a rule's own."""
    limits = [rule.open_limit for each in result.held for rule in each.rules if rule.open_limit]
    passages = filter(None, (limit.enough_closed for limit in limits))
    bounds = [np.interp(ahead, each.days, each.chances, right=1.0) for each in passages]
    return np.asarray(np.min([np.ones(ahead.size), *bounds], axis=0))


def _day(estimate: Estimate) -> float:
    return 1.0 if estimate.calendar.start else (estimate.now or 1.0) / UNDATED_DAYS


def _horizon(result: Assessment) -> float:
    estimate, timing, day = result.facts.estimate, result.facts.timing, _day(result.facts.estimate)
    horizon = min(result.facts.plan.horizon or YEAR * day, LONGEST_HORIZON * day)
    if estimate.outlook and estimate.outlook.certain and timing.time is not None:
        horizon = max(horizon, timing.time - estimate.now + day)
    return min(horizon, (timing.support.life_cycle or np.inf) - estimate.now)


def _reach(result: Assessment) -> float:
    """How far ahead a day may be named."""
    if result.facts.timing.no_date == "no_growth":
        return min(_horizon(result), WITHOUT_GROWTH * _day(result.facts.estimate))
    return _horizon(result)


def _days_ahead(result: Assessment) -> Array:
    """When to ask, counted from now: up to the horizon, or to the deadline."""
    estimate, deadline = result.facts.estimate, result.facts.plan.deadline
    now, day, last = estimate.now, _day(estimate), max(map(_horizon, result.held))
    later = DAILY * np.exp(np.arange(0, np.log(max(last / day / DAILY, 1.0)), GROWTH))
    ahead = day * np.append(np.arange(DAILY), later)
    ahead = np.append(ahead[ahead < last], last)
    if deadline is not None and deadline > now + last:
        ahead = np.append(ahead, np.geomspace(last, deadline - now, FURTHER_STEPS + 1)[1:])
    if not (estimate.outlook and estimate.outlook.certain):
        return np.asarray(ahead)
    # On one curve a check turns at a known time, which a step must not blur.
    turns = np.array([result.facts.timing.time or now, deadline or now, *map(met_by, result.checks)]) - now
    return np.unique(np.clip(np.r_[ahead, turns - SECOND * day, turns, turns + SECOND * day], 0, ahead[-1]))


def _first(times: Array, chances: Array, wanted: float) -> float | None:
    """A gate that is red now is not green within the hour."""
    if not (reached := chances >= wanted).any():
        return None
    if not (index := int(reached.argmax())):
        return float(times[0])
    pair = slice(index - 1, index + 1)
    return max(float(np.interp(wanted, chances[pair], times[pair])) + 2 * SECOND, times[0].item() + HOUR)
