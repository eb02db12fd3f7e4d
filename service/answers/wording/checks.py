"""Each check in words: what it asks, and how it stands."""

from schemas.policy import Rule
from service.answers.checks.check import Check, Facts
from service.answers.checks.forecast import LacksEvidence
from service.answers.checks.new_bugs import NewCheck
from service.answers.checks.open_bugs import MayLapse, OpenCheck
from service.answers.checks.rules import FILTERS, RuleCheck
from service.answers.steps.calendar import Calendar
from service.answers.wording.causes import in_words, listed
from service.answers.wording.evidence import too_little
from service.answers.wording.open_bugs import not_counted
from service.answers.wording.reasons import expected_bugs

TITLES = {
    "enough_evidence": "Failures to judge by",
    "confidence": "How sure we are that the limit is safe",
    "cost": "Cost of releasing now, against the least that any time offers",
    "export_age": "Days since the end of the data",
    "steady_habits": "Bugs are filed as they used to be.",
    "release_in_test": "The version is the one in test.",
    "complete_export": "The export holds every bug found.",
}


def description(check: Check, facts: Facts) -> str:
    calendar, support, goal = facts.estimate.calendar, facts.plan.support, facts.plan.goal
    if isinstance(check, RuleCheck):
        return f"{what_it_asks(check.rule)}. {how_it_stands(check, facts)}"
    if check.name == "reliability" and goal:
        mission, unit = support.mission_time or support.warranty, "" if calendar.start else " time units"
        period = f"the first {calendar.span(mission)}{unit}" if mission else "the life cycle"
        most = {0: "no failure", 1: "at most 1 failure"}.get(goal.max_failures)
        return f"Chance of {most or f'at most {goal.max_failures} failures'} in {period}"
    title = TITLES.get(check.name) or capitalised(check.name.replace("_", " "))
    if check.name == "enough_evidence" and isinstance(check.cause, LacksEvidence):
        return f"{title}: {too_little(check.cause.why)}"
    return title


def what_it_asks(rule: Rule) -> str:
    limits = [
        f"{f'at most {most:,}' if most else 'no'} {kind} bug{'s' if most > 1 else ''}"
        for most, kind in ((rule.max_open, "open"), (rule.max_new, "new"))
        if most is not None
    ]
    filters = [f"{option} {listed(values)}" for option in FILTERS if (values := getattr(rule, option))]
    return capitalised(" and ".join(limits) + (f" with {'; '.join(filters)}" if filters else ""))


def how_it_stands(check: RuleCheck, facts: Facts) -> str:
    calendar, bugs = facts.estimate.calendar, facts.gate.export.bugs if facts.gate else None
    clauses = [
        f"cannot be judged: {in_words(each.cause, each, calendar)}, or remove the rule"
        if each.status == "unknown"
        else figures(each, calendar)
        for each in check.limits
    ]
    if (wait := check.wait) and wait.no_date:
        clauses.append(f"no date: {in_words(wait.no_date, check, calendar)}")
    elif wait and wait.time is not None:
        clauses.append(f"should be met by {calendar.when(wait.time)}")
    if check.tally and bugs is not None:
        clauses += not_counted(bugs, check.tally)
        ungraded, unfamiliar = bugs.open_issues.unseen_by(check.rule)
        clauses += [f"open with no severity, and so not counted: {ungraded:,}"] if ungraded else []
        clauses += [f"open bugs marked {listed(unfamiliar)} are not counted"] if unfamiliar else []
    return " ".join(f"{capitalised(each)}." for each in clauses)


def figures(limit: Check, calendar: Calendar) -> str:
    """For a rule's limit that could be judged."""
    most = f"and the limit is {limit.threshold:,}"
    if isinstance(limit, OpenCheck):
        count = {0: "none is", 1: "1 is"}.get(limit.limit.open, f"{limit.limit.open:,} are")
        if isinstance(limit.cause, MayLapse):
            most += f", but more are likely to be open on {calendar.when(limit.cause.time)}"
        return f"{count} open, {most}"
    if not isinstance(limit, NewCheck) or (coming := limit.new_bugs) is None:
        return "the rate of new bugs has no bound"
    if limit.status == "failed" and coming.median <= (limit.threshold or 0) and coming.passing_limit:
        most += f" (a limit of {coming.passing_limit:,} would pass today)"
    return f"expect {expected_bugs(coming, calendar)}, {most}"


def capitalised(clause: str) -> str:
    return clause[0].upper() + clause[1:]
