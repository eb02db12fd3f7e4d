"""Whether one cell is a date."""

import unicodedata
from datetime import UTC, date, datetime

from service.errors import InputError
from service.ingest.grid.dates.shapes import LONGEST, TO_SHAPE, read_shapes

EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
# Zero dates and misplaced digits stand for no real day.
YEARS = range(1950, 2200)
# A year of two digits is in the 1900s from this one on.
CENTURY_TURN = 69
NOT_DIGITS = bytes(set(range(256)) - set(b"0123456789"))


def is_date(text: str) -> bool:
    """Whether `text` is written as a date, on a day that exists. A bare number is not."""
    if len(text := text.strip()) > LONGEST:
        return False
    raw = unicodedata.normalize("NFKC", text).encode(errors="replace")
    digits = raw.translate(None, NOT_DIGITS)
    if len(digits) < 3 or not (shape := read_shapes([raw.translate(TO_SHAPE).decode()])[0]):
        return False
    parts = [digits[start : start + length] for start, length in shape.spans[:3]]
    return any(_exists(dict(zip(order, parts, strict=True)), shape.month) for order in shape.orders)


def _exists(parts: dict[str, bytes], month: int) -> bool:
    year = int(parts["y"])
    if len(parts["y"]) <= 2:
        year += 2000 if year < CENTURY_TURN else 1900
    try:
        return date(year, month or int(parts["m"]), int(parts["d"])).year in YEARS
    except ValueError:
        return False


def not_a_date(text: str, place: str) -> InputError:
    if not (text := text.strip()):
        cause = "The date is missing. Write one such as 2026-03-02 14:30"
    elif set(text) == {"#"}:
        cause = "A spreadsheet has saved ### in place of the date. Widen the column and save it again"
    else:
        cause = f"{text[:LONGEST]!r} is not a date. Write one such as 2026-03-02 14:30"
    return InputError(f"{cause}, or remove the row if it is no data.", place)
