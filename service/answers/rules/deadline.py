"""The planned day, judged by the target and every rule together."""

from schemas.release import Deadline
from service.answers.rules.judging import Judged, Setting, all_of
from service.answers.steps.calendar import percent
from service.answers.wording import reasons

SURE = 0.99


def whole_deadline(own: Deadline, rules: list[Judged], setting: Setting, best_cost: float | None) -> Deadline:
    """`own` speaks of the target alone."""
    question, confidence = setting.question, setting.target.confidence
    parts = [(rule.deadline_chance, rule.named) for rule in rules]
    chances = [limit.deadline_chance for rule in rules for limit in rule.limits]
    holds = [None if each is None else each >= confidence for each in chances]
    if question.target is not None:
        parts, holds = [(own.probability, "the target"), *parts], [own.meets_target, *holds]
    chance = all_of([each for each, _ in parts])
    least, weakest = min(((each, name) for each, name in parts if each is not None), default=(1.0, ""))
    if chance is None:
        missing = next(name for each, name in parts if each is None)
        text = f"No chance can be given for the whole policy, since {missing} cannot be forecast"
        text += f"; that of {weakest} is {percent(least)}" if least < confidence else ""
    elif len(parts) == 1:
        text = f"The chance that {weakest} holds then is {percent(chance)}"
    else:
        text = f"The chance that the whole policy holds then is {percent(chance)}"
        text += f"; the weakest part is {weakest}, at {percent(least)}" if least < SURE else ""
    if any(_may_lapse(rule, own.time, confidence) for rule in rules):
        text += ". A limit on open bugs should be met sooner, but new ones may be open on that very day"
    extra = None if own.expected_cost is None or best_cost is None else own.expected_cost - best_cost
    coming = own.new_bugs
    if coming is not None and question.target is None:
        coming = coming.model_copy(update={"passing_limit": None})
    plain = own.model_copy(update={"probability": None, "extra_cost": extra, "new_bugs": coming})
    opening = reasons.for_deadline(setting.study, plain, passed=setting.deadline_passed)
    meets = False if False in holds else None if None in holds else True
    return plain.model_copy(
        update={"probability": chance, "meets_target": meets, "reason": f"{opening} {text}."}
    )


def _may_lapse(rule: Judged, deadline: float, confidence: float) -> bool:
    first = rule.limits[0]
    if rule.open_limit is None or first.time is None or first.deadline_chance is None:
        return False
    return first.time <= deadline and first.deadline_chance < confidence
