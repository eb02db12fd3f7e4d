"""Each outcome in one plain sentence."""

from service.answers.steps.calendar import percent, stated_percent
from service.answers.steps.plan import Plan
from service.answers.steps.study import Study
from service.core.decision.search import NEVER, Optimum


def too_little(doubt: str | None) -> str:
    return f"Too little evidence to say: {doubt}."


def standing(study: Study, plan: Plan, reliability: float, probability: float) -> str | None:
    """How releasing now measures against the target."""
    if (goal := plan.goal) is None:
        return None
    if study.required_outlook().certain:
        return f"reliability is {percent(reliability)} against a target of {stated_percent(goal.reliability)}"
    return f"we are {percent(probability)} sure of the target and need {stated_percent(goal.confidence)}"


def out_of_reach(study: Study, plan: Plan) -> str:
    """Why no time meets the target."""
    evidence = study.evidence
    if study.estimated and not evidence.growth:
        return "failures are not clearly thinning out, so no date can be given"
    if evidence.effort is not None:
        return "the testing effort runs out before the target is met"
    if not study.required_outlook().certain:
        return "failures may yet level off too high, so no safe date can be given"
    if plan.support.life_cycle is not None:
        return "the target is not met before the life cycle ends"
    return "on this curve no amount of testing meets the target"


def endless_fall(study: Study, plan: Plan) -> str:
    """Why cost has no minimum."""
    if not plan.prices.testing_rate:
        return "testing is free, so cost falls for ever and no time is cheapest; give costs.testing_rate"
    if plan.support.life_cycle is not None:
        return "cost falls until the life cycle ends, so at these prices no release pays"
    if study.evidence.effort is not None:
        return "cost falls for as long as any testing effort is left, so no time is cheapest"
    return "cost falls for as far ahead as can be seen, so no time is cheapest"


def until(study: Study, time: float) -> str:
    calendar, now = study.evidence.calendar, study.evidence.record.end
    more = calendar.span(time - now)
    return calendar.when(time) + (
        "" if not now else f" (another {more})" if calendar.start else f" ({more} from now)"
    )


def for_release(study: Study, plan: Plan, optimum: Optimum, today: str | None) -> str:
    """`today` is the standing."""
    time, now = optimum.time, study.evidence.record.end
    if time is None:
        return f"Keep testing: {today}, and {out_of_reach(study, plan)}."
    if time == NEVER:
        return f"Keep testing: {endless_fall(study, plan)}."
    if time == now:
        if today is None:
            return "Release now: more testing would not pay."
        if optimum.cost_time != now:
            return f"Release now: {today}, and the times that would be cheaper miss it."
        return f"Release now: {today}{', and more testing would not pay' if plan.costs else ''}."
    opening = f"Keep testing until {until(study, time)}"
    if time == optimum.cost_time:
        met = "; the target is already met" if plan.goal and optimum.goal_time == now else ""
        return f"{opening}, when total cost is lowest{met}."
    if time == optimum.goal_time:
        return f"{opening}: so far {today}."
    return f"{opening}, the cheapest time that meets the target."


def with_likely_time(reason: str, study: Study, likely: float | None, advised: float | None) -> str:
    """The advised time allows for bad luck, and new data usually brings it nearer. Say so if it matters."""
    now = study.evidence.record.end
    if (
        likely is None
        or likely - now < 0.01 * now
        or (advised is not None and advised - now < 1.5 * (likely - now))
    ):
        return reason
    return f"{reason[:-1]}; with average luck, {study.evidence.calendar.when(likely)} will do."
