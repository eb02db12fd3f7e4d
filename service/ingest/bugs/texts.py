"""Columns of free text, such as titles, of which only a few rows are ever looked at."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter


class TextColumn:
    """Each batch of cells is held as one string, which costs no object for each row."""

    def __init__(self, longest: int) -> None:
        self._cut = itemgetter(slice(longest))
        self._starts: list[int] = []
        self._batches: list[str] = []

    def add(self, first_row: int, cells: Sequence[str]) -> None:
        batch = "\0".join(map(self._cut, cells))
        if batch.count("\0") >= len(cells):
            batch = "\0".join(self._cut(cell).replace("\0", "") for cell in cells)
        self._starts.append(first_row)
        self._batches.append(batch)

    def take(self, rows: Iterable[int]) -> list[str]:
        """A row that was never added is blank."""
        batches: dict[int, list[str]] = {-1: []}
        texts = []
        for row in rows:
            if (batch := bisect_right(self._starts, row) - 1) not in batches:
                batches[batch] = self._batches[batch].split("\0")
            offset = row - self._starts[batch] if batch >= 0 else 0
            texts.append(batches[batch][offset].strip() if offset < len(batches[batch]) else "")
        return texts
