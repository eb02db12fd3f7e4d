"""When the gate will be green: the chance that the same question, asked again on a later day, gives release.

Each check gives its own chance in each future, and they are joined within a future, since many bugs hold
back the target and the rules together. Only the replies that show the result work it out.
"""

import math
from dataclasses import dataclass

import numpy as np

from service.core.forecast.auto import UNDATED_DAYS
from service.core.numerics import Array, quiet
from service.decide.assessment import Assessment
from service.decide.checks.check import Check
from service.decide.checks.open_bugs import HOUR
from service.decide.checks.rules import met_by
from service.estimate.estimate import YEAR
from service.estimate.open_counts import LONGEST_HORIZON

EVEN_ODDS = 0.5
LIKELY = 0.9
STEPS = 48
# To a deadline beyond the horizon.
FURTHER_STEPS = 8
# Steps are even for about this many days, and then grow in proportion.
EVEN_DAYS = 2.0
# Without growth, luck may turn the gate within this many days. A later day would come from the prior.
WITHOUT_GROWTH = 60.0
SECOND = HOUR / 3600


@dataclass(frozen=True)
class Passing:
    """A time is None where the chance does not get that high within `reach`, or is not known."""

    even_odds: float | None = None
    likely: float | None = None
    on_deadline: float | None = None
    reach: float = 0.0
    # The highest chance on any one day, and the check that is the least likely to pass on that day.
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
        return Passing(now, now, settled, best=1.0)
    reach, times = _times(result)
    parts = [(check, check.chances_on(facts, times)) for check in result.checks]
    known = [(check, chances) for check, chances in parts if chances is not None]
    missing = max((check for check, each in parts if each is None), key=lambda c: c.effect, default=None)
    if missing and missing.status != "passed":
        return Passing(on_deadline=settled, unknown=missing)
    chances = _by_day(math.prod((each for _, each in known), start=np.ones((times.size, 1, 1))))
    chances[0] = ready

    def weakest(place: int) -> Check | None:
        return min(known, key=lambda part: _by_day(part[1])[place])[0] if known else None

    one_curve = facts.plan.has_goal and estimate.from_data and estimate.model.name != "auto"
    has_odds, within = not (missing or one_curve), times <= now + reach
    if has_odds and deadline is not None:
        settled = float(np.interp(deadline, times, chances))
    best = int(chances[within].argmax())
    return Passing(
        even_odds=_first(times[within], chances[within], EVEN_ODDS),
        likely=_first(times[within], chances[within], LIKELY) if has_odds or ready else None,
        on_deadline=settled,
        reach=reach,
        best=float(chances[best]),
        weakest=weakest(best or int(within.sum()) - 1),
        weakest_on_deadline=None if deadline is None else weakest(int(np.abs(times - deadline).argmin())),
        assumed=missing,
        one_curve=one_curve,
    )


def _by_day(chances: Array) -> Array:
    return np.asarray(chances.mean(axis=(1, 2)))


def _times(result: Assessment) -> tuple[float, Array]:
    """How far ahead a day may be named; and the times to ask at, from now to then or to the deadline."""
    estimate, plan = result.facts.estimate, result.facts.plan
    now = estimate.now
    day = 1.0 if estimate.calendar.start else (now or 1.0) / UNDATED_DAYS
    timing, certain = result.facts.timing, estimate.outlook is not None and estimate.outlook.certain
    reach = min(plan.horizon or YEAR * day, LONGEST_HORIZON * day)
    if certain and timing.time is not None:
        reach = max(reach, timing.time - now + day)
    ahead = EVEN_DAYS * day * np.expm1(np.linspace(0, np.log1p(reach / day / EVEN_DAYS), STEPS + 1))
    ahead[-1] = reach
    if plan.deadline is not None and plan.deadline > now + reach:
        ahead = np.append(ahead, np.geomspace(reach, plan.deadline - now, FURTHER_STEPS + 1)[1:])
    times = now + ahead
    if timing.no_date == "no_growth":
        reach = min(reach, WITHOUT_GROWTH * day)
    if certain:
        # On one curve a check turns at a known time, which a step must not blur.
        turns = np.array([timing.time or now, plan.deadline or now, *map(met_by, result.checks)])
        times = np.unique(
            np.clip(np.r_[times, turns - SECOND * day, turns, turns + SECOND * day], now, times[-1])
        )
    return reach, times


def _first(times: Array, chances: Array, wanted: float) -> float | None:
    """A gate that is red now is not green within the hour."""
    if not (reached := chances >= wanted).any():
        return None
    if not (index := int(reached.argmax())):
        return float(times[0])
    pair = slice(index - 1, index + 1)
    return max(float(np.interp(wanted, chances[pair], times[pair])) + 2 * SECOND, times[0].item() + HOUR)
