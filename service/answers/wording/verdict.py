"""An Assessment in words: the reason, the warnings beside it, and the deadline."""

from schemas.base import Notice
from schemas.release import NewBugs, PastRelease
from service.answers.assessment import Assessment, all_of, last_to_be_met
from service.answers.checks.check import Check
from service.answers.checks.open_bugs import OpenCheck
from service.answers.checks.rules import RuleCheck, met_by
from service.answers.steps.calendar import Calendar, figure, percent
from service.answers.steps.plan import RULE_TARGET
from service.answers.steps.shipping import Shipping
from service.answers.steps.timing import Timing
from service.answers.wording import data_notices, notices
from service.answers.wording.causes import in_words
from service.answers.wording.checks import capitalised, figures
from service.answers.wording.open_bugs import still_open, waived, which_release
from service.answers.wording.reasons import expected_bugs, for_timing, until
from service.answers.wording.timing_notices import about_timing

WITHIN_RISK = "The top of the range is past the limit, but that risk is within what your target allows."
MAY_LAPSE = "A limit on open bugs should be met sooner, but new ones may be open on that very day"
SURE = 0.99
# The even-odds day is mentioned where the advised wait is this many times as long.
MUCH_LONGER = 1.5


def reason(result: Assessment, coming: NewBugs | None) -> str:
    facts, goal, rules = result.facts, result.facts.plan.goal, result.rules
    calendar = facts.estimate.calendar
    if check := result.withheld_by:
        return in_words(check.cause, check, calendar)
    parts, alone = [], _alone(facts.timing, coming) if facts.plan.has_goal else ""
    if coming:
        against = f"; your limit is {goal.max_failures:,}" if goal else ""
        parts.append(f"Ship now and expect {expected_bugs(coming, calendar)}{against}.")
    unknown = next((each for each in rules if each.status == "unknown"), None)
    if isinstance(latest := last_to_be_met(rules), RuleCheck):
        parts += _held_back(result, latest, unknown, alone)
    elif unknown:
        if facts.timing.decided and (time := facts.timing.time) is not None:
            by = "the lowest cost" if time == facts.timing.cost_time else "the target"
            alone = f"Keep testing: {by} alone would take until {calendar.when(time)}." * (
                time > facts.estimate.now
            )
        parts += [alone, f"{capitalised(_unjudged(unknown, calendar))}."]
    elif rules and result.verdict == "release":
        met = f"{_named(rules[0])} is met" if len(rules) == 1 else f"all {len(rules)} rules are met"
        parts.append(f"{alone} {capitalised(met)}." if alone else f"Release now: {met}.")
    else:
        parts.append(alone)
    if facts.gate and (bugs := facts.gate.export.bugs) is not None:
        parts = [which_release(bugs.release), *parts, waived(bugs, rules)]
    if brief := _still_open(result)[1]:
        parts.append(f"But {brief}.")
    return " ".join(filter(None, parts))


def _alone(timing: Timing, coming: NewBugs | None) -> str:
    """What the target and the costs say."""
    now, goal, time, likely = timing.estimate.now, timing.plan.goal, timing.time, timing.likely[1]
    text = for_timing(timing)
    by_target = timing.interval and (time is None or time not in (now, timing.cost_time))
    # The advised time allows for bad luck, and new data usually brings it nearer.
    sooner = (
        likely is not None
        and likely >= 1.01 * now
        and (time is None or time - now >= MUCH_LONGER * (likely - now))
    )
    if by_target and sooner and likely is not None:
        text += f"; with average luck, {timing.estimate.calendar.when(likely)} will do"
    if coming is None or goal is None or not timing.decided:
        return f"{text}."
    if time == now and coming.upper > goal.max_failures:
        return f"{text}. {WITHIN_RISK}"
    if time == now or (passing := coming.passing_limit or 0) <= goal.max_failures:
        return f"{text}."
    if coming.upper <= goal.max_failures:
        return f"{text}. To leave room for bad luck, the limit would have to be {passing:,} today."
    return f"{text}. A limit of {passing:,} would pass today."


def _held_back(result: Assessment, rule: RuleCheck, unknown: RuleCheck | None, alone: str) -> list[str]:
    """For the rule that is last to be met, of those that fail now or are likely to by the release."""
    estimate, time, own = result.facts.estimate, result.time, result.facts.timing
    calendar, shown = estimate.calendar, rule.worst if rule.last.status == "unknown" else rule.last
    state = "is not met" if shown.status == "failed" else "may not hold for long"
    problem = f"{_named(rule)} {state}: {figures(shown, calendar)}"
    opening, also = f"Keep testing, as {problem}.", "The target is not met either." * (own.meets_now is False)
    if rule.wait and rule.wait.no_date:
        parts = [opening, f"No date can be given: {in_words(rule.wait.no_date, rule, calendar)}.", also]
    elif unknown := rule if rule.last.status == "unknown" else unknown:
        parts = [opening, f"No date can be given: {_unjudged(unknown, calendar)}.", also]
    elif not own.decided:
        parts = [opening, alone]
    elif own.time is None:
        parts = [alone, f"Also, {problem}."]
    elif time is None:
        parts = [
            opening,
            f"No time from {calendar.when(met_by(rule))} on suits the rest of the policy.",
            also,
        ]
    elif result.binding_check is None:
        why = ", when total cost is lowest" if result.binding_constraint == "cost" else " to meet the target"
        parts = [f"Keep testing until {until(estimate, time)}{why}. Today {problem}."]
    else:
        why = ", the cheapest time from when every rule is met" * (result.binding_constraint == "cost")
        parts = [f"Keep testing until {until(estimate, time)}{why}, as {problem}."]
    if time is not None:
        likely = result.interval[1] if result.interval else None
        if likely and time - estimate.now >= MUCH_LONGER * (likely - estimate.now) >= 1:
            parts.append(f"With average luck, {calendar.when(likely)} will do.")
        if result.binding_check and isinstance(shown, OpenCheck) and shown.status == "failed":
            parts.append("Closing its bugs sooner brings the date forward.")
    if others := sum(each.status == "failed" for each in result.rules if each is not rule):
        parts.append(f"{others} more rule{' is' if others == 1 else 's are'} not met.")
    return parts


def _named(check: Check) -> str:
    return f'the rule "{check.rule.name}"' if isinstance(check, RuleCheck) else "the target"


def _unjudged(rule: RuleCheck, calendar: Calendar) -> str:
    why = next(in_words(each.cause, each, calendar) for each in rule.limits if each.status == "unknown")
    return f"{_named(rule)} cannot be judged: {why}, or remove that [[rules]] table from the policy"


def _still_open(result: Assessment) -> tuple[list[Notice], str]:
    bugs = result.facts.gate.export.bugs if result.facts.gate else None
    return still_open(bugs, result.rules) if bugs is not None and result.verdict == "release" else ([], "")


def warnings(result: Assessment, past: list[PastRelease], left_out: int) -> list[Notice]:
    estimate, gate, passed = result.facts.estimate, result.facts.gate, result.facts.plan.deadline_passed
    found = [*_still_open(result)[0], *(gate.export.warnings if gate else [])]
    if gate and passed is not None:
        day = estimate.calendar.when(passed)
        message = f"The deadline, {day}, has passed, so it is taken as now. Move it or remove it."
        found.append(Notice(code="deadline_passed", message=message, settings=["deadline"]))
    # Steady development is normal, and a release does not wait on growth.
    steady = result.verdict == "release" and estimate.calendar.start
    found += [each for each in estimate.warnings if not (steady and each.code == data_notices.NO_GROWTH.code)]
    by_version = bool(estimate.evidence.context.past and estimate.evidence.context.past.version)
    return found + about_timing(result.facts.timing) + notices.about_track_record(past, left_out, by_version)


def for_deadline(result: Assessment, time: float, then: Shipping, extra: float | None) -> str:
    estimate, calendar = result.facts.estimate, result.facts.estimate.calendar
    parts = [f"Nothing can be forecast for {calendar.when(time)}"]
    if then.new_bugs:
        day = f"{'on' if calendar.start else 'at'} {calendar.when(time)}"
        day = day if result.facts.plan.deadline_passed is None else "now, as the planned day has passed,"
        parts = [f"Ship {day} and expect {expected_bugs(then.new_bugs, calendar)}"]
        if then.chance is not None and not result.rules:
            met = f"the target is {'met' if then.chance else 'missed'} then"
            chance = f"the chance of meeting the target then is {percent(then.chance)}"
            parts.append(met if estimate.required_outlook().certain else chance)
        if extra:
            parts.append(
                f"it costs {figure(abs(extra))} {'more' if extra > 0 else 'less'} than the advised time"
            )
    return "; ".join(parts) + (f". {_chance_of_policy(result, time)}." if result.rules else ".")


def _chance_of_policy(result: Assessment, time: float) -> str:
    confidence = (result.facts.plan.goal or RULE_TARGET).confidence
    parts = [(all_of(each.deadline_chances), _named(each)) for each in result.checks if each.deadline_chances]
    least, weakest = min(((each, name) for each, name in parts if each is not None), default=(1.0, ""))
    if (chance := all_of([each for each, _ in parts])) is None:
        missing = next(name for each, name in parts if each is None)
        text = f"No chance can be given for the whole policy, since {missing} cannot be forecast"
        text += f"; that of {weakest} is {percent(least)}" if least < confidence else ""
    elif len(parts) == 1:
        text = f"The chance that {weakest} holds then is {percent(chance)}"
    else:
        text = f"The chance that the whole policy holds then is {percent(chance)}"
        text += f"; the weakest part is {weakest}, at {percent(least)}" if least < SURE else ""
    for limit in (rule.limits[0] for rule in result.rules if isinstance(rule.limits[0], OpenCheck)):
        if met_by(limit) <= time and (own := limit.deadline_chances[0]) is not None and own < confidence:
            return f"{text}. {MAY_LAPSE}"
    return text
