"""Which release was judged, and the open issues that a verdict must not hide."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from schemas.base import Notice
from service.answers.checks.rules import RuleCheck
from service.core.numerics import Array
from service.ingest.bugs.bug_list import BugList, State
from service.ingest.bugs.open_issues import Tally
from service.ingest.bugs.release import Release

EXPORT_STATES = "Export each bug's status and closing date too"
MOST_KEYS = 5


def which_release(release: Release) -> str:
    """Nothing, where the policy names it."""
    if (guess := release.guess) is None:
        return ""
    if guess.name is None:
        return f"No issue names the release after {release.previous} yet." if release.previous else ""
    also = f" Open issues of {' and '.join(guess.rivals[:3])} count too." if guess.rivals else ""
    return f"The next release is taken to be {guess.name}.{also}"


def keys(bugs: BugList, rows: Array, most: int = MOST_KEYS) -> str:
    """Such as `SHOP-993, SHOP-998 and 3 more`."""
    shown = [each.key for each in bugs.open_issues.named(rows, most)]
    shown += [f"{rest:,} more"] if (rest := int(rows.sum()) - len(shown)) else []
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def waived(bugs: BugList, rules: Sequence[RuleCheck]) -> str:
    masks = [rule.tally.waived for rule in rules if rule.tally and rule.tally.waived.any()]
    return f"Waived, and still open: {keys(bugs, np.logical_or.reduce(masks), 50)}." if masks else ""


def not_counted(bugs: BugList, tally: Tally) -> list[str]:
    clauses = (
        (tally.waived, "waived"),
        (tally.older, "older, and shipped in earlier releases"),
        (tally.deferred, "aimed at a later release"),
        (tally.filtered, "left out by the policy's filters"),
    )
    return [f"open but {why}: {keys(bugs, rows)}" for rows, why in clauses if rows.any()]


def _kinds(bugs: BugList, rows: Array) -> str:
    tally = Counter(bugs.open_issues.severities(rows))
    return ", ".join(f"{count:,} {name[:40]}".strip() for name, count in tally.most_common(MOST_KEYS))


def bugs_are(count: int, kind: str = "") -> str:
    return f"1 {kind}bug is" if count == 1 else f"{count:,} {kind}bugs are"


def still_open(bugs: BugList, rules: Sequence[RuleCheck]) -> tuple[list[Notice], str]:
    """For a release verdict: the warnings, and the same in a few words for the reason."""
    serious, notices, brief = bugs.open_issues.serious(), [], ""
    tallies = [rule.tally for rule in rules if rule.tally]
    against = serious.counted & ~np.logical_or.reduce([serious.waived, *(each.waived for each in tallies)])
    if against.any():
        brief = f"{bugs_are(int(against.sum()), 'serious ')} still open"
        message = (
            f"{brief} ({_kinds(bugs, against)}): {keys(bugs, against)}. The forecast of new bugs takes no "
            "account of them. To hold the release for them, give the policy a rule that covers them."
        )
        notices.append(Notice(code="serious_bugs_open", message=message))
    if clauses := [
        f"{bugs_are(int(rows.sum()), kind)} open, {why} ({_kinds(bugs, rows)})."
        for rows, kind, why in (
            (serious.older, "older serious ", "and shipped in earlier releases"),
            (serious.deferred, "serious ", "and aimed at a later release"),
        )
        if rows.any()
    ]:
        notices.append(Notice(code="serious_bugs_elsewhere", message=" ".join(clauses)))
    unsure, unsure_serious = (
        int(((bugs.state == State.UNKNOWN) & bugs.counted).sum()),
        int(serious.unknown.sum()),
    )
    if unsure or unsure_serious:
        which = f"whether {max(unsure, unsure_serious):,} bugs are" if bugs.has_states else "which bugs are"
        among = f"; serious bugs that may be: {unsure_serious:,}" if unsure_serious else ""
        message = f"The export does not say {which} still open{among}. {EXPORT_STATES}."
        notices.append(Notice(code="states_unknown", message=message))
        if unsure_serious and not brief:
            brief = f"the export does not say whether {bugs_are(unsure_serious, 'serious ')} still open"
    return notices, brief
