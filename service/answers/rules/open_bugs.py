"""The gate's `open_bugs`, and the warning that serious ones are open."""

from collections import Counter

import numpy as np

from schemas.base import Notice
from schemas.gate import OpenBugs, SeverityCount
from service.answers.rules.open_counts import OpenCounts
from service.answers.steps.shipping import LEVEL
from service.core.closings.history import History
from service.core.numerics import Array
from service.ingest.bugs import severity
from service.ingest.bugs.bug_list import BugList, State

DAY = 86_400
MOST_SEVERITIES = 30
EXPORT_STATES = "Export each bug's status and closing date too"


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
        by_severity=_by_severity(bugs, is_open),
    )


def _by_severity(bugs: BugList, chosen: Array) -> list[SeverityCount]:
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


def _kinds(bugs: BugList, chosen: Array) -> str:
    return ", ".join(f"{row.count:,} {(row.severity or '')[:40]}" for row in _by_severity(bugs, chosen)[:5])


def bugs_are(count: int, kind: str = "") -> str:
    return f"1 {kind}bug is" if count == 1 else f"{count:,} {kind}bugs are"


def still_open(bugs: BugList) -> tuple[list[Notice], str]:
    """What a release verdict must not hide: the warnings, and the same in a few words for the reason."""
    is_open, unknown = bugs.state == State.OPEN, bugs.state == State.UNKNOWN
    serious = is_open & bugs.serious & bugs.selected
    counted, earlier = int((serious & bugs.counted).sum()), int((serious & ~bugs.counted).sum())
    notices, brief = [], ""
    if serious.any():
        brief = f"{bugs_are(counted + earlier, 'serious ')} still open"
        message = f"{brief} ({_kinds(bugs, serious)}). The forecast of new bugs takes no account of them."
        if earlier:
            message += f" Found before `start`, and so not in `open_bugs`: {earlier:,}."
        if counted:
            message += " To hold the release for them, give the policy a rule that covers them."
        notices.append(Notice(code="serious_bugs_open", message=message))
    if (outside := elsewhere(bugs) & bugs.serious).any():
        clause = (
            f"{bugs_are(int(outside.sum()), 'serious ')} open under another version or milestone, or none"
        )
        message = f"{clause} ({_kinds(bugs, outside)}). No rule counts them: check if they ship too."
        notices.append(Notice(code="serious_bugs_elsewhere", message=message))
        brief = f"{brief}, and {clause}" if brief else clause
    unsure = int((unknown & bugs.counted).sum())
    unsure_serious = int((unknown & bugs.selected & bugs.serious).sum())
    if unsure or unsure_serious:
        which = f"whether {unsure:,} of the counted bugs are" if bugs.has_states else "which bugs are"
        among = f"; serious bugs that may be: {unsure_serious:,}" if unsure_serious else ""
        message = f"The export does not say {which} still open{among}. {EXPORT_STATES}."
        notices.append(Notice(code="states_unknown", message=message))
        if unsure_serious and not brief:
            brief = f"the export does not say whether {bugs_are(unsure_serious, 'serious ')} still open"
    return notices, brief
