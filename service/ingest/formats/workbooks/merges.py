"""Cells that are merged down a column."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from service.ingest.bounds import MAX_ROWS, check_limit
from service.ingest.formats.workbooks.grids import Budget, put
from service.ingest.grid.table import HEAD_ROWS, Row, find_header


class _Merge(NamedTuple):
    first_row: int
    last_row: int
    column: int


class Merges:
    """A date merged over several bugs belongs to each. Merged over one bug's steps, it makes no more bugs."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._merges: list[_Merge] = []

    def add(self, first_row: int, last_row: int, column: int) -> None:
        if last_row > first_row:
            self._merges.append(_Merge(first_row, last_row, column))
            check_limit(len(self._merges), MAX_ROWS, "merged cells")

    def fill(self, rows: list[Row]) -> list[Row]:
        if not (self._merges and (header := find_header(rows[:HEAD_ROWS], None))):
            return rows
        own = {*header.columns.get("id", ())[:3], *header.columns.get("title", ())[:3]}
        numbers = [row.number for row in rows]
        spans = []
        for first_row, last_row, column in self._merges:
            top = bisect_left(numbers, first_row)
            if header.position < top < len(rows) and numbers[top] == first_row:
                spans.append(
                    (rows[top].cell(column), column, range(top + 1, bisect_right(numbers, last_row)))
                )
                self._budget.spend(len(spans[-1][2]))
        steps = {at for _, column, covered in spans if column in own for at in covered}
        for text, column, covered in spans:
            for row in (rows[at] for at in covered if text and at not in steps):
                if not row.cell(column) and any(map(row.cell, own)):
                    self._budget.spend(max(column - len(row.cells), 0), len(text))
                    put(row.cells, column, text)
        return rows
