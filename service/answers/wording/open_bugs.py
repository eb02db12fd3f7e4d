"""The open issues: those to fix, and those that a verdict must not hide. Titles never enter a sentence."""

from collections.abc import Sequence

import numpy as np

from schemas.base import Notice
from schemas.policy import Rule
from service.answers.checks.rules import RuleCheck
from service.answers.wording.causes import EXPORT_STATES
from service.core.numerics import Array
from service.ingest.bugs.bug_list import BugList, State
from service.ingest.bugs.open_issues import Tally
from service.ingest.bugs.severity import is_stopper

MOST_KEYS, MOST_WAIVED, MOST_STEPS = 5, 50, 2


def keys(bugs: BugList, rows: Array, most: int = MOST_KEYS) -> str:
    """Such as `SHOP-993, SHOP-998 and 3 more`."""
    shown = [each.key for each in bugs.open_issues.named(rows, most)]
    shown += [f"{rest:,} more"] if (rest := int(rows.sum()) - len(shown)) else []
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _counted(bugs: BugList, rows: Array, other: str) -> str:
    noun = "blocker" if all(map(is_stopper, set(bugs.open_issues.severities(rows)))) else other
    return counted(int(rows.sum()), noun)


def is_about_blockers(rule: Rule) -> bool:
    names = [*rule.severity, *rule.label]
    return bool(rule.severity) != bool(rule.label) and not rule.component and all(map(is_stopper, names))


def to_fix(bugs: BugList, rules: Sequence[RuleCheck]) -> list[str]:
    """One step for all the issues that must be closed, then one for each rule that allows a choice."""
    over = [
        (check.rule, check.tally, limit.most)
        for check in rules
        if check.tally and (limit := check.open_limit) and limit.open > limit.most
    ]
    if not over:
        return []
    must, steps = np.logical_or.reduce([tally.counted & (not most) for _, tally, most in over]), []
    if must.any():
        labelled = all(is_about_blockers(rule) for rule, _, most in over if not most)
        what = counted(int(must.sum()), "blocker") if labelled else _counted(bugs, must, "issue")
        steps.append(f"Fix {what}: {keys(bugs, must)}.")
    for rule, tally, most in over:
        if (excess := int((rows := tally.counted & ~must).sum()) - most) > 0:
            what = f'{excess:,} of the {_counted(bugs, rows, "issue")} under "{rule.name}"'
            steps.append(f"Close {what}: {keys(bugs, rows, 3)}.")
    if (more := len(steps) - MOST_STEPS) > 0:
        steps[MOST_STEPS:] = [f"See the checklist for {counted(more, 'more rule')}."]
    if (unsure := np.logical_or.reduce([tally.unknown for _, tally, _ in over])).any():
        steps.append(f"Check the state of {keys(bugs, unsure)}.")
    return steps


def _waived(rules: Sequence[RuleCheck]) -> list[Array]:
    return [rule.tally.waived for rule in rules if rule.tally and rule.tally.waived.any()]


def waived(bugs: BugList, rules: Sequence[RuleCheck]) -> str:
    masks = _waived(rules)
    return f"Waived, and still open: {keys(bugs, np.logical_or.reduce(masks), MOST_WAIVED)}." if masks else ""


def not_counted(bugs: BugList, tally: Tally) -> list[str]:
    clauses = (
        (tally.waived, "waived"),
        (tally.older, "older, and shipped in earlier releases"),
        (tally.deferred, "aimed at a later release"),
        (tally.filtered, "left out by the policy's filters"),
    )
    return [f"Open but {why}: {keys(bugs, rows)}." for rows, why in clauses if rows.any()]


def unheeded(serious: Tally, rules: Sequence[RuleCheck]) -> Array:
    return np.asarray(serious.counted & ~np.logical_or.reduce([serious.waived, *_waived(rules)]))


def before_releasing(bugs: BugList, rules: Sequence[RuleCheck]) -> list[str]:
    """What to look at, though the policy is met."""
    serious = bugs.open_issues.serious()
    doubts = (
        (unheeded(serious, rules), "still open, though your policy allows it"),
        (serious.unknown, "of unknown state"),
    )
    return [
        f"Check {_counted(bugs, rows, 'serious bug')} {why}: {keys(bugs, rows)}."
        for rows, why in doubts
        if rows.any()
    ]


def still_open(bugs: BugList, rules: Sequence[RuleCheck]) -> list[Notice]:
    """The warnings that go with a release verdict."""
    serious, notices = bugs.open_issues.serious(), []
    if (rows := unheeded(serious, rules)).any():
        message = (
            f"Still open against this release: {_counted(bugs, rows, 'serious bug')}, {keys(bugs, rows)}. "
            "To hold a release for such bugs, give the policy a rule that covers them."
        )
        notices.append(Notice(code="serious_bugs_open", message=message))
    if clauses := [
        f"{why}, and still open: {_counted(bugs, rows, 'serious bug')}, {keys(bugs, rows)}."
        for rows, why in (
            (serious.older, "Shipped in earlier releases"),
            (serious.deferred, "Aimed at a later release"),
        )
        if rows.any()
    ]:
        notices.append(Notice(code="serious_bugs_elsewhere", message=" ".join(clauses)))
    if unsure := int(max(((bugs.state == State.UNKNOWN) & bugs.counted).sum(), serious.unknown.sum())):
        which = f"whether {unsure:,} of the bugs are" if bugs.has_states else "which bugs are"
        message = f"The export does not say {which} still open. {EXPORT_STATES}."
        notices.append(Notice(code="states_unknown", message=message))
    return notices
