"""The issues of a file as columns, whichever tracker they came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs.names import Mask, NameColumn, Positions, Seconds
from service.ingest.bugs.references import Reference, reference
from service.ingest.bugs.texts import TextColumn
from service.ingest.trackers import Profile

Hashes = NDArray[np.int64]


@dataclass(frozen=True)
class Issues:
    """Every array has one entry for each row, in the file's order. Times are POSIX seconds."""

    format: str
    tracker: Profile
    # A header such as `Bug ID` or `DefectType` says that the file lists nothing but bugs.
    lists_bugs: bool
    # The roles of the columns that the file has.
    roles: frozenset[str]
    numbers: Sequence[int]
    name_of_number: Callable[[int], str]
    created: Seconds
    # The minutes east of UTC in which each created date is written.
    utc_offsets: NDArray[np.int16]
    # When the given rows last changed, or nan. Only repeated rows need it, so it is read on demand.
    updated: Callable[[Positions], Seconds]
    # nan where the row has no closing date that can be read; `closing_text` is what it has instead.
    closing: Seconds
    closing_text: NameColumn
    names: dict[str, NameColumn]
    # The identifiers and links, and the titles, as text for `references`.
    keys: list[TextColumn]
    headlines: TextColumn
    # Hashes, by which whole columns are compared. A blank cell is 0.
    ids: list[Hashes]
    title: Hashes
    # The project or repository, as the key or the address gives it.
    home: Hashes
    moved_to: Hashes
    # The title begins as a template for bugs would: `[Bug] ...`.
    titled_bug: Mask
    pull_request: Mask
    duplicate: Mask

    def __len__(self) -> int:
        return len(self.created)

    def __getitem__(self, role: str) -> NameColumn:
        return self.names[role]

    def row_name(self, row: int) -> str:
        return self.name_of_number(self.numbers[row])

    def references(self, rows: Iterable[int]) -> list[Reference]:
        """The key, link and title of each of `rows`. The work is by the row, so ask only for those needed."""
        rows = list(map(int, rows))
        columns = [column.take(rows) for column in (self.headlines, *self.keys)]
        return [
            reference(cells, title, self.row_name(row))
            for row, title, *cells in zip(rows, *columns, strict=True)
        ]
