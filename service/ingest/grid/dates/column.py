"""A column of dates, read all at once: each distinct shape is parsed, and numpy does the arithmetic."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta, timezone
from itertools import count

import numpy as np
from numpy.typing import NDArray

from service.findings import Finding
from service.ingest.grid.dates.cell import CENTURY_TURN, EXCEL_EPOCH, NOT_DIGITS, YEARS
from service.ingest.grid.dates.shapes import LONGEST, NUMBER, TO_SHAPE, Shape, read_shapes
from service.ingest.grid.dates.zones import read_zone
from service.units import DAY

Integers = NDArray[np.int64]
# Moments are reckoned in microseconds since 1970, and this is numpy's "not a time".
NO_TIME = np.iinfo(np.int64).min
_SECOND = 1_000_000
_MINUTE = 60 * _SECOND
_DAY = DAY * _SECOND
_MONTH_STARTS = (
    np.arange(f"{YEARS.start}-01", f"{YEARS.stop}-02", dtype="datetime64[M]").astype("M8[D]").view(np.int64)
)
_NO_SHAPE = Shape(((0, 0),) * 9, ())


class Column:
    """`fixed` holds the moments that need no order, and `open` marks the cells that do."""

    def __init__(self, texts: Sequence[str], warnings: list[Finding]) -> None:
        self.texts = texts
        raw = _joined(texts)
        numbering: dict[bytes, int] = defaultdict(count().__next__)
        each_shape = map(numbering.__getitem__, raw.translate(TO_SHAPE).split(b"\0"))
        self._kinds = kinds = np.fromiter(each_shape, np.intp, len(texts))
        forms = [form.decode() for form in numbering] or [""]
        self._shapes = shapes = [shape or _NO_SHAPE for shape in read_shapes(forms)]
        self._digits = np.frombuffer(raw.translate(None, NOT_DIGITS) + b"0", np.uint8) - ord("0")
        lengths = self._each([form.count("0") for form in forms])
        self._starts = np.cumsum(lengths) - lengths
        self._numbers = [self._part(0), self._part(1) + self._each([s.month for s in shapes]), self._part(2)]
        self._time = self._time_of_day()
        zones = sorted({shape.zone for shape in shapes} - {""})
        self._zones = {name: number for number, name in enumerate(zones)}
        self._zone_of_row = self._each([self._zones.get(shape.zone, -1) for shape in shapes])
        self._warnings = warnings
        self._readings: dict[str, Integers] = {}
        self.open = np.array([shape.open_order for shape in shapes])[kinds] & (self._time != NO_TIME)
        self.orders = sorted({order for shape in shapes if shape.open_order for order in shape.orders})
        self.fixed = np.full(len(texts), NO_TIME)
        for order in {shape.orders[0] for shape in shapes if shape.orders and not shape.open_order}:
            rows = np.array([shape.orders == (order,) and not shape.open_order for shape in shapes])[kinds]
            self.fixed = np.where(rows, self._assemble(order), self.fixed)
        if (rows := np.array([bool(NUMBER.fullmatch(form.strip())) for form in forms])[kinds]).any():
            cells = raw.decode().replace(",", ".").split("\0")
            self.fixed[rows] = _from_numbers(
                np.array([float(cells[at].strip()) for at in np.flatnonzero(rows)])
            )

    def read(self, order: str) -> Integers:
        if order not in self._readings:
            self._readings[order] = np.where(self.open, self._assemble(order), self.fixed)
        return self._readings[order]

    def agreed(self, orders: Sequence[str]) -> Integers:
        """The moments that come out the same in all of `orders`."""
        if not self.open.any():
            return self.fixed
        readings = np.array([self.read(order) for order in orders])
        return np.where((readings == readings[0]).all(axis=0), readings[0], NO_TIME)

    def utc_offsets(self, moments: Integers) -> NDArray[np.int16]:
        """The minutes east of UTC in which each cell is written, given the moments that were read."""
        minutes = (self._part(7) * 60 + self._part(8)) * self._each([s.offset_sign for s in self._shapes])
        for name, number in self._zones.items():
            rows = self._zone_of_row == number
            minutes[rows] += self._offsets(name, moments[rows]) // _MINUTE
        return minutes.astype(np.int16)

    def _each(self, by_shape: Sequence[int]) -> Integers:
        return np.array(by_shape, np.int64)[self._kinds]

    def _part(self, part: int) -> Integers:
        starts, lengths = zip(*(shape.spans[part] for shape in self._shapes), strict=True)
        value = np.zeros(len(self._kinds), np.int64)
        if max(lengths):
            first, length = self._starts + self._each(starts), self._each(lengths)
            for place in range(max(lengths)):
                longer = value * 10 + self._digits.take(first + place, mode="clip")
                value = longer if place < min(lengths) else np.where(place < length, longer, value)
        return value

    def _time_of_day(self) -> Integers:
        hour, minute, second, fraction, hours_east, minutes_east = map(self._part, range(3, 9))
        half = self._each(
            [-1 if shape.half is None or not shape.spans[3][1] else shape.half for shape in self._shapes]
        )
        hour = np.where((half >= 0) & (hour <= 12), hour % 12 + half, hour)
        offset = hours_east * 60 + minutes_east
        valid = (hour < 24) & (minute < 60) & (second < 60) & (offset <= 14 * 60)
        minute += hour * 60 - offset * self._each([shape.offset_sign for shape in self._shapes])
        fraction *= self._each([10 ** (6 - shape.spans[6][1]) for shape in self._shapes])
        return np.where(valid, minute * _MINUTE + second * _SECOND + fraction, NO_TIME)

    def _assemble(self, order: str) -> Integers:
        year, month, day = (self._numbers[order.index(part)] for part in "ymd")
        short = self._each([shape.spans[order.index("y")][1] <= 2 for shape in self._shapes])
        year = year + short * np.where(year < CENTURY_TURN, 2000, 1900)
        moments = _midnights(year, month, day)
        moments = np.where((moments == NO_TIME) | (self._time == NO_TIME), NO_TIME, moments + self._time)
        for name, number in self._zones.items():
            rows = (self._zone_of_row == number) & (moments != NO_TIME)
            moments[rows] -= self._offsets(name, moments[rows])
        # A tracker writes the first moment of 1970 where it has no date.
        return np.where(moments == 0, NO_TIME, moments)

    def _offsets(self, name: str, local: Integers) -> Integers:
        zone, doubt = read_zone(name, self._zones)
        if doubt and doubt not in self._warnings:
            self._warnings.append(doubt)
        times = [None] if isinstance(zone, timezone) else local.view("datetime64[us]").tolist()
        return np.array(
            [(zone.utcoffset(at) or timedelta()) // timedelta.resolution for at in times], np.int64
        )


def _joined(texts: Sequence[str]) -> bytes:
    """The cells in UTF-8 with a NUL between them, and full-width digits and spaces made plain."""
    if max(map(len, texts), default=0) > LONGEST:
        texts = [text if len(text) <= LONGEST else "" for text in map(str.strip, texts)]
    joined = "\0".join(texts)
    if joined.count("\0") >= len(texts):
        joined = "\0".join("" if "\0" in text else text for text in texts)
    return unicodedata.normalize("NFKC", joined).encode(errors="replace")


def _midnights(year: Integers, month: Integers, day: Integers) -> Integers:
    valid = (year >= YEARS.start) & (year < YEARS.stop) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - YEARS.start) * 12 + month - 1, 0)
    days = _MONTH_STARTS[months] + day - 1
    return np.where(valid & (days < _MONTH_STARTS[months + 1]), days * _DAY, NO_TIME)


def _from_numbers(numbers: NDArray[np.float64]) -> Integers:
    """A spreadsheet's days, 20260302, or seconds or milliseconds since 1970: their ranges do not meet."""
    numbers = np.minimum(numbers, 4e12)
    whole = numbers.astype(np.int64)
    ranges = ((30_000, 70_000), (19_500_101, 22_000_101), (5e8, 4e9), (5e11, 4e12))
    readings = (
        np.rint(np.minimum(numbers, 70_000) * DAY + EXCEL_EPOCH.timestamp()).astype(np.int64) * _SECOND,
        _midnights(whole // 10_000, whole // 100 % 100, whole % 100),
        np.rint(numbers * 1e6).astype(np.int64),
        np.rint(numbers * 1e3).astype(np.int64),
    )
    within = [(low <= numbers) & (numbers < high) for low, high in ranges]
    return np.asarray(np.select(within, readings, NO_TIME), np.int64)
