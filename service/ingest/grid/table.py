"""The table within a grid of cells: its header and rows, without titles, totals and footers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain, islice
from typing import NamedTuple

from schemas.base import Notice
from service.errors import InputError
from service.ingest.bounds import MAX_COLUMNS, MAX_ODD_CELLS, MAX_ROWS, check_limit
from service.ingest.grid.dates import is_date
from service.ingest.grid.headers import DATE_ROLES, NUMBER_ROLES, Columns, find_columns, fold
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
_NOTE_LABEL = re.compile(rf"(?:{_NOTE})\s*:?", re.IGNORECASE)
_NOTE_LINE = re.compile(
    rf"(?:{_NOTE})\s*:|(?:generated|exported|printed) (?:at|on|by|from) |```|# |[-=|:+ ]{{3,}}$"
    r"|(?:total:? )?\(?\d+ (?:rows?|issues?|records?|items?|bugs?)(?: \w+)?\)?\.?$",
    re.IGNORECASE,
)
_STAMP = re.compile(r"generated|export|printed|erzeugt|.*:", re.IGNORECASE)
_SPOILT = re.compile(r"n/?a|nan|null|inf|-|\?|#\S+|[~<>]?\d\S*", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]\D*[)\]]|-|s|ms|sec|seconds|min|minutes|h|hrs|hours|days|weeks")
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
    warnings: list[Notice] = field(default_factory=list)
    releases: dict[str, datetime] = field(default_factory=dict)

    def place(self, row: int, position: int) -> str:
        name = self.header[position].strip()[:60] if position < len(self.header) else ""
        return f"row {row}, column {name or position + 1}"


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


def find_table(grid: Iterator[Row], created_column: str | None) -> Table:
    """`grid` holds no blank rows."""
    head = list(islice(grid, HEAD_ROWS))
    if not head:
        raise InputError("The file is empty. Check that the export finished, and send it again.")
    if found := find_header(head, created_column):
        position = found.position
        for row in head[:position]:
            if position + 1 < len(head) and _is_like(row, head[position + 1]):
                raise InputError(
                    "This looks like data, but it is above the header. Move the header to the top.",
                    f"row {row.number}",
                )
    else:
        first = next((index for index, row in enumerate(head) if _is_data(row) or _is_spoilt(row)), 1)
        titles = [index for index in range(first) if not _is_note(head[index].filled())]
        if not titles:
            return Table([], chain(head[first:], grid))
        position = max(reversed(titles), key=lambda index: len(head[index].filled()))
    return Table(head[position].cells, chain(head[position + 1 :], grid))


def _is_data(row: Row) -> bool:
    return any(map(is_value, row.cells[:50])) and not _is_note(row.filled())


def _is_spoilt(row: Row) -> bool:
    """A first value such as `n/a` must be refused, not taken for a header."""
    return bool(_SPOILT.fullmatch(row.filled()[0]))


def _is_like(row: Row, data: Row) -> bool:
    def shape(cells: list[str]) -> list[tuple[int, bool]]:
        return [(position, is_date(cell)) for position, cell in enumerate(cells[:50]) if is_value(cell)]

    if not _is_data(row) or row.filled()[0].endswith(":"):
        return False
    ours, theirs = shape(row.cells), shape(data.cells)
    return ours == theirs or (len(row.filled()) > 2 and any(value[1] and value in theirs for value in ours))


def bounded(grid: Iterator[Row]) -> Iterator[Row]:
    """The rows that are not blank, within the limits."""
    rows = 0
    for row in grid:
        check_limit(len(row.cells), MAX_COLUMNS, "columns")
        if any(map(str.strip, row.cells)):
            check_limit(rows := rows + 1, MAX_ROWS, "rows")
            yield row


def data_rows(table: Table, key: int, created_column: str | None = None) -> Iterator[Row]:
    """The rows of data, which should have a value in column `key`.

    A row that lacks it is passed on for the caller to refuse, unless it is plainly no data. Where exports
    were joined end to end, `table.header` becomes each new header in turn.
    """
    if table.format:
        yield from table.rows
        return
    footer: list[Row] = []
    last: Row | None = None
    ragged = False
    columns = find_columns(table.header, created_column)
    odd_cells = 0
    for row in table.rows:
        first = next(filter(None, map(str.strip, row.cells)))
        if not _DIGIT.search(row.cell(key)) or _NOTE_LABEL.fullmatch(first) or _NOTE_LINE.match(first):
            if row.cells == table.header:
                continue
            check_limit(odd_cells := odd_cells + len(row.cells), MAX_ODD_CELLS, "cells in rows without data")
            if _is_note(filled := row.filled()):
                continue
            if last is None and len(table.header) > 1 and all(map(_UNIT.fullmatch, filled)):
                continue
            if table.header and (other := header_columns(row, created_column)):
                role = next((role for role, positions in columns.items() if key in positions), "")
                if role in other:
                    table.header, columns, key = row.cells, other, other[role][0]
                    continue
        if last and _may_be_footer(row, key, first, set_apart=bool(footer) or row.number > last.number + 1):
            footer.append(row)
            continue
        if footer:
            raise InputError(
                f"{footer[0].filled()[0][:40]!r} is no row of this table. Remove it, or put the cell it "
                "belongs to in quotes.",
                f"row {footer[0].number}",
            )
        if table.header and "".join(row.cells[len(table.header) :]).strip():
            raise InputError(
                f"The row has {len(row.cells)} cells but the header has {len(table.header)}. "
                "Put quotes round any cell that holds the separator.",
                f"row {row.number}",
            )
        ragged = ragged or (last is not None and len(last.cells) < len(table.header))
        last = row
        yield row
    if last and table.open_ended:
        if footer and footer[-1].number == last.number + 1:
            raise cut_off(footer[-1].number)
        if not footer and not ragged and "".join(table.header[len(last.cells) :]).strip():
            raise cut_off(last.number)
    if footer:
        table.warnings.append(
            Notice(
                code="footer_ignored",
                message=f"Text from row {footer[0].number} on was taken for a footer: "
                f"{footer[0].filled()[0][:60]!r}. If it is part of an issue, export the file again.",
            )
        )


def cut_off(row: int) -> InputError:
    return InputError(
        "The file ends in the middle of this row, so it is cut off. Export it again.", f"row {row}"
    )


def _is_note(filled: list[str]) -> bool:
    if _NOTE_LABEL.fullmatch(filled[0]):
        # Beside a date, `Note` or `Total` may be an issue's type or title.
        is_stamp = len(filled) == 2 and (bool(_STAMP.match(filled[0])) or not is_date(filled[1]))
        return is_stamp or all(map(is_number, filled[1:]))
    return bool(_NOTE_LINE.match(filled[0])) and (len(filled) == 1 or not fold("".join(filled)).isalnum())


def _may_be_footer(row: Row, key: int, first: str, set_apart: bool) -> bool:
    """Words alone on a line. In a row as wide as the table they are an issue that lost its date."""
    if not (set_apart or (len(row.cells) == 1 and key > 0)) or len(row.filled()) > 1:
        return False
    return " " in first and not first[0].isdigit() and not is_value(first)
