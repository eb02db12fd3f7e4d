"""A file as failure data for one release, as it stood on one day."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import repeat
from typing import Any, get_args

import numpy as np

from schemas.data import MOST_VERSIONS, Data, Tracker
from schemas.importing import Format, ImportOptions, ImportSummary
from schemas.limits import MAX_FAILURES
from service.counting import account, doubts, habits
from service.counting.bug_list import BugList, list_bugs, oldest_first
from service.counting.faults import CountingFault
from service.counting.selection import Selection, select_bugs
from service.findings import Finding, MayBeIncomplete, Refusal
from service.ingest.bounds import check_limit
from service.ingest.bugs.filters import NARROWING
from service.ingest.bugs.issue_file import IssueFile
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Seconds
from service.ingest.bugs.states import State
from service.ingest.reader import FailureFile
from service.releases import versions
from service.releases.merging import with_carried
from service.releases.names import parse
from service.releases.next_release import Guess

# The first of so few bugs says little about when testing began.
_FEW = 5


@dataclass(frozen=True)
class Export:
    """`bugs` and `ledger` are None for a table of numbers and for saved data."""

    summary: ImportSummary
    data: Data
    findings: list[Finding]
    bugs: BugList | None = None
    ledger: "Ledger | None" = None

    @property
    def may_be_incomplete(self) -> bool:
        return any(isinstance(each, MayBeIncomplete) for each in self.findings)


def count(file: IssueFile | FailureFile, options: ImportOptions, releases: Mapping[str, datetime]) -> Export:
    if isinstance(file, FailureFile):
        return Export(file.summary, _with_idle(file.data, options.idle), file.findings)
    return Ledger(file, options, with_carried(releases, file.releases)).as_of(file.window.now)


@dataclass(frozen=True, eq=False)
class Ledger:
    """A file's issues under a policy, which can be counted as of any day."""

    file: IssueFile
    options: ImportOptions
    dates: Mapping[str, datetime]

    def as_of(self, day: datetime, guess: Guess | None = None) -> Export:
        """Issues, closings and releases after `day` play no part, so `next` is what it was then."""
        file, now = self.file, day.timestamp()
        issues, selection = file.issues, select_bugs(file, self.options, self.dates, now, guess)
        options, release, counted = selection.options, selection.release, int(selection.counted.sum())
        vouched = bool(file.window.as_of or file.pulled_at)
        check_limit(counted, MAX_FAILURES, "failures")
        start = _start(file, selection, now)
        bugs = list_bugs(file, selection, options, now)
        whole_tracker = not (release.names or options.start)
        findings = (
            doubts.RefRead(options.ref, selection.named_by_ref) if options.ref else None,
            *file.findings,
            None if options.type else habits.habit_changed(issues, selection, now),
            habits.versions_dropped(issues, selection),
            *doubts.about_types(issues, selection, options),
            *doubts.about_release(release, options),
            *doubts.about_filters(selection, bugs, options),
            *file.completeness,
            (None if vouched else doubts.stops_dead(issues.created, now))
            or doubts.quiet_tail(issues.created, start, day, vouched or day != file.window.now),
            *doubts.about_states(file, selection),
            doubts.many_versions(issues, selection.counted) if whole_tracker else None,
        )
        summary = ImportSummary.model_validate(
            {
                "format": issues.format if issues.format in get_args(Format) else "dated_table",
                "rows": len(issues),
                "counted": counted,
                "skipped": selection.skipped(),
                "releases": file.releases,
                "release": account.release(selection),
                "seen": account.seen(issues, file.filters, selection),
                "left_out": account.left_out(issues, selection),
            }
        )
        fields: dict[str, Any] = {
            "timestamps": moments(bugs.found[bugs.counted]),
            "start": start,
            "as_of": day,
        }
        if release.names:
            fields |= {"version": release.names[:MOST_VERSIONS], "tracker": _tracker(issues, selection, bugs)}
        if counted < _FEW and any(getattr(options, option) for option in NARROWING):
            fields["other_bugs"] = int((selection.passing("release") & selection.inside).sum()) - counted
        # The dates are in order and within the window, and checking them again one by one is slow.
        data = _with_idle(Data.model_construct(**fields), options.idle)
        return Export(summary, data, list(filter(None, findings)), bugs, self)


def _with_idle(data: Data, idle: list[str]) -> Data:
    if not idle:
        return data
    if data.timestamps is None and data.start is None:
        raise Refusal(CountingFault.IDLE_WITHOUT_DATES, "idle")
    if data.effort is not None:
        raise Refusal(CountingFault.IDLE_BESIDE_EFFORT, "idle")
    return data.model_copy(update={"idle": list(dict.fromkeys([*(data.idle or ()), *idle]))})


def moments(seconds: Seconds) -> list[datetime]:
    return list(map(datetime.fromtimestamp, seconds.tolist(), repeat(UTC)))


def _start(file: IssueFile, selection: Selection, now: float) -> datetime:
    """When testing began. A file with no bug left is refused, unless it shows testing that found none."""
    issues, window, counted = file.issues, file.window, selection.counted
    tested = counted if counted.sum() >= _FEW else selection.passing("release") & selection.inside
    if not counted.any():
        misspelt = any(each.misspelt for each in selection.unmatched)
        # That no bug names the release is no fault of the file's.
        known_stretch = bool(selection.release.names) or (selection.inside if window.start else tested).any()
        if misspelt or not known_stretch or not selection.real.any():
            raise account.none_left(issues, selection)
    first = issues.created[tested].min() if tested.any() else selection.release.cycle_start
    first = min(max(first, issues.created[selection.real].min()), now)
    return window.start or datetime.fromtimestamp(first, UTC)


def _tracker(issues: Issues, selection: Selection, bugs: BugList) -> Tracker:
    """The bugs of every version. Those of the release go by its name, however the file spells it."""
    rows, release = oldest_first(issues.created, selection.in_tracker), selection.release
    check_limit(len(rows), MAX_FAILURES, "bugs of all versions")
    found_in = versions.found_in(issues).positions(rows) if release.recorded else {}
    if release.recorded and len(release.names) == 1 and (own := np.flatnonzero(release.found[rows])).size:
        found_in = {
            name: each
            for name, each in found_in.items()
            if name not in release.spellings or parse(name).preview
        }
        found_in[release.names[0]] = own.tolist()
    timestamps = moments(issues.created[rows])
    # Where bugs do not say where they were found, only the release's own fixes are of use.
    fixed = np.flatnonzero(
        (bugs.state[bugs.in_tracker] == State.CLOSED) & (release.fixed[rows] | bool(found_in))
    )
    aimed = versions.aimed_at(issues).positions(rows[fixed])
    if not aimed:
        return Tracker.model_construct(timestamps=timestamps, versions=found_in)
    fixed_in = {name: fixed[places].tolist() for name, places in aimed.items()}
    closed: list[datetime | None] = [None] * len(rows)
    closings = bugs.closed[bugs.in_tracker]
    dated = np.unique(np.concatenate(list(fixed_in.values())))
    dated = dated[np.isfinite(closings[dated])]
    for place, moment in zip(dated.tolist(), moments(closings[dated]), strict=True):
        closed[place] = moment
    return Tracker.model_construct(timestamps=timestamps, versions=found_in, fixed_in=fixed_in, closed=closed)
