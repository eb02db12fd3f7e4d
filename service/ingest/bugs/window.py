"""The stretch of time that a file speaks for, and the dates that cannot be trusted to set it."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np

from schemas.base import Notice
from schemas.importing import ImportOptions, day_edge
from service.errors import InputError
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Positions, Seconds

_DAY = 86_400
_MONTH = 30 * _DAY
_YEAR = 365.25 * _DAY
# A date with the wrong year is at least this far from where it belongs.
_NEARLY_A_YEAR = 300 * _DAY
# A row stands alone after a silence this long, which is also this many times the usual wait for a row.
_SILENCES = ((45 * _DAY, 20), (180 * _DAY, 3))
# Less will do where the row's other date, or the rows beside it, are nearly a year away.
_SILENCES_OUT_OF_PLACE = ((7 * _DAY, 10), (30 * _DAY, 3))
_ROWS_FOR_USUAL_WAIT = 6
# So many rows may share a wrong year, in a file of ten rows or more for each.
_MOST_STRAYS = 3
_IN_ORDER = 0.9


@dataclass(frozen=True)
class Window:
    # As the user gave them, with a bare date placed in the file's own time zone.
    start: datetime | None
    as_of: datetime | None
    # `as_of`, or else the time of the pull, or else the newest creation or closing.
    now: datetime


def find_window(
    issues: Issues, options: ImportOptions, pulled_at: datetime | None
) -> tuple[Issues, Window, list[Notice]]:
    """The issues come back with any stray date moved to where it can do no harm."""
    start, as_of = _in_zone(issues, options.start, end=False), _in_zone(issues, options.as_of, end=True)
    if start and as_of and as_of <= start:
        raise InputError("This is not after start. Give a later as_of or an earlier start.", "as_of")
    issues, late = _without_late_strays(issues, as_of, pulled_at)
    issues, early = (issues, None) if pulled_at else _without_early_stray(issues)
    newest = _moment(np.fmax(issues.created, issues.closing).max())
    now = as_of or max(newest, pulled_at or newest)
    return issues, Window(start, as_of, now), [notice for notice in (late, early) if notice]


def _in_zone(issues: Issues, given: date | None, end: bool) -> datetime | None:
    if given is None:
        return None
    edge = day_edge(given, end)
    if isinstance(given, datetime) or not 1 < given.year < 9999:
        return edge
    # The rows of that time of year know about summer time. Where zones are mixed, the day is the longest.
    distance = np.abs(issues.created - edge.timestamp())
    offsets = issues.utc_offsets[distance <= max(distance.min(), _DAY)]
    return edge - timedelta(minutes=int(offsets.min() if end else offsets.max()))


def _without_late_strays(
    issues: Issues, as_of: datetime | None, pulled_at: datetime | None
) -> tuple[Issues, Notice | None]:
    """A row long after the rest would add months without a bug. It is kept, as of the others' last day."""
    latest = np.fmax(issues.created, issues.closing)
    newest_first = np.argsort(-latest, kind="stable")
    counts = range(min(_MOST_STRAYS, len(issues) - _ROWS_FOR_USUAL_WAIT), 0, -1)
    count = next((count for count in counts if _stand_alone(issues, latest, newest_first, count)), 0)
    end = latest[newest_first[count]]
    vouched = max((each.timestamp() for each in (as_of, pulled_at) if each), default=end)
    rows = np.array([row for row in newest_first[:count] if latest[row] > vouched], np.intp)
    # An as_of well before the end asks about the past, on which the last rows have no bearing.
    if not len(rows) or (as_of and as_of.timestamp() < end - _MONTH):
        return issues, None
    moved_to = min(end, as_of.timestamp()) if as_of else end
    created, closing = issues.created.copy(), issues.closing.copy()
    closing[rows] = np.where(closing[rows] > end, moved_to, closing[rows])
    created[rows] = np.where(created[rows] > end, np.fmin(moved_to, closing[rows]), created[rows])
    dated = " and ".join(f"{_named(issues, row)} is dated {_day(latest[row])}" for row in rows)
    notice = Notice(
        code="stray_date",
        message=f"The file's rows end on {_day(end)}, but {dated}. The year may be mistyped, so such a date "
        f"is taken as {_day(moved_to)} or before. Correct it; if it is right, "
        "set as_of to that day or later.",
        settings=["import.as_of"],
    )
    return replace(issues, created=created, closing=closing), notice


def _stand_alone(issues: Issues, latest: Seconds, newest_first: Positions, count: int) -> bool:
    """Whether the newest `count` rows are too far from the rest to be believed."""
    row, rest = newest_first[count - 1], latest[newest_first[count : count + _ROWS_FOR_USUAL_WAIT]]
    silence, usual = latest[row] - rest[0], (rest[0] - rest[-1]) / (len(rest) - 1)
    if count > 1:
        apart = latest[newest_first[count - 2]] - latest[row] > _NEARLY_A_YEAR
        few = apart or len(issues) >= 10 * count
        return bool(few and silence > max(_NEARLY_A_YEAR, 3 * usual))
    neighbours = issues.created[[at for at in (row - 1, row + 1) if 0 <= at < len(issues)]]
    out_of_place = len(neighbours) == 2 and issues.created[row] - neighbours.max() > _NEARLY_A_YEAR
    out_of_place |= abs(issues.closing[row] - issues.created[row]) > _NEARLY_A_YEAR
    silences = _SILENCES_OUT_OF_PLACE if out_of_place else _SILENCES
    return any(silence > max(least, times * usual) for least, times in silences)


def _without_early_stray(issues: Issues) -> tuple[Issues, Notice | None]:
    """Many a tracker's first bug is long before its second, so only a list in date order gives this away."""
    row = int(issues.created.argmin())
    others = np.delete(issues.created, row)
    if len(others) < 10 or others.min() - issues.created[row] <= _MONTH:
        return issues, None
    steps = np.diff(others)
    rising, falling = (steps >= 0).mean() >= _IN_ORDER, (steps <= 0).mean() >= _IN_ORDER
    if not (rising or falling) or (rising and row == 0) or (falling and row == len(others)):
        return issues, None
    beside = others[max(row - 1, 0) : row + 1].min()
    years = (beside - issues.created[row]) / _YEAR
    if round(years) < 1 or abs(years - round(years)) * _YEAR > _MONTH / 2:
        return issues, None
    created = issues.created.copy()
    created[row] = beside
    notice = Notice(
        code="stray_date",
        message=f"The rows are in date order, but {_named(issues, row)} is dated "
        f"{_day(issues.created[row])}. The year may be mistyped, so it is taken as {_day(beside)}, like the "
        "row beside it. Correct it; if it is right, sort the rows by date.",
    )
    return replace(issues, created=created), notice


def _named(issues: Issues, row: int) -> str:
    name, key = issues.row_name(row), issues.references([row])[0].key
    return name if key == name else f"{name} ({key})"


def _moment(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


def _day(seconds: float) -> str:
    return f"{_moment(seconds):%Y-%m-%d}"
