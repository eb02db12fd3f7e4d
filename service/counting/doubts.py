"""Reasons to doubt that the right rows were counted."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from schemas.importing import ImportOptions
from service.counting.bug_list import BugList
from service.counting.faults import FilterUnmatched
from service.counting.selection import Selection
from service.findings import Finding
from service.ingest.bugs import words
from service.ingest.bugs.filters import FILTERS
from service.ingest.bugs.issue_file import IssueFile
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Seconds
from service.ingest.bugs.severity import is_serious
from service.releases import versions
from service.releases.cycle import Release
from service.units import DAY

_SHORTEST_SILENCE = timedelta(days=14)
# A silence is a dead stop if it is twice the longest of the last 100 waits for an issue, and 8 times the mean
# of the last 10. At a steady rate, chance gives one in under 3 files of 1,000.
_WAITS_COMPARED, _FEWEST_WAITS, _USUAL_WAITS = 100, 10, 8
# A few later rows may be mistyped. This is the least silence before none, one, two and three of them.
_SHORTEST_STOPS = (7 * DAY, 45 * DAY, 300 * DAY, 300 * DAY)
_MANY_VERSIONS, _FEWEST_BUGS = 3, 3


class UnknownRelease(Finding):
    option: str
    names: tuple[str, ...]


class RefRead(Finding):
    """`release` is None for a tag or branch that names none."""

    ref: str
    release: str | None


class StaleDates(Finding):
    shipped: Sequence[str]


class StopsDead(Finding):
    """Next to no issue was created after `last`, though the file goes on for these `days`."""

    last: float
    days: int


class CycleNotFound(Finding):
    """Nothing says which bugs are the release's, or when its cycle began."""


class NoType(Finding):
    """Every row is taken for a bug."""


class UntypedRows(Finding):
    rows: int


class UnknownTypes(Finding):
    types: Counter[str]


class NoBugsCounted(Finding):
    bugs: int
    ungraded: int


class StatusUnknown(Finding):
    statuses: Counter[str]


class StatusAssumed(Finding):
    statuses: Counter[str]


class UnusableClosings(Finding):
    """`text` is what the first such row has. With none, it was closed before it was created."""

    rows: int
    first: str
    text: str | None


class QuietTail(Finding):
    days: int
    end: datetime


class ManyVersions(Finding):
    versions: int
    newest_first: list[tuple[str, int]]


def about_release(release: Release, options: ImportOptions) -> Iterator[Finding]:
    if names := release.unknown_names:
        yield UnknownRelease("version" if names[0] in options.version else "milestone", names)
    if release.names and not release.recorded and not np.isfinite(release.cycle_start):
        yield CycleNotFound()
    if release.undated is not None:
        yield StaleDates(release.undated)


def about_types(issues: Issues, selection: Selection, options: ImportOptions) -> Iterator[Finding]:
    kinds, labels = selection.kinds, issues["label"]
    if not (kinds.marked or options.type or options.label or issues.tracker.tracks_only_bugs):
        yield NoType()
    doubtful = selection.reasons["not_a_bug"] & selection.inside & ~kinds.other_work
    # Nobody has sorted the issue yet, or it has only the label that the user asked for, or one like `crash`.
    suspect = labels.where(lambda name: words.word(name) in words.BUG_TYPES) & (not options.type)
    suspect |= ~labels.filled | (selection.passes["label"] & bool(options.label))
    if kinds.marked and (unmarked := int((doubtful & ~kinds.types.filled & suspect).sum())):
        yield UntypedRows(unmarked)
    if not options.type and (unknown := kinds.types.counts(doubtful)):
        yield UnknownTypes(unknown)


def unmatched_filters(selection: Selection) -> list[FilterUnmatched]:
    groups = ([each for each in selection.unmatched if each.option == option] for option in FILTERS)
    return [
        FilterUnmatched(group[0].option, [each.value for each in group], group[0].seen)
        for group in groups
        if group
    ]


def about_filters(selection: Selection, bugs: BugList, options: ImportOptions) -> Iterator[Finding]:
    yield from unmatched_filters(selection)
    if not selection.counted.any() and selection.passing("release").any():
        ungraded = int((bugs.severity == "").sum()) if options.severity else 0
        yield NoBugsCounted(int(selection.real.sum()), ungraded)


def about_states(file: IssueFile, selection: Selection) -> Iterator[Finding]:
    issues, states = file.issues, file.states
    rows = selection.real | (selection.distinct & file.filters.severities.where(is_serious))
    if disputed := issues["status"].counts(rows & states.disputed):
        yield StatusUnknown(disputed)
    if assumed := issues["status"].counts(selection.distinct & states.assumed):
        yield StatusAssumed(assumed)
    undated = selection.counted & ~states.open & ~states.disputed & np.isnan(states.closed_at)
    garbled = issues.closing_text.where(lambda text: any(map(str.isdigit, text)))
    if len(unusable := np.flatnonzero(undated & (garbled | ~np.isnan(issues.closing)))):
        text = issues.closing_text.cells[issues.closing_text.codes[unusable[0]]]
        yield UnusableClosings(len(unusable), issues.row_name(unusable[0]), next(iter(text), None))


def stops_dead(created: Seconds, now: float) -> Finding | None:
    """Whether the file looks cut at a day of creation, and goes on only by closings or a stray row."""
    times = np.append(np.sort(created[created <= now]), now)
    for strays, shortest in reversed(list(enumerate(_SHORTEST_STOPS))):
        if (last := times.size - 2 - strays) >= _FEWEST_WAITS:
            # Many a tracker begins with a few issues that are far apart.
            waits = np.diff(times[min(last - _FEWEST_WAITS, 5) : last + 1])[-_WAITS_COMPARED:]
            recent = waits[-_FEWEST_WAITS:].mean()
            # Where issues are thinning out, the next wait is expected to be longer still.
            thinning = max(recent / max(waits[-4 * _FEWEST_WAITS :].mean(), 1.0), 1.0) ** 2
            usual = max(shortest, 2 * waits.max(), _USUAL_WAITS * recent * thinning)
            if times[last + 1] - times[last] > usual:
                return StopsDead(times[last], int((now - times[last]) // DAY))
    return None


def quiet_tail(created: Seconds, start: datetime, now: datetime, now_is_given: bool) -> Finding | None:
    """A stale export would pass for a long run without failures, and so would the wait for one last row."""
    longest = max(_SHORTEST_SILENCE, (now - start) / 3)
    newest = datetime.fromtimestamp(min(created.max(), now.timestamp()), UTC)
    for end in (now,) if now_is_given else (now, newest):
        earlier = created[created < end.timestamp()]
        if (silence := timedelta(seconds=end.timestamp() - earlier.max() if len(earlier) else 0)) > longest:
            return QuietTail(silence.days, end)
    return None


def many_versions(issues: Issues, counted: Mask) -> Finding | None:
    """Each version brings new bugs of its own, so their sum says little about any one of them."""
    found_in = versions.found_in(issues)
    used = [
        each for each in versions.newest_first(found_in, issues.created, counted) if each[1] >= _FEWEST_BUGS
    ]
    if len(used) < _MANY_VERSIONS or max(count for _, count in used) > 0.8 * counted.sum():
        return None
    return ManyVersions(len(found_in.counts(counted)), used)
