"""What the target and the costs say, in plain words."""

from schemas.release import NewBugs
from service.core.decision.search import NEVER, Optimum
from service.decide.plan import Plan
from service.decide.timing import NoDate, Timing, cheapest_passed, why_no_minimum, why_out_of_reach
from service.estimate.calendar import Calendar
from service.estimate.estimate import Estimate
from service.wording.evidence import OPENING, too_little
from service.wording.phrases import beside_usual, counted, percent, stated_percent

OUT_OF_REACH: dict[NoDate, str] = {
    "too_early": "it is too early to tell when bugs will thin out, so no date can be given yet",
    "no_growth": "bugs are not clearly thinning out, so waiting is unlikely to help and no date can be given",
    "too_far": "no date within the horizon of {horizon} is safe",
    "effort_ends": "the testing effort runs out before the target is met",
    "life_ends": "the target is out of reach before the life cycle ends",
    "may_level_off": "bugs may yet level off too high, so no safe date can be given",
    "never": "on this curve no amount of testing meets the target",
}
NO_MINIMUM: dict[NoDate, str] = {
    "too_early": "at your costs more testing may pay, and it is too early to tell for how long",
    "no_growth": "at your costs more testing may pay, but the bugs do not show for how long; to decide by a "
    "target alone, {set_one}leave the costs out",
    "free_testing": "testing is free, so cost falls for ever and no time is cheapest; "
    "give costs.testing_rate",
    "too_far": "more testing may still pay at the horizon of {horizon}, so no date is named",
    "life_ends": "cost falls until the life cycle ends, so at these prices no release pays",
    "effort_ends": "cost falls for as long as any testing effort is left, so no time is cheapest",
    "never": "cost falls for as far ahead as can be seen, so no time is cheapest",
}
MAY_BE_LULL = "more bugs may be left than it now seems"
NAME_A_MODEL = "naming a model, such as goel_okumoto, gives the papers' answer, which ignores uncertainty"


def expected_bugs(bugs: NewBugs, calendar: Calendar, noun: str = "new bug") -> str:
    count = f"about {counted(bugs.median, noun)}" if bugs.median else f"no {noun}s"
    period = calendar.span(bugs.period) + ("" if calendar.start else " time units")
    spread = f" ({bugs.lower:,} to {bugs.upper:,})" if bugs.upper > bugs.lower else ""
    usual = "" if bugs.usual is None else f", {beside_usual(bugs.median, bugs.usual)}"
    return f"{count} in the first {period}{spread}{usual}"


def what_is_counted(timing: Timing) -> str:
    return "failure" if timing.repeats_faults else "new bug"


def until(estimate: Estimate, time: float) -> str:
    calendar, now = estimate.calendar, estimate.now
    more = calendar.span(max(round(time - now), 1) if calendar.start else time - now)
    return calendar.when(time) + (
        "" if not now else f" (another {more})" if calendar.start else f" ({more} from now)"
    )


def _no_date(clause: str, estimate: Estimate, plan: Plan) -> str:
    horizon = estimate.calendar.span(estimate.reach(plan.horizon))
    text = clause.format(horizon=horizon, set_one="" if plan.goal else "set one and ")
    # A dated record is a team's tracker, which a named curve would only mislead.
    campaign = estimate.model.name == "auto" and estimate.calendar.start is None
    return f"{text}; {NAME_A_MODEL}" if campaign and plan.prices.testing_rate else text


def lowest_was(estimate: Estimate, plan: Plan, optimum: Optimum | None) -> str:
    time = optimum and cheapest_passed(plan, optimum)
    return f"; cost was lowest at {estimate.calendar.when(time)}" if time else ""


def for_cost(estimate: Estimate, plan: Plan, optimum: Optimum) -> str:
    if (time := optimum.cost_time) == NEVER:
        why = NO_MINIMUM[why_no_minimum(estimate, plan, optimum)]
        return f"There is no minimum: {_no_date(why, estimate, plan)}."
    if time == estimate.now:
        was = lowest_was(estimate, plan, optimum)
        return f"More testing would not pay{was}." if was else "Cost is lowest now."
    if _waits_to_learn(optimum):
        return f"Testing is worth its cost until {until(estimate, time)}, as {MAY_BE_LULL}."
    return f"Cost is lowest at {until(estimate, time)}."


def _waits_to_learn(optimum: Optimum) -> bool:
    """Whether the time lies past the low point of the expected cost."""
    return optimum.waiting is not None and optimum.cost_time == optimum.waiting.until


def for_target(estimate: Estimate, plan: Plan, optimum: Optimum | None) -> str:
    if optimum is None or (optimum.goal_time is None and estimate.too_little):
        return f"{OPENING}: {too_little(estimate.too_little)}."
    if (time := optimum.goal_time) is None:
        why = OUT_OF_REACH[why_out_of_reach(estimate, plan, optimum)]
        return f"The target is not met: {_no_date(why, estimate, plan)}."
    return (
        "The target is met now."
        if time == estimate.now
        else f"The target is first met at {until(estimate, time)}."
    )


def for_timing(timing: Timing) -> str:
    """A sentence without its full stop."""
    estimate, plan, optimum = timing.estimate, timing.plan, timing.optimum
    if optimum is None or not timing.decided:
        return f"{OPENING}: {too_little(estimate.too_little)}"
    time, now, certain = optimum.time, estimate.now, optimum.grid.outlook.certain
    today = "the target is safely met"
    if certain and plan.goal:
        wanted = stated_percent(plan.goal.reliability)
        today = f"reliability is {percent(timing.reliability_now or 0)} against a target of {wanted}"
    if time is None or timing.no_date:
        why = _no_date((NO_MINIMUM if time else OUT_OF_REACH)[timing.no_date or "never"], estimate, plan)
        return f"Keep testing: {f'{today}, and ' if certain and time is None else ''}{why}"
    if time == now:
        no_gain = f"more testing would not pay{lowest_was(estimate, plan, optimum)}"
        if plan.goal is None:
            return f"Release now: {no_gain}"
        if optimum.cost_time != now:
            return f"Release now: {today}, and the times that would be cheaper miss it"
        return f"Release now: {today}{f', and {no_gain}' if plan.costs else ''}"
    opening = f"Keep testing until {until(estimate, time)}"
    if time == optimum.cost_time:
        met = "; the target is already met" if plan.goal and optimum.goal_time == now else ""
        why = (
            "when more testing should stop paying"
            if _waits_to_learn(optimum)
            else "when total cost is lowest"
        )
        return f"{opening}, {why}{met}"
    if time == optimum.goal_time:
        return f"{opening}: so far {today}" if certain else f"{opening} to meet the target safely"
    return f"{opening}, the cheapest time that meets the target"
