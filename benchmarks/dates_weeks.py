"""The days named in the red weeks of real trackers, against what came. benchmarks.dates runs this."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks import living
from benchmarks.table import print_table
from service.decide.checks.check import EVEN_ODDS, LIKELY
from service.decide.passing import passing
from service.units import DAY

# Blockers are few and recent up to this number, and this age in days.
FEW, RECENT = 5, 30
FEW_RECENT = f"Up to {FEW} blockers, none over {RECENT} days old"


class RedWeek(NamedTuple):
    """Whether each day came true. None where none was named."""

    ages: np.ndarray
    closed_by: bool | None
    closed_by_likely: bool | None
    even_odds: bool | None
    likely: bool | None


def red_weeks(project):
    policy, closings = project.init(), defaultdict(list)
    # Most files have no keys, so a bug is known by the second in which it was filed.
    for row in project.log or project.histories.bugs(project.name):
        if row["Resolved"]:
            closings[datetime.fromisoformat(row["Created"])].append(datetime.fromisoformat(row["Resolved"]))
    weeks = list(living.weeks(project, policy, 1))
    green_weeks = [week.day for week in weeks if week.result.verdict == "release"]

    @cache
    def passes(day):
        return project.ask(day, policy).verdict == "release"

    def judged(today, result):
        date, odds = result.facts.estimate.calendar.date, passing(result)
        ages, closed, closed_by = np.array([]), None, [None, None]
        if rule := next((each for each in result.rules if each.open and each.status == "failed"), None):
            limit = rule.open_limit
            filed = [today - timedelta(seconds=round(age * DAY)) for age in limit.ages]
            ends = [min((at for at in closings[each] if at > today), default=None) for each in filed]
            ages, closed = limit.ages, None if None in ends else max(ends)
            named = (date(limit.time(limit.all_closed, chance)) for chance in (EVEN_ODDS, LIKELY))
            closed_by = [day and closed is not None and closed <= day for day in named]

        def green_by(day):
            """Asked in the weeks between, on the day, and an hour after today's blockers were closed."""
            if any(today < each <= day for each in green_weeks):
                return True
            return bool(closed and closed < day and passes(closed + timedelta(hours=1))) or passes(day)

        even_odds = odds.even_odds and green_by(date(odds.even_odds))
        return RedWeek(
            ages, *closed_by, even_odds, odds.likely and (even_odds or green_by(date(odds.likely)))
        )

    return [judged(week.day, week.result) for week in weeks if week.result.verdict == "keep_testing"]


def real_weeks(histories):
    """Prints the table, and yields each bound that is missed."""
    red = [week for project in living.projects(histories) for week in red_weeks(project)]
    groups = {
        FEW_RECENT: [each for each in red if 0 < each.ages.size <= FEW and each.ages.max() <= RECENT],
        f"Up to {FEW}, some older": [e for e in red if 0 < e.ages.size <= FEW and e.ages.max() > RECENT],
        "More blockers": [each for each in red if each.ages.size > FEW],
        "No blocker": [each for each in red if not each.ages.size],
        "All": red,
    }

    def named(weeks, field):
        return [value for each in weeks if (value := getattr(each, field)) is not None]

    def cell(values):
        return f"{np.mean(values):.2f} of {len(values)}" if values else "-"

    rows = [
        (name, len(weeks), *(cell(named(weeks, field)) for field in RedWeek._fields[1:]))
        for name, weeks in groups.items()
    ]
    header = (
        "Red weeks",
        "Number",
        "Closed by `even_odds`",
        "By `likely`",
        "Green by `even_odds`",
        "By `likely`",
    )
    print_table(header, rows, "Red weeks on real trackers")
    dated = sum(each.closed_by is not None or each.even_odds is not None for each in red)
    print(f"{dated} of {len(red)} red weeks got a `closed_by` or a `passes_on`.\n")
    few = groups[FEW_RECENT]
    if len(named(few, "closed_by")) < 0.65 * len(few):
        yield f"{FEW_RECENT}: at least 0.65 must get a closed_by"
    for field in ("closed_by", "even_odds"):
        if not 0.35 <= (value := np.mean(named(few, field))) <= 0.65:
            yield f"{FEW_RECENT}: {field} came true for {value:.2f}, and must for 0.35 to 0.65"
