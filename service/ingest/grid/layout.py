"""Whether a table lists issues, one to a row, or numbers of failures."""

from itertools import chain, islice

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.faults import GridFault
from service.ingest.grid.dates import is_date
from service.ingest.grid.headers import DATE_ROLES, Columns, date_column, find_columns
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import Row, Table

_ISSUE_ROLES = {"type", "label", "status", "resolution", "severity", "priority", "title"}
_ONLY_OF_ISSUES = {
    "closed",
    "component",
    "category",
    "project",
    "status_category",
    "is_open",
    "updated",
    "category_changed",
    "link",
}
_COUNTS = {"counts", "cumulative_counts"}
_TIMES = {"failure_times", "gaps"}
_PEEK = 5


def classify(table: Table, options: ImportOptions) -> tuple[Columns, bool]:
    """The table's columns, and whether it lists issues."""
    head = list(islice(table.rows, _PEEK))
    table.rows = chain(head, table.rows)
    columns, lists_issues = _classify(table, head, options)
    if not lists_issues:
        # Beside numbers, `Closed` or `Module` heads one more column of them.
        columns = {role: positions for role, positions in columns.items() if role not in _ONLY_OF_ISSUES}
    return columns, lists_issues


def _classify(table: Table, head: list[Row], options: ImportOptions) -> tuple[Columns, bool]:
    columns = find_columns(table.header, options.created_column)
    if options.created_column:
        if "created" not in columns:
            raise Refusal(
                GridFault.NO_SUCH_COLUMN, "created_column", ["import.created_column"], header=table.header
            )
        return columns, not options.values
    if not table.header:
        dated = _holds_dates(head, 0)
        if dated and all(len(row.filled()) == 1 for row in head):
            return {"created": [0]}, True
        if dated and options.values:
            return {"date": [0]}, False
        if any(is_date(cell) for row in head for cell in row.cells[:50]):
            raise Refusal(GridFault.NO_HEADER)
        if len(head) > 2 and not options.values and not any(_holds_numbers(head, at) for at in range(50)):
            raise _no_created_date(table, head)
        return {}, False
    if date_column(columns) is None and not _COUNTS & columns.keys():
        for role in ("failure_times", "time", "period"):
            if role in columns and _holds_dates(head, columns[role][0]):
                columns["date"] = columns.pop(role)
                break
    _drop_false_dates(head, columns)
    for role in DATE_ROLES:
        # `Found` may as well head a column of counts, and `Timestamp` one of seconds since testing began.
        if role in columns and head and all(_is_small_number(row.cell(columns[role][0])) for row in head):
            positions = columns.pop(role)
            if role != "date" and columns.keys() & {"date", "period", "time", "interval_ends"}:
                columns.setdefault("counts", positions)
    described = bool(_ISSUE_ROLES & columns.keys())
    clock = date_column(columns) is not None or columns.keys() & {"time", "period", "interval_ends"}
    facts = columns.keys() & {"status", "severity", "priority", *(() if clock else ("id",))}
    if "title" in columns and facts and not options.values:
        # Each row is one issue, and a count is how often that issue was seen.
        columns.pop("counts", None)
    if date_column(columns) is None:
        dated = any(is_date(cell) for row in head for cell in row.cells[:200])
        others = [position for position in range(200) if position not in columns.get("id", ())]
        numeric = any(_holds_numbers(head, position) for position in others)
        if (_COUNTS | _TIMES) & columns.keys() or (numeric and options.values):
            return columns, False
        if (
            dated
            or not numeric
            or (described and "time" not in columns)
            or table.format not in (None, "dated_table")
        ):
            raise _no_created_date(table, head)
        return columns, False
    if "created" in columns and (described or "id" in columns) and not options.values:
        return columns, True
    if (
        options.values
        or _TIMES & columns.keys()
        or (_COUNTS & columns.keys() and (_is_tally(head, columns) or not described))
    ):
        return columns, False
    if not described and "id" not in columns:
        _check_no_tally(table, head, columns)
    return columns, True


def _no_created_date(table: Table, head: list[Row]) -> Refusal:
    dated = [name for at, name in enumerate(table.header[:200]) if _holds_dates(head, at)]
    return Refusal(
        GridFault.NO_CREATED_DATE, None, ["import.created_column"], header=table.header, dated=dated
    )


def _holds_numbers(head: list[Row], position: int) -> bool:
    """At least half the filled cells are numbers."""
    cells = [cell for row in head if (cell := row.cell(position))]
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def _holds_dates(head: list[Row], position: int) -> bool:
    return any(is_date(row.cell(position)) for row in head)


def _drop_false_dates(head: list[Row], columns: Columns) -> None:
    """`Reported` may hold a name, and `Raised On` a browser, while another column holds the date."""
    dated = [at for role in DATE_ROLES for at in columns.get(role, ())[:5] if _holds_dates(head, at)]
    for role in DATE_ROLES if dated else ():
        wordy = [at for at in columns.get(role, ())[:5] if at not in dated and _holds_words(head, at)]
        columns[role] = [at for at in columns.get(role, ()) if at not in wordy]
        if not columns[role]:
            del columns[role]


def _holds_words(head: list[Row], position: int) -> bool:
    return all(row.cell(position) and not any(map(str.isdigit, row.cell(position)[:64])) for row in head)


def _is_small_number(cell: str) -> bool:
    return is_number(cell) and len(cell.partition(".")[0]) < 5


def _is_tally(head: list[Row], columns: Columns) -> bool:
    return any(is_number(row.cell(columns[role][0])) for role in _COUNTS & columns.keys() for row in head)


def _check_no_tally(table: Table, head: list[Row], columns: Columns) -> None:
    """Daily counts under an unknown header would otherwise be read as one bug a day."""
    dates = [position for role in DATE_ROLES for position in columns.get(role, ())]
    for position, name in enumerate(table.header[:50]):
        if (
            name.strip()
            and position not in dates
            and head
            and all(is_number(row.cell(position)) for row in head)
        ):
            raise Refusal(
                GridFault.MAY_BE_COUNTS,
                None,
                ["import.values", "import.created_column"],
                name=name,
                date_column=table.header[dates[0]],
            )
