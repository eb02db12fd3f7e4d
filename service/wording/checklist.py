"""The checklist and the warnings, as every format and the page show them.

They follow from the gate's reply alone, so `gate --url` needs neither numpy nor a server of this version.
"""

import re

from schemas.gate import GateReply, OpenIssue
from schemas.release import Condition
from schemas.view import Checklist, Group, Item, ListedIssue, ListedRelease, ListedWarning
from service.wording.phrases import counted

# In the order of the checklist.
STATUSES = {"failed": "FAILED", "unknown": "NOT JUDGED", "passed": "passed"}
STATES = {"release": "is ready", "keep_testing": "is not ready", "inconclusive": "cannot be judged"}
RULE = "rule:"
# Warnings that repeat the next step or the checklist.
REPEATS = ("no_growth", "too_few_failures", "serious_bugs_open")
# Warnings that need no action.
NOTES = ("serious_bugs_elsewhere", "advisory", "release_from_ref", "ref_not_a_release")
MOST_SHOWN, MOST_ASIDE = 10, 3


def headline(reply: GateReply) -> str:
    """On one line. A server of an earlier release gives only the reason."""
    return f"{reply.headline} {reply.next_step}" if reply.headline else reply.reason


def checklist(reply: GateReply) -> Checklist:
    """Failures first. `enough_evidence` is left out when it passes."""
    shown = [each for each in reply.conditions if (each.name, each.status) != ("enough_evidence", "passed")]
    # Within a status the rules come first, since their issues can be worked on today.
    shown.sort(key=lambda each: (list(STATUSES).index(each.status), not each.name.startswith(RULE)))
    items = [
        Item(**dict(each), label=STATUSES[each.status], groups=groups_under(each, reply)) for each in shown
    ]
    lists_elsewhere = any(rule.older.count or rule.deferred.count for rule in reply.rules)
    repeats = (*REPEATS, "serious_bugs_elsewhere") if lists_elsewhere else REPEATS
    warnings = [
        ListedWarning(
            **dict(each), label="Note" if each.code in NOTES else "Warning", repeats=each.code in repeats
        )
        for each in reply.warnings
    ]
    bugs = reply.open_bugs
    open_bugs = group("", bugs.count, bugs.issues, shown=bugs.count) if bugs and bugs.count else None
    name = reply.in_flight[0].name if reply.in_flight else None
    return Checklist(
        releases=releases(reply),
        items=items,
        warnings=warnings,
        open_bugs=open_bugs,
        which_bugs=which_bugs(name, reply.release.versions_recorded) if reply.release else "",
        also_open=_also_open(reply),
    )


def releases(reply: GateReply) -> list[ListedRelease]:
    return [
        ListedRelease(**dict(each), headline=f"{each.name or 'The next release'} {STATES[each.verdict]}.")
        for each in reply.in_flight
        if len(reply.in_flight) > 1
    ]


def which_bugs(name: str | None, recorded: bool) -> str:
    """A rule counts more than a release's own bugs, so a sentence about those must say which they are."""
    name = name or "this release"
    return f"found in {name}" if recorded else f"found in the cycle of {name}"


def _also_open(reply: GateReply) -> str:
    bugs = reply.open_bugs
    if bugs is None or bugs.count != len(bugs.issues):
        return ""
    own = {each.key for each in bugs.issues}
    other = next((each.key for rule in reply.rules for each in rule.issues if each.key not in own), None)
    return (
        f"A rule also counts other open issues that stand against the release, such as {other}."
        if other
        else ""
    )


def groups_under(condition: Condition, reply: GateReply) -> list[Group]:
    rule = next((each for each in reply.rules if RULE + each.name == condition.name), None)
    if rule is None:
        return []
    elsewhere = {
        "they shipped in earlier releases": rule.older,
        "they are aimed at a later release": rule.deferred,
    }
    groups = [
        group("", rule.open, rule.issues),
        group("May be open", rule.unknown, rule.unknown_issues),
        group("Waived", rule.waived.count, rule.waived.issues, shown=rule.waived.count),
        *(
            group(f"Not counted, as {why}", each.count, each.issues, shown=MOST_ASIDE, aside=True)
            for why, each in elsewhere.items()
        ),
    ]
    return [each for each in groups if each.count]


def group(
    title: str, count: int | None, issues: list[OpenIssue], shown: int = MOST_SHOWN, aside: bool = False
) -> Group:
    listed = list(map(_listed, issues))
    return Group(title=title, count=count or 0, issues=listed[:shown], more=listed[shown:], aside=aside)


def _listed(issue: OpenIssue) -> ListedIssue:
    """The reply may come from another server, so its links are checked here."""
    url = issue.url if re.match("https?://", issue.url or "", re.IGNORECASE) else None
    age = "under a day" if issue.age_days < 1 else counted(round(issue.age_days), "day")
    about = [each for each in (issue.severity, issue.component, f"{age} old") if each]
    return ListedIssue(**dict(issue, url=url), about=about)
