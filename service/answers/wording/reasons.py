"""Each outcome in plain words."""

from schemas.release import Deadline, NewBugs
from service.answers.steps.calendar import Calendar, figure, percent, stated_percent
from service.answers.steps.plan import Plan
from service.answers.steps.study import Study
from service.core.decision.search import NEVER, Optimum


def too_little(doubt: str | None) -> str:
    return f"Too little evidence to say: {doubt}."


def expected_bugs(bugs: NewBugs, calendar: Calendar) -> str:
    count = {0: "no new bugs", 1: "about 1 new bug"}.get(bugs.median, f"about {bugs.median:,} new bugs")
    period = calendar.span(bugs.period) + ("" if calendar.start else " time units")
    spread = f" ({bugs.lower:,} to {bugs.upper:,})" if bugs.upper > bugs.lower else ""
    return f"{count} in {period}{spread}"


def ship_now(bugs: NewBugs, limit: int | None, calendar: Calendar) -> str:
    """The sentence that every verdict leads with."""
    against = "" if limit is None else f"; your limit is {limit:,}"
    return f"Ship now and expect {expected_bugs(bugs, calendar)}{against}."


def limit_that_passes(bugs: NewBugs, limit: int) -> str:
    """Nothing, if the limit passes."""
    if bugs.passing_limit is None or bugs.passing_limit <= limit:
        return ""
    if bugs.upper <= limit:
        return f" To leave room for bad luck, the limit would have to be {bugs.passing_limit:,} today."
    return f" A limit of {bugs.passing_limit:,} would pass today."


def standing(study: Study, plan: Plan, reliability: float, probability: float) -> str | None:
    """How releasing now measures against the target, where the bugs to expect do not say it already."""
    if (goal := plan.goal) is None:
        return None
    if study.required_outlook().certain:
        return f"reliability is {percent(reliability)} against a target of {stated_percent(goal.reliability)}"
    return "the target is safely met" if probability >= goal.confidence else None


def out_of_reach(study: Study, plan: Plan, optimum: Optimum) -> str:
    """Why no time is named."""
    evidence = study.evidence
    if study.estimated and not evidence.growth:
        return "bugs are not clearly thinning out, so waiting is unlikely to help and no date can be given"
    if optimum.withheld == "too_far":
        return f"no date within {_reach(study, plan)} is safe"
    if evidence.clock.effort is not None:
        return "the testing effort runs out before the target is met"
    if plan.support.life_cycle is not None:
        return "the target is out of reach before the life cycle ends"
    if not study.required_outlook().certain:
        return "bugs may yet level off too high, so no safe date can be given"
    return "on this curve no amount of testing meets the target"


def _reach(study: Study, plan: Plan) -> str:
    return f"the horizon of {study.evidence.calendar.span(study.reach(plan.horizon))}"


def endless_fall(study: Study, plan: Plan, optimum: Optimum) -> str:
    """Why no time is cheapest."""
    if optimum.withheld == "no_growth":
        return "bugs are not clearly thinning out, so costs alone give no date; set a target to decide by"
    if not plan.prices.testing_rate:
        return "testing is free, so cost falls for ever and no time is cheapest; give costs.testing_rate"
    if optimum.withheld == "too_far":
        return f"cost is still falling at {_reach(study, plan)}, so no date is named"
    if plan.support.life_cycle is not None:
        return "cost falls until the life cycle ends, so at these prices no release pays"
    if study.evidence.clock.effort is not None:
        return "cost falls for as long as any testing effort is left, so no time is cheapest"
    return "cost falls for as far ahead as can be seen, so no time is cheapest"


def until(study: Study, time: float) -> str:
    calendar, now = study.evidence.calendar, study.evidence.record.end
    more = calendar.span(max(round(time - now), 1) if calendar.start else time - now)
    return calendar.when(time) + (
        "" if not now else f" (another {more})" if calendar.start else f" ({more} from now)"
    )


def for_release(study: Study, plan: Plan, optimum: Optimum, today: str | None) -> str:
    """`today` is the standing."""
    time, now, certain = optimum.time, study.evidence.record.end, study.required_outlook().certain
    if time is None:
        return f"Keep testing: {f'{today}, and ' if certain else ''}{out_of_reach(study, plan, optimum)}."
    if time == NEVER:
        return f"Keep testing: {endless_fall(study, plan, optimum)}."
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
        return f"{opening}: so far {today}." if certain else f"{opening} to meet the target safely."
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


def for_deadline(study: Study, deadline: Deadline, passed: bool) -> str:
    calendar = study.evidence.calendar
    if deadline.new_bugs is None:
        return f"Nothing can be forecast for {calendar.when(deadline.time)}."
    day = (
        "now, as the planned day has passed,"
        if passed
        else f"{'on' if calendar.start else 'at'} {calendar.when(deadline.time)}"
    )
    parts = [f"Ship {day} and expect {expected_bugs(deadline.new_bugs, calendar)}"]
    if deadline.probability is not None and study.required_outlook().certain:
        parts.append(f"the target is {'met' if deadline.meets_target else 'missed'} then")
    elif deadline.probability is not None:
        parts.append(f"the chance of meeting the target then is {percent(deadline.probability)}")
    if extra := deadline.extra_cost:
        parts.append(f"it costs {figure(abs(extra))} {'more' if extra > 0 else 'less'} than the advised time")
    return "; ".join(parts) + "."


def _times_as_fast(coefficient: float) -> str:
    times = figure(1 / coefficient, 2)
    return "as fast" if times == "1" else f"{times} times as fast"


def fixed_field(given: float | None) -> str:
    if given is None:
        return "Bugs are taken to come as fast after release as they do now."
    return f"Users are taken to find bugs {_times_as_fast(given)} as testing does, as you set."


def learnt_field(releases: int, lower: float, median: float, upper: float) -> str:
    source = (
        f"public releases and {releases:,} of your own"
        if releases
        else "public projects' releases; the dates of your own would sharpen it"
    )
    return (
        f"After release, expect this version's bugs {_times_as_fast(median)} as now "
        f"({figure(1 / upper, 2)} to {figure(1 / lower, 2)} times). That rests on {source}."
    )
