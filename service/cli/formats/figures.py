"""Numbers, ranges and dates as people read them."""

from collections.abc import Sequence
from datetime import datetime

from schemas.backlog import CountRange
from schemas.importing import NameCount
from schemas.release import NewBugs, PastRelease


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def counted_names(names: Sequence[NameCount], most: int) -> str:
    """The list may itself be cut short, so the others are not numbered."""
    listed = ", ".join(f"{each.name} ({each.count:,})" for each in names[:most])
    return listed + (" and others" if len(names) > most else "")


def spread(count: CountRange | NewBugs | PastRelease) -> str:
    if count.lower == count.upper:
        return f"{count.median:,}"
    return f"{count.median:,} ({count.lower:,} to {count.upper:,})"


def when(time: float, date: datetime | None) -> str:
    return day(date) if date else f"time {number(time)}"


def day(moment: datetime) -> str:
    return moment.date().isoformat()
