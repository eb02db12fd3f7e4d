"""A grid of issues as failure data."""

from schemas.data import Data
from schemas.importing import ImportOptions, ImportReply
from schemas.limits import MAX_FAILURES
from service.ingest.bounds import check_limit
from service.ingest.bugs import completeness
from service.ingest.bugs.issues import read_issues
from service.ingest.bugs.selection import select_bugs
from service.ingest.grid.headers import Columns, tracker_of
from service.ingest.grid.table import Table


def read_export(
    table: Table, columns: Columns, options: ImportOptions, size: int, guessed_encoding: str | None
) -> ImportReply:
    tracker = table.format or tracker_of(table.header)
    issues = read_issues(table, columns, options)
    selection = select_bugs(issues, tracker, options)
    check_limit(len(selection.found), MAX_FAILURES, "failures")
    start = options.start or selection.found[0]
    as_of = options.as_of or max(issue.created for issue in issues)
    suspicions = (
        None if table.complete else completeness.row_cap(len(issues), size, tracker),
        completeness.open_only(issues, has_resolution="resolution" in columns),
        completeness.quiet_tail(issues, start, as_of),
        completeness.guessed_encoding(issues, guessed_encoding),
    )
    return ImportReply.model_validate(
        {
            "data": Data(timestamps=selection.found, start=start, as_of=as_of),
            "format": tracker,
            "rows": len(issues),
            "counted": len(selection.found),
            "skipped": selection.skipped,
            "warnings": [*table.warnings, *selection.warnings, *filter(None, suspicions)],
        }
    )
