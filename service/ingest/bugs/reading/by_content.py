"""Columns whose headers are unfamiliar, told by what the first rows hold."""

import re
from collections import Counter
from functools import cached_property
from itertools import chain

import numpy as np

from service.ingest import findings
from service.ingest.bugs import words
from service.ingest.bugs.names import Mask, Seconds
from service.ingest.bugs.reading.dates import seconds
from service.ingest.grid.dates import is_date, read_optional
from service.ingest.grid.header_hints import Hint, hint_of
from service.ingest.grid.headers import Columns, date_column, find_columns, fold, folded, role_of
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import Row, Table
from service.units import DAY

# A tracker's own JSON or XML has the fields that it has.
_ANY_LIST = (None, "dated_table")
_MOST_ROWS = 2_000
_MOST_CELLS = 100_000
_MOST_COLUMNS = 200
_MOST_DATE_COLUMNS = 12
# Allows for a few mistyped dates.
_NEARLY_ALL = 0.95
_MOST = 0.8
# Fewer dates than these may follow the order of the ids by chance.
_FEWEST_IN_ORDER = 10
_FEWEST_COMPARED = 3
_LAST_NUMBER = re.compile(r"([0-9]{1,12})\D{0,20}$")
# A date that is usually this far before another may be that of an account or a product, not of the bug.
_LONGEST_LEAD = 30 * DAY
_NOT_THE_STATUS = re.compile(
    r"prev|prior|initial|first|old|from|parent|epic|sprint|project|milestone|result|support|customer|client"
    r"|case|request|linked|related"
)
_LIKE_A_STATUS = re.compile(r"status|(?<!e)state(?!ment)|stage|estado|статус|состояние|状态|狀態|状態")
_TEST_RESULTS = folded("passed, fail, failed, blocked")


def creation_column(table: Table, order: str | None) -> str | None:
    """The header of the one column that can be the creation, in a table that lists issues."""
    if not table.header or table.format not in _ANY_LIST:
        return None
    sample, columns = _Sample(table, order), find_columns(table.header)
    if not sample.dates or not sample.lists_issues(columns):
        return None
    fitting = _creations(sample, {at: hint_of(table.header[at]) for at in sample.dates}, columns)
    if len(fitting) != 1 or not (name := table.header[fitting[0]].strip()):
        return None
    return name if list(map(fold, table.header)).count(fold(name)) == 1 else None


def _creations(sample: "_Sample", hints: dict[int, Hint | None], columns: Columns) -> list[int]:
    """The columns that could be the creation, and that no other column fits as well."""
    dates = {at: each for at, each in sample.dates.items() if hints[at] is not Hint.OTHER}
    dated = np.any([~np.isnan(each) for each in sample.dates.values()], axis=0)
    later = [at for at in dates if hints[at] in (Hint.UPDATED, Hint.CLOSED)]
    in_order = [at for at in dates if sample.follows_ids(at, columns)]

    def is_possible(at: int) -> bool:
        given = dates[at][~np.isnan(dates[at])]
        # A header that suggests creation needs only two distinct dates, and may have blank cells.
        filled, days = (_MOST, 1) if hints[at] else (1, np.clip(dated.sum() / 5, 1, _FEWEST_IN_ORDER))
        return bool(
            len(given) >= filled * dated.sum()
            and len(np.unique(given)) > days
            and all(_never_later(dates[at], dates[other]) for other in later)
        )

    possible = [at for at in dates if at not in later and is_possible(at)]
    best = [at for at in possible if at in in_order or not in_order]

    def fits(at: int) -> bool:
        if at not in best or not all(_shortly_before(dates[at], dates[rival]) for rival in best):
            return False
        if hints[at]:
            return True
        others = [each for other, each in dates.items() if other != at]
        if not others:
            return at in in_order
        earlier = sum(int((dates[at] < each).sum()) for each in others)
        return earlier >= _FEWEST_COMPARED and all(_never_later(dates[at], each) for each in others)

    return list(filter(fits, [at for at in possible if hints[at]] or possible))


def with_state_columns(table: Table, columns: Columns, order: str | None) -> Columns:
    """Adds the status and the closing date, where a list has no known closing date. Each gets a warning."""
    if columns.keys() & {"closed", "category_changed"} or table.format not in _ANY_LIST:
        return columns
    sample = _Sample(table, order)
    taken = set(chain.from_iterable(columns.values()))
    free = [at for at, name in enumerate(table.header[:_MOST_COLUMNS]) if name.strip() and at not in taken]

    def assume(role: str, found: list[int]) -> Columns:
        if len(found) != 1:
            return columns
        table.warnings.append(findings.ColumnAssumed(role, table.header[found[0]].strip()))
        return columns | {role: found}

    if not columns.keys() & {"status", "status_category", "is_open"}:
        # With two status-like columns, we cannot tell which is the current status.
        alike = list(filter(sample.is_like_a_status, free))
        if len(alike) == 1:
            columns = assume("status", list(filter(sample.holds_statuses, alike)))
    created = date_column(columns)
    if not any(map(sample.holds_dates, free)) or created not in sample.dates:
        return columns
    hints = {at: hint_of(table.header[at]) for at in sample.dates}
    updates = [sample.dates[at] for at, hint in hints.items() if hint is Hint.UPDATED]

    def is_closing(at: int) -> bool:
        dates = sample.dates[at]
        if hints[at] not in (None, Hint.CLOSED) or not _never_later(sample.dates[created], dates):
            return False
        if "status" in columns:
            fewest = 1 if hints[at] else _FEWEST_COMPARED
            return _marks_the_closed(~np.isnan(dates), sample.cells(columns["status"][0]), fewest)
        return bool(hints[at]) and any(_is_last_change(dates, each) for each in updates)

    found = [at for at in free if at in sample.dates and is_closing(at)]
    return assume("closed", [at for at in found if hints[at]] or found)


def _never_later(first: Seconds, second: Seconds) -> bool:
    both = ~np.isnan(first + second)
    # A date with no time of day stands for all of that day.
    limit = np.where(second % DAY == 0, second + DAY - 1, second)
    return not both.any() or bool((first <= limit)[both].mean() >= _NEARLY_ALL)


def _shortly_before(first: Seconds, second: Seconds) -> bool:
    return _never_later(first, second) and bool(np.nanmedian(second - first) <= _LONGEST_LEAD)


def _is_last_change(dates: Seconds, updates: Seconds) -> bool:
    """Closing a bug updates it, and is most often the last thing to do so. A deadline does neither."""
    same_day = int((dates // DAY == updates // DAY).sum())
    return _never_later(dates, updates) and same_day >= max((~np.isnan(dates)).sum() / 2, _FEWEST_COMPARED)


def _marks_the_closed(dated: Mask, statuses: list[str], fewest: int) -> bool:
    """The column is filled for some statuses alone, and none of them is open."""
    rows = Counter(filter(None, statuses))
    filled = Counter(status for status, has_date in zip(statuses, dated, strict=True) if has_date)
    final = {status for status, count in rows.items() if filled[status] >= _MOST * count}
    opened = set(filter(words.means_open, rows))
    return (
        0 < len(final) < len(rows)
        and not final & opened
        and sum(filled[status] for status in opened) <= (1 - _MOST) * sum(rows[status] for status in opened)
        # Beside Closed, an unfamiliar status with dates may be work in hand that has a deadline.
        and len(set(map(words.means_closed, final))) == 1
        and sum(filled[status] for status in final) >= max(_NEARLY_ALL * dated.sum(), fewest)
    )


class _Sample:
    """The first rows of a table, which stay in it."""

    def __init__(self, table: Table, order: str | None) -> None:
        self._header, self._order = table.header[:_MOST_COLUMNS], order
        head: list[Row] = []
        cells = 0
        for row in table.rows:
            head.append(row)
            if (cells := cells + len(row.cells)) > _MOST_CELLS or len(head) == _MOST_ROWS:
                break
        table.rows = chain(head, table.rows)
        self._rows = [row for row in head if row.cells != table.header]

    def cells(self, position: int) -> list[str]:
        return [row.cell(position) for row in self._rows]

    def holds_dates(self, position: int) -> bool:
        given = [cell for cell in self.cells(position) if cell.strip("0-/.: ")][:200]
        numbered = [cell for cell in given if any(map(str.isdigit, cell[:64]))][:5]
        return bool(numbered) and sum(map(is_date, numbered)) > len(numbered) / 2

    @cached_property
    def dates(self) -> dict[int, Seconds]:
        """Each column of dates, with nan where a cell has none. Too many to compare count as none."""
        positions = list(filter(self.holds_dates, range(len(self._header))))
        if not 0 < len(positions) <= _MOST_DATE_COLUMNS:
            return {}
        texts = list(chain.from_iterable(map(self.cells, positions)))
        # Either order will do for now: the reader asks, if the file does not settle it.
        orders = [[self._order]] if self._order else [None, ["dmy"], ["mdy"]]
        read = min(
            (seconds(read_optional(texts, each)) for each in orders), key=lambda at: np.isnan(at).sum()
        )
        return dict(zip(positions, read.reshape(len(positions), -1), strict=True))

    def is_like_a_status(self, position: int) -> bool:
        counts = Counter(filter(None, self.cells(position)))
        if not counts or self.holds_dates(position):
            return False
        known = sum(
            n for name, n in counts.most_common(20) if words.means_open(name) or words.means_closed(name)
        )
        return 2 * known >= counts.total() or bool(_LIKE_A_STATUS.search(fold(self._header[position])))

    def holds_statuses(self, position: int) -> bool:
        if _NOT_THE_STATUS.search(fold(self._header[position])):
            return False
        counts = Counter(filter(None, self.cells(position)))
        common = [(name, count) for name, count in counts.most_common(20) if fold(name) not in _TEST_RESULTS]
        opened = sum(count for name, count in common if words.means_open(name))
        closed = sum(count for name, count in common if words.means_closed(name))
        return bool(opened and closed) and opened + closed >= _MOST * len(self._rows)

    def lists_issues(self, columns: Columns) -> bool:
        """Counts by the day have dates too, but no ids or titles, and numbers that go up and down."""
        if "title" in columns or (
            "id" in columns and columns.keys() & {"status", "severity", "priority", "type"}
        ):
            return True
        dated = np.flatnonzero(np.any([~np.isnan(each) for each in self.dates.values()], axis=0))[:200]
        others = [
            [self._rows[row].cell(at) for row in dated]
            for at in self._undated()
            if at not in columns.get("id", ())
        ]
        numeric = [cells for cells in others if any(cells) and all(map(is_number, filter(None, cells)))]
        worded = [cells for cells in others if cells not in numeric and all(cells)]
        titled = any(len(set(cells)) > _MOST * len(cells) for cells in worded)
        graded = bool(columns.keys() & {"status", "severity", "priority"})
        if titled and (graded or len(worded) > 2):
            return True
        return (titled or "id" in columns) and all(map(_is_serial, numeric))

    def follows_ids(self, position: int, columns: Columns) -> bool:
        """Issues are numbered as they are created, and no other date keeps to that order for long."""
        rows = np.flatnonzero(~np.isnan(self.dates[position]))
        dates = self.dates[position][rows]
        if len(np.unique(dates)) < _FEWEST_IN_ORDER:
            return False
        for at in columns.get("id", [at for at in self._undated()[:1] if not role_of(self._header[at])])[:3]:
            numbers = [_LAST_NUMBER.search(self._rows[row].cell(at)[-40:]) for row in rows]
            ids = [int(number[1]) for number in numbers if number]
            if len(set(ids)) == len(rows) and (np.diff(dates[np.argsort(ids)]) >= 0).mean() >= _NEARLY_ALL:
                return True
        return False

    def _undated(self) -> list[int]:
        return [at for at in range(len(self._header)) if at not in self.dates]


def _is_serial(cells: list[str]) -> bool:
    numbers = sorted(int(whole) for cell in cells if (whole := cell.removesuffix(".0")[:12]).isdecimal())
    return len(set(numbers)) == len(cells) and numbers[-1] - numbers[0] < 2 * len(cells)
