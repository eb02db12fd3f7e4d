"""The Jira tracker of a project that does not exist, for the page's examples and examples/bugs.csv.

Each version's faults are found after exponential waits, which is the Goel-Okumoto model. From its release,
users find the faults that are left faster than testers did, and some that testers never could. Stories,
tasks, duplicates and false reports are mixed in, as in a real tracker.
"""

import csv
import io
import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

RELEASES = {
    "2.0": date(2024, 10, 15),
    "2.1": date(2025, 2, 4),
    "2.2": date(2025, 5, 13),
    "2.3": date(2025, 9, 2),
    "2.4": date(2025, 12, 9),
    "2.5": date(2026, 3, 31),
}
VERSION = "3.0"
FIRST_DAY, LAST_DAY, PLANNED_RELEASE = date(2024, 6, 24), date(2026, 6, 16), date(2026, 9, 29)
SEED = 138

MEAN_DAYS_TO_FIND = 30
FIELD_SPEED = 1.5
# Each priority's share of the bugs, and the mean days until one is closed.
PRIORITIES = {"Blocker": (8, 4), "Critical": (12, 12), "Major": (47, 20), "Minor": (35, 45)}
COMPONENTS = ("checkout", "search", "accounts", "catalogue", "payments")
FAULTS = ("times out under load", "shows a stale total", "loses input on retry", "fails on an empty list")
WORK = ("review the copy", "add an audit log", "update dependencies", "write the runbook")
HEADER = (
    *("Summary", "Issue key", "Issue id", "Issue Type", "Status", "Priority", "Resolution"),
    *("Created", "Resolved", "Affects Version/s", "Component/s"),
)


class _Issue(NamedTuple):
    created: datetime
    resolved: datetime
    summary: str
    type: str
    priority: str
    resolution: str
    version: str
    component: str


def export(until: date = LAST_DAY) -> str:
    """Jira's CSV as it stood at the end of that day, which may be any up to `PLANNED_RELEASE`."""
    end = datetime.combine(until, time.max)
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(HEADER)
    for number, issue in enumerate(sorted(each for each in _issues() if each.created <= end), 1):
        done = issue.resolved <= end
        status = "Done" if done else "In Progress" if issue.priority == "Blocker" else "To Do"
        table.writerow(
            [
                *(f"Simulated: {issue.summary}", f"SHOP-{number}", 10_000 + number, issue.type, status),
                *(issue.priority, issue.resolution if done else "", _jira_date(issue.created)),
                *(_jira_date(issue.resolved) if done else "", issue.version, issue.component),
            ]
        )
    return text.getvalue()


def _issues() -> Iterator[_Issue]:
    draw = random.Random(SEED)
    begun = FIRST_DAY
    for version, released in (RELEASES | {VERSION: PLANNED_RELEASE}).items():
        for day in _days_found(draw, (released - begun).days):
            resolution = draw.choices(("Done", "Won't Fix"), (24, 1))[0]
            yield _issue(draw, begun, day, "Bug", resolution, version)
            if draw.random() < 0.1:
                resolution = draw.choice(("Duplicate", "Duplicate", "Cannot Reproduce"))
                yield _issue(draw, begun, day + draw.expovariate(1 / 3), "Bug", resolution, version)
        begun = released + timedelta(days=6)
    for day in range(0, (PLANNED_RELEASE - FIRST_DAY).days, 4):
        yield _issue(draw, FIRST_DAY, day + draw.random() / 3, draw.choice(("Story", "Task")), "Done", "")


def _days_found(draw: random.Random, days_of_testing: int) -> Iterator[float]:
    """Of one version's bugs, from the start of its testing."""
    for _ in range(draw.randint(85, 115)):
        wait = draw.expovariate(1 / MEAN_DAYS_TO_FIND)
        yield min(wait, days_of_testing + (wait - days_of_testing) / FIELD_SPEED)
    for _ in range(draw.randint(4, 9)):
        yield days_of_testing + draw.expovariate(1 / MEAN_DAYS_TO_FIND)


def _issue(draw: random.Random, origin: date, day: float, kind: str, resolution: str, version: str) -> _Issue:
    priority = "Major"
    if kind == "Bug":
        priority = draw.choices(list(PRIORITIES), [share for share, _ in PRIORITIES.values()])[0]
    days_open = draw.expovariate(1 / (PRIORITIES[priority][1] if resolution == "Done" else 2))
    created = datetime.combine(origin, time(9)) + timedelta(days=day)
    component = draw.choice(COMPONENTS)
    summary = f"{component} {draw.choice(FAULTS)}" if kind == "Bug" else draw.choice(WORK)
    resolved = created + timedelta(days=days_open, hours=1)
    return _Issue(created, resolved, summary, kind, priority, resolution, version, component)


def _jira_date(moment: datetime) -> str:
    return f"{moment:%d/%b/%y %I:%M %p}"
