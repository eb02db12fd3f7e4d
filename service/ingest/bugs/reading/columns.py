"""A table with a created date as columns of issues."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, repeat, zip_longest
from operator import itemgetter
from string import digits

import numpy as np

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.bounds import MAX_DISTINCT_NAMES, MAX_NAMES, check_limit
from service.ingest.bugs import words
from service.ingest.bugs.issues import Hashes, Issues
from service.ingest.bugs.names import SEPARATORS, NameColumn, Names
from service.ingest.bugs.reading.cells import names_in
from service.ingest.bugs.reading.dates import created_cells, lost_its_end, read_columns, seconds, unread
from service.ingest.bugs.references import LONGEST_TITLE, LONGEST_URL, by_preference
from service.ingest.bugs.texts import TextColumn
from service.ingest.faults import GridFault
from service.ingest.grid.dates import read_optional
from service.ingest.grid.headers import Columns, date_column, find_columns, fold, main_title, role_of
from service.ingest.grid.rows import data_rows
from service.ingest.grid.table import ITEM_SEPARATOR, Row, Table
from service.ingest.trackers import profile_of

_NAME_ROLES = (
    *("type", "category", "label", "status", "status_category", "resolution", "severity", "priority"),
    *("version", "fix_version", "milestone", "component", "project", "is_open"),
)
# Few enough rows to stay in the cache, and not to wake the garbage collector.
_BATCH_CELLS = 3_500
_MOST_IDS = 10
_MOST_CLOSING_COLUMNS = 3
_MOST_KEYS_AND_LINKS = 5
_LONGEST_DATE = 100
_PULL = re.compile(r"/(?:pull|merge_requests)/\d+$")
_BUG_TITLE = re.compile(r"\W{0,4}(?:bug|defect)(?: report)?[\]):]", re.IGNORECASE)
_BUG_HEADER = re.compile(r"(?<!de)bug|defect", re.IGNORECASE)
_NAMING = ("id", "title", "type")
_CHANGING = re.compile(r"update|modif|chang|assign|comment|step|^\W*$|unnamed", re.IGNORECASE)
_NOTHING = frozenset(("", "0", "false", "null", "none", "nan", "no", "[]"))


def read_issues(table: Table, columns: Columns, format: str, options: ImportOptions) -> Issues:
    header = table.header
    reader = _Reader()
    for rows, current in _batches(table, columns, options.created_column):
        reader.add(rows, current, table.place)
    if not reader.numbers:
        raise Refusal(GridFault.NO_ISSUES)
    key = date_column(current)
    assert key is not None
    if table.open_ended and key == len(rows[-1].cells) - 1 and lost_its_end(reader.dates):
        raise Refusal(GridFault.ROW_CUT_OFF, f"row {rows[-1].number}")
    return reader.finish(table, key, format, header, options.date_order)


def _batches(table: Table, columns: Columns, created: str | None) -> Iterator[tuple[list[Row], Columns]]:
    """Runs of rows under one header. Exports that were joined end to end may each have their own."""
    key = date_column(columns)
    assert key is not None
    header, typed = table.header, "type" in columns
    columns = _with_references(header, columns)
    batch: list[Row] = []
    room = _BATCH_CELLS
    for row in data_rows(table, key, created, bugs=True):
        if room < 0 or table.header is not header:
            if batch:
                yield batch, columns
            batch, room = [], _BATCH_CELLS
            if table.header is not header:
                header = table.header
                columns = _with_references(header, find_columns(header, created))
                if date_column(columns) is None or (typed and "type" not in columns):
                    raise Refusal(GridFault.HEADERS_DIFFER, table.row_name(row.number))
        batch.append(row)
        room -= len(row[1])
    if batch:
        yield batch, columns


def _with_references(header: list[str], columns: Columns) -> Columns:
    """Adds `key`, the columns that may hold an issue's key or link, and `headline`, its real title."""
    keys = [*by_preference(header, columns.get("id", [])[:_MOST_IDS]), *columns.get("link", [])]
    titled = _with_title(header, columns)
    added = {"key": keys[:_MOST_KEYS_AND_LINKS], "headline": titled["title"] if "title" in columns else []}
    return titled | {role: positions for role, positions in added.items() if positions}


def _with_title(header: list[str], columns: Columns) -> Columns:
    """The title tells apart two bugs that share an id. With none, columns of unknown meaning stand in."""
    if "title" in columns:
        return columns | {"title": [main_title(header, columns["title"])]}
    unknown = [
        at for at, name in enumerate(header[:20]) if not role_of(name) and not _CHANGING.search(name[:100])
    ]
    return columns | {"title": unknown[:3]} if unknown and "id" in columns else columns


def _lists_bugs(header: list[str]) -> bool:
    return any(_BUG_HEADER.search(name) for name in header[:200] if role_of(name) in _NAMING)


class _Cells(dict[str, int]):
    """Numbers the distinct cells of one role as they come."""

    def __init__(self, shared: dict[str, str]) -> None:
        super().__init__({"": 0})
        self.cells: list[Names] = [()]
        self.sizes = [0]
        self._shared = shared

    def __missing__(self, cell: str) -> int:
        if len(cell) > 10_000:
            check_limit(sum(map(cell.count, SEPARATORS)), 10_000, "names in a cell")
        names = tuple(self._shared.setdefault(name, name) for name in names_in(cell))
        check_limit(len(self._shared), MAX_DISTINCT_NAMES, "different types, labels and other names")
        self[cell] = len(self.cells)
        self.cells.append(names)
        self.sizes.append(len(names))
        return self[cell]


class _Reader:
    """Gathers the columns, a batch of rows at a time, so that no other cell of a row is kept."""

    def __init__(self) -> None:
        self.numbers = array("q")
        self.dates: list[str] = []
        self._closings: dict[int, list[str]] = defaultdict(list)
        self._roles: set[str] = set()
        self._values: dict[str, array[int]] = defaultdict(lambda: array("q"))
        shared: dict[str, str] = {}
        self._cells = {role: _Cells(shared) for role in _NAME_ROLES}
        self._names = 0
        self._keys: dict[int, TextColumn] = defaultdict(lambda: TextColumn(LONGEST_URL + 1))
        self._texts = {role: TextColumn(_LONGEST_DATE) for role in ("updated", "category_changed")}
        self._texts["headline"] = TextColumn(LONGEST_TITLE)

    def add(self, rows: list[Row], columns: Columns, place: Callable[[int, int], str]) -> None:
        check_limit(sum(map(len, columns.values())), 1_000, "columns of types, labels and other names")
        self._roles.update(columns)
        lines = list(map(itemgetter(1), rows))
        width = max(map(max, columns.values())) + 1
        cells = list(islice(zip_longest(*lines, fillvalue=""), width))
        blank = ("",) * len(rows)

        def column(position: int) -> list[str]:
            return list(map(str.strip, cells[position] if position < len(cells) else blank))

        def joined(role: str) -> Iterable[str]:
            first, *others = [cells[position] for position in columns[role] if position < len(cells)] or [
                blank
            ]
            return map(ITEM_SEPARATOR.join, zip(first, *others, strict=True)) if others else first

        for role in columns.keys() & self._cells.keys():
            codes = list(map(self._cells[role].__getitem__, joined(role)))
            self._names += sum(map(self._cells[role].sizes.__getitem__, codes))
            check_limit(self._names, MAX_NAMES, "types, labels and other names")
            self._put(role, codes)
        pulls = (
            list(map(_is_set, joined("pull_request"))) if "pull_request" in columns else [False] * len(rows)
        )
        keys: list[str] = []
        for index, position in enumerate(columns.get("id", [])[:_MOST_IDS]):
            self._put(f"id {index}", map(hash, ids := column(position)))
            keys = ids if len(columns["id"]) == 1 else keys
            if "/" in "".join(ids):
                keys = ids
                pulls = [pull or bool(_PULL.search(each)) for pull, each in zip(pulls, ids, strict=True)]
        self._put("pull_request", pulls)
        self._put("home", map(hash, map(str.rstrip, keys, repeat(digits))))
        if "duplicate_of" in columns:
            self._put("duplicate_of", map(_is_set, joined("duplicate_of")))
        if "related" in columns:
            self._put("related", map(bool, map(words.IS_DUPLICATE_OF.search, joined("related"))))
        if "title" in columns and "label" in columns:
            self._put("titled_bug", map(bool, map(_BUG_TITLE.match, column(columns["title"][0]))))
        for role in columns.keys() & {"title", "moved_to"}:
            self._put(role, map(hash, map(str.strip, joined(role))))
        for index, position in enumerate(columns.get("closed", [])[:_MOST_CLOSING_COLUMNS]):
            self._closings[index] += [""] * (len(self.dates) - len(self._closings[index])) + column(position)
        texts = [(self._keys[index], position) for index, position in enumerate(columns.get("key", []))]
        texts += [(self._texts[role], columns[role][0]) for role in columns.keys() & self._texts.keys()]
        for held, position in texts:
            held.add(len(self.numbers), cells[position] if position < len(cells) else blank)
        self.dates += created_cells(rows, columns, column, place)
        self.numbers.fromlist(list(map(itemgetter(0), rows)))

    def _put(self, name: str, values: Iterable[int]) -> None:
        """Earlier rows that lacked the column get 0."""
        held = self._values[name]
        held.extend([0] * (len(self.numbers) - len(held)))
        held.fromlist(list(values))

    def _array(self, name: str) -> Hashes:
        self._put(name, ())
        return np.frombuffer(self._values[name], np.int64)

    def finish(self, table: Table, key: int, format: str, header: list[str], order: str | None) -> Issues:
        rows = len(self.numbers)
        texts = [each + [""] * (rows - len(each)) for each in self._closings.values()]
        dates = read_columns(
            [self.dates, *texts], table, key, order, lambda index: table.place(self.numbers[index], key)
        )
        closing = np.fmax.reduce([np.full(rows, np.nan), *map(seconds, dates.optional)])
        updates, orders = self._texts["updated"], dates.orders
        names = {
            role: NameColumn(self._array(role), cells.cells)
            if role in self._roles
            else NameColumn.empty(rows)
            for role, cells in self._cells.items()
        }
        if "category_changed" in self._roles:
            # A Jira workflow may finish an issue without resolving it.
            done = names["status_category" if "status_category" in self._roles else "status"].where(
                words.means_closed
            )
            undated = np.flatnonzero(done & np.isnan(closing))
            closing[undated] = seconds(
                read_optional(self._texts["category_changed"].take(undated.tolist()), orders)
            )
        return Issues(
            format=format,
            tracker=profile_of(format),
            lists_bugs=_lists_bugs(header),
            roles=frozenset(self._roles),
            numbers=self.numbers,
            name_of_number=table.row_name,
            created=seconds(dates.required),
            utc_offsets=dates.utc_offsets,
            updated=lambda chosen: seconds(read_optional(updates.take(chosen.tolist()), orders)),
            keys=list(self._keys.values()),
            headlines=self._texts["headline"],
            closing=closing,
            closing_text=unread(texts, np.isnan(closing)),
            names=names,
            ids=[self._array(f"id {index}") for index in range(_MOST_IDS) if f"id {index}" in self._values],
            title=self._array("title"),
            home=self._array("home"),
            moved_to=self._array("moved_to"),
            titled_bug=self._array("titled_bug") != 0,
            pull_request=self._array("pull_request") != 0,
            duplicate=(self._array("duplicate_of") | self._array("related")) != 0,
        )


def _is_set(cell: str) -> bool:
    return bool(cell) and fold(cell) not in _NOTHING
