"""Curves in replies: the times at which they are reported, and their rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from service.core.numerics import Array, finite
from service.core.record import SAME
from service.errors import InputError
from service.estimate.estimate import Estimate

POINTS = 61


def as_rows(columns: Mapping[str, Iterable[Any]]) -> Iterator[dict[str, Any]]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def report_times(
    estimate: Estimate,
    given: Sequence[float | datetime] | None,
    marks: Sequence[float | None] = (),
    end: float | None = None,
    *,
    past_allowed: bool = True,
    horizon: float | None = None,
) -> Array:
    """Those asked for, or an even grid from now that runs well past the `marks` and includes them."""
    outlook = estimate.required_outlook()
    now = outlook.now
    if given is not None:
        earliest = 0.0 if past_allowed and outlook.certain else now
        calendar = estimate.calendar
        times = [calendar.time(when, f"times[{index}]") for index, when in enumerate(given)]
        for index, time in enumerate(times):
            if isinstance(given[index], datetime) and time < earliest:
                # A date stands for its midnight, so today's is a little in the past.
                if time <= earliest - 1:
                    raise InputError(f"Give a date from {calendar.when(earliest)} on.", f"times[{index}]")
                continue
            if time < earliest * (1 - SAME):
                raise InputError(
                    f"Times count from the start of testing, and the data already runs to {now:.15g}. "
                    "Give a time from then on.",
                    f"times[{index}]",
                )
            if end is not None and time > end:
                raise InputError(
                    f"The life cycle ends at {end:g}. Give a time up to then.", f"times[{index}]"
                )
        return np.maximum(times, earliest)
    ahead = [mark for mark in marks if mark is not None and finite(mark) and mark > now]
    length = estimate.longer.record.end if estimate.longer else now
    span = min(max(1.6 * (max(ahead, default=now) - now), length / 2), estimate.reach(horizon))
    if not span:
        landmarks = outlook.curve.landmarks
        usable = outlook.curve.family.ceiling and outlook.clock.effort is None and landmarks.size
        span = landmarks[landmarks.size * 2 // 3] if usable else 100.0
    return np.unique(np.append(np.linspace(now, min(now + span, end or np.inf), POINTS), ahead))
