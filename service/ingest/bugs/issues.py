"""The issues of a file as columns, whichever tracker they came from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs.names import Mask, NameColumn, Seconds

Hashes = NDArray[np.int64]


@dataclass(frozen=True)
class Issues:
    """Every array has one entry for each row, in the file's order. Times are POSIX seconds."""

    tracker: str
    # A header such as `Bug ID` or `DefectType` says that the file lists nothing but bugs.
    lists_bugs: bool
    # The roles of the columns that the file has.
    roles: frozenset[str]
    numbers: Sequence[int]
    created: Seconds
    # nan where the row has no closing date that can be read; `closing_text` is what it has instead.
    closing: Seconds
    closing_text: NameColumn
    names: dict[str, NameColumn]
    # Identifiers and titles are only ever compared, so their hashes do. A blank cell is 0.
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
