"""What the readers of spreadsheets share: sheets, the limits on their cells, and dates stored as numbers.

python-calamine is not used, since it allocates every cell between the first and the last. A 5.6 kB xls with
two cells took 1 GB, and under a limit of 1.5 GB a 1.5 kB ods aborted the process; a 5.3 kB xlsx with a cell
in its last corner was refused. These readers stream only the values, and count as they go.
"""

import re
from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from schemas.limits import MAX_BODY_BYTES
from service.ingest.bounds import MAX_COLUMNS, MAX_ROWS, MAX_SHEET_CELLS, check_limit
from service.ingest.grid.dates import EXCEL_EPOCH
from service.ingest.grid.numerals import Exact
from service.ingest.grid.table import Row
from service.units import DAY

# No spreadsheet numbers its rows as far as this.
ROW_NUMBERS = 20_000_000
_BUILT_IN_DATES = {*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')


class Sheet(NamedTuple):
    name: str
    # The rows that are not blank, read when they are asked for.
    rows: Callable[[], list[Row]]
    hidden: bool = False


class Budget:
    """The limits hold for all the sheets of a file together."""

    def __init__(self) -> None:
        self._rows = self._cells = self._characters = 0

    def spend(self, cells: int = 0, characters: int = 0) -> None:
        """A shared string or a repeated cell can go far past the size of the file."""
        self._cells += cells
        self._characters += characters
        self.check_room(0)
        check_limit(self._characters, 3 * MAX_BODY_BYTES, "characters once unpacked")

    def check_room(self, cells: int) -> None:
        check_limit(self._cells + cells, MAX_SHEET_CELLS, "cells, empty ones included")

    def add_row(self, rows: list[Row], number: int, cells: list[str]) -> None:
        self.spend(len(cells), sum(map(len, cells)))
        if not 0 <= number < ROW_NUMBERS:
            raise ValueError("no such row")
        if any(map(str.strip, cells)):
            rows.append(Row(number, cells))
        self._rows += bool(cells)
        check_limit(self._rows, MAX_ROWS, "rows")


def put(cells: list[str], column: int, text: str) -> None:
    if column >= len(cells):
        check_limit(column + 1, MAX_COLUMNS, "columns")
        cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = text


def exact(number: float) -> str:
    # A spreadsheet shows 15 digits, and stores 1.1 as 1.1000000000000001.
    return Exact(f"{number:.15g}")


def truth(is_true: bool) -> str:
    """As a CSV has it. A file stores 1 or 0, and may show a word of any language."""
    return "TRUE" if is_true else "FALSE"


class Styles:
    """Excel stores a date as a number of days, and only the cell's style tells it from any other number."""

    def __init__(self) -> None:
        self.from_1904 = False
        # The number format of each style.
        self.formats: list[int] = []
        self._dates = set(_BUILT_IN_DATES)

    def define(self, number_format: int, code: str) -> None:
        is_date = re.search("[dy]", _LITERAL.sub("", code[:255]).lower())
        (self._dates.add if is_date else self._dates.discard)(number_format)

    def text(self, number: float, style: int) -> str:
        if 0 < number < 200_000 and 0 <= style < len(self.formats) and self.formats[style] in self._dates:
            return (EXCEL_EPOCH + timedelta(1462 * self.from_1904, round(number * DAY))).isoformat()
        return exact(number)
