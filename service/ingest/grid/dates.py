"""Dates as trackers and spreadsheets write them, with day and month order settled once for a file."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import NamedTuple

from service.errors import InputError
from service.ingest.grid.headers import fold

EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LONGEST = 64
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari styczeń stycznia leden январь января ocak",
    "february februar février febrero fevereiro febbraio februari luty lutego únor февраль февраля şubat",
    "march märz maerz mrz mars marzo março maart mrt marts marzec marca březen март марта",
    "april avril abril aprile kwiecień kwietnia duben апрель апреля nisan",
    "may mai mayo maio maggio mei maj maja květen май мая mayıs",
    "june juni juin junio junho giugno czerwiec czerwca červen čvn июнь июня haziran",
    "july juli juillet julio julho luglio lipiec lipca čvc июль июля temmuz",
    "august août agosto augustus augusti sierpień sierpnia srpen август августа ağustos",
    "september septembre septiembre setembro settembre wrzesień września září сентябрь сентября eylül",
    "october oktober octobre octubre outubro ottobre październik października říjen октябрь октября ekim",
    "november novembre noviembre novembro listopad listopada ноябрь ноября kasım",
    "december dezember décembre diciembre dezembro dicembre desember grudzień grudnia prosinec декабрь "
    "декабря aralık",
)
_CHINESE_MONTHS = ("一", "二", "三", "四", "五", "六", "七", "八", "九", "十", "十一", "十二")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "jst": 9, "kst": 9}
_ZONES |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_HALVES = dict.fromkeys(("am", "午前", "上午", "오전", "vorm"), 0)
_HALVES |= dict.fromkeys(("pm", "午後", "下午", "오후", "nachm"), 12)
_FILLER = frozenset(
    """t at de г uhr um à st nd rd th 年 月 日 년 월 일 mon tue wed thu fri sat sun monday tuesday wednesday
    thursday friday saturday sunday""".split()  # noqa: SIM905
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.]*(?:Z|[+-]\d\d:?\d\d)?)?|\d{8}T\d{6}Z?", re.ASCII)
_TIME = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?![\d:])"
    r"(?: ?([ap])\.? ?m\b\.?)?(?: ?(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?(?![\d/.-]))?",
    re.ASCII,
)
_TOKEN = re.compile(r"[0-9]+|[^\W0-9_]+")
_THREE_NUMBERS = re.compile(r"\d([./-]) ?\d\d?\1 ?\d|\d ?[月월]")
_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


class _Unsettled(NamedTuple):
    """A date of three numbers that does not start with its year."""

    numbers: tuple[int, int, int]
    time: timedelta
    orders: tuple[str, ...]


def is_date(text: str) -> bool:
    """Whether `text` is written as a date. A bare number is not."""
    parsed = None if _NUMBER.fullmatch(text.strip()) else _parse(text)
    if isinstance(parsed, _Unsettled):
        return any(_assemble(parsed.numbers, order) for order in parsed.orders)
    return parsed is not None


def read_dates(texts: Sequence[str], order: str | None, place: Callable[[int], str]) -> list[datetime]:
    """Every text as a moment in UTC. `place` names the cell at an index, for errors."""
    moments: dict[int, datetime] = {}
    unsettled: dict[int, _Unsettled] = {}
    for index, text in enumerate(texts):
        parsed = _parse(text)
        if parsed is None:
            raise not_a_date(text, place(index))
        if isinstance(parsed, datetime):
            moments[index] = parsed
        else:
            unsettled[index] = parsed
    if unsettled:
        settled = _settle(unsettled, texts, order, place)
        if order is None:
            _check_half_converted(moments, settled, texts, place)
        moments.update(settled)
    return [moments[index] for index in range(len(texts))]


def not_a_date(text: str, place: str) -> InputError:
    cause = f"{text[:_LONGEST]!r} is not a date" if text else "The date is missing"
    return InputError(
        f"{cause}. Write one such as 2026-03-02 14:30, or remove the row if it is no data.", place
    )


def _settle(
    dates: dict[int, _Unsettled], texts: Sequence[str], order: str | None, place: Callable[[int], str]
) -> dict[int, datetime]:
    orders = [order] if order else sorted({each for date in dates.values() for each in date.orders})
    readings: dict[str, dict[int, datetime]] = {}
    stuck: dict[str, int] = {}
    for each in orders:
        reading = {}
        for index, date in dates.items():
            if (moment := _assemble(date.numbers, each, date.time)) is None:
                stuck[each] = index
                break
            reading[index] = moment
        else:
            readings[each] = reading
    if not readings:
        failed = max(stuck, key=stuck.__getitem__)
        raise InputError(
            f"{texts[stuck[failed]]!r} is no date in the order {failed}, which "
            + ("date_order asks for. Correct one of them." if order else "the rows before it allow. ")
            + ("" if order else "Write every date in one order."),
            place(stuck[failed]),
        )
    if "ymd" in readings and len(readings) > 1:
        # Days read as years scatter 13/03/26 and 14/03/26 over decades.
        spans = {each: max(reading.values()) - min(reading.values()) for each, reading in readings.items()}
        year_last = min(span for each, span in spans.items() if each != "ymd")
        if spans["ymd"] > 4 * year_last:
            del readings["ymd"]
        elif year_last > 4 * spans["ymd"]:
            return readings["ymd"]
    first, *others = readings.values()
    for index, moment in first.items():
        if any(other[index] != moment for other in others):
            choices = " or ".join(f"{each} ({reading[index]:%d %B %Y})" for each, reading in readings.items())
            raise InputError(
                f"No date in the file settles how to read {texts[index]!r}. Set date_order to {choices}.",
                place(index),
            )
    return first


def _check_half_converted(
    converted: dict[int, datetime],
    left: dict[int, datetime],
    texts: Sequence[str],
    place: Callable[[int], str],
) -> None:
    """A spreadsheet set to the other order swaps day and month where it can, and leaves the rest as text."""
    swappable = all(moment.day <= 12 for moment in converted.values())
    if len(converted) > 1 and swappable and all(moment.day > 12 for moment in left.values()):
        index = next(iter(left))
        raise InputError(
            f"Only dates after the 12th, such as {texts[index]!r}, are written this way, so a spreadsheet "
            "has probably swapped day and month in the others. Send the original export, or set date_order "
            "if the dates are right.",
            place(index),
        )


def _parse(text: str) -> datetime | _Unsettled | None:
    text = text.strip()
    if len(text) > _LONGEST or not _DIGIT.search(text):
        return None
    try:
        if _ISO.fullmatch(text):
            moment = datetime.fromisoformat(text)
            return _plausible(moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC))
        if _NUMBER.fullmatch(text):
            return _from_number(float(text.replace(",", ".")))
        return _from_words(unicodedata.normalize("NFKC", text).lower())
    except (ValueError, OverflowError):
        return None


def _plausible(moment: datetime) -> datetime | None:
    """Zero dates and misplaced digits stand for no real day."""
    return moment if 1950 <= moment.year < 2200 and moment != _UNIX_EPOCH else None


def _from_number(number: float) -> datetime | None:
    if 30_000 <= number < 70_000:
        return EXCEL_EPOCH + timedelta(seconds=round(number * 86_400))
    if 19_500_101 <= number < 22_000_101:
        return _assemble((int(number) // 10_000, int(number) // 100 % 100, int(number) % 100), "ymd")
    for per_second in (1, 1_000):
        if 5e8 <= number / per_second < 4e9:
            return _UNIX_EPOCH + timedelta(seconds=number / per_second)
    return None


def _from_words(text: str) -> datetime | _Unsettled | None:
    clock = _TIME.search(text)
    rest = f"{text[: clock.start()]} {text[clock.end() :]}" if clock else text
    numbers: list[str] = []
    month = None
    half = _HALVES[clock[5] + "m"] if clock and clock[5] else None
    zone = 0
    for token in _TOKEN.findall(rest):
        if token.isascii() and token.isdigit():
            numbers.append(token)
        elif token in _HALVES:
            half = _HALVES[token]
        elif token in _ZONES:
            zone = _ZONES[token]
        elif token not in _FILLER and (month or not (month := _months().get(fold(token)))):
            return None
    time = _time_of_day(clock, half, zone) if clock else timedelta()
    if len(numbers) != (2 if month else 3):
        return None
    first, second, last = int(numbers[0]), int(numbers[1]), int(numbers[-1])
    year_first = len(numbers[0]) == 4
    if not year_first and len(numbers[-1]) not in (2, 4):
        return None
    if not (month or _THREE_NUMBERS.search(rest)):
        return None
    if year_first or "年" in rest or "년" in rest:
        return _assemble((first, month or second, last), "ymd", time)
    if month or "月" in rest or "월" in rest:
        return _assemble((first, month or second, last), "dmy", time)
    # Nobody puts the month first with dots.
    orders = ("dmy",) if rest.count(".") >= 2 else ("dmy", "mdy")
    return _Unsettled((first, second, last), time, orders if last > 99 else (*orders, "ymd"))


def _time_of_day(clock: re.Match[str], half: int | None, zone: int) -> timedelta:
    hour, minute, second = int(clock[1]), int(clock[2]), int(clock[3] or 0)
    if half is not None and hour <= 12:
        hour = hour % 12 + half
    offset = int(clock[6] + "1") * (int(clock[7]) * 60 + int(clock[8] or 0)) if clock[6] else zone * 60
    if hour > 23 or minute > 59 or second > 59 or abs(offset) > 14 * 60:
        raise ValueError("no such time of day")
    return timedelta(hours=hour, minutes=minute - offset, seconds=second + float(f"0.{clock[4] or 0}"))


def _assemble(numbers: tuple[int, int, int], order: str, time: timedelta = timedelta()) -> datetime | None:
    year, month, day = numbers[order.index("y")], numbers[order.index("m")], numbers[order.index("d")]
    if year < 100:
        year += 2000 if year < 69 else 1900
    try:
        return _plausible(datetime(year, month, day, tzinfo=UTC) + time)
    except (ValueError, OverflowError):
        return None


@cache
def _months() -> dict[str, int]:
    """Every name, and every abbreviation of three letters or more that fits only one month."""
    fits: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTH_NAMES, start=1):
        for name in map(fold, names.split()):
            for length in range(3, len(name) + 1):
                fits.setdefault(name[:length], set()).add(month)
    months = {name: found.pop() for name, found in fits.items() if len(found) == 1}
    return months | {f"{name}月": month for month, name in enumerate(_CHINESE_MONTHS, start=1)}
