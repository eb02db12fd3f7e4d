"""A table with a created date as a list of issues, whichever tracker it came from."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from schemas.importing import ImportOptions
from service.errors import InputError
from service.ingest.bounds import MAX_DISTINCT_NAMES, MAX_NAMES, check_limit
from service.ingest.bugs import words
from service.ingest.grid.dates import not_a_date, read_dates
from service.ingest.grid.headers import LONGEST_NAME, Columns, date_column, find_columns, fold
from service.ingest.grid.table import ITEM_SEPARATOR, Row, Table, cut_off, data_rows

Names = tuple[str, ...]
_LIST = re.compile(f"[,;\n{ITEM_SEPARATOR}]")
_PULL = re.compile(r"/(?:pull|merge_requests)/\d+$")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?", re.IGNORECASE)
_NOTHING = frozenset(("", "0", "false", "null", "none", "nan", "no", "[]"))


class Traits(NamedTuple):
    """The names that an issue carries, as its tracker spells them."""

    type: Names
    label: Names
    status: Names
    resolution: Names
    severity: Names
    priority: Names
    version: Names
    fix_version: Names
    milestone: Names


@dataclass(slots=True)
class Issue:
    created: datetime
    ids: Names
    traits: Traits
    pull_request: bool
    duplicate: bool
    moved_to: str


def split_names(cell: str) -> Names:
    return tuple(
        unicodedata.normalize("NFC", name[:LONGEST_NAME])
        for name in map(str.strip, _LIST.split(cell))
        if name
    )


def plain(name: str) -> str:
    """`name` as filters compare it. Punctuation stays, since 1.10 is not 11.0."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def read_issues(table: Table, columns: Columns, options: ImportOptions) -> list[Issue]:
    key = date_column(columns)
    assert key is not None
    header = table.header
    reader = _TraitReader()
    numbers, dates, rest = [], [], []
    row = None
    for row in data_rows(table, key, options.created_column):
        if table.header is not header:
            header = table.header
            columns = find_columns(header, options.created_column)
            key = _same_columns(columns, reader.roles, row.number)
        numbers.append(row.number)
        dates.append(_date_and_time(row, key, columns))
        if not any(map(str.isdigit, dates[-1][:64])):
            raise not_a_date(dates[-1], table.place(row.number, key))
        rest.append(reader.read(row, columns))
    if row is None:
        raise InputError("The file has a header but no rows. Check the query that it was exported from.")
    if table.open_ended and key == len(row.cells) - 1 and _lost_its_end(dates):
        raise cut_off(row.number)
    moments = read_dates(dates, options.date_order, lambda index: table.place(numbers[index], key))
    return [Issue(moment, *fields) for moment, fields in zip(moments, rest, strict=True)]


def _date_and_time(row: Row, key: int, columns: Columns) -> str:
    date = row.cell(key)
    clock = row.cell(columns["time"][0]) if "time" in columns and "date" in columns else ""
    return f"{date} {clock}" if date and ":" not in date and _CLOCK.fullmatch(clock) else date


def _same_columns(columns: Columns, roles: set[str], number: int) -> int:
    key = date_column(columns)
    if key is None or ("type" in roles and "type" not in columns):
        raise InputError(
            "The header above this row lacks columns that the first one has. Export both parts alike.",
            f"row {number}",
        )
    return key


def _lost_its_end(dates: list[str]) -> bool:
    """Whether the last date stops short of the form that all the others share."""
    if len(dates) < 3:
        return False
    *others, last = (re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", date[:64])) for date in dates[-20:])
    return len(set(others)) == 1 and others[0] != last and others[0].startswith(last)


class _TraitReader:
    """Most rows repeat the same few names, so each distinct cell is split once and shared."""

    def __init__(self) -> None:
        self.roles: set[str] = set()
        self._names: dict[str, Names] = {"": ()}
        self._cells = self._distinct = 0

    def read(self, row: Row, columns: Columns) -> tuple[Names, Traits, bool, bool, str]:
        self.roles.update(columns)
        cells, width = row.cells, len(row.cells)
        texts = {
            role: ITEM_SEPARATOR.join([cells[position] for position in positions if position < width])
            for role, positions in columns.items()
        }
        traits = Traits(*[self._split(texts.get(role, "")) for role in Traits._fields])
        self._cells += sum(map(len, traits))
        check_limit(self._cells, MAX_NAMES, "types, labels and other names")
        check_limit(sum(map(len, columns.values())), 1_000, "columns of types, labels and other names")
        ids = tuple(filter(None, map(str.strip, texts.get("id", "").split(ITEM_SEPARATOR, 10))))
        pull_request = _is_set(texts.get("pull_request")) or any(_PULL.search(each) for each in ids)
        duplicate = _is_set(texts.get("duplicate_of")) or bool(
            words.IS_DUPLICATE_OF.search(texts.get("related", ""))
        )
        return ids, traits, pull_request, duplicate, texts.get("moved_to", "")

    def _split(self, cell: str) -> Names:
        if (names := self._names.get(cell)) is None:
            check_limit(sum(map(cell.count, f",;\n{ITEM_SEPARATOR}")), 10_000, "names in a cell")
            names = self._names[cell] = tuple(map(self._share, split_names(cell)))
        return names

    def _share(self, name: str) -> str:
        if name not in self._names:
            self._names[name] = (name,)
            check_limit(self._distinct + 1, MAX_DISTINCT_NAMES, "different types, labels and other names")
            self._distinct += 1
        return self._names[name][0]


def _is_set(cell: str | None) -> bool:
    return bool(cell) and fold(cell or "") not in _NOTHING
