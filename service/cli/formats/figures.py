"""Numbers, ranges and dates as people read them."""

from collections.abc import Sequence
from datetime import datetime

from schemas.backlog import CountRange
from schemas.importing import NameCount
from schemas.release import Condition, NewBugs, PastRelease


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def compared(condition: Condition, percent: bool) -> tuple[str, str]:
    """Actual and threshold, with digits enough that a near miss does not read as a tie."""
    actual, threshold = condition.actual, condition.threshold
    write = _percent if percent else number
    for digits in range(3, 16):
        shown = (write(actual, digits), write(threshold, digits))
        if actual == threshold or shown[0] != shown[1]:
            break
    return shown


def _percent(chance: float | None, digits: int) -> str:
    if chance is None:
        return ""
    # Rounded to 100%, a chance would read as a certainty.
    edge = 10.0**-digits
    if 0 < chance < edge or chance > 1 - edge:
        return (
            f"under {100 * edge:.{digits - 2}f}%"
            if chance < edge
            else f"over {100 - 100 * edge:.{digits - 2}f}%"
        )
    return f"{100 * chance:.{digits - 2}f}".rstrip("0").rstrip(".") + "%"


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
