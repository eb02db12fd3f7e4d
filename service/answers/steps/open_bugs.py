"""The gate's `open_bugs`, and those that a rule does not see."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from schemas.gate import OpenBugs, SeverityCount
from schemas.policy import Rule
from service.answers.steps.open_counts import OpenCounts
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


def open_bugs(bugs: BugList, counts: OpenCounts, period: float) -> OpenBugs:
    backlog = counts.backlog(period, LEVEL)
    is_open = bugs.counted & (bugs.state == State.OPEN)
    graded = backlog.count is not None and any(map(severity.grade, set(bugs.severity)))
    return OpenBugs(
        **dict(backlog),
        serious=int((is_open & bugs.serious).sum()) if graded else None,
        by_severity=by_severity(bugs, is_open),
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


def elsewhere(bugs: BugList) -> Array:
    """The open bugs that only the filters of version and milestone leave out."""
    return np.asarray((bugs.state == State.OPEN) & bugs.in_tracker & ~bugs.selected)


@dataclass(frozen=True)
class Uncounted:
    """The open bugs that a rule does not see, and that may matter."""

    before_start: int = 0
    elsewhere: int = 0
    ungraded: int = 0
    unfamiliar_severities: Sequence[str] = ()


def uncounted(bugs: BugList, matching: Array, rule: Rule) -> Uncounted:
    is_open = bugs.selected & (bugs.state == State.OPEN)
    others = (
        is_open & bugs.counted & ~matching & bugs.matching(label=rule.label, component=rule.component).mask
    )
    names = bugs.severity[others & bool(rule.severity)]
    return Uncounted(
        int((is_open & matching & ~bugs.counted).sum()),
        int((elsewhere(bugs) & matching).sum()),
        int((names == "").sum()),
        sorted(name for name in set(names) if name and severity.grade(name) is None),
    )
