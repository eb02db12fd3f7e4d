"""The rows of data in a table, without its notes, totals, repeated headers and footer."""

import re
from collections.abc import Iterator

from service.findings import Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_ODD_CELLS, check_limit
from service.ingest.faults import GridFault
from service.ingest.grid.headers import DATE_ROLES, date_column, find_columns
from service.ingest.grid.side_rows import SideRows
from service.ingest.grid.table import NOTE_LABEL, NOTE_LINE, Row, Table, header_columns, is_note, is_value

_UNIT = re.compile(
    r"[(\[]\D*[)\]]|-|s|ms|sec|seconds|min|minutes|h|hrs|hours|days|weeks|[mdw]|hr|hour|minute|second|day|week"
)
_DIGIT = re.compile(r"\d")
# Neither a number nor words alone.
_DATE_LIKE = re.compile(r"\d\d?[-/ ]\w{1,9}[-/ ]\d|\d{4}[-/]\d|\d\d?\.\d\d?\.\d")


def data_rows(table: Table, key: int, created_column: str | None = None, bugs: bool = False) -> Iterator[Row]:
    """The rows of data, which should have a value in column `key`. `bugs` says that each is an issue.

    A row that lacks it is passed on for the caller to refuse, unless it is plainly no data. Where exports
    were joined end to end, `table.header` becomes each new header in turn.
    """
    if table.format:
        yield from table.rows
        return
    scan = _Scan(table, key, created_column, bugs)
    width, dated = len(table.header), _DATE_LIKE.match
    for row in table.rows:
        cells = row[1]
        ordinary = len(cells) == width and width - cells.count("") > 2 and dated(cells[scan.key])
        if (ordinary and scan.last and not scan.footer) or scan.is_data(row):
            scan.last = row
            yield row
        else:
            width = len(table.header)
    scan.finish()


class _Scan:
    def __init__(self, table: Table, key: int, created_column: str | None, bugs: bool) -> None:
        self.table, self.key, self._created_column = table, key, created_column
        self.last: Row | None = None
        # Rows that are a footer if no data follows.
        self.footer: list[Row] = []
        self._columns = find_columns(table.header, created_column)
        self._side = SideRows(table.header, self._columns, key) if bugs else None
        self._passed: Row | None = None
        self._short: list[int] = []
        self._odd_cells = 0

    def is_data(self, row: Row) -> bool:
        table, last = self.table, self.last
        first = next(filter(None, map(str.strip, row.cells)))
        odd = not _DIGIT.search(row.cell(self.key)) or NOTE_LABEL.fullmatch(first) or NOTE_LINE.match(first)
        if odd or (self._side and self._side.is_doubtful(row, last)):
            if row.cells == table.header:
                self._end_part()
                return False
            self._odd_cells += len(row.cells)
            check_limit(self._odd_cells, MAX_ODD_CELLS, "cells in rows without data")
            if self._is_aside(row, first):
                return False
        elif self._may_be_footer(row, first):
            self.footer.append(row)
            return False
        if self.footer:
            place, text = table.row_name(self.footer[0].number), self.footer[0].filled()[0][:40]
            raise Refusal(GridFault.LONE_TEXT, place, text=text, lacks="date" if self._side else "value")
        # In a workbook a cell beyond the header is a remark; in a text file the cells may have shifted.
        beyond = table.header and "".join(row.cells[len(table.header) :]).strip()
        if beyond and (table.separator or not self._side):
            place, separated = table.row_name(row.number), bool(table.separator)
            raise Refusal(
                GridFault.EXTRA_CELLS,
                place,
                cells=len(row.cells),
                width=len(table.header),
                separated=separated,
            )
        if len(row.cells) < len(table.header) and len(self._short) < 2:
            self._short.append(row.number)
        return True

    def _is_aside(self, row: Row, first: str) -> bool:
        filled = row.filled()
        if is_note(filled):
            return True
        if self.last is None and len(self.table.header) > 1 and all(map(_UNIT.fullmatch, filled)):
            return True
        if self._is_new_header(row):
            return True
        set_apart = bool(self.footer) or bool(self.last and row.number > self.last.number + 1)
        if self._may_be_footer(row, first) and not (self._side and self._side.is_heading(row)):
            self.footer.append(row)
        elif self._side and self._side.passes_over(row, self.last):
            self._passed = row
        elif self._side and self.last and self._side.may_be_summary(row, set_apart):
            self.footer.append(row)
        else:
            return False
        return True

    def _is_new_header(self, row: Row) -> bool:
        other = header_columns(row, self._created_column) if self.table.header else None
        if not other:
            return False
        role = next((role for role, positions in self._columns.items() if self.key in positions), "")
        key = other[role][0] if role in other else None
        if self._side and role in DATE_ROLES:
            # A bug called `Date` is no header, and nor is a translation that says less than the first.
            if len(other) < min(2, len(self._columns)) or (
                self.last is None and len(other) < len(self._columns)
            ):
                return self.last is None and date_column(other) == self.key
            key = date_column(other)
        if key is None:
            return False
        self._end_part()
        self.table.header, self._columns, self.key = row.cells, other, key
        if self._side:
            self.last = None
            self._side.use(row.cells, other, key)
        return True

    def _end_part(self) -> None:
        """What stands between a table and the next header is its footer, or the next one's title."""
        if self._side:
            for row in self.footer:
                self._side.note("titles", row)
            self.footer.clear()

    def _may_be_footer(self, row: Row, first: str) -> bool:
        """Words alone on a line. In a row as wide as the table they are an issue that lost its date."""
        if self.last is None or " " not in first or first[0].isdigit():
            return False
        set_apart = bool(self.footer) or row.number > self.last.number + 1
        if not (set_apart or (len(row.cells) == 1 and self.key > 0)) or len(row.filled()) > 1:
            return False
        return not is_value(first)

    def finish(self) -> None:
        table, last, footer = self.table, self.last, self.footer
        if last and table.open_ended:
            if footer and footer[-1].number == last.number + 1:
                raise Refusal(GridFault.ROW_CUT_OFF, f"row {footer[-1].number}")
            if self._passed and self._passed.number == last.number + 1:
                last = self._passed
            lone_short = self._short in ([], [last.number])
            if not footer and lone_short and "".join(table.header[len(last.cells) :]).strip():
                raise Refusal(GridFault.ROW_CUT_OFF, f"row {last.number}")
        if self._side and (ignored := self._side.ignored(table.row_name)):
            table.warnings.append(ignored)
        if footer:
            table.warnings.append(
                findings.FooterIgnored(table.row_name(footer[0].number), footer[0].filled()[0])
            )
