"""The stretch of time that a file speaks for, and the dates that cannot be trusted to set it."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np

from schemas.importing import ImportOptions, day_edge
from service.findings import Finding, Refusal
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Seconds
from service.ingest.faults import GridFault
from service.ingest.findings import StrayDates
from service.units import DAY, YEAR

# How far "about a year" may be off, and how far outside all other rows a stray date must lie.
_SLACK = 15 * DAY
# With more strays or fewer other rows than this, nothing is repaired.
_MOST_STRAYS, _FEWEST_OTHERS = 3, 6
# A list is in date order if this share of its steps go the same way.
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
) -> tuple[Issues, Window, list[Finding]]:
    """The issues come back with their stray dates repaired."""
    start, as_of = _in_zone(issues, options.start, end=False), _in_zone(issues, options.as_of, end=True)
    if start and as_of and as_of <= start:
        raise Refusal(GridFault.AS_OF_BEFORE_START, "as_of")
    issues, strays = _without_strays(issues, pulled_at)
    newest = datetime.fromtimestamp(np.fmax(issues.created, issues.closing).max(), UTC)
    now = as_of or max(newest, pulled_at or newest)
    return issues, Window(start, as_of, now), strays


def _in_zone(issues: Issues, given: date | None, end: bool) -> datetime | None:
    if given is None:
        return None
    edge = day_edge(given, end)
    if isinstance(given, datetime) or not 1 < given.year < 9999:
        return edge
    # Use the offset of the nearest rows, to follow summer time. Of several, take the widest window.
    distance = np.abs(issues.created - edge.timestamp())
    offsets = issues.utc_offsets[distance <= max(distance.min(), DAY)]
    return edge - timedelta(minutes=int(offsets.min() if end else offsets.max()))


def _without_strays(issues: Issues, pulled_at: datetime | None) -> tuple[Issues, list[Finding]]:
    """Move a date that is plainly wrong and would stretch the record.

    `as_of` plays no part, so a file that was read once can be counted as of any day.
    """
    created, closing = issues.created, issues.closing
    latest = np.fmax(created, closing)
    lower, upper = _neighbours(created)
    future = latest > (pulled_at or datetime.now(UTC)).timestamp() + DAY
    after_neighbours, before_neighbours = _whole_years(created - upper), _whole_years(lower - created)
    # Nobody types the dates of a pull.
    typed = pulled_at is None
    mistyped = (after_neighbours | _whole_years(np.abs(closing - created))) & typed
    late = _beyond_others(latest, mistyped | (future & (future.sum() <= _MOST_STRAYS)))
    early = _beyond_others(-created, before_neighbours & typed) & ~late
    if not (late | early).any():
        return issues, []
    end = latest[~late].max()
    closing = np.minimum(closing, end)
    moved_back = np.fmin(np.where(after_neighbours, np.minimum(upper, end), end), closing)
    created = np.select([early, created > end], [lower, moved_back], created)
    given = np.where(late, latest, issues.created)
    used = np.where(created == issues.created, closing, created)
    moves = [(_named(issues, row), given[row], used[row]) for row in np.flatnonzero(late | early).tolist()]
    return replace(issues, created=created, closing=closing), [StrayDates(moves)]


def _neighbours(created: Seconds) -> tuple[Seconds, Seconds]:
    """The earlier and the later date of the two rows around each row, or nan if the list is not in order."""
    steps = np.diff(created)
    rising, falling = (steps >= 0).sum(), (steps <= 0).sum()
    if max(rising, falling) < _IN_ORDER * len(steps):
        return created * np.nan, created * np.nan
    # However late the newest row is, or however early the oldest, it is still in order.
    edge = np.inf if rising >= falling else -np.inf
    padded = np.concatenate([[-edge], created, [edge]])
    return np.minimum(padded[:-2], padded[2:]), np.maximum(padded[:-2], padded[2:])


def _whole_years(gaps: Seconds) -> Mask:
    gaps = np.where(np.isfinite(gaps), gaps, 0)
    whole: Mask = (gaps >= YEAR - _SLACK) & ((gaps + _SLACK) % YEAR <= 2 * _SLACK)
    return whole


def _beyond_others(moments: Seconds, suspect: Mask) -> Mask:
    """The suspect rows that come well after every other row, if they are few."""
    beyond: Mask = moments > moments[~suspect].max(initial=-np.inf) + _SLACK
    return beyond & (int(beyond.sum()) <= min(_MOST_STRAYS, len(moments) - _FEWEST_OTHERS))


def _named(issues: Issues, row: int) -> str:
    name, key = issues.row_name(row), issues.references([row])[0].key
    return name if key == name else f"{name} ({key})"
