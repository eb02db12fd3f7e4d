"""Numbers, ranges and dates as people read them."""

import math
from datetime import datetime

from schemas.backlog import CountRange
from schemas.release import Condition, NewBugs, PastRelease


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return ""
    if 0.5 < value < 1:
        # Rounded up to 1, a chance would read as a certainty.
        digits = max(digits, math.ceil(-math.log10(1 - value)))
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def compared(condition: Condition) -> tuple[str, str]:
    """Actual and threshold, with digits enough that a near miss does not read as a tie."""
    actual, threshold = condition.actual, condition.threshold
    for digits in range(3, 16):
        shown = (number(actual, digits), number(threshold, digits))
        if actual == threshold or shown[0] != shown[1]:
            break
    return shown


def spread(count: CountRange | NewBugs | PastRelease) -> str:
    if count.lower == count.upper:
        return f"{count.median:,}"
    return f"{count.median:,} ({count.lower:,} to {count.upper:,})"


def when(time: float, date: datetime | None) -> str:
    return day(date) if date else f"time {number(time)}"


def day(moment: datetime) -> str:
    return moment.date().isoformat()
