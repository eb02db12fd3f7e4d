"""Columns of names, such as labels. Most rows repeat a few cells, so each distinct cell is read once."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from service.ingest.grid.headers import LONGEST_NAME
from service.ingest.grid.table import ITEM_SEPARATOR

Names = tuple[str, ...]
Mask = NDArray[np.bool_]
Seconds = NDArray[np.float64]
Positions = NDArray[np.intp]
SEPARATORS = f",;|\n{ITEM_SEPARATOR}"
_LIST = re.compile(f"[{SEPARATORS}]")


def split_names(cell: str) -> Names:
    return tuple(
        unicodedata.normalize("NFC", name[:LONGEST_NAME])
        for name in map(str.strip, _LIST.split(cell))
        if name
    )


def plain(name: str) -> str:
    """`name` as filters compare it. Punctuation stays, since 1.10 is not 11.0."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True)
class NameColumn:
    """Row `i` carries the names `cells[codes[i]]`."""

    codes: Positions
    cells: list[Names]

    @classmethod
    def empty(cls, rows: int) -> "NameColumn":
        return cls(np.zeros(rows, np.intp), [()])

    @cached_property
    def names(self) -> dict[str, list[int]]:
        """Each name, and the cells that hold it."""
        holders: dict[str, list[int]] = {}
        for code, names in enumerate(self.cells):
            for name in dict.fromkeys(names):
                holders.setdefault(name, []).append(code)
        return holders

    @cached_property
    def filled(self) -> Mask:
        return np.array(list(map(bool, self.cells)))[self.codes]

    def holding(self, names: Iterable[str]) -> Mask:
        """The rows that carry any of `names`."""
        flags = np.zeros(len(self.cells), bool)
        flags[list(chain.from_iterable(self.names.get(name, ()) for name in names))] = True
        return flags[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        """The rows that carry a name which passes `test`."""
        return self.holding(filter(test, self.names))

    def renamed(self, rename: Callable[[str], str | None]) -> "NameColumn":
        """Names for which `rename` gives nothing are left out."""
        new = {name: rename(name) for name in self.names}
        if not any(new.values()):
            return NameColumn.empty(len(self.codes))
        return NameColumn(self.codes, [tuple(filter(None, map(new.get, names))) for names in self.cells])

    def keeping(self, test: Callable[[str], object]) -> "NameColumn":
        return self.renamed(lambda name: name if test(name) else None)

    def only(self, rows: Mask) -> "NameColumn":
        """The same column with every other row blank."""
        return NameColumn(np.where(rows, self.codes, len(self.cells)), [*self.cells, ()])

    def __add__(self, other: "NameColumn") -> "NameColumn":
        if not (self.names and other.names):
            return self if self.names else other
        width = len(other.cells)
        pairs, codes = np.unique(self.codes * width + other.codes, return_inverse=True)
        cells = [self.cells[pair // width] + other.cells[pair % width] for pair in pairs.tolist()]
        return NameColumn(codes, cells)

    def counts(self, rows: Mask | Positions | slice = slice(None)) -> Counter[str]:
        """How many of `rows` carry each name."""
        uses = np.bincount(self.codes[rows], minlength=len(self.cells)).tolist()
        return +Counter({name: sum(map(uses.__getitem__, codes)) for name, codes in self.names.items()})

    def positions(self, rows: Positions) -> dict[str, list[int]]:
        """For each name, the places within `rows` of the rows that carry it."""
        places: dict[str, list[int]] = {}
        codes = self.codes[rows]
        filled = np.flatnonzero(self.filled[rows])
        for place, code in zip(filled.tolist(), codes[filled].tolist(), strict=True):
            for name in dict.fromkeys(self.cells[code]):
                places.setdefault(name, []).append(place)
        return places
