"""Numbers as people write them, with the decimal mark settled once for a column."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from schemas.base import LARGEST
from service.findings import Refusal
from service.ingest.faults import TableFault

_LONGEST = 400
_SHAPE = (
    r"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
)
_STYLES = {
    "point": (re.compile(_SHAPE.format(group=",", mark="."), re.ASCII), str.maketrans("", "", ", '’")),
    "comma": (re.compile(_SHAPE.format(group=".", mark=","), re.ASCII), str.maketrans(",", ".", ". '’")),
}


class Exact(str):
    """A number that its file stored as a number, so that no decimal mark applies."""

    __slots__ = ()


def is_number(text: str) -> bool:
    return any(_read(text, mark) is not None for mark in _STYLES)


def read_numbers(
    texts: Sequence[str],
    mark: str | None,
    separator: str | None,
    place: Callable[[int], str],
    least: float = 0,
) -> list[float]:
    """Every text as a number of at least `least`. `separator` is the one between the file's cells."""
    readings: list[list[float]] = []
    stuck = 0
    for style in [mark] if mark else _STYLES:
        reading = []
        for index, text in enumerate(texts):
            if (number := _read(text, style)) is None:
                stuck = max(stuck, index)
                break
            reading.append(number)
        else:
            readings.append(reading)
    if not readings:
        if is_number(text := texts[stuck]):
            raise Refusal(TableFault.MIXED_MARKS, place(stuck), ["import.decimal_mark"], text=text[:40])
        raise Refusal(TableFault.NOT_A_NUMBER, place(stuck), text=text[:40])
    numbers = readings[0]
    if numbers != readings[-1] and not _plainly_points(texts, separator):
        index = next(index for index, number in enumerate(numbers) if number != readings[-1][index])
        raise Refusal(
            TableFault.AMBIGUOUS_MARK,
            place(index),
            ["import.decimal_mark"],
            text=texts[index],
            point=numbers[index],
            comma=readings[-1][index],
        )
    for index, number in enumerate(numbers):
        if not least <= number <= LARGEST:
            raise Refusal(TableFault.OUT_OF_RANGE, place(index), least=least, most=LARGEST, text=texts[index])
    return numbers


def _plainly_points(texts: Sequence[str], separator: str | None) -> bool:
    """1.234 is a fraction between commas, or where every value has its three places."""
    if separator == ";" or any("," in text for text in texts):
        return False
    return separator == "," or all("." in text for text in texts)


def _read(text: str, mark: str) -> float | None:
    if len(text) > _LONGEST:
        return None
    shape, plain = _STYLES["point" if isinstance(text, Exact) else mark]
    text = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    return float(text.translate(plain)) if shape.fullmatch(text) else None
