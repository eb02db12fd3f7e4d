"""Dates as trackers and spreadsheets write them, with day and month order settled once for a file."""

from service.ingest.grid.dates.cell import EXCEL_EPOCH, is_date, not_a_date
from service.ingest.grid.dates.moments import Dates, Moments, read_dates, read_moments, read_optional

__all__ = [
    "EXCEL_EPOCH",
    "Dates",
    "Moments",
    "is_date",
    "not_a_date",
    "read_dates",
    "read_moments",
    "read_optional",
]
