"""Columns of dates as moments, with the order of day and month settled once for them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from service.findings import Finding, Refusal
from service.ingest.faults import GridFault
from service.ingest.grid.dates.cell import not_a_date
from service.ingest.grid.dates.column import NO_TIME, Column

Moments = NDArray[np.datetime64]
Place = Callable[[int], str]
_ORDER = ["import.date_order"]


@dataclass(frozen=True)
class Dates:
    """Moments are datetime64[us] in UTC."""

    required: Moments
    optional: list[Moments]
    # The minutes east of UTC in which each of `required` is written.
    utc_offsets: NDArray[np.int16]
    # The orders of day and month that fit; None where the dates needed none.
    orders: list[str] | None


def read_optional(texts: Sequence[str], orders: list[str] | None) -> Moments:
    """More dates of the same file, with NaT wherever they cannot be read."""
    return _optional(Column(texts, []), orders)


def _optional(column: Column, orders: list[str] | None) -> Moments:
    return column.agreed(orders or _best_orders(column.orders, [column])).view("datetime64[us]")


def read_moments(
    texts: Sequence[str],
    order: str | None,
    place: Place,
    warnings: list[Finding],
    optional: Sequence[Sequence[str]] = (),
) -> list[Moments]:
    """`texts` and then each `optional` column, as `read_dates` reads them."""
    dates = read_dates(texts, order, place, warnings, optional)
    return [dates.required, *dates.optional]


def read_dates(
    texts: Sequence[str],
    order: str | None,
    place: Place,
    warnings: list[Finding],
    optional: Sequence[Sequence[str]] = (),
) -> Dates:
    """`place` names a cell, for errors.

    Every one of `texts` must be a date. The optional columns share its order of day and month, may help to
    settle it, and hold NaT wherever they cannot be read.
    """
    column = Column(texts, warnings)
    if len(unread := np.flatnonzero((column.fixed == NO_TIME) & ~column.open)):
        raise not_a_date(texts[unread[0]], place(int(unread[0])))
    others = [Column(each, warnings) for each in optional]
    orders = [order] if order else None
    if column.open.any():
        orders = _settle(column, others, order, place)
        if order is None:
            _check_half_converted(column, orders[0], place)
    moments = column.fixed if orders is None else column.read(orders[0])
    more = [_optional(other, orders) for other in others]
    return Dates(moments.view("datetime64[us]"), more, column.utc_offsets(moments), orders)


def _best_orders(orders: Sequence[str], columns: Sequence[Column]) -> list[str]:
    """The orders that leave the fewest cells unread."""
    open_ones = [column for column in columns if column.open.any()]
    unread = {order: sum(int((each.read(order) == NO_TIME).sum()) for each in open_ones) for order in orders}
    best = [order for order in orders if unread[order] == min(unread.values())]
    if "ymd" in best and len(best) > 1 and open_ones:
        # Days read as years scatter 13/03/26 and 14/03/26 over decades.
        spans = {order: _span(open_ones[0], order) for order in best}
        year_last = min(span for order, span in spans.items() if order != "ymd")
        if spans["ymd"] > 4 * year_last:
            best.remove("ymd")
        elif year_last > 4 * spans["ymd"]:
            return ["ymd"]
    return best


def _span(column: Column, order: str) -> int:
    moments = column.read(order)[column.open & (column.read(order) != NO_TIME)]
    return int(np.ptp(moments)) if len(moments) else 0


def _settle(column: Column, others: list[Column], order: str | None, place: Place) -> list[str]:
    orders = [order] if order else column.orders
    unread = {each: np.flatnonzero(column.read(each) == NO_TIME) for each in orders}
    if all(map(len, unread.values())):
        failed = max(orders, key=lambda each: unread[each][0])
        index = int(unread[failed][0])
        if all(column.read(each)[index] == NO_TIME for each in ("dmy", "mdy", "ymd")):
            raise not_a_date(column.texts[index], place(index))
        text = column.texts[index].strip()
        if order:
            raise Refusal(GridFault.NOT_IN_GIVEN_ORDER, place(index), _ORDER, text=text, order=order)
        raise Refusal(GridFault.MIXED_ORDERS, place(index), text=text, order=failed)
    orders = _best_orders([each for each in orders if not len(unread[each])], [column])
    if len(orders) > 1:
        orders = _best_orders(orders, [column, *others])
    if len(differing := np.flatnonzero(column.agreed(orders) == NO_TIME)):
        index = int(differing[0])
        days = {each: column.read(each).view("datetime64[us]")[index].item() for each in orders}
        raise Refusal(
            GridFault.AMBIGUOUS_ORDER, place(index), _ORDER, text=column.texts[index].strip(), days=days
        )
    return orders


def _check_half_converted(column: Column, order: str, place: Place) -> None:
    """A spreadsheet set to the other order swaps day and month where it can, and leaves the rest as text."""
    if (~column.open).sum() < 2:
        return
    moments = column.read(order).view("datetime64[us]")
    after_12th = moments - moments.astype("datetime64[M]") >= np.timedelta64(12, "D")
    if (after_12th == column.open).all():
        index = int(column.open.argmax())
        raise Refusal(GridFault.HALF_SWAPPED, place(index), _ORDER, text=column.texts[index].strip())
