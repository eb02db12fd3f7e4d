"""Whether one cell is a date."""

import re
import unicodedata
from datetime import UTC, date, datetime

from service.findings import Refusal
from service.ingest.faults import GridFault
from service.ingest.grid.dates.shapes import LONGEST, TO_SHAPE, read_shapes

EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
# Zero dates and misplaced digits stand for no real day.
YEARS = range(1950, 2200)
# A year of two digits is in the 1900s from this one on.
CENTURY_TURN = 69
NOT_DIGITS = bytes(set(range(256)) - set(b"0123456789"))
_LAST_WORDS = re.compile(r":[0-9]{2}(?: ?[AP]M)? ((?![AP]M\b)[A-Z][A-Za-z/_ ]+)$")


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


def not_a_date(text: str, place: str) -> Refusal:
    if not (text := text.strip()[:LONGEST]):
        return Refusal(GridFault.DATE_MISSING, place)
    if set(text) == {"#"}:
        return Refusal(GridFault.DATE_AS_HASHES, place)
    if (zone := _LAST_WORDS.search(text)) and is_date(text[: zone.start(1)]):
        return Refusal(GridFault.UNKNOWN_ZONE, place, text=text, zone=zone[1])
    if is_date(text) or is_date(re.sub(r"[0-9]+", _commonplace, text)):
        return Refusal(GridFault.NO_SUCH_DAY, place, text=text)
    two_parts = re.fullmatch(r"(?:[0-9]{1,2}\W\w+|\w+\W[0-9]{1,2})", text)
    if two_parts and is_date(re.sub(r"\W", "/", text) + "/2024"):
        return Refusal(GridFault.NO_YEAR, place, text=text)
    return Refusal(GridFault.NOT_A_DATE, place, text=text)


def _commonplace(number: re.Match[str]) -> str:
    """A number as wide as this one that fits any part of a date."""
    return "2001" if len(number[0]) == 4 else "1".zfill(len(number[0]))
