"""A grid of issues as failure data."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import repeat
from typing import Any, get_args

import numpy as np

from schemas.base import Notice
from schemas.data import MOST_VERSIONS, Data, Tracker
from schemas.importing import Format, ImportOptions, ImportSummary, day_edge
from schemas.limits import MAX_FAILURES
from service.errors import InputError
from service.ingest.bounds import check_limit
from service.ingest.bugs import account, completeness, habits, versions
from service.ingest.bugs.bug_list import BugList, list_bugs, oldest_first
from service.ingest.bugs.filters import NARROWING, Filters
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Seconds
from service.ingest.bugs.reading.columns import read_issues
from service.ingest.bugs.repeats import drop_repeats
from service.ingest.bugs.selection import Selection, select_bugs
from service.ingest.bugs.states import State, read_states
from service.ingest.bugs.window import Window, find_window
from service.ingest.grid.headers import Columns, tracker_of
from service.ingest.grid.table import Table
from service.ingest.release_names import parse, with_carried

# The first of so few bugs says little about when testing began.
_FEW = 5


@dataclass(frozen=True)
class Export:
    """A file that has been read. `bugs` is None for a table of numbers and for saved data."""

    summary: ImportSummary
    data: Data
    warnings: list[Notice]
    bugs: BugList | None


def read_export(
    table: Table,
    columns: Columns,
    options: ImportOptions,
    releases: Mapping[str, datetime],
    size: int,
    guessed_encoding: str | None,
) -> Export:
    issues = read_issues(table, columns, table.format or tracker_of(table.header), options)
    issues, window, strays = find_window(issues, options, table.pulled_at)
    filters = Filters(issues)
    if table.since and options.start and day_edge(options.start, end=False) < table.since:
        raise InputError(
            f"The file was pulled with --since {table.since:%Y-%m-%d}, so earlier bugs are missing. "
            "Give that day or a later one, or pull again from an earlier day.",
            "start",
            ["import.start"],
        )
    repeated, states = drop_repeats(issues, read_states(issues, options.closed_status))
    dates = with_carried(releases, table.releases)
    selection = select_bugs(issues, filters, options, states, repeated, window, table.since, dates)
    release = selection.release
    counted = int(selection.counted.sum())
    check_limit(counted, MAX_FAILURES, "failures")
    start, as_of = _start(issues, selection, window), window.now
    end = as_of.timestamp()
    file_goes_on = bool(options.as_of and ((issues.created > end).any() or (states.closed_at > end).any()))
    bugs = list_bugs(issues, states, selection, filters, options, end, file_goes_on)
    whole_tracker = not (release.names or options.start)
    warnings = (
        *table.warnings,
        *strays,
        None if options.type else habits.habit_changed(issues, selection, end),
        habits.versions_dropped(issues, selection),
        *account.about_types(issues, selection, options),
        *account.about_release(release, options),
        *account.about_filters(selection, bugs, options),
        None if table.complete else completeness.row_cap(len(issues), size, issues.tracker),
        completeness.open_only(issues, states),
        completeness.quiet_tail(issues.created, start, as_of, bool(window.as_of or table.pulled_at)),
        completeness.guessed_encoding(issues, guessed_encoding),
        *account.about_statuses(issues, filters, selection, states),
        account.unusable_closings(issues, selection, states),
        whole_tracker
        and versions.many_versions(versions.found_in(issues), issues.created, selection.counted),
    )
    summary = ImportSummary.model_validate(
        {
            "format": issues.tracker if issues.tracker in get_args(Format) else "dated_table",
            "rows": len(issues),
            "counted": counted,
            "skipped": selection.skipped(),
            "releases": table.releases,
            "release": account.release(selection),
            "seen": account.seen(issues, filters, selection),
            "left_out": account.left_out(issues, selection),
        }
    )
    fields: dict[str, Any] = {"timestamps": moments(bugs.found[bugs.counted]), "start": start, "as_of": as_of}
    if release.names:
        fields |= {"version": release.names[:MOST_VERSIONS], "tracker": _tracker(issues, selection, bugs)}
    if counted < _FEW and any(getattr(options, option) for option in NARROWING):
        fields["other_bugs"] = int((selection.passing("release") & selection.inside).sum()) - counted
    # The dates are in order and within the window, and checking them again one by one is slow.
    data = Data.model_construct(**fields)
    return Export(summary, data, [each for each in warnings if isinstance(each, Notice)], bugs)


def moments(seconds: Seconds) -> list[datetime]:
    return list(map(datetime.fromtimestamp, seconds.tolist(), repeat(UTC)))


def _start(issues: Issues, selection: Selection, window: Window) -> datetime:
    """Raises where no bug is left, unless that is good news: a search that found none of this kind."""
    counted = selection.counted
    tested = counted if counted.sum() >= _FEW else selection.passing("release") & selection.inside
    if not counted.any():
        misspelt = any(each.misspelt for each in selection.unmatched)
        # That no bug names the release is no fault of the file's.
        known_stretch = bool(selection.release.names) or (selection.inside if window.start else tested).any()
        if misspelt or not known_stretch or not selection.real.any():
            raise account.none_left(issues, selection)
    first = issues.created[tested].min() if tested.any() else selection.release.cycle_start
    first = min(max(first, issues.created[selection.real].min()), window.now.timestamp())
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
    fixed = np.flatnonzero((bugs.state[bugs.in_tracker] == State.CLOSED) & bool(found_in))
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
