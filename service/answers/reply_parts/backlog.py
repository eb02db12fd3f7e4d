"""The open count as a reply: for POST /backlog, and the gate's `open_bugs`."""

import numpy as np

from schemas.backlog import Backlog, BacklogRow, Clearing, CountRange
from service.core.closings.forecast import OpenForecast
from service.core.numerics import Array
from service.estimate.open_counts import Kind, OpenCounts
from service.wording import clearing as words

PAST_ROWS = 56
FORECAST_ROWS = 24
# The rows of a longer record thin out before this many days ago.
RECENT = 365.0
SHORTEST_CURVE = 60.0


def backlog_of(
    counts: OpenCounts, period: float, level: float, times: Array | None = None, which: str = ""
) -> Backlog:
    history = counts.history
    count, unknown = int(history.open.sum()), int(history.unknown.sum())
    states_known = not (unknown and history.unknown.all())
    forecast = counts.forecast(Kind(counts.alike), history.open_ages)
    clearing = _clearing(counts, forecast, count, unknown, level, which)
    closed = None
    if forecast or (states_known and not count):
        lower, median, upper = forecast.closed(period, level).tolist() if forecast else (0, 0, 0)
        closed = CountRange(lower=lower, median=median, upper=upper)
    if times is None:
        times = _default_times(counts, period, clearing) if forecast else _past_times(counts)
    rows = _past_rows(counts, times[times <= counts.now], states_known)
    if forecast and (times > counts.now).any():
        rows += _forecast_rows(counts, forecast, times[times > counts.now], level)
    return Backlog(
        count=count if states_known else None,
        unknown=unknown,
        period=period,
        level=level,
        closed_in_period=closed,
        clearing=clearing,
        curve=rows,
    )


def _clearing(
    counts: OpenCounts, forecast: OpenForecast | None, count: int, unknown: int, level: float, which: str
) -> Clearing:
    if not count and not unknown:
        return Clearing(status="clear", reason=words.none_open(which), probability=1.0)
    if counts.obstacle or forecast is None:
        stuck = count and not unknown and counts.nothing_closes
        reason = words.no_clearing_forecast(counts.obstacle, bool(stuck), which)
        return Clearing(status="not_clearing" if stuck else "unknown", reason=reason)
    if not count:
        return Clearing(status="unknown", reason=words.none_known_open(unknown, which))
    passage = forecast.passage(0, 0.0, counts.horizon)
    chance, date = float(passage.chances[-1]), counts.calendar.date
    lower, median, upper = counts.times(passage, level)
    if lower is None or median is None:
        reason = words.not_clearing(chance, counts.calendar.span(counts.horizon), which)
        return Clearing(status="not_clearing", reason=reason, probability=chance)
    return Clearing(
        status="clearing",
        reason=words.clearing(counts.calendar, lower, median, upper, counts.horizon, unknown, which),
        probability=chance,
        lower=lower,
        median=median,
        upper=upper,
        lower_date=date(lower),
        median_date=date(median),
        upper_date=date(upper),
    )


def _past_times(counts: OpenCounts) -> Array:
    older = np.linspace(0, counts.now - RECENT, PAST_ROWS // 2, endpoint=False)[
        : PAST_ROWS * (counts.now > 2 * RECENT)
    ]
    recent = np.linspace(counts.now - RECENT if older.size else 0, counts.now, PAST_ROWS - older.size)
    return np.unique(np.append(older, recent))


def _default_times(counts: OpenCounts, period: float, clearing: Clearing) -> Array:
    cleared = clearing.upper or clearing.median or counts.now
    reach = min(counts.horizon, max(period, SHORTEST_CURVE, cleared - counts.now))
    return np.append(_past_times(counts), counts.now + np.linspace(0, reach, FORECAST_ROWS + 1)[1:])


def _past_rows(counts: OpenCounts, times: Array, states_known: bool) -> list[BacklogRow]:
    rows = []
    for time, found, closed, unsure in zip(
        times.tolist(), *(each.tolist() for each in counts.history.totals(times)), strict=True
    ):
        least = found - closed - unsure
        known = states_known and 2 * unsure <= found
        rows.append(
            BacklogRow(
                time=time,
                date=counts.calendar.date(time),
                forecast=False,
                found=found,
                closed=closed if known else None,
                open=least if known else None,
                open_lower=least if states_known else None,
                open_upper=least + unsure if states_known else None,
            )
        )
    return rows


def _forecast_rows(
    counts: OpenCounts, forecast: OpenForecast, times: Array, level: float
) -> list[BacklogRow]:
    found, closed, unsure = (each.item() for each in counts.history.totals(np.array([counts.now])))
    days = times - counts.now
    columns = np.vstack([forecast.flow(days), forecast.open(days, level)])
    return [
        BacklogRow(
            time=time,
            date=counts.calendar.date(time),
            forecast=True,
            found=found + new,
            closed=closed + closings,
            open=median,
            open_lower=lower,
            open_upper=upper + unsure,
        )
        for time, (new, closings, lower, median, upper) in zip(
            times.tolist(), columns.T.tolist(), strict=True
        )
    ]
