"""What the trackers share beyond HTTP: narrowing by date, custom fields and release dates."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any

from schemas.limits import MAX_RELEASES
from service.clients.http.session import Progress
from service.releases.names import Catalogue

LONGEST_NAME = 255
LONGEST_FIELD = 100

# A name and a date or time, as the tracker sent them.
Release = tuple[Any, Any]


def midnight(day: date) -> str:
    return f"{day.isoformat()}T00:00:00Z"


def day_before(day: date) -> str:
    """For a tracker that reads a date in its user's time zone, which may lie behind UTC."""
    return (day - timedelta(days=1)).isoformat()


def is_short(value: Any) -> bool:
    """Whether a custom field's value may be a name, such as a severity. Longer text is left out."""
    values = value if isinstance(value, list) else [value]
    return value not in (None, "", []) and all(len(str(each)) <= LONGEST_FIELD for each in values)


def release_dates(releases: Iterable[Release], progress: Progress) -> dict[str, str]:
    """The final releases up to today, oldest first, as many as the gate takes."""
    dates: dict[str, date] = {}
    undated = 0
    named = [(name, moment) for name, moment in releases if isinstance(name, str) and name.strip()]
    names = Catalogue(name for name, _ in named)
    for name, moment in named:
        if names.is_preview(name):
            continue
        if (day := _day(moment)) is None:
            undated += 1
        elif day <= datetime.now(UTC).date():
            dates[name.strip()[:LONGEST_NAME]] = day
    if undated:
        progress(f"warning: releases left out because they have no date: {undated:,}.")
    if len(dates) > MAX_RELEASES:
        progress(f"warning: of {len(dates):,} releases, the newest {MAX_RELEASES:,} are kept.")
    return {name: dates[name].isoformat() for name in sorted(dates, key=dates.__getitem__)[-MAX_RELEASES:]}


def _day(moment: Any) -> date | None:
    with suppress(TypeError, ValueError, OverflowError):
        read = datetime.fromisoformat(moment)
        return (read.astimezone(UTC) if read.tzinfo else read).date()
    return None
