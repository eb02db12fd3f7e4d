"""Refusals of a table's header, rows and dates."""

from collections.abc import Callable
from datetime import datetime
from enum import Enum

from service.ingest.faults import GridFault as Fault

EXAMPLE = "such as 2026-03-02 14:30"
OR_REMOVE = "or remove the row if it is no data."


def _listed(header: list[str]) -> str:
    names = list(dict.fromkeys(name.strip()[:40] for name in header if name.strip()))
    return ", ".join(names[:30]) + (" and more" if len(names) > 30 else "") or "no header"


def _no_created_date(header: list[str], dated: list[str]) -> str:
    names = [name.strip()[:40] for name in dated]
    return (
        "No column says when each bug was created, and a date of update will not do. Add Created (in "
        f"Bugzilla, Opened) to the export, or set created_column. The file has: {_listed(header)}."
    ) + (f" Dates stand in: {', '.join(names[:5])}." if any(names) else "")


def _ambiguous_order(text: str, days: dict[str, datetime]) -> str:
    choices = " or ".join(f"{order} ({day:%d %B %Y})" for order, day in days.items())
    return f"No date in the file settles how to read {text!r}. Set date_order to {choices}."


WORDS: dict[Enum, str | Callable[..., str]] = {
    Fault.START_BEFORE_PULL: "The file was pulled with --since {since:%Y-%m-%d}, so earlier bugs are "
    "missing. Give that day or a later one, or pull again from an earlier day.",
    Fault.AS_OF_BEFORE_START: "This is not after start. Give a later as_of or an earlier start.",
    Fault.EMPTY_DATE_COLUMN: "The column is empty. Fill in when each bug was found, or name the column "
    "that says so in created_column.",
    Fault.NO_ISSUES: "The file has a header but no rows. Check the query that it was exported from.",
    Fault.HEADERS_DIFFER: "The header above this row lacks columns that the first one has. Export both "
    "parts alike.",
    Fault.EMPTY: "The file is empty. Check that the export finished, and send it again.",
    Fault.DATA_ABOVE_HEADER: "This looks like data, but it is above the header. Move the header to the top.",
    Fault.NO_HEADER: "The file has no header. Add one that calls the date of each bug Created.",
    Fault.MAY_BE_COUNTS: "The column {name:.40} may count the bugs on each date. If so, set values to "
    "counts or cumulative_counts; if each row is one bug, set created_column to {date_column:.40}.",
    Fault.HALF_SWAPPED: "Only dates after the 12th, such as {text!r}, are written this way, so a "
    "spreadsheet has probably swapped day and month in the others. Send the original export, or set "
    "date_order if the dates are right.",
    Fault.ROW_CUT_OFF: "The file ends in the middle of this row, so it is cut off. Export it again.",
    Fault.LONE_TEXT: "{text!r} has no {lacks} beside it. Fill that in, remove the row, or put the cell it "
    "belongs to in quotes.",
    Fault.DATE_MISSING: f"The date is missing. Write one {EXAMPLE}, {OR_REMOVE}",
    Fault.DATE_AS_HASHES: "A spreadsheet has saved ### in place of the date. Widen the column and save it "
    f"again, {OR_REMOVE}",
    Fault.UNKNOWN_ZONE: f"{{zone!r}} in {{text!r}} is no time zone that is known here. Give an offset such "
    f"as +01:00, {OR_REMOVE}",
    Fault.NO_SUCH_DAY: f"{{text!r}} is no day and time that exists from 1950 on. Correct it, {OR_REMOVE}",
    Fault.NO_YEAR: f"{{text!r}} has no year. Format the column to show it, {EXAMPLE}, {OR_REMOVE}",
    Fault.NOT_A_DATE: f"{{text!r}} is not a date. Write one {EXAMPLE}, {OR_REMOVE}",
    Fault.NOT_IN_GIVEN_ORDER: "{text!r} is no date in the order {order}, which date_order asks for. "
    "Correct one of them.",
    Fault.MIXED_ORDERS: "{text!r} is no date in the order {order}, which the rows before it allow. Write "
    "every date in one order.",
    Fault.AMBIGUOUS_ORDER: _ambiguous_order,
    Fault.NO_CREATED_DATE: _no_created_date,
    Fault.NO_SUCH_COLUMN: lambda header: f"There is no such column. The file has: {_listed(header)}.",
    Fault.EXTRA_CELLS: lambda cells, width, separated: (
        f"The row has {cells} cells but the header has {width}. "
        + (
            "Put quotes round any cell that holds the separator."
            if separated
            else "Name the column, or clear it."
        )
    ),
}
