"""The open bugs that a release verdict must not hide."""

from schemas.base import Notice
from service.answers.steps.open_bugs import by_severity, elsewhere
from service.core.numerics import Array
from service.ingest.bugs.bug_list import BugList, State

EXPORT_STATES = "Export each bug's status and closing date too"


def _kinds(bugs: BugList, chosen: Array) -> str:
    return ", ".join(f"{row.count:,} {(row.severity or '')[:40]}" for row in by_severity(bugs, chosen)[:5])


def bugs_are(count: int, kind: str = "") -> str:
    return f"1 {kind}bug is" if count == 1 else f"{count:,} {kind}bugs are"


def still_open(bugs: BugList) -> tuple[list[Notice], str]:
    """The warnings, and the same in a few words for the reason."""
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
