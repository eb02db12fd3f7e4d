"""Where the parts of a date stand in its shape: its text with every digit written as 0.

A column has few shapes however long it is, so this is the only code that looks at words and punctuation.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from service.ingest.grid.dates import words, zones
from service.ingest.grid.headers import fold

LONGEST = 100
TO_SHAPE = bytes.maketrans(b"123456789", b"000000000")
NUMBER = re.compile(r"0+(?:[.,]0+)?")
_HALVES = dict.fromkeys(("am", "午前", "上午", "오전", "vorm"), 0)
_HALVES |= dict.fromkeys(("pm", "午後", "下午", "오후", "nachm"), 12)
_FILLER = frozenset(
    """t at of de del d г р года в uhr um à às a las alle om kl klo st nd rd th er 年 月 日 년 월 일 分 秒
    thg tháng""".split()  # noqa: SIM905
)
_COMPACT = re.compile(r"0{8}t0{6}z?")
_AFTER_CLOCK = r"(?: ?([ap])\.? ?m\b\.?)?(?: ?(?:utc|gmt)? ?([+-])(00?)(?::?(00))?(?![0/.-]))?"
_CLOCK = re.compile(r"(?<![0:])(00?)[:h時时](00)(?:[:分](00)(?:[.,](0+))?)?(?![0:])" + _AFTER_CLOCK, re.ASCII)
_DOTTED_CLOCK = re.compile(r"00,? (?:klo? )?(00?)\.(00)(?:\.(00)(?:[.,](0+))?)?(?![0.])" + _AFTER_CLOCK)
_ASIDE = re.compile(r"[(\[].*[)\]]$")
_ZONE_NAME = re.compile(r"[a-z]+(?:/[a-z_-]{3,})+|[a-z][a-z. &-]+ time\b")
_TOKEN = re.compile(r"0+|(?<=0)[年月日년월일]|[^\W0_]+")
_THREE_NUMBERS = re.compile(r"0([./-]) ?00?\1 ?0|0 ?[月월]|(?:thg|tháng) 0")
_MONTH_SIGN = re.compile("[月월]|thg|tháng")

# The first digit of a part, counted among the digits alone, and how many digits it has.
Span = tuple[int, int]
_ABSENT = (0, 0)
# Every weekday, month, width and zone of one layout comes to a few thousand. More is a column of remarks.
_MOST_SHAPES = 20_000


class Shape(NamedTuple):
    # The date's three numbers as written, hour, minute, second, fraction, and an offset's hours and minutes.
    spans: tuple[Span, ...]
    # The ways to read the three numbers.
    orders: tuple[str, ...]
    # Whether date_order applies: neither a year in front nor a named month fixes the order.
    open_order: bool = False
    month: int = 0
    half: int | None = None
    offset_sign: int = 0
    zone: str = ""
    # Names of the month and the weekday, whose meaning depends on the column's language.
    words: tuple[str, ...] = ()

    def in_language(self, code: str) -> "Shape | None":
        if not (found := words.meaning(self.words, self.spans[1] == _ABSENT, code)):
            return None
        return self._replace(month=found.month, half=found.half if self.half is None else self.half)


def read_shapes(texts: Sequence[str]) -> list[Shape | None]:
    """The shapes of one column, in one language if any explains them all, and otherwise each in its own."""
    known = [shape and _in_any_language(shape) for shape in map(_parts, texts[:_MOST_SHAPES])]
    known += [None] * (len(texts) - len(known))
    worded = {shape for shape in known if shape and shape.words}
    if len(worded) > 1:
        for code in words.languages(word for shape in worded for word in shape.words):
            if all(shape.in_language(code) for shape in worded):
                return [shape and shape.in_language(code) for shape in known]
    return known


@lru_cache(maxsize=4_096)
def _in_any_language(shape: Shape) -> Shape | None:
    codes = words.languages(shape.words)
    # `Build 1.2.10` and `Windows 10 x64` are not worth loading every language for.
    timed = shape.spans[3] != _ABSENT or 4 in (shape.spans[0][1], shape.spans[2][1])
    if not timed and (shape.spans[1] != _ABSENT or len(shape.words) > 1):
        codes = codes[:1]
    return next(filter(None, map(shape.in_language, codes)), None)


@lru_cache(maxsize=4_096)
def _parts(text: str) -> Shape | None:
    text = text.strip().lower()
    if len(text) > LONGEST or "0" not in text:
        return None
    if _COMPACT.fullmatch(text):
        return Shape(((0, 4), (4, 2), (6, 2), (8, 2), (10, 2), (12, 2), *[_ABSENT] * 3), ("ymd",))

    def span(match: re.Match[str] | None, group: int, most: int = LONGEST) -> Span:
        if not (match and match[group]):
            return _ABSENT
        return text.count("0", 0, match.start(group)), min(len(match[group]), most)

    clock = _CLOCK.search(text) or _DOTTED_CLOCK.search(text)
    rest, zone = _without_time(text, clock) if clock else (text, "")
    half = _HALVES[clock[5] + "m"] if clock and clock[5] else None
    numbers, names = [], []
    for token in _TOKEN.finditer(rest):
        if token[0][0] == "0":
            numbers.append(token)
        elif token[0] in _HALVES:
            half = _HALVES[token[0]]
        elif token[0] in zones.ABBREVIATIONS and (not clock or token.start() > clock.start()):
            zone = zone or token[0]
        elif token[0] not in _FILLER:
            names.append(fold(token[0]))
    if not (orders := _orders(rest, numbers, len(names))):
        return None
    date = (span(numbers[0], 0), span(numbers[1], 0) if len(numbers) == 3 else _ABSENT, span(numbers[-1], 0))
    time = (*(span(clock, group) for group in (1, 2, 3)), span(clock, 4, 6), span(clock, 7), span(clock, 8))
    sign = int(clock[6] + "1") if clock and clock[6] else 0
    zone = zone if clock and not sign else ""
    return Shape(date + time, *orders, half=half, offset_sign=sign, zone=zone, words=tuple(names))


def _without_time(text: str, clock: re.Match[str]) -> tuple[str, str]:
    """The text with spaces in place of the clock and of a zone's full name, and that name."""
    before, after = text[: clock.start(1)].ljust(clock.end()), text[clock.end() :]
    if clock[6]:
        # Beside an offset, the zone's name adds nothing, in whatever language.
        after = _ASIDE.sub("", after)
    if (name := _ZONE_NAME.search(after)) and zones.named_zone(name[0]):
        return before + after.replace(name[0], " " * len(name[0])), fold(name[0])
    return before + after, ""


def _orders(rest: str, numbers: list[re.Match[str]], names: int) -> tuple[tuple[str, ...], bool] | None:
    lengths = [len(number[0]) for number in numbers]
    if len(lengths) not in (2, 3) or max(lengths) > 4 or names > 4:
        return None
    if lengths[0] != 4 and lengths[-1] not in (2, 4):
        return None
    if len(lengths) == 3 and not _THREE_NUMBERS.search(rest):
        return None
    # Two numbers need a month's name, and `2.10` is a version.
    if len(lengths) == 2 and (not names or re.search(r"(?<!0)00?\.00(?!0)", rest)):
        return None
    if lengths[0] == 4 or "年" in rest or "년" in rest:
        return ("ymd",), False
    if len(lengths) == 2 or _MONTH_SIGN.search(rest, 0, numbers[-1].start()):
        return ("dmy",), False
    # Nobody puts the month first with dots.
    orders = ("dmy",) if rest.count(".", numbers[0].start()) >= 2 else ("dmy", "mdy")
    return (orders if lengths[-1] == 4 else (*orders, "ymd")), True
