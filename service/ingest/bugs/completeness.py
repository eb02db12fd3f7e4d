"""Signs that a list of issues is shorter than the truth."""

from schemas.base import Notice
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import listed
from service.ingest.bugs.states import States
from service.ingest.grid.headers import fold

_CAPS = {
    30: "GitHub's default",
    500: "Redmine's default limit",
    1_000: "the limit of Jira's export and of GitHub's search",
    10_000: "the limit of Bugzilla's and Jira's searches",
}
_PAGES = {"github_json": (100,), "gitlab_json": (20, 100), "jira_json": (50, 100, 5_000)}
_GITLAB_CUT = range(14_500_000, 16_500_000)
_MOSTLY = 0.3


def row_cap(rows: int, size: int, tracker: str) -> Notice | None:
    if rows in _CAPS or rows in _PAGES.get(tracker, ()):
        sign = f"has exactly {rows:,} rows, {_CAPS.get(rows, 'the size of one page')}"
    elif tracker == "gitlab_csv" and size in _GITLAB_CUT:
        sign = "is about 15 MB, where GitLab cuts an export"
    else:
        return None
    return Notice(code="row_cap", message=f"The file {sign}. Check that the tracker holds no more.")


def open_only(issues: Issues, states: States) -> Notice | None:
    rows = ~issues.pull_request
    # An unusual status among open ones is one more stage of the work, unless few rows are plainly open.
    if states.closed[rows].any() or states.open[rows].mean() < _MOSTLY:
        return None
    unknown = issues["status"].counts(rows & ~states.open)
    return Notice(
        code="open_only",
        message="No issue in the file is marked as closed, so those already fixed are probably missing. "
        "Export closed issues too."
        + (
            f" If one of these means closed, set closed_status to it: {listed(unknown, 5)}."
            if unknown
            else ""
        ),
        settings=["import.closed_status"] if unknown else [],
    )


def guessed_encoding(issues: Issues, encoding: str | None) -> Notice | None:
    """Only names matter: a misread title changes nothing."""
    if encoding is None:
        return None
    roles = issues.names.keys() - {"component", "project", "category", "status_category"}
    names = (name for role in roles for name in issues[role].names)
    doubtful = (name for name in names if not name.isascii() and fold(name) not in words.KNOWN)
    if (name := min(doubtful, default=None)) is None:
        return None
    return Notice(
        code="encoding_assumed",
        message=f"The file is not UTF-8 and was read as {encoding}. "
        f"If {name[:60]!r} is garbled, set encoding.",
        settings=["import.encoding"],
    )
