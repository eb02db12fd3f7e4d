"""A grid of issues, read once. Nothing here depends on the release, or on the day that is asked about."""

from dataclasses import dataclass
from datetime import datetime

from schemas.importing import ImportOptions, day_edge
from service.findings import Finding, Refusal
from service.ingest.bugs import completeness
from service.ingest.bugs.filters import Filters
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.kinds import Kinds, find_kinds
from service.ingest.bugs.names import Mask
from service.ingest.bugs.reading.columns import read_issues
from service.ingest.bugs.repeats import drop_repeats
from service.ingest.bugs.states import States, read_states
from service.ingest.bugs.window import Window, find_window
from service.ingest.faults import GridFault
from service.ingest.grid.headers import Columns
from service.ingest.grid.table import Table
from service.ingest.trackers import csv_format


@dataclass(frozen=True, eq=False)
class IssueFile:
    issues: Issues
    states: States
    kinds: Kinds
    filters: Filters
    # Rows that another row of the same issue replaces.
    repeated: Mask
    window: Window
    # These three are what `pull` notes in its files: its first day, its time, and the release dates.
    since: datetime | None
    pulled_at: datetime | None
    releases: dict[str, datetime]
    # About how the rows were read, and about the file as a whole.
    findings: list[Finding]
    completeness: list[Finding]


def read_issue_file(
    table: Table, columns: Columns, options: ImportOptions, size: int, guessed_encoding: str | None
) -> IssueFile:
    issues = read_issues(table, columns, table.format or csv_format(table.header), options)
    issues, window, strays = find_window(issues, options, table.pulled_at)
    if table.since and options.start and day_edge(options.start, end=False) < table.since:
        raise Refusal(GridFault.START_BEFORE_PULL, "start", ["import.start"], since=table.since)
    repeated, states = drop_repeats(issues, read_states(issues, options.closed_status))
    signs = (
        None if table.complete else completeness.row_cap(issues, size),
        completeness.open_only(issues, states),
        completeness.guessed_encoding(issues, guessed_encoding),
    )
    return IssueFile(
        issues,
        states,
        find_kinds(issues, options),
        Filters(issues),
        repeated,
        window,
        table.since,
        table.pulled_at,
        table.releases,
        [*table.warnings, *strays],
        list(filter(None, signs)),
    )
