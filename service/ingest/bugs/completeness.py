"""Signs that a list of issues is shorter than the truth."""

from service.findings import Finding
from service.ingest import findings
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.states import States
from service.ingest.grid.headers import fold
from service.ingest.trackers import ROW_CAPS

_LEAST_OPEN_SHARE = 0.3


def row_cap(issues: Issues, size: int) -> Finding | None:
    rows, tracker = len(issues), issues.tracker
    if rows in ROW_CAPS or (issues.format.endswith("_json") and rows in tracker.json_page_sizes):
        return findings.RowCap(rows)
    return findings.SizeCap() if issues.format.endswith("_csv") and size in tracker.csv_cut_sizes else None


def open_only(issues: Issues, states: States) -> Finding | None:
    rows = ~issues.pull_request
    # If few rows are plainly open, an unfamiliar status probably means closed.
    if states.closed[rows].any() or states.open[rows].mean() < _LEAST_OPEN_SHARE:
        return None
    return findings.OpenOnly(issues["status"].counts(rows & ~states.open))


def guessed_encoding(issues: Issues, encoding: str | None) -> Finding | None:
    """Only names matter: a misread title changes nothing."""
    if encoding is None:
        return None
    roles = issues.names.keys() - {"component", "project", "category", "status_category"}
    names = (name for role in roles for name in issues[role].names)
    doubtful = (name for name in names if not name.isascii() and fold(name) not in words.KNOWN)
    name = min(doubtful, default=None)
    return None if name is None else findings.EncodingAssumed(encoding, name)
