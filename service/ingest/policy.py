"""A policy file's bytes to a Policy."""

import json
import re
import tomllib
from datetime import date
from typing import Any

from schemas.limits import MAX_NESTING
from schemas.policy import Policy
from service.errors import InputError, LimitError

# Room for the most releases, with long names.
MAX_POLICY_BYTES = 256 * 1024
# tomllib needs memory in the square of a dotted key's length. A full list of patch rates has 101 dots.
MOST_DOTS_ON_A_LINE = 200
MOST_DOTS = 32 * 1024
UNDECODED = re.compile("[\ud800-\udfff]")
UNQUOTED_RELEASE = re.compile(r"\s{0,20}([\w-]{1,50}[. +/][\w. +/-]{0,50}\w) {0,20}= {0,20}\d{4}-\d\d-\d\d")
TOML_ADVICE = {
    r"[\xa0\u2000-\u200b\u202f\u3000]": "This line holds a special space, as pasted text can. Retype it.",
    r"=\s*\d+,\d": "Write decimals with a point, and no thousands separator.",
    r"=\s*[\d.]+\s*%": "Write a share as a decimal: 0.9, not 90%.",
    r"=\s*\.\d": "Put a 0 before the point.",
    r"[“”‘’„]": 'Use straight quotes (").',
    r"=\s*\d+[/.]\d+[/.]\d": "Write dates as 2026-03-02.",
    r"=\s*\d+\s*[a-z]": "Give the number alone, with no unit.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*\[?\s*[^\W\d]": "Put text in quotes.",
}


def read_policy(content: bytes) -> Policy:
    """Raises InputError for a file that cannot be parsed, and ValidationError for a bad field."""
    return Policy.model_validate(read_document(content))


def read_document(content: bytes) -> Any:
    """TOML or JSON, in UTF-8, UTF-16 or UTF-32, with any line endings."""
    if len(content) > MAX_POLICY_BYTES:
        raise LimitError(
            f"This is past the limit of {MAX_POLICY_BYTES:,} bytes. Is it the export, given as the policy?",
            "policy",
        )
    text = _decode(content)
    if not text.strip():
        raise InputError("This is empty. `shipwhen init` writes one to start from.", "policy")
    try:
        document = _parse_json(text) if text.lstrip().startswith("{") else _parse_toml(text)
    except RecursionError:
        raise _too_deep() from None
    except ValueError:
        raise InputError("A number has too many digits. Shorten it.", "policy") from None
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
            raise InputError(_quote_it(".".join(parts)), "releases")


def _quote_it(name: str) -> str:
    return f"Put a name with a dot or a space in quotes: {json.dumps(name[:100])} = 2026-01-15."


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        # Bytes of an unknown code page do no harm in a comment. `_plain` refuses them in a value.
        text = content.decode(encoding, "surrogateescape")
    except UnicodeDecodeError:
        raise InputError("This is not text, or is cut short. Save it as UTF-8.", "policy") from None
    # DOS tools end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text).lstrip("\ufeff").removesuffix("\x1a")


def _parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_each_key_once)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON: {error.msg} (at line {error.lineno}, column {error.colno}).", "policy"
        ) from None


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"{key[:100]!a} is given twice. Keep one.", "policy")
        table[key] = value
    return table


def _parse_toml(text: str) -> Any:
    lines = text.split("\n")
    if any(line.count(".") > MOST_DOTS_ON_A_LINE and not line.lstrip().startswith("#") for line in lines):
        raise LimitError(f"A line has more than {MOST_DOTS_ON_A_LINE} dots. Split it.", "policy")
    if text.count(".") > MOST_DOTS:
        raise LimitError(f"This has more than {MOST_DOTS:,} dots. Shorten it, or write it as JSON.", "policy")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        where = re.search(r"at line (\d+)", str(error))
        line = lines[int(where[1]) - 1] if where else lines[-1]
        advice = next(
            (advice for pattern, advice in TOML_ADVICE.items() if re.search(pattern, line.partition("#")[0])),
            "Each line is a [table] or a `name = value`, given once; `shipwhen init` writes an example.",
        )
        if unquoted := UNQUOTED_RELEASE.match(line):
            advice = _quote_it(unquoted[1])
        elif "overwrite" in str(error):
            advice = "This name is given twice. Keep one."
        raise InputError(f"This is not valid TOML: {error}. {advice}", "policy") from None


def _plain(value: Any, path: list[str]) -> Any:
    """`value` as JSON would give it: TOML's dates become text."""
    if len(path) > MAX_NESTING:
        raise _too_deep()
    if isinstance(value, dict):
        return {_plain(key, path): _plain(each, [*path, key]) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each, [*path, ""]) for each in value]
    if isinstance(value, str) and UNDECODED.search(value):
        field = ".".join(filter(None, path)) or "policy"
        raise InputError("This holds letters that are not UTF-8. Save the policy as UTF-8.", field)
    return value.isoformat() if isinstance(value, date) else value


def _too_deep() -> LimitError:
    return LimitError(f"This is nested more than {MAX_NESTING} deep. Flatten it.", "policy")
