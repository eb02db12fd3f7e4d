"""What every format leads with: the verdict, the next step, the checklist and the warnings."""

import re
from typing import NamedTuple

from schemas.base import Notice
from schemas.gate import GateReply, IssueList, OpenIssue
from schemas.release import Condition

STATUSES = {"failed": "FAILED", "unknown": "NOT JUDGED", "passed": "passed"}
RULE = "rule:"
# These repeat what the verdict or the checklist says, so they go with the details.
REPEATING = ("no_growth", "too_few_failures", "serious_bugs_open", "serious_bugs_elsewhere")
# These ask for nothing to be checked.
CALM = ("serious_bugs_elsewhere", "advisory")
MOST_ISSUES = 10


class Group(NamedTuple):
    """Issues under a line of the checklist. Those that the rule counts have no `title`."""

    title: str
    total: int
    issues: list[OpenIssue]


class Item(NamedTuple):
    condition: Condition
    groups: list[Group]


def headline(reply: GateReply) -> str:
    """On one line. A server of an earlier release gives only the reason."""
    return f"{reply.headline} {reply.next_step}" if reply.headline else reply.reason


def checklist(reply: GateReply) -> list[Item]:
    """Failures first. That there is enough to go on is not worth a line."""
    shown = [each for each in reply.conditions if (each.name, each.status) != ("enough_evidence", "passed")]
    # Among equals the rules lead, since their issues can be worked on today.
    shown.sort(key=lambda each: (list(STATUSES).index(each.status), not each.name.startswith(RULE)))
    return [Item(each, groups(reply, each)) for each in shown]


def groups(reply: GateReply, condition: Condition) -> list[Group]:
    rule = next((each for each in reply.rules if RULE + each.name == condition.name), None)
    if rule is None:
        return []
    lists = (
        ("", IssueList(count=rule.open or 0, issues=rule.issues), MOST_ISSUES),
        ("May be open", IssueList(count=rule.unknown or 0, issues=rule.unknown_issues), MOST_ISSUES),
        ("Waived", rule.waived, rule.waived.count),
        ("Not counted, as they shipped in earlier releases", rule.older, 3),
        ("Not counted, as they are aimed at a later release", rule.deferred, 3),
    )
    return [Group(title, each.count, each.issues[:most]) for title, each, most in lists if each.count]


def warnings(reply: GateReply, details: bool) -> list[Notice]:
    listed = any(rule.older.count or rule.deferred.count for rule in reply.rules)
    hidden = () if details else REPEATING if listed else REPEATING[:-1]
    return [each for each in reply.warnings if each.code not in hidden]


def kind(warning: Notice) -> str:
    return "Note" if warning.code in CALM else "Warning"


def link(issue: OpenIssue) -> str | None:
    return issue.url if issue.url and re.match("https?://", issue.url, re.IGNORECASE) else None


def about(issue: OpenIssue) -> str:
    days = round(issue.age_days)
    age = "under a day old" if issue.age_days < 1 else f"{days:,} day{'' if days == 1 else 's'} old"
    return ", ".join(filter(None, [issue.severity, issue.component, age]))
