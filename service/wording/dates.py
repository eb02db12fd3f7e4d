"""When the gate should pass, and the planned day, in words."""

import numpy as np

from service.decide.assessment import Assessment
from service.decide.checks.check import EVEN_ODDS, LIKELY, Check, Effect
from service.decide.checks.new_bugs import NewCheck
from service.decide.checks.open_bugs import HOUR, OpenCheck
from service.decide.checks.rules import RuleCheck
from service.decide.passing import Passing
from service.decide.shipping import Shipping
from service.estimate.calendar import figure
from service.wording.checks import at_the_usual_pace
from service.wording.open_bugs import keys
from service.wording.phrases import sentence
from service.wording.reasons import expected_bugs, what_is_counted
from service.wording.verdict import name_of

# Under this chance of any green day, the gate is not just unlikely to pass.
HOPELESS = 0.1
# The chances are good to about this much.
ACCURACY = 0.1
MOST_STEPS = 4


def for_passing(result: Assessment, odds: Passing) -> str:
    if result.verdict == "release":
        return "It passes now."
    if odds.even_odds is None:
        return " ".join(filter(None, [_closings(result), _no_day(result, odds)]))
    if limits := _only_open_limits(result):
        these = "enough of these" if any(each.threshold for each in limits) else "these"
        others = ", here and in the others in flight" if result.held[1:] else ""
        return (
            f"It passes once {these}, and any new ones, are closed{others}: at your usual pace, "
            f"{_days(result, odds, odds.even_odds)}."
        )
    if odds.even_odds < result.facts.estimate.now + 1:
        return f"It is close, and could pass any day now{_beyond_even_odds(result, odds)}."
    others = ", with the others in flight," if result.held[1:] else ""
    return f"It should first pass{others} {_days(result, odds, odds.even_odds)}."


def _no_day(result: Assessment, odds: Passing) -> str:
    if odds.unknown:
        return f"No day can be given yet for the gate: {_why_unknown(result, odds.unknown)}."
    outlook = "is unlikely to pass" if odds.best < HOPELESS else "has less than even odds of passing"
    if result.facts.estimate.now + odds.reach >= (result.facts.plan.support.life_cycle or np.inf) - HOUR:
        return f"The gate {outlook} before the life cycle ends."
    why = f", as {_obstacle(result, odds.weakest)}" if odds.weakest else ""
    return f"The gate {outlook} in the next {result.facts.estimate.calendar.span(odds.reach)}{why}."


def _closings(result: Assessment) -> str:
    """Of the rule whose issues take the longest."""
    over = [(rule, limit) for rule in result.rules if (limit := rule.open_limit) and limit.enough_closed]
    if not over:
        return ""
    rule, limit = max(over, key=lambda each: each[1].time(each[1].enough_closed, EVEN_ODDS) or np.inf)
    pace = at_the_usual_pace(limit, f' under "{rule.rule.name}"' if over[1:] else "")
    return pace and sentence(pace)


def _only_open_limits(result: Assessment) -> list[Check]:
    """The limits that fail, if fixes alone would meet them all."""
    checks = [check for each in result.held for check in each.checks]
    failing = [limit for each in checks for limit in _limits(each) or (each,) if limit.status != "passed"]
    return failing if all(isinstance(each, OpenCheck) for each in failing) else []


def _days(result: Assessment, odds: Passing, even_odds: float) -> str:
    when = result.facts.estimate.calendar.when
    if odds.likely is not None and when(odds.likely) == when(even_odds):
        return f"on {when(even_odds)}"
    return (
        f"around {when(even_odds)}{'' if odds.one_curve else ' (even odds)'}{_beyond_even_odds(result, odds)}"
    )


def _beyond_even_odds(result: Assessment, odds: Passing) -> str:
    if odds.one_curve:
        return ", if bugs keep to the fitted curve"
    if odds.assumed:
        return f", if {_named(result, odds.assumed)} is still met then"
    if odds.likely is None:
        return ", but it could take much longer"
    return f", and probably by {result.facts.estimate.calendar.when(odds.likely)}"


def for_deadline(
    result: Assessment, odds: Passing | None, time: float, then: Shipping, extra: float | None
) -> str:
    estimate = result.facts.estimate
    day = f"{'on' if estimate.calendar.start else 'at'} {estimate.calendar.when(time)}"
    parts = [_on_the_day(result, odds, day, time)]
    if result.verdict == "keep_testing" and odds and time > estimate.now:
        parts += filter(None, [_what_it_takes(result, odds)])
    if then.new_bugs:
        cost = ""
        if extra:
            amount = f"{figure(abs(extra))} {'more' if extra > 0 else 'less'}"
            cost = f"; that day costs {amount} than the advised time"
        # Where bugs are not thinning out, the forecast for that day is today's.
        moves = estimate.improving or estimate.required_outlook().certain
        when = "then" if moves and time > estimate.now else "now"
        coming = expected_bugs(then.new_bugs, estimate.calendar, what_is_counted(result.facts.timing))
        parts.append(f"Ship {when} and expect {coming}{cost}.")
    return " ".join(parts)


def _on_the_day(result: Assessment, odds: Passing | None, day: str, time: float) -> str:
    none = f"No chance of passing {day} can be given"
    if odds is None:
        return f"{none}, as the release cannot be judged."
    if time == result.facts.estimate.now:
        state = "is here" if result.facts.plan.deadline_passed is None else "has passed"
        return f"The planned day {state}, and the gate {'passes' if odds.on_deadline else 'does not pass'}."
    if odds.on_deadline is None:
        if odds.unknown:
            return f"{none} yet: {_why_unknown(result, odds.unknown)}."
        if odds.assumed:
            return f"{none}, as {_named(result, odds.assumed)} cannot be forecast."
        return f"{none}, as one fitted curve does not tell how far it may move."
    weakest, by_then = odds.weakest_on_deadline, odds.by_deadline or 0.0
    text = f"The chance of passing {day} is {_chance(odds.on_deadline)}"
    if not weakest or odds.on_deadline >= LIKELY:
        return f"{text}."
    if result.verdict == "release":
        return f"{text}: it passes today, but new bugs or changes may turn it red."
    if by_then - odds.on_deadline >= ACCURACY or odds.on_deadline < EVEN_ODDS - ACCURACY / 4 < by_then:
        text += f", but {_chance(by_then)} on some day by then, as new bugs can turn a green gate red again"
    several = len(result.rules) + result.facts.plan.has_goal > 1 or result.held[1:]
    return f"{text}; the main risk is {_named(result, weakest)}." if several else f"{text}."


def _what_it_takes(result: Assessment, odds: Passing) -> str:
    chance, steps = odds.by_deadline or 0.0, _to_close(result)
    steps += _to_accept(result) if chance < LIKELY else []
    if steps:
        return f"To make it{' safely' * (chance >= EVEN_ODDS)}, {'; '.join(steps[:MOST_STEPS])}."
    if odds.unknown or odds.by_deadline is None or chance >= LIKELY:
        return ""
    return f"To make it, bugs must thin out {'as' if chance >= EVEN_ODDS else 'faster than'} forecast."


def _to_close(result: Assessment) -> list[str]:
    """Rules may count the same issues, so of those that allow a choice only the most demanding is named."""
    over = [
        (rule, rule.tally.counted, limit)
        for each in result.held
        for rule in each.rules
        if rule.tally and (limit := rule.open_limit) and limit.open > limit.most
    ]
    if not over or result.facts.bugs is None:
        return []
    must = np.logical_or.reduce([rows & (not limit.most) for _, rows, limit in over])
    parts = [keys(result.facts.bugs, must)] if must.any() else []
    excesses = [(int((rows & ~must).sum()) - limit.most, rule) for rule, rows, limit in over]
    excess, rule = max(excesses, key=lambda each: each[0])
    if excess > 0:
        least = "at least " * (sum(each > 0 for each, _ in excesses) > 1)
        parts.append(f"{least}{excess:,} {'more ' * bool(must.any())}under {_named(result, rule)}")
    return [f"close {' and '.join(parts)} by then, and keep up with new ones"]


def _to_accept(result: Assessment) -> list[str]:
    """What would have to give. The releases in flight share one policy, so each limit is named once."""
    goal, deadline, steps = result.facts.plan.goal, result.facts.plan.deadline or 0.0, []
    then = (each.facts.on_deadline and each.facts.on_deadline.new_bugs for each in result.held)
    needed = max((each.passing_limit or 0 for each in then if each), default=0)
    if goal and needed > goal.max_failures:
        steps.append(f"raise the limit on new bugs from {goal.max_failures:,} to at least {needed:,}")
    steps += dict.fromkeys(
        f'raise the limit on new bugs of the rule "{rule.rule.name}"'
        for each in result.held
        for rule in each.rules
        for limit in rule.limits
        if isinstance(limit, NewCheck) and limit.status == "failed" and (own := limit.timing.plan.goal)
        if any((chance or 0.0) < own.confidence for chance in limit.deadline_chances)
    )
    pays = any(each.name == "cost" and each.effect == Effect.HOLDS_BACK for each in result.checks)
    if pays and (result.facts.timing.cost_time or np.inf) > deadline:
        steps.append("accept that more testing may still pay")
    return steps


def _chance(share: float) -> str:
    """It is good to about a tenth, so no finer figure is shown."""
    return "under 5%" if share < 0.05 else "over 95%" if share > 0.95 else f"about {5 * round(20 * share)}%"


def _why_unknown(result: Assessment, check: Check) -> str:
    release = _owner(result, check)
    if release.verdict == "inconclusive":
        return f"{_release(release)} cannot be judged"
    if Effect.CANNOT_JUDGE in (each.effect for each in (check, *_limits(check))):
        if isinstance(check, RuleCheck):
            return f"{_named(result, check)} cannot be judged"
        return f"there is too little to go on{_where(result, check)}"
    if isinstance(check, RuleCheck) and check.open_limit and check.open_limit.forecast is None:
        what = "new bugs will come under" if check.open_limit.enough_closed else "bugs will be closed under"
        return f"nothing shows how fast {what} {_named(result, check)}"
    return f"it is too early to tell when bugs will thin out{_where(result, check)}"


def _limits(check: Check) -> tuple[Check, ...]:
    return check.limits if isinstance(check, RuleCheck) else ()


def _obstacle(result: Assessment, check: Check) -> str:
    if isinstance(check, RuleCheck):
        limit, why = check.open_limit, "new bugs are likely to come faster than they are closed"
        if check.new_limit_fails:
            why = "new bugs come too fast"
        elif limit and limit.enough_closed and limit.time(limit.enough_closed, EVEN_ODDS) is None:
            why = "bugs like these are closed too slowly"
        return f"{why} for {_named(result, check)}"
    if check.name == "cost":
        return f"more testing is likely to go on paying{_where(result, check)}"
    estimate = _owner(result, check).facts.estimate
    falling = estimate.improving or not estimate.from_data
    why = "bugs are not thinning out fast enough" if falling else "bugs are not clearly thinning out"
    return why + _where(result, check)


def _named(result: Assessment, check: Check) -> str:
    name = "that more testing will still pay" if check.name == "cost" else "the target"
    return (f'the rule "{check.rule.name}"' if isinstance(check, RuleCheck) else name) + _where(result, check)


def _where(result: Assessment, check: Check) -> str:
    release = _owner(result, check)
    return "" if release is result else f" in {_release(release)}"


def _owner(result: Assessment, check: Check) -> Assessment:
    return next(each for each in result.held if any(own is check for own in each.checks))


def _release(release: Assessment) -> str:
    return name_of(release) or "the next release"
