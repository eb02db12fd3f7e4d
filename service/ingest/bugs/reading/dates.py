"""When each issue was created and closed."""

import re
from collections.abc import Callable
from typing import get_args

import numpy as np

from schemas.importing import DateOrder
from service.findings import Refusal
from service.ingest.bugs.names import Mask, NameColumn, Seconds
from service.ingest.faults import GridFault
from service.ingest.grid.dates import Dates, Moments, not_a_date, read_dates
from service.ingest.grid.headers import DATE_PATTERN, Columns, date_column
from service.ingest.grid.table import Row, Table

_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


def created_cells(
    rows: list[Row], columns: Columns, column: Callable[[int], list[str]], place: Callable[[int, int], str]
) -> list[str]:
    key = date_column(columns)
    assert key is not None
    dates = column(key)
    if not all(map(_DIGIT.search, dates)):
        index = next(index for index, date in enumerate(dates) if not _DIGIT.search(date))
        where = place(rows[index].number, key)
        if len(dates) > 2 and not any(dates):
            raise Refusal(GridFault.EMPTY_DATE_COLUMN, where, ["import.created_column"])
        raise not_a_date(dates[index], where)
    if "time" not in columns or "date" not in columns:
        return dates
    return [
        f"{date} {clock}" if ":" not in date and _CLOCK.fullmatch(clock) else date
        for date, clock in zip(dates, column(columns["time"][0]), strict=True)
    ]


def lost_its_end(dates: list[str]) -> bool:
    """Whether the last date stops short of the form that all the others share."""
    if len(dates) < 3:
        return False
    *others, last = (re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", date[:64])) for date in dates[-20:])
    return len(set(others)) == 1 and others[0] != last and others[0].startswith(last)


def read_columns(
    columns: list[list[str]], table: Table, key: int, order: str | None, place: Callable[[int], str]
) -> Dates:
    """The created dates, then each column of closing dates."""
    try:
        return read_dates(columns[0], order, place, table.warnings, columns[1:])
    except Refusal as refusal:
        # A header such as `Date (DD/MM/YYYY)` settles what the dates do not.
        stated = DATE_PATTERN.search(table.header[key][:100]) if table.header else None
        said = "".join(stated.groups()).lower() if stated else None
        if refusal.kind is not GridFault.AMBIGUOUS_ORDER or order or said not in get_args(DateOrder):
            raise
        return read_columns(columns, table, key, said, place)


def seconds(moments: Moments) -> Seconds:
    """nan where there is no date."""
    return (moments - np.datetime64(0, "us")) / np.timedelta64(1, "s")


def unread(columns: list[list[str]], undated: Mask) -> NameColumn:
    """What the rows with no closing date have in its place."""
    codes = np.zeros(len(undated), np.intp)
    seen = {"": 0}
    rows = np.flatnonzero(undated).tolist()
    for texts in columns:
        found = np.array([seen.setdefault(_given(texts[row][:64]), len(seen)) for row in rows], np.intp)
        codes[undated] = np.maximum(codes[undated], found)
    return NameColumn(codes, [(text,) if text else () for text in seen])


def _given(text: str) -> str:
    """Databases write 0000-00-00 for no date."""
    return "" if text.startswith("0000") else text
