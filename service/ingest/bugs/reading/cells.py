"""The names in one cell: plain, or a list that a script wrote as JSON or as Python prints it."""

import json
import re
from contextlib import suppress
from typing import Any

from service.ingest.bugs.names import Names, split_names
from service.ingest.grid.table import ITEM_SEPARATOR

_QUOTED = r"""(?:u?'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)")"""
# `[Label(name="bug")]`, as a client library prints its objects.
_OBJECT_NAME = re.compile(rf"""\b(?:name|title)['"]?\s*[=:]\s*{_QUOTED}""")
_ONLY_QUOTED = re.compile(rf"(?:c?[\[({{])(?:\s*+{_QUOTED}\s*+,?)*\s*+[\])}}]")
_ONE_LIST = re.compile(r"\[[^\[\]]*\]|\{[^{}:]*\}")
_NAME_KEYS = ("name", "title", "value", "displayName", "nodes", "edges", "node", "label", "labels")


def names_in(cell: str) -> Names:
    if "[" not in cell and "{" not in cell and "(" not in cell:
        return split_names(cell)
    return split_names(ITEM_SEPARATOR.join(_unwrapped(part.strip()) for part in cell.split(ITEM_SEPARATOR)))


def _unwrapped(text: str) -> str:
    if not text.startswith(("[", "{", "(", "c(")) or not text.endswith(("]", "}", ")")):
        return text
    if "{" in text or "\\" in text:
        with suppress(ValueError, RecursionError):
            return _text(json.loads(text))
    if _ONLY_QUOTED.fullmatch(text):
        return ITEM_SEPARATOR.join(map("".join, re.findall(_QUOTED, text)))
    if named := _OBJECT_NAME.findall(text):
        return ITEM_SEPARATOR.join(map("".join, named))
    return text[1:-1].replace('"', "") if _ONE_LIST.fullmatch(text) else text


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return next((_text(value[key]) for key in _NAME_KEYS if key in value), "")
    if isinstance(value, list):
        return ITEM_SEPARATOR.join(map(_text, value))
    # An escape can spell half of a surrogate pair, which no reply could carry.
    return "" if value is None else str(value).encode(errors="replace").decode()
