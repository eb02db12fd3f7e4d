"""What changed in the last few days."""

from service.decide.assessment import Assessment
from service.wording.open_bugs import is_about_blockers, keys
from service.wording.phrases import counted
from service.wording.verdict import name_of

WAS = {"release": "was ready", "keep_testing": "was not ready", "inconclusive": "could not be judged"}
MOST_KEYS = 3


def since(then: Assessment | None, now: Assessment, days: int, found: int, closed: int | None) -> str:
    bugs = now.facts.bugs
    # A rule counts more than the bugs found in the release, so say which these are.
    where = " in this release" if bugs is not None and bugs.release.names and bugs.release.recorded else ""
    flow = f"{counted(found, 'bug')} found{where}" + (
        "" if closed is None else f", and {closed:,} of its bugs closed"
    )
    parts = [f"In the last {days} days: {flow}."]
    if then is None:
        return parts[0]
    if (name := name_of(then)) != name_of(now):
        return (
            f"{parts[0]} Before that the gate judged {name or 'another release'}, which {WAS[then.verdict]}."
        )
    for before, after in zip(then.rules, now.rules, strict=True):
        if bugs is None or not (before.tally and after.tally) or None in (before.open, after.open):
            continue
        was, still = before.tally.counted, after.tally.counted
        moves = (("new", still & ~was), ("closed", was & ~still))
        if which := "; ".join(f"{how}: {keys(bugs, rows, MOST_KEYS)}" for how, rows in moves if rows.any()):
            what = "Open blockers" if is_about_blockers(after.rule) else f'Open under "{after.rule.name}"'
            parts.append(f"{what} went from {before.open:,} to {after.open:,} ({which}).")
    earlier, today = then.facts.if_released_now, now.facts.if_released_now
    if earlier and today and earlier.median != today.median:
        parts.append(f"New bugs expected after release went from {earlier.median:,} to {today.median:,}.")
    if then.verdict != now.verdict and not now.withheld_by:
        parts.append(f"Before that it {WAS[then.verdict]}.")
    return " ".join(parts)
