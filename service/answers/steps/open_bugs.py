"""The gate's `open_bugs`, and its lists of issues."""

from collections import Counter

import numpy as np

from schemas.gate import MOST_ISSUES, IssueList, OpenBugs, SeverityCount
from service.answers.steps.open_counts import Cycle, OpenCounts
from service.answers.steps.shipping import LEVEL
from service.core.closings.history import History
from service.core.numerics import Array
from service.ingest.bugs import severity
from service.ingest.bugs.bug_list import BugList, State

DAY = 86_400
MOST_SEVERITIES = 30


def history_of(bugs: BugList, now: float) -> tuple[History, Array, Array]:
    """The file's bugs, those counted, and those alike. `now` is `as_of`, in days from the start."""
    history = History(
        now - (bugs.as_of - bugs.found) / DAY,
        np.where(np.isfinite(bugs.closed), now - (bugs.as_of - bugs.closed) / DAY, np.nan),
        bugs.state == State.OPEN,
        bugs.state == State.UNKNOWN,
        now,
    )
    # Of the bugs from before a pull's first day, the file has only those that were slow to close.
    return history.only(bugs.covered), bugs.counted[bugs.covered], bugs.in_tracker[bugs.covered]


def cycle_of(bugs: BugList, now: float) -> Cycle:
    start = now - (bugs.as_of - bugs.release.cycle_start) / DAY
    return Cycle((bugs.beside & bugs.in_tracker & ~bugs.counted)[bugs.covered], start)


def open_bugs(bugs: BugList, counts: OpenCounts, period: float) -> OpenBugs:
    backlog = counts.backlog(period, LEVEL)
    is_open = bugs.counted & (bugs.state == State.OPEN)
    graded = backlog.count is not None and any(map(severity.grade, set(bugs.severity)))
    return OpenBugs(
        **dict(backlog),
        serious=int((is_open & bugs.serious).sum()) if graded else None,
        by_severity=by_severity(bugs, is_open),
        issues=listed(bugs, bugs.rows(is_open)).issues,
    )


def by_severity(bugs: BugList, chosen: Array) -> list[SeverityCount]:
    def order(name: str) -> tuple[bool, bool, int, int, str]:
        rank = severity.rank(name)
        return not name, rank is None, rank or 0, -tally[name], name

    tally = Counter(bugs.severity[chosen])
    names = sorted(tally, key=order)
    groups = [(name, [name]) for name in names]
    if len(names) > MOST_SEVERITIES:
        groups[MOST_SEVERITIES - 1 :] = [("(others)", names[MOST_SEVERITIES - 1 :])]
    return [
        SeverityCount(
            severity=title[:255] or None,
            count=sum(tally[name] for name in group),
            serious=any(map(severity.is_serious, group)),
        )
        for title, group in groups
    ]


def listed(bugs: BugList, rows: Array) -> IssueList:
    return IssueList(count=int(rows.sum()), issues=bugs.open_issues.named(rows, MOST_ISSUES))
