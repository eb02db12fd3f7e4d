"""Each check as a line of the checklist, with its figures."""

from schemas.policy import Rule
from schemas.release import NewBugs
from service.decide.checks.check import EVEN_ODDS, Check, Facts
from service.decide.checks.forecast import ForecastCheck
from service.decide.checks.new_bugs import NewCheck
from service.decide.checks.open_bugs import MayLapse, OpenCheck, OpenLimit
from service.decide.checks.rules import FILTERS, RuleCheck
from service.decide.timing import Timing
from service.estimate.calendar import Calendar, figure
from service.wording.causes import in_words, why_no_date
from service.wording.open_bugs import is_about_blockers, not_counted
from service.wording.phrases import one_of, percent, sentence, stated_percent
from service.wording.reasons import expected_bugs, lowest_was, until, what_is_counted


def description(check: Check, facts: Facts) -> str:
    calendar = facts.estimate.calendar
    if isinstance(check, RuleCheck):
        return _rule(check, facts)
    if isinstance(check, ForecastCheck) and check.name != "enough_evidence":
        return sentence(_cost(check, facts) if check.name == "cost" else _target(check, facts))
    if check.cause:
        return sentence(in_words(check, calendar).problem)
    if check.name == "export_age":
        return f"The export is {calendar.span(check.actual or 0)} old (limit {figure(check.threshold or 0)})."
    return (
        "There is enough to go on."
        if check.name == "enough_evidence"
        else sentence(check.name.replace("_", " "))
    )


def if_shipped_now(coming: NewBugs, facts: Facts) -> str:
    noun = what_is_counted(facts.timing)
    return f"Ship now and expect {expected_bugs(coming, facts.estimate.calendar, noun)}."


def _target(check: Check, facts: Facts) -> str:
    goal, coming, calendar = facts.plan.goal, facts.if_released_now, facts.estimate.calendar
    if goal is None or check.actual is None:
        return "new bugs after release cannot be forecast"
    if check.name == "confidence":
        return f"ship now and expect {_against_limit(coming, goal.max_failures, check, facts.timing)}"
    support, unit = facts.plan.support, "" if calendar.start else " time units"
    mission = support.mission_time or support.warranty
    period = f"the first {calendar.span(mission)}{unit}" if mission else "the life cycle"
    most = {0: "no failure", 1: "at most 1 failure"}.get(
        goal.max_failures, f"at most {goal.max_failures} failures"
    )
    wanted = stated_percent(goal.reliability)
    return f"the chance of {most} in {period} is {percent(check.actual)}; you ask for {wanted}"


def _against_limit(coming: NewBugs | None, limit: int, check: Check, timing: Timing) -> str:
    calendar, noun = timing.estimate.calendar, what_is_counted(timing)
    if coming is None:
        return f"{noun}s without bound; your limit is {limit:,}"
    if check.status == "failed" and coming.median <= limit < (
        worst := max(coming.upper, coming.passing_limit or 0)
    ):
        likely = expected_bugs(coming.model_copy(update={"lower": 0, "upper": 0}), calendar, noun)
        return f"{likely}, but it could be {worst:,}, and your limit is {limit:,}"
    if check.status == "passed" and coming.upper > limit:
        return f"{expected_bugs(coming, calendar, noun)}; more than your limit of {limit:,} is unlikely"
    return f"{expected_bugs(coming, calendar, noun)}; your limit is {limit:,}"


def _cost(check: Check, facts: Facts) -> str:
    estimate, timing = facts.estimate, facts.timing
    if check.actual is None or timing.cost_from_here is None:
        return "the cost of releasing now cannot be forecast"
    now = f"releasing now costs {figure(timing.cost_from_here)} from here"
    if check.threshold is None:
        return f"{now}, and more testing may lower that"
    if check.status == "passed":
        return f"{now}, and more testing would not pay{lowest_was(estimate, facts.plan, timing.optimum)}"
    saving = figure(check.actual - check.threshold)
    if not estimate.required_outlook().certain:
        # That is by stopping when the bugs show it is time, and not on a date fixed today.
        return f"{now}; testing on, and asking again, could save up to {saving}"
    wait = (
        "more testing" if timing.cost_time is None else f"testing until {until(estimate, timing.cost_time)}"
    )
    return f"{now}; {wait} would save {saving}"


def _rule(check: RuleCheck, facts: Facts) -> str:
    calendar, (first, *others) = facts.estimate.calendar, check.limits
    about_blockers = list(filter(is_about_blockers, facts.gate.policy.rules if facts.gate else []))
    if about_blockers == [check.rule] and isinstance(first, OpenCheck) and not others:
        return f"Open blockers: {first.limit.open:,} (limit {first.limit.most:,})."
    return f'Rule "{check.rule.name}": {"; ".join(_limit(each, calendar) for each in check.limits)}.'


def _limit(limit: Check, calendar: Calendar) -> str:
    if isinstance(limit, OpenCheck):
        return f"{limit.limit.open:,} open (limit {limit.limit.most:,})"
    if isinstance(limit, NewCheck) and limit.status != "unknown" and limit.name == "usual":
        coming = (
            expected_bugs(limit.new_bugs, calendar, what_is_counted(limit.timing))
            if limit.new_bugs
            else "new bugs without bound"
        )
        goal = limit.timing.plan.goal
        return f"expect {coming}" + (f"; up to {goal.max_failures:,} would pass" if goal else "")
    if isinstance(limit, NewCheck) and limit.status != "unknown":
        return f"expect {_against_limit(limit.new_bugs, int(limit.threshold or 0), limit, limit.timing)}"
    return f"cannot be judged, as {in_words(limit, calendar).problem}"


def what_it_asks(rule: Rule) -> str:
    limits = [
        f"{f'at most {most:,}' if most else 'no'} {kind} bug{'s' if most > 1 else ''}"
        for most, kind in ((rule.max_open, "open"), (rule.max_new, "new"))
        if most is not None
    ]
    if rule.max_times_usual is not None:
        limits.append(f"at most {rule.max_times_usual:g} times your usual new bugs")
    filters = [f"{option} {one_of(values)}" for option in FILTERS if (values := getattr(rule, option))]
    return sentence(" and ".join(limits) + (f" with {'; '.join(filters)}" if filters else ""), end="")


def at_the_usual_pace(limit: OpenLimit, whose: str = "") -> str:
    """When today's issues stop breaking the limit. Empty if they do not, or no day can be given."""
    if (time := limit.time(limit.enough_closed, EVEN_ODDS)) is None:
        return ""
    these = {1: "this one", 2: "these two"}.get(limit.open, f"these {limit.open:,}") + whose
    closing = f"enough of {these} close" if limit.room else f"{these} close{'s' * (limit.open == 1)}"
    return f"at your usual pace {closing} around {limit.counts.calendar.when(time)}"


def how_it_stands(check: RuleCheck, facts: Facts) -> str:
    """All that there is to say of one rule."""
    calendar, bugs, parts = facts.estimate.calendar, facts.bugs, []
    for limit in check.limits:
        parts.append(sentence(_limit(limit, calendar)))
        if limit.status == "unknown":
            parts.append(in_words(limit, calendar).advice)
        elif isinstance(limit.cause, MayLapse):
            parts.append("More are likely to be open by the time the other checks pass.")
    if check.open_limit and (pace := at_the_usual_pace(check.open_limit)):
        parts.append(sentence(pace))
    if (wait := check.wait) and wait.no_date:
        parts.append(f"There is no safe date: {why_no_date(wait.no_date, calendar)}.")
    if check.tally and bugs is not None:
        parts += not_counted(bugs, check.tally)
        ungraded, unfamiliar = bugs.open_issues.unseen_by(check.rule)
        parts += [f"Open with no severity, and so not counted: {ungraded:,}."] if ungraded else []
        parts += [f"Open bugs marked {one_of(unfamiliar)} are not counted."] if unfamiliar else []
    return " ".join(parts)
