"""The names of months, weekdays and halves of the day. Babel is loaded only for a foreign word."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from service.ingest.grid.headers import fold

# The first language that explains every word of a column is used: `listopad` is November in Polish and
# October in Croatian. Each costs about 6 ms and 1 MB to load.
_LATIN = "de fr es pt it nl pl cs sv da no tr fi hu ro sk sl hr ca et lv lt id is"
_OTHER_SCRIPTS = "ru zh ja ko uk bg el"
# Java wrote these before it took its names from the same source as Babel.
_OLDER = {"de": {"mrz": 3, "maerz": 3, "janner": 1}, "es": {"setiembre": 9}}
_ENGLISH_MONTHS = "january february march april may june july august september october november december"
_ENGLISH_DAYS = "monday tuesday wednesday thursday friday saturday sunday"
_WORD = re.compile(r"[^\W\d_]+")


class Language(NamedTuple):
    months: dict[str, int]
    weekdays: frozenset[str]
    halves: dict[str, int]


class Meaning(NamedTuple):
    """`month` is 0 where no word names one; `half` is the hour at which the half of the day begins."""

    month: int
    half: int | None


def languages(words: Iterable[str]) -> list[str]:
    """Those in whose script the folded `words` are written, the likeliest first."""
    is_latin = all(word < "\u0370" for word in words)
    return ["en", *(_LATIN if is_latin else _OTHER_SCRIPTS).split()]


def meaning(words: Sequence[str], names_month: bool, code: str) -> Meaning | None:
    """What the folded `words` of one date say in a language, if it explains them all."""
    language = _language(code)
    if (
        words
        and words[0] not in language.months
        and words[0] not in language.weekdays
        and words[0] not in language.halves
    ):
        return None
    half = next((language.halves[word] for word in words if word in language.halves), None)
    rest = [word for word in words if word not in language.halves]
    others = [word for word in rest if word not in language.weekdays]
    if not names_month:
        return None if others else Meaning(0, half)
    # `mar` is Tuesday as well as March in Spanish, and the weekday comes first.
    candidates = others or [word for word in rest if word in language.months][-1:]
    if len(candidates) == 1 and candidates[0] in language.months:
        return Meaning(language.months[candidates[0]], half)
    return None


@cache
def _language(code: str) -> Language:
    if code == "en":
        months = dict(zip(_ENGLISH_MONTHS.split(), range(1, 13), strict=True))
        days = {day[:length] for day in _ENGLISH_DAYS.split() for length in range(3, 10)}
        return Language(_with_abbreviations(months), frozenset(days), {})
    from babel import Locale

    locale, english = Locale(code), _language("en")
    forms = [(context, width) for context in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    months = {
        fold(_WORD.findall(name)[-1]): month
        for context, width in forms
        for month, name in locale.months[context][width].items()
        if not name[0].isdigit()
    }
    names = (name for context, width in forms for name in locale.days[context][width].values())
    days = {fold(word) for name in names for word in _WORD.findall(name)}
    periods = locale.day_periods["format"]["abbreviated"]
    halves = {fold(periods[half]): hour for half, hour in (("am", 0), ("pm", 12))}
    # Servers mix their own English into a user's language.
    months = english.months | _with_abbreviations(months | _OLDER.get(code, {}))
    return Language(months, english.weekdays | days, halves)


def _with_abbreviations(months: dict[str, int]) -> dict[str, int]:
    """Every name, and every start of three letters or more that fits only one month."""
    fits: dict[str, set[int]] = {}
    for name, month in months.items():
        for length in range(3, len(name)):
            fits.setdefault(name[:length], set()).add(month)
    return {start: found.pop() for start, found in fits.items() if len(found) == 1} | months
