"""JSON text to values: one document, JSON Lines or pages back to back."""

import json
import re
from itertools import accumulate
from typing import Any

from schemas.limits import MAX_NESTING
from service.findings import Refusal
from service.ingest.bounds import (
    MAX_DISTINCT_NAMES,
    MAX_JSON_CONTAINERS,
    MAX_JSON_VALUES,
    MAX_ROWS,
    check_limit,
)
from service.ingest.faults import FileFault

_START = re.compile(r'\s*(?://.*\n\s*)*(?:```\w*\s*)?(?=\{\s*["}\'/]|\{\s*$|\[\s*(?:[\[\]{"\d/-]|$))')
_BETWEEN = re.compile(r"[\s\x1e]*(?:```\s*)?")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_STRING = re.compile(rb'"[^"]*"?')
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


def is_json(text: str) -> bool:
    return bool(_START.match(text[:10_000]))


def parse_json(text: str) -> list[Any]:
    _check_structure(text)
    names: set[str] = set()

    def count_names(value: dict[str, Any]) -> dict[str, Any]:
        check_limit(len(value), MAX_DISTINCT_NAMES, "different field names")
        names.update(value)
        check_limit(len(names), MAX_DISTINCT_NAMES, "different field names")
        return value

    decoder = json.JSONDecoder(strict=False, object_hook=count_names)
    documents: list[Any] = []
    position = _skip(_START, text, 0)
    while position < len(text):
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            if error.msg.startswith("Unterminated") or not re.search(r"[\]}]", text[error.pos :]):
                raise Refusal(FileFault.JSON_CUT_OFF, place) from None
            raise Refusal(FileFault.BAD_JSON, place, error=error.msg.lower()) from None
        except ValueError:
            raise Refusal(FileFault.LONG_NUMBER) from None
        documents.append(document)
        check_limit(len(documents), MAX_ROWS, "rows")
        position = _skip(_BETWEEN, text, position)
    return documents


def _skip(pattern: re.Pattern[str], text: str, position: int) -> int:
    return match.end() if (match := pattern.match(text, position)) else position


def _check_structure(text: str) -> None:
    """Count before parsing: 32 MB of empty objects would take most of a gigabyte."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, _NOT_STRUCTURE)
    check_limit(marks.count(b'"'), 4 * MAX_JSON_VALUES, "quotes in JSON")
    # Dropping adjacent quotes first leaves few strings, and keeps what is inside them inside.
    marks = _STRING.sub(b"", marks.replace(b'""', b""), count=MAX_JSON_VALUES // 2)
    check_limit(marks.count(b",") + MAX_JSON_VALUES * (b'"' in marks), MAX_JSON_VALUES, "JSON values")
    brackets = marks.replace(b",", b"")
    check_limit(len(brackets) // 2, MAX_JSON_CONTAINERS, "JSON objects and arrays")
    check_limit(
        max(accumulate(map(_STEP.__getitem__, brackets)), default=0), MAX_NESTING, "levels of nesting"
    )
