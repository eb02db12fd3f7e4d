"""A policy file's bytes to a Policy."""

import json
import re
import tomllib
from datetime import date
from typing import Any

from schemas.limits import MAX_NESTING
from schemas.policy import Policy
from service.findings import PastLimit, Refusal
from service.ingest.faults import PolicyFault

# Room for the most releases, with long names.
MAX_POLICY_BYTES = 256 * 1024
# tomllib needs memory in the square of a dotted key's length. A full list of patch rates has 101 dots.
MOST_DOTS_ON_A_LINE = 200
MOST_DOTS = 32 * 1024
UNDECODED = re.compile("[\ud800-\udfff]")


def read_policy(content: bytes) -> Policy:
    """Raises Refusal for a file that cannot be parsed, and ValidationError for a bad field."""
    return Policy.model_validate(read_document(content))


def read_document(content: bytes) -> Any:
    """TOML or JSON, in UTF-8, UTF-16 or UTF-32, with any line endings."""
    if len(content) > MAX_POLICY_BYTES:
        raise PastLimit(PolicyFault.TOO_LARGE, "policy", limit=MAX_POLICY_BYTES)
    text = _decode(content)
    if not text.strip():
        raise Refusal(PolicyFault.EMPTY, "policy")
    try:
        document = _parse_json(text) if text.lstrip().startswith("{") else _parse_toml(text)
    except RecursionError:
        raise PastLimit(PolicyFault.TOO_DEEP, "policy", limit=MAX_NESTING) from None
    except ValueError:
        raise Refusal(PolicyFault.LONG_NUMBER, "policy") from None
    plain = _plain(document, [])
    _check_release_names(plain)
    return plain


def _check_release_names(document: Any) -> None:
    """TOML reads `2.3 = …` as a table 2 with a key 3."""
    releases = document.get("releases") if isinstance(document, dict) else None
    for name, value in releases.items() if isinstance(releases, dict) else ():
        parts = [name]
        while isinstance(value, dict) and value:
            key, value = next(iter(value.items()))
            parts.append(key)
        if len(parts) > 1:
            raise Refusal(PolicyFault.UNQUOTED_RELEASE, "releases", name=".".join(parts))


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        # Bytes of an unknown code page do no harm in a comment. `_plain` refuses them in a value.
        text = content.decode(encoding, "surrogateescape")
    except UnicodeDecodeError:
        raise Refusal(PolicyFault.NOT_TEXT, "policy") from None
    # DOS tools end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").removesuffix("\x1a")


def _parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_each_key_once)
    except json.JSONDecodeError as error:
        raise Refusal(
            PolicyFault.BAD_JSON, "policy", error=error.msg, line=error.lineno, column=error.colno
        ) from None


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise Refusal(PolicyFault.KEY_TWICE, "policy", key=key[:100])
        table[key] = value
    return table


def _parse_toml(text: str) -> Any:
    lines = text.split("\n")
    if any(line.count(".") > MOST_DOTS_ON_A_LINE and not line.lstrip().startswith("#") for line in lines):
        raise PastLimit(PolicyFault.DOTS_ON_A_LINE, "policy", limit=MOST_DOTS_ON_A_LINE)
    if text.count(".") > MOST_DOTS:
        raise PastLimit(PolicyFault.TOO_MANY_DOTS, "policy", limit=MOST_DOTS)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        where = re.search(r"at line (\d+)", str(error))
        line = lines[int(where[1]) - 1] if where else lines[-1]
        raise Refusal(PolicyFault.BAD_TOML, "policy", error=str(error), line=line) from None


def _plain(value: Any, path: list[str]) -> Any:
    """`value` as JSON would give it: TOML's dates become text."""
    if len(path) > MAX_NESTING:
        raise PastLimit(PolicyFault.TOO_DEEP, "policy", limit=MAX_NESTING)
    if isinstance(value, dict):
        return {_plain(key, path): _plain(each, [*path, key]) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each, [*path, ""]) for each in value]
    if isinstance(value, str) and UNDECODED.search(value):
        field = ".".join(filter(None, path)) or "policy"
        raise Refusal(PolicyFault.NOT_UTF8, field)
    return value.isoformat() if isinstance(value, date) else value
