"""What changed in the last few days."""

from service.decide.assessment import Assessment
from service.wording.checklist import STATES, which_bugs
from service.wording.open_bugs import is_about_blockers, keys
from service.wording.phrases import counted
from service.wording.verdict import name_of

WAS = {"release": "was ready", "keep_testing": "was not ready", "inconclusive": "could not be judged"}
MOST_KEYS = 3


def counted_bugs(result: Assessment) -> str:
    """As in "found in 2.4". Empty for the whole tracker."""
    bugs = result.facts.bugs
    return (
        which_bugs(name_of(result), bugs.release.recorded) if bugs is not None and bugs.release.names else ""
    )


def same_release(among: Assessment | None, wanted: Assessment) -> Assessment | None:
    """Of the releases in flight on one day, the one that `wanted` is about."""
    judged = (among, *among.others) if among else ()
    return next((each for each in judged if name_of(each) == name_of(wanted)), None)


def since(then: Assessment | None, now: Assessment, days: int, found: int, closed: int | None) -> str:
    closings = "" if closed is None else f" and {closed:,} closed"
    if which := counted_bugs(now):
        parts = [f"Bugs {which}: {found:,} new{closings} in the last {days} days."]
    else:
        parts = [f"In the last {days} days: {counted(found, 'bug')} found{closings}."]
    if own := same_release(then, now):
        parts += _moves(own, now)
    if then and then is not own:
        name = name_of(then) or "another release"
        parts.append(f"The gate's verdict {days} days ago was for {name}, which {WAS[then.verdict]}.")
        if today := same_release(now, then):
            parts[-1] = f"{parts[-1][:-1]}, and now {STATES[today.verdict]}."
    return " ".join(parts)


def _moves(then: Assessment, now: Assessment) -> list[str]:
    bugs, parts = now.facts.bugs, []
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
    return parts
