"""Lines of TOML with comments, in which other people's text stays text."""

import textwrap
from collections.abc import Sequence
from datetime import date, datetime, time

from service.cli.text import one_line

WIDTH = 100
REMARK_COLUMN = 35
# The policy's reader refuses a line with very many.
MOST_DOTS = 20

Value = str | int | float | date | Sequence[str]


def comment(text: str) -> list[str]:
    lines = textwrap.wrap(one_line(text), WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    return [f"# {line}" for line in lines]


def setting(key: str, value: Value, remark: str = "") -> list[str]:
    """`key` is bare or already quoted."""
    first, *rest = f"{key} = {_literal(value)}".split("\n")
    return [f"{first:<{REMARK_COLUMN - 1}} # {one_line(remark)}" if remark else first, *rest]


def suggestion(key: str, value: Value, remark: str = "") -> list[str]:
    """A setting that takes effect once the # before it is removed."""
    first, *rest = commented_out(setting(key, value))
    return [f"{first:<{REMARK_COLUMN - 1}} # {one_line(remark)}" if remark else first, *rest]


def commented_out(lines: list[str]) -> list[str]:
    return [f"# {line}" for line in lines]


def quoted(text: str) -> str:
    special = '"\\.' if text.count(".") > MOST_DOTS else '"\\'
    return (
        '"'
        + "".join(_escaped(each) if each in special or not each.isprintable() else each for each in text)
        + '"'
    )


def _escaped(letter: str) -> str:
    if letter in '"\\':
        return f"\\{letter}"
    return f"\\u{ord(letter):04X}" if ord(letter) <= 0xFFFF else f"\\U{ord(letter):08X}"


def _literal(value: Value) -> str:
    if isinstance(value, str):
        return quoted(value)
    if isinstance(value, datetime):
        return (
            value.date().isoformat() if value.time() == time.min else value.isoformat().replace("+00:00", "Z")
        )
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float):
        return repr(value).removesuffix(".0")
    items = [quoted(each) for each in value]
    if len(line := ", ".join(items)) < WIDTH - 15:
        return f"[{line}]"
    return "".join(("[\n", *(f"    {item},\n" for item in items), "]"))
