"""When the gate should pass, and the planned day, in words."""

from service.decide.assessment import Assessment
from service.decide.checks.check import Check, Effect
from service.decide.checks.open_bugs import OpenCheck
from service.decide.checks.rules import RuleCheck
from service.decide.passing import Passing
from service.decide.shipping import Shipping
from service.estimate.calendar import figure
from service.wording.reasons import expected_bugs, what_is_counted

# Under this chance on its best day, the gate is not just unlikely to pass.
HOPELESS = 0.1


def for_passing(result: Assessment, odds: Passing) -> str:
    if result.verdict == "release":
        return "It passes now."
    if limits := _only_open_limits(result):
        these = "enough of these" if any(each.threshold for each in limits) else "these"
        return f"It passes as soon as {these} are closed{_at_the_usual_pace(result, odds)}."
    calendar = result.facts.estimate.calendar
    if odds.unknown:
        return f"No day can be given yet: {_why_unknown(odds.unknown)}."
    if odds.even_odds is None:
        outlook = "is unlikely to pass" if odds.best < HOPELESS else "has less than even odds of passing"
        why = f", as {_obstacle(result, odds.weakest)}" if odds.weakest else ""
        return f"At this pace it {outlook} on any one day of the next {calendar.span(odds.reach)}{why}."
    if odds.even_odds < result.facts.estimate.now + 1:
        return f"It is close, and could pass any day now{_beyond_even_odds(result, odds)}."
    return f"It should pass {_days(result, odds, odds.even_odds)}."


def _only_open_limits(result: Assessment) -> list[Check]:
    """The limits that fail, if fixes alone would meet them all."""
    failing = [
        limit for each in result.checks for limit in _limits(each) or (each,) if limit.status != "passed"
    ]
    return failing if all(isinstance(each, OpenCheck) for each in failing) else []


def _at_the_usual_pace(result: Assessment, odds: Passing) -> str:
    if odds.even_odds is not None:
        return f": at the team's usual pace, {_days(result, odds, odds.even_odds)}"
    return "" if odds.unknown else "; at the team's usual pace, no day has even odds, so it will take a push"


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
        return f", if {_named(odds.assumed)} is still met then"
    if odds.likely is None:
        return ", but no day is a safe bet"
    return f", and probably by {result.facts.estimate.calendar.when(odds.likely)}"


def for_deadline(
    result: Assessment, odds: Passing | None, time: float, then: Shipping, extra: float | None
) -> str:
    estimate = result.facts.estimate
    day = f"{'on' if estimate.calendar.start else 'at'} {estimate.calendar.when(time)}"
    parts = [_on_the_day(result, odds, day, time)]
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
            return f"{none} yet: {_why_unknown(odds.unknown)}."
        if odds.assumed:
            return f"{none}, as {_named(odds.assumed)} cannot be forecast."
        return f"{none}, as one fitted curve does not tell how far it may move."
    weakest, several = odds.weakest_on_deadline, bool(result.rules and result.facts.plan.has_goal)
    text = f"The chance of passing {day} is {_chance(odds.on_deadline)}"
    if result.verdict == "release" and weakest and odds.on_deadline < 1 - HOPELESS:
        return f"{text}: it passes today, but new bugs or changes may turn it red."
    if weakest and (several or len(result.rules) > 1) and odds.on_deadline < 1 - HOPELESS:
        return f"{text}; the main risk is {_named(weakest)}."
    return f"{text}."


def _chance(share: float) -> str:
    """It is good to about a tenth, so no finer figure is shown."""
    return "under 5%" if share < 0.05 else "over 95%" if share > 0.95 else f"about {5 * round(20 * share)}%"


def _why_unknown(check: Check) -> str:
    if Effect.CANNOT_JUDGE in (each.effect for each in (check, *_limits(check))):
        return (
            f"{_named(check)} cannot be judged"
            if isinstance(check, RuleCheck)
            else "there is too little to go on"
        )
    if isinstance(check, RuleCheck) and check.open_limit and check.open_limit.forecast is None:
        return f"nothing shows how soon the bugs of {_named(check)} will be closed"
    return "it is too early to tell when bugs will thin out"


def _limits(check: Check) -> tuple[Check, ...]:
    return check.limits if isinstance(check, RuleCheck) else ()


def _obstacle(result: Assessment, check: Check) -> str:
    if isinstance(check, RuleCheck):
        why = "new bugs come too fast" if check.new_limit_fails else "too many bugs are likely to be open"
        return f"{why} for {_named(check)}"
    if check.name == "cost":
        return "more testing is likely to go on paying"
    estimate = result.facts.estimate
    falling = estimate.improving or not estimate.from_data
    return "bugs are not thinning out fast enough" if falling else "bugs are not clearly thinning out"


def _named(check: Check) -> str:
    if isinstance(check, RuleCheck):
        return f'the rule "{check.rule.name}"'
    return "that more testing will still pay" if check.name == "cost" else "the target"
