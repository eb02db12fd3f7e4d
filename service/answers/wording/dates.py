"""The planned day, in words."""

from service.answers.assessment import Assessment, all_of
from service.answers.checks.check import Check
from service.answers.checks.open_bugs import OpenCheck
from service.answers.checks.rules import RuleCheck, met_by
from service.answers.steps.calendar import figure, percent
from service.answers.steps.plan import RULE_TARGET
from service.answers.steps.shipping import Shipping
from service.answers.wording.reasons import expected_bugs

MAY_LAPSE = "A limit on open bugs should be met sooner, but new ones may be open on that very day"
SURE = 0.99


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


def _named(check: Check) -> str:
    return f'the rule "{check.rule.name}"' if isinstance(check, RuleCheck) else "the target"
