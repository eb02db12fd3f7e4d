"""The table within a grid of cells: its header and rows, without titles, totals and footers."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from service.findings import Finding, Refusal
from service.ingest.bounds import MAX_COLUMNS, MAX_ROWS, check_limit
from service.ingest.faults import GridFault
from service.ingest.grid.dates import is_date
from service.ingest.grid.headers import DATE_ROLES, NUMBER_ROLES, Columns, find_columns, fold, folded, role_of
from service.ingest.grid.numerals import is_number

# The header is sought among this many rows, and in this many of their cells.
HEAD_ROWS = 40
_HEAD_CELLS = 20_000
# Joins the items of a JSON list in one cell.
ITEM_SEPARATOR = "\x1f"
_NOTE = (
    r"(?:grand |sub)?totals?|sum|summe|gesamt|average|mean|count|合計|合计|합계|итого|source|notes?"
    r"|(?:generated|exported|printed|erzeugt|exportiert)(?: at| on| by| from| am)?|export date"
)
NOTE_LABEL = re.compile(rf"(?:{_NOTE})\s*:?", re.IGNORECASE)
NOTE_LINE = re.compile(
    rf"(?:{_NOTE})\s*:|(?:generated|exported|printed) (?:at|on|by|from) |```|# |[-=|:+ ]{{3,}}$"
    r"|(?:total:? )?\(?\d+ (?:rows?|issues?|records?|items?|bugs?)(?: \w+)?\)?\.?$",
    re.IGNORECASE,
)
_STAMP = re.compile(r"generated|export|printed|erzeugt|.*:", re.IGNORECASE)
_SPOILT = re.compile(r"n/?a|nan|null|inf|-|\?|#\S+|[~<>]?\d\S*", re.IGNORECASE)
_GROUPS = (None, "date")
# A header of these roles gives its role to every column that it spans.
_SPANNING = ("status", "severity", "priority")
# Under a name such as `Closed`, these say what is meant to happen, not what did.
_PLANNED = folded("planned, plan, target, due, expected, estimated")
_DIGIT = re.compile(r"\d")


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, position: int) -> str:
        if position >= len(self.cells):
            return ""
        cell = self.cells[position]
        # A cell that needs no trimming keeps its class, which may be Exact.
        return cell if (trimmed := cell.strip()) == cell else trimmed

    def filled(self) -> list[str]:
        return [cell for cell in map(str.strip, self.cells) if cell]


RowName = Callable[[int], str]


def plain_row_name(number: int) -> str:
    return f"row {number}"


@dataclass
class Table:
    """Rows are read once, as they are asked for. `header` is empty where the file has none."""

    header: list[str]
    rows: Iterator[Row]
    format: str | None = None
    separator: str | None = None
    # The last line has no line end, as in a file that was cut off.
    open_ended: bool = False
    # The file itself shows that it holds the whole list.
    complete: bool = False
    warnings: list[Finding] = field(default_factory=list)
    releases: dict[str, datetime] = field(default_factory=dict)
    # The file holds every issue created from then on, but only some of the older ones.
    since: datetime | None = None
    # When `pull` began to read the tracker, in UTC.
    pulled_at: datetime | None = None
    # How a message refers to the row with this number. Joined sheets also name the sheet.
    row_name: RowName = plain_row_name

    def place(self, row: int, position: int) -> str:
        name = self.header[position].strip()[:60] if position < len(self.header) else ""
        return f"{self.row_name(row)}, column {name or position + 1}"


class Header(NamedTuple):
    position: int
    columns: Columns


def is_value(cell: str) -> bool:
    return bool(_DIGIT.search(cell[:64])) and (is_number(cell) or is_date(cell))


def find_header(head: Sequence[Row], created_column: str | None) -> Header | None:
    """The row that names the most known columns, among them a date or a number."""
    best = None
    seen_data = False
    budget = _HEAD_CELLS
    for position, row in enumerate(head):
        if (budget := budget - len(row.cells)) < 0:
            break
        if not (columns := header_columns(row, created_column)):
            seen_data = seen_data or any(map(is_value, row.cells[:50]))
        elif best is None or len(columns) > len(best.columns) or _is_subtitle(best, columns, seen_data):
            best, seen_data = Header(position, columns), False
    return best


def _is_subtitle(best: Header, columns: Columns, seen_data: bool) -> bool:
    """A title such as `Failures` gives way to a header right below it."""
    return len(columns) == len(best.columns) and not seen_data


def header_columns(row: Row, created_column: str | None) -> Columns | None:
    if any(map(is_date, row.cells[:50])) or any(map(is_number, row.cells[:2])):
        return None
    columns = find_columns(row.cells, created_column)
    return columns if any(role in columns for role in (*DATE_ROLES, *NUMBER_ROLES)) else None


def find_table(grid: Iterator[Row], created_column: str | None, row_name: RowName = plain_row_name) -> Table:
    """`grid` holds no blank rows."""
    head = list(islice(grid, HEAD_ROWS))
    if not head:
        raise Refusal(GridFault.EMPTY)
    found = find_header(head, created_column)
    if (dateless := _dateless_header(head, found)) is not None:
        position = dateless
    elif found:
        position = found.position
        for row in head[:position]:
            if position + 1 < len(head) and _is_like(row, head[position + 1]):
                raise Refusal(GridFault.DATA_ABOVE_HEADER, row_name(row.number))
    else:
        first = next((index for index, row in enumerate(head) if _is_data(row) or _is_spoilt(row)), 1)
        titles = [index for index in range(first) if not is_note(head[index].filled())]
        if not titles:
            return Table([], chain(head[first:], grid), row_name=row_name)
        position = max(reversed(titles), key=lambda index: len(head[index].filled()))
    header, position = _with_second_row(head, position, created_column)
    return Table(header, chain(head[position + 1 :], grid), row_name=row_name)


def _dateless_header(head: list[Row], found: Header | None) -> int | None:
    """The header of a list of bugs that has no known date column, which a banner must not stand in for."""
    if found:
        positions = [at for role in (*DATE_ROLES, *NUMBER_ROLES) for at in found.columns.get(role, ())][:3]
        if not any(is_value(row.cell(at)) for row in head[found.position + 1 :] for at in positions):
            # With no value below it, this may be a bug whose status is Opened or Reported.
            for position, row in enumerate(head[: found.position]):
                if _names_more_than(row, len(found.columns)):
                    return position
        if len(found.columns) > 2:
            return None
    for position in range(found.position + 1 if found else 0, len(head)):
        if found and any(is_date(head[position].cell(at)) for at in _dates(found)[:3]):
            return None
        if _names_more_than(head[position], 2):
            return position
    return None


def _names_more_than(row: Row, roles: int) -> bool:
    return len(find_columns(row.cells[:50])) > roles and not any(map(is_value, row.cells[:50]))


def _dates(header: Header) -> list[int]:
    return [position for role in DATE_ROLES for position in header.columns.get(role, ())]


def _with_second_row(head: list[Row], position: int, created_column: str | None) -> tuple[list[str], int]:
    """A header of two rows as one, such as `Date` above `Found` and `Closed`; and its last row."""
    header = head[position].cells
    for top in (position, position - 1):
        if top < 0 or top + 1 >= len(head) or head[top + 1].number != head[top].number + 1:
            continue
        upper, lower = head[top].cells, head[top + 1].cells
        if len(upper + lower) > 400 or any(map(is_value, upper + lower)):
            continue
        # One row has gaps where the other names a column; a hint or a title has no such pattern.
        if min(len(head[top].filled()), len(head[top + 1].filled())) < 2:
            continue
        merged, group = [], ""
        for above, below in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
            group = above or group
            names = (f"{group} {below}", below) if below and (not above or role_of(above) in _GROUPS) else ()
            spans = [group] if below and role_of(group) in _SPANNING else []
            name = next(filter(role_of, (*names, above, below, *spans)), above or below)
            merged.append(f"{group} {below}" if fold(below) in _PLANNED and not spans else name)
        if top < position:
            merged = [own if role_of(own) else new for own, new in zip_longest(header, merged, fillvalue="")]
        known = find_columns(header, created_column)
        columns = find_columns(merged, created_column)
        gained = columns.keys() - known.keys()
        # A bug would have something under these.
        own = [at for role in (*DATE_ROLES, "id") for at in known.get(role, ())]
        no_bug = own and _adds_nothing(head[top], head[top + 1], own)
        divides = _adds_nothing(head[top], head[top + 1], known.get("title", [])) and any(
            sum(bool(head[top + 1].cell(at)) for at in columns.get(role, ())) > 1 for role in _SPANNING
        )
        under_one_name = top == position and (
            gained & {*DATE_ROLES, "closed"} or ((columns.keys() != known.keys() or divides) and no_bug)
        )
        if under_one_name or (top < position and gained and not header[0].strip()):
            return merged, top + 1
    return header, position


def _adds_nothing(upper: Row, lower: Row, positions: list[int]) -> bool:
    return all(lower.cell(at) in ("", upper.cell(at)) for at in positions)


def _is_data(row: Row) -> bool:
    return any(map(is_value, row.cells[:50])) and not is_note(row.filled())


def _is_spoilt(row: Row) -> bool:
    """A first value such as `n/a` must be refused, not taken for a header."""
    return bool(_SPOILT.fullmatch(row.filled()[0]))


def _is_like(row: Row, data: Row) -> bool:
    def shape(cells: list[str]) -> list[tuple[int, bool]]:
        return [(position, is_date(cell)) for position, cell in enumerate(cells[:50]) if is_value(cell)]

    # A banner names its values: `Tester: Ann, Date, 2026-03-02`.
    if not _is_data(row) or any(
        cell.endswith(":") or role_of(cell) in DATE_ROLES for cell in row.filled()[:50]
    ):
        return False
    ours, theirs = shape(row.cells), shape(data.cells)
    return ours == theirs or (len(row.filled()) > 2 and any(value[1] and value in theirs for value in ours))


def bounded(grid: Iterator[Row]) -> Iterator[Row]:
    """The rows that are not blank, within the limits."""
    rows = 0
    for row in grid:
        cells = row[1]
        if len(cells) > MAX_COLUMNS:
            check_limit(len(cells), MAX_COLUMNS, "columns")
        if cells and (cells[0].strip() or any(map(str.strip, cells))):
            if (rows := rows + 1) > MAX_ROWS:
                check_limit(rows, MAX_ROWS, "rows")
            yield row


def is_note(filled: list[str]) -> bool:
    if NOTE_LABEL.fullmatch(filled[0]):
        # Beside a date, `Note` or `Total` may be an issue's type or title.
        is_stamp = len(filled) == 2 and (bool(_STAMP.match(filled[0])) or not is_date(filled[1]))
        return is_stamp or all(map(is_number, filled[1:]))
    return bool(NOTE_LINE.match(filled[0])) and (len(filled) == 1 or not fold("".join(filled)).isalnum())
