"""The target's answer and the rules' as one: the verdict, the date that meets them all, and the deadline."""

import math
from typing import Any

from schemas.release import Deadline, ReleaseReply, TimeInterval
from service.answers.rules.judging import Judged, Setting, all_of
from service.answers.rules.open_bugs import LEVEL
from service.answers.rules.open_counts import HORIZON
from service.answers.rules.postponing import NO_TIME, postponed
from service.answers.steps.calendar import Calendar, percent

BEFORE_ANY = -math.inf


def settled(base: ReleaseReply, rules: list[Judged]) -> list[Judged]:
    """The rules on open bugs must also hold on the day that everything else is met."""
    times = [base.release_time, *(rule.last.time for rule in rules)]
    if None in times or base.verdict == "inconclusive":
        return rules
    return [rule.waiting_until(max(time for time in times if time is not None)) for rule in rules]


def combined(base: ReleaseReply, rules: list[Judged], setting: Setting, has_goal: bool) -> dict[str, Any]:
    """What the rules change in `base`. Without a goal, `base` says to release now and nothing else."""
    now, calendar = base.now, setting.calendar
    unknown = next((rule for rule in rules if rule.status == "unknown"), None)
    waiting = [rule for rule in rules if rule.status != "unknown" and rule.last.time != now]
    if not (unknown or waiting):
        if base.verdict != "release":
            return {}
        met = f"{_named(rules[0])} is met" if len(rules) == 1 else f"all {len(rules)} rules are met"
        return {"reason": f"{base.reason} {_sentence(met)}" if has_goal else f"Release now: {met}."}
    ship_now = _ship_now(base, setting) if has_goal else ""
    if not waiting:
        assert unknown is not None
        if base.verdict == "release":
            return NO_TIME | {"verdict": "inconclusive", "reason": _sentence(_unjudged(unknown)) + ship_now}
        reason = base.reason
        if base.verdict == "keep_testing" and base.release_time is not None:
            goal = "the target" if setting.question.target else "the cost"
            reason = (
                f"Keep testing: {goal} alone would take until {calendar.when(base.release_time)}.{ship_now}"
            )
        return NO_TIME | {"reason": f"{reason} {_sentence(_unjudged(unknown))}"}

    latest = max(waiting, key=lambda rule: (rule.last.time is None, rule.status == "failed", rule.last.time))
    if latest.last.time is not None:
        latest = max(waiting, key=lambda rule: rule.last.time or BEFORE_ANY)
    time, fields = latest.last.time, dict(NO_TIME)
    shown = latest.worst if latest.last.status == "unknown" else latest.last
    others = sum(rule.status == "failed" for rule in waiting if rule is not latest)
    also = f" {others} more rule{' is' if others == 1 else 's are'} not met." if others else ""
    state = "is not met" if shown.status == "failed" else "would not hold by then"
    problem = f"{_named(latest)} {state} ({shown.standing})"
    binds = time is None or (base.release_time is not None and time > base.release_time)
    if time is None:
        why = _unjudged(latest) if latest.last.status == "unknown" else latest.last.no_date
        reason = f"Keep testing: {problem}. No date can be given: {why}."
    elif unknown:
        reason = f"Keep testing: {problem}. No date can be given: {_unjudged(unknown)}."
    elif base.release_time is None or base.verdict == "inconclusive":
        return fields | {"verdict": "keep_testing", "reason": _also_fails(base, problem) + also}
    elif not binds:
        fields = {name: getattr(base, name) for name in NO_TIME}
        goal = "when total cost is lowest" if base.binding_constraint == "cost" else "to meet the target"
        reason = f"{_until(calendar, now, base.release_time)}, {goal}. For now, {problem}."
    elif later := _at(setting, now, time, has_goal):
        fields |= later
        cheapest = (
            ", the cheapest time that meets every rule" if later["binding_constraint"] == "cost" else ""
        )
        reason = f"{_until(calendar, now, later['release_time'])}{cheapest}: {problem}."
    else:
        reason = (
            f"Keep testing: {problem}. No time from {calendar.when(time)} on meets the rest of the policy."
        )
    if fields["release_time"] is not None:
        fields["release_time_interval"] = interval = _interval(
            base, waiting, fields["release_time"], calendar
        )
        if (
            interval
            and interval.median
            and fields["release_time"] - now >= 1.5 * (interval.median - now) >= 1
        ):
            reason += f" With average luck, {calendar.when(interval.median)} will do."
    return fields | {
        "verdict": "keep_testing",
        "reason": reason + also + ship_now,
        "binding_rule": latest.rule.name if binds else None,
    }


def _at(setting: Setting, now: float, time: float, has_goal: bool) -> dict[str, Any] | None:
    fields: dict[str, Any] | None = {"release_time": time, "binding_constraint": "reliability"}
    if has_goal:
        fields = postponed(setting.question, time, now + (setting.question.horizon or HORIZON))
    if fields is None:
        return None
    time = fields["release_time"]
    return fields | {"release_date": setting.calendar.date(time), "remaining_test_time": time - now}


def _interval(
    base: ReleaseReply, waiting: list[Judged], time: float, calendar: Calendar
) -> TimeInterval | None:
    """Each end is the latest of the target's and the rules'."""
    own = base.release_time_interval
    rows = [[own.lower, own.median, own.upper] if own else [base.release_time] * 3]
    rows += [limit.likely for rule in waiting for limit in rule.limits]
    lower, median, upper = (
        None if None in column else max(each for each in column if each is not None)
        for column in zip(*rows, strict=True)
    )
    if lower is None or lower == upper:
        return None
    lower, upper = min(lower, time), None if upper is None else max(upper, time)
    date = calendar.date
    return TimeInterval(
        level=LEVEL,
        lower=lower,
        median=median,
        upper=upper,
        lower_date=date(lower),
        median_date=date(median),
        upper_date=date(upper),
    )


def whole_deadline(
    own: Deadline, rules: list[Judged], setting: Setting, best_cost: float | None, has_target: bool
) -> Deadline:
    """`own` speaks of the target alone."""
    parts = [(_named(rule), rule.deadline_chance) for rule in rules]
    holds = [
        None if limit.deadline_chance is None else limit.deadline_chance >= setting.target.confidence
        for rule in rules
        for limit in rule.limits
    ]
    if has_target:
        parts, holds = [("the target", own.probability), *parts], [own.meets_target, *holds]
    chance, day = all_of([each for _, each in parts]), setting.calendar.when(own.time)
    known = [(each, name) for name, each in parts if each is not None]
    if chance is None:
        name = next(name for name, each in parts if each is None)
        reason = f"No chance can be given for {day}, since {name} cannot be forecast."
        if known and min(known)[0] < setting.target.confidence:
            reason += f" It is at most that of {min(known)[1]}, {percent(min(known)[0])}."
    elif len(parts) == 1:
        reason = f"The chance that {parts[0][0]} holds on {day} is {percent(chance)}."
    else:
        least, name = min(known)
        weakest = f"; the weakest part is {name}, at {percent(least)}" if least < 0.99 else ""
        reason = f"The chance that the whole policy holds on {day} is {percent(chance)}{weakest}."
    priced = own.expected_cost is not None and best_cost is not None
    return own.model_copy(
        update={
            "probability": chance,
            "meets_target": False if False in holds else None if None in holds else True,
            "extra_cost": (own.expected_cost or 0.0) - (best_cost or 0.0) if priced else None,
            "reason": reason,
        }
    )


def _named(rule: Judged) -> str:
    return f'the rule "{rule.rule.name}"'


def _unjudged(rule: Judged) -> str:
    why = next(limit.standing for limit in rule.limits if limit.status == "unknown")
    return f"{_named(rule)} cannot be judged: {why}, or remove that [[rules]] table from the policy"


def _also_fails(base: ReleaseReply, problem: str) -> str:
    if base.verdict == "inconclusive":
        return f"Keep testing: {problem}. {base.reason}"
    return f"{base.reason} Also, {problem}."


def _until(calendar: Calendar, now: float, time: float) -> str:
    return f"Keep testing until {calendar.when(time)} (another {calendar.span(time - now)})"


def _ship_now(base: ReleaseReply, setting: Setting) -> str:
    coming, target = base.if_released_now, setting.question.target
    if coming is None:
        return ""
    limit = f"; your limit is {target.max_failures:,}" if target else ""
    return (
        f" Ship now and expect about {coming.median:,} new bugs in {setting.calendar.span(coming.period)} "
        f"({coming.lower:,} to {coming.upper:,}){limit}."
    )


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
