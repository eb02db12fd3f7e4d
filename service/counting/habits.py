"""A team that stops marking its bugs, or gives them a new name, looks like one that stopped finding any.

What tells the two apart is that other rows take the bugs' place. Rows of a kind that was there all along, at
the same rate, are no such sign, however few the bugs become. The same goes for one release, when the team
stops saying which version its bugs were found in.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from service.counting.selection import Selection
from service.findings import Finding
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Seconds
from service.releases import versions

_FEWEST = 3
_MOST_KINDS = 12
_MOST_MOMENTS = 2_000
# Log-likelihood ratios, set by simulation: see the tests.
_SHARE_EVIDENCE = 6.0
_RATE_EVIDENCE = 7.0
_MOST_BUGS_AFTER = 0.3
_FEWEST_UNVERSIONED = 10
_FEWEST_EARLIER = 100
# In real teams, the odds that a bug has no version can triple from one ordinary cycle to the next.
_UNUSUAL_ODDS = 8

Successor = Literal["unmarked", "titled", "one_type", "any", "labelled"]


class HabitChanged(Finding):
    """From `since`, `others` rows of some `kind` came in place of bugs, with these types or labels."""

    since: float
    others: int
    kind: Successor
    names: Counter[str]
    # Still marked as bugs since then, and the marks that have been counted.
    bugs: int
    marks: Counter[str]


class VersionsDropped(Finding):
    """`bugs` of this cycle name no version. The shares are of those that do."""

    bugs: int
    share: float
    share_before: float


def habit_changed(issues: Issues, selection: Selection, as_of: float) -> Finding | None:
    kinds = selection.kinds
    rows = selection.distinct & selection.covered & (issues.created <= as_of)
    bugs = np.sort(issues.created[rows & kinds.bug])
    if not kinds.marked or len(bugs) < _FEWEST:
        return None
    for what, others in _successors(issues, selection, rows & ~kinds.bug):
        since = takes_over(bugs, np.sort(issues.created[others]), as_of)
        if since is None:
            continue
        later = others & (issues.created >= since)
        names = kinds.types.counts(later) + issues["label"].counts(later & ~kinds.types.filled)
        usual = kinds.types.counts(rows & kinds.bug) + issues["label"].keeping(words.names_a_bug).counts(rows)
        return HabitChanged(since, int(later.sum()), what, names, int((bugs >= since).sum()), usual)
    return None


def versions_dropped(issues: Issues, selection: Selection) -> Finding | None:
    """A release's forecast leaves out the bugs with no version, which is sound only at their usual share."""
    release = selection.release
    if not (release.names and release.recorded):
        return None
    named = versions.found_in(issues).filled | release.found
    cycle = selection.in_tracker & (issues.created >= release.cycle_start)
    rows = np.flatnonzero(selection.in_tracker & ~cycle)
    earlier = named[rows[np.argsort(-issues.created[rows])][: max(_FEWEST_EARLIER, int(cycle.sum()))]]
    loose = int((cycle & ~named & ~versions.aimed_at(issues).holding(release.spellings)).sum())
    if not earlier.size or loose < max(_FEWEST_UNVERSIONED, int((cycle & release.found).sum())):
        return None
    before, after = (np.array([each.sum(), (~each).sum()]) for each in (earlier, named[cycle]))
    shift = _fit(*before) + _fit(*after) - _fit(*(before + after))
    odds_before, odds_after = ((bare + 1) / (with_version + 1) for with_version, bare in (before, after))
    if shift <= _SHARE_EVIDENCE or odds_after < _UNUSUAL_ODDS * odds_before:
        return None
    return VersionsDropped(loose, float(named[cycle].mean()), float(earlier.mean()))


def _successors(issues: Issues, selection: Selection, rows: Mask) -> Iterator[tuple[Successor, Mask]]:
    """The kinds of row that bugs could be hiding among. A story or a question is what it says."""
    kinds = selection.kinds
    types, labels = kinds.types, issues["label"]
    untyped = rows & ~types.filled & ~kinds.other_work
    typed = rows & types.filled & (~kinds.other_work | types.where(lambda name: words.word(name) == "task"))
    yield "unmarked", untyped & ~labels.filled
    yield "titled", rows & ~kinds.other_work & issues.titled_bug
    for name, _ in types.counts(typed).most_common(_MOST_KINDS):
        yield "one_type", typed & types.holding([name])
    yield "any", rows & ~kinds.other_work
    for name, _ in labels.counts(untyped).most_common(_MOST_KINDS):
        yield "labelled", untyped & labels.holding([name])


def takes_over(bugs: Seconds, others: Seconds, end: float) -> float | None:
    """The moment from which `others` come in place of `bugs`, if there is one. Both are in order."""
    if len(others) < _FEWEST:
        return None
    start = min(bugs[0], others[0])
    moments = np.unique(others[:: len(others) // _MOST_MOMENTS + 1])
    moments = moments[(moments > start) & (moments < end)]
    bugs_before, before = np.searchsorted(bugs, moments), np.searchsorted(others, moments)
    bugs_after, after = len(bugs) - bugs_before, len(others) - before
    shift = (
        _fit(bugs_before, before) + _fit(bugs_after, after) - _fit(np.array(len(bugs)), np.array(len(others)))
    )
    share_before = bugs_before / np.maximum(bugs_before + before, 1)
    displaced = bugs_after / (bugs_after + after) <= np.minimum(_MOST_BUGS_AFTER, share_before / 2)
    elapsed = (moments - start) / (end - start)
    rise = _fit(before, after) - before * np.log(elapsed) - after * np.log1p(-elapsed)
    risen = (rise > _RATE_EVIDENCE) & (after * elapsed > 1.5 * before * (1 - elapsed))
    # With no earlier row of the kind there is no rate to compare, and no room for doubt about the bugs.
    new = (before == 0) & (bugs_after <= after / 10)
    # Bugs that had already died down were not replaced, whatever comes later.
    first = np.minimum(after, 12)
    span = others[before + first - 1] - moments
    recent_bugs = bugs_before - np.searchsorted(bugs, moments - span)
    recent_others = before - np.searchsorted(others, moments - span)
    abrupt = recent_bugs >= np.maximum((first - recent_others) / 4, 2)
    # More of the others hides nothing while bugs come as they did.
    stretch = np.minimum(end - moments, moments - start)
    lately = bugs_before - np.searchsorted(bugs, moments - stretch)
    fallen = bugs_after / (end - moments) <= np.maximum(lately / stretch, bugs_before / (moments - start)) / 2
    # The last few issues may only be waiting to be sorted.
    enough = after >= np.clip(len(bugs) // 5, _FEWEST, 6)
    found = enough & (shift > _SHARE_EVIDENCE) & displaced & fallen & (risen | new) & abrupt
    return float(moments[np.argmax(np.where(found, shift + rise, -np.inf))]) if found.any() else None


def _fit(first: NDArray[np.intp], second: NDArray[np.intp]) -> Seconds:
    """The log-likelihood of two counts, each at its own share of their sum."""
    total = np.maximum(first + second, 1)
    fit: Seconds = first * np.log(np.maximum(first, 1) / total) + second * np.log(
        np.maximum(second, 1) / total
    )
    return fit
