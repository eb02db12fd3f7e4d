"""The open issues: those to fix, and those that a verdict must not hide. Titles never enter a sentence."""

from collections.abc import Sequence

import numpy as np

from schemas.policy import Rule
from service.core.numerics import Array
from service.counting.bug_list import BugList
from service.counting.open_issues import Tally
from service.decide import doubts
from service.decide.checks.rules import RuleCheck
from service.ingest.bugs.severity import is_stopper
from service.wording.phrases import counted

MOST_KEYS, MOST_WAIVED, MOST_STEPS = 5, 50, 2


def keys(bugs: BugList, rows: Array, most: int = MOST_KEYS) -> str:
    """Such as `SHOP-993, SHOP-998 and 3 more`."""
    shown = [each.key for each in bugs.open_issues.named(rows, most)]
    shown += [f"{rest:,} more"] if (rest := int(rows.sum()) - len(shown)) else []
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def _counted(bugs: BugList, rows: Array, other: str) -> str:
    noun = "blocker" if all(map(is_stopper, set(bugs.open_issues.severities(rows)))) else other
    return counted(int(rows.sum()), noun)


def serious_bugs(bugs: BugList, rows: Array) -> str:
    return f"{_counted(bugs, rows, 'serious bug')}, {keys(bugs, rows)}"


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


def waived(bugs: BugList, rules: Sequence[RuleCheck]) -> str:
    masks = doubts.waived(rules)
    return f"Waived, and still open: {keys(bugs, np.logical_or.reduce(masks), MOST_WAIVED)}." if masks else ""


def not_counted(bugs: BugList, tally: Tally) -> list[str]:
    clauses = (
        (tally.waived, "waived"),
        (tally.older, "older, and shipped in earlier releases"),
        (tally.deferred, "aimed at a later release"),
        (tally.filtered, "left out by the policy's filters"),
    )
    return [f"Open but {why}: {keys(bugs, rows)}." for rows, why in clauses if rows.any()]


def before_releasing(bugs: BugList, rules: Sequence[RuleCheck]) -> list[str]:
    """What to look at, though the policy is met."""
    serious = bugs.open_issues.serious()
    groups = (
        (doubts.unheeded(serious, rules), "still open, though your policy allows it"),
        (serious.unknown, "of unknown state"),
    )
    return [
        f"Check {_counted(bugs, rows, 'serious bug')} {why}: {keys(bugs, rows)}."
        for rows, why in groups
        if rows.any()
    ]
