"""The gate's `open_bugs`, and its lists of issues."""

from collections import Counter

from schemas.gate import MOST_ISSUES, IssueList, OpenBugs, SeverityCount
from service.answers.reply_parts.backlog import backlog_of
from service.core.numerics import Array
from service.counting.bug_list import BugList, State
from service.decide.assessment import Assessment
from service.decide.shipping import LEVEL
from service.ingest.bugs import severity
from service.wording.change import counted_bugs

MOST_SEVERITIES = 30


def open_bugs(result: Assessment, period: float) -> OpenBugs | None:
    bugs, counts = result.facts.bugs, result.facts.gate.counts if result.facts.gate else None
    if bugs is None or counts is None:
        return None
    backlog = backlog_of(counts, period, LEVEL, which=counted_bugs(result))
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
