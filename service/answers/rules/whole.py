"""The target's answer and the rules' as one verdict, with the date that meets them all."""

import math
from typing import Any

from schemas.release import ReleaseReply, TimeInterval
from service.answers.release import release_for
from service.answers.rules.judging import Judged, Setting
from service.answers.steps.calendar import Calendar
from service.answers.steps.shipping import LEVEL
from service.answers.wording import reasons

# The fields that belong to the release time.
NO_TIME: dict[str, Any] = dict.fromkeys(
    (
        "release_time",
        "release_date",
        "remaining_test_time",
        "binding_constraint",
        "expected_cost",
        "cost_terms",
        "reliability",
        "release_time_interval",
    )
)


def settled(base: ReleaseReply, rules: list[Judged]) -> list[Judged]:
    """The rules on open bugs must also hold on the day that everything else is met."""
    times = [base.release_time, *(rule.last.time for rule in rules)]
    if None in times or base.verdict == "inconclusive":
        return rules
    latest = max(time for time in times if time is not None)
    return [rule.waiting_until(latest) for rule in rules]


def combined(base: ReleaseReply, rules: list[Judged], setting: Setting) -> dict[str, Any]:
    """What the rules change in `base`, the answer without them."""
    coming, target = base.if_released_now, setting.question.target
    lead = ""
    if coming is not None:
        lead = f"{reasons.ship_now(coming, target.max_failures if target else None, setting.calendar)} "
    unknown = next((rule for rule in rules if rule.status == "unknown"), None)
    waiting = [rule for rule in rules if rule.status != "unknown" and rule.last.time != base.now]
    own = base.reason.removeprefix(lead)
    if waiting:
        fields = _held_back(base, own, waiting, unknown, setting)
    elif unknown:
        fields = _not_judged(base, own, unknown, setting)
    elif base.verdict == "release":
        met = f"{rules[0].named} is met" if len(rules) == 1 else f"all {len(rules)} rules are met"
        fields = {"reason": f"{own} {_sentence(met)}" if own else f"Release now: {met}."}
    else:
        return {}
    return fields | {"reason": lead + fields["reason"]}


def _not_judged(base: ReleaseReply, own: str, rule: Judged, setting: Setting) -> dict[str, Any]:
    if base.verdict == "release":
        return NO_TIME | {"verdict": "inconclusive", "reason": _sentence(rule.unjudged)}
    if base.verdict == "keep_testing" and base.release_time is not None:
        goal = "the target" if base.binding_constraint == "reliability" else "the lowest cost"
        own = f"Keep testing: {goal} alone would take until {setting.calendar.when(base.release_time)}."
    return NO_TIME | {"reason": f"{own} {_sentence(rule.unjudged)}"}


def _held_back(
    base: ReleaseReply, own: str, waiting: list[Judged], unknown: Judged | None, setting: Setting
) -> dict[str, Any]:
    """Some rule fails now, or is likely to by the release."""
    latest = max(waiting, key=lambda rule: (rule.last.time or math.inf, rule.status == "failed"))
    time, study = latest.last.time, setting.study
    shown = latest.worst if latest.last.status == "unknown" else latest.last
    state = "is not met" if shown.status == "failed" else "may not hold for long"
    problem = f"{latest.named} {state}: {shown.standing}"
    fields: dict[str, Any] = NO_TIME | {"verdict": "keep_testing", "binding_rule": latest.rule.name}
    if time is None:
        why = latest.unjudged if latest.last.status == "unknown" else latest.last.no_date
        reason = f"Keep testing, as {problem}. No date can be given: {why}."
    elif unknown:
        fields["binding_rule"] = None
        reason = f"Keep testing, as {problem}. No date can be given: {unknown.unjudged}."
    elif base.verdict == "inconclusive":
        fields["binding_rule"], reason = None, f"Keep testing, as {problem}. {own}"
    elif base.release_time is None:
        fields["binding_rule"], reason = None, f"{own} Also, {problem}."
    elif time <= base.release_time:
        fields |= {name: getattr(base, name) for name in NO_TIME} | {"binding_rule": None}
        goal = ", when total cost is lowest" if base.binding_constraint == "cost" else " to meet the target"
        reason = f"Keep testing until {reasons.until(study, base.release_time)}{goal}. Today {problem}."
    elif later := _not_before(time, setting):
        fields |= later
        cheapest = ", the cheapest time from when every rule is met" * (later["binding_constraint"] == "cost")
        reason = f"Keep testing until {reasons.until(study, later['release_time'])}{cheapest}, as {problem}."
    else:
        day = setting.calendar.when(time)
        reason = f"Keep testing, as {problem}. No time from {day} on suits the rest of the policy."
    if (advised := fields["release_time"]) is not None:
        fields["release_time_interval"] = interval = _interval(base, waiting, advised, setting.calendar)
        if interval and interval.median and advised - base.now >= 1.5 * (interval.median - base.now) >= 1:
            reason += f" With average luck, {setting.calendar.when(interval.median)} will do."
        if (
            fields["binding_rule"]
            and latest.open_limit
            and shown is latest.limits[0]
            and shown.status == "failed"
        ):
            reason += " Closing its bugs sooner brings the date forward."
    if advised is None and own not in reason and _misses_target(base):
        reason += " The target is not met either."
    if others := sum(rule.status == "failed" for rule in waiting if rule is not latest):
        reason += f" {others} more rule{' is' if others == 1 else 's are'} not met."
    return fields | {"reason": reason}


def _misses_target(base: ReleaseReply) -> bool:
    return any(
        each.name in ("confidence", "reliability") and each.status == "failed" for each in base.conditions
    )


def _not_before(time: float, setting: Setting) -> dict[str, Any] | None:
    """The fields of the best time from then on, if the target and the costs allow one."""
    question, now = setting.question, setting.study.evidence.record.end
    if question.target is None and question.costs is None:
        fields = {"release_time": time, "release_date": setting.calendar.date(time)}
        return fields | {"remaining_test_time": time - now, "binding_constraint": "reliability"}
    later = release_for(setting.study, question, not_before=time, with_past=False)
    if later.release_time is None:
        return None
    chosen = {name: getattr(later, name) for name in (*NO_TIME, "service_packs")}
    return chosen | ({"binding_constraint": "reliability"} if math.isclose(later.release_time, time) else {})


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
    return TimeInterval(
        level=LEVEL,
        lower=lower,
        median=median,
        upper=upper,
        lower_date=calendar.date(lower),
        median_date=calendar.date(median),
        upper_date=calendar.date(upper),
    )


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
