"""POST /backlog."""

import numpy as np

from schemas.backlog import BacklogReply, BacklogRequest
from schemas.scenario import Subject
from service.answers.guards.finite import answer
from service.answers.reply_parts.backlog import backlog_of
from service.answers.reply_parts.estimate import header
from service.core.closings.history import History
from service.core.numerics import Array
from service.errors import InputError
from service.estimate.calendar import Calendar
from service.estimate.estimate import estimate_of
from service.estimate.open_counts import LONGEST_HORIZON, OpenCounts


@answer
def backlog(request: BacklogRequest) -> BacklogReply:
    estimate = estimate_of(Subject(data=request.data, model=request.model))
    calendar, now = estimate.calendar, estimate.now
    every = np.ones(len(request.states), bool)
    counts = OpenCounts(estimate, _history(request, calendar, now), every, every, request.horizon)
    return BacklogReply(
        **dict(backlog_of(counts, request.period, request.level, _times(request, calendar, now))),
        **header(estimate),
    )


def _history(request: BacklogRequest, calendar: Calendar, now: float) -> History:
    found = calendar.times(request.data.timestamps or ())
    closed = np.array([np.nan if isinstance(each, str) else calendar.time(each) for each in request.states])
    if (early := np.flatnonzero(closed < found)).size:
        raise InputError(
            "This is before the bug was found. Give the states in the order of data.timestamps.",
            f"states[{early[0]}]",
        )
    is_open, unknown = (
        np.array([each == word for each in request.states], bool) for word in ("open", "unknown")
    )
    later = closed > now
    return History(found, np.where(later, np.nan, closed), is_open | later, unknown, now)


def _times(request: BacklogRequest, calendar: Calendar, now: float) -> Array | None:
    if request.times is None:
        return None
    times = np.sort([calendar.time(each) for each in request.times])
    if times[-1] > now + LONGEST_HORIZON:
        raise InputError(
            f"This looks more than {LONGEST_HORIZON:,.0f} days past the end of the data. Give earlier times.",
            "times",
        )
    return times
