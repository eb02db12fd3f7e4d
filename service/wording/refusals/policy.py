"""Refusals of a policy file that cannot be parsed."""

import json
import re
from collections.abc import Callable
from enum import Enum

from service.ingest.faults import PolicyFault as Fault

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


def _quote_it(name: str) -> str:
    return f"Put a name with a dot or a space in quotes: {json.dumps(name[:100])} = 2026-01-15."


def _bad_toml(error: str, line: str) -> str:
    advice = next(
        (advice for pattern, advice in TOML_ADVICE.items() if re.search(pattern, line.partition("#")[0])),
        "Each line is a [table] or a `name = value`, given once; `shipwhen init` writes an example.",
    )
    if unquoted := UNQUOTED_RELEASE.match(line):
        advice = _quote_it(unquoted[1])
    elif "overwrite" in error:
        advice = "This name is given twice. Keep one."
    return f"This is not valid TOML: {error}. {advice}"


WORDS: dict[Enum, str | Callable[..., str]] = {
    Fault.TOO_LARGE: "This is past the limit of {limit:,} bytes. Is it the export, given as the policy?",
    Fault.EMPTY: "This is empty. `shipwhen init` writes one to start from.",
    Fault.LONG_NUMBER: "A number has too many digits. Shorten it.",
    Fault.NOT_TEXT: "This is not text, or is cut short. Save it as UTF-8.",
    Fault.BAD_JSON: "This is not valid JSON: {error} (at line {line}, column {column}).",
    Fault.KEY_TWICE: "{key!a} is given twice. Keep one.",
    Fault.DOTS_ON_A_LINE: "A line has more than {limit} dots. Split it.",
    Fault.TOO_MANY_DOTS: "This has more than {limit:,} dots. Shorten it, or write it as JSON.",
    Fault.NOT_UTF8: "This holds letters that are not UTF-8. Save the policy as UTF-8.",
    Fault.TOO_DEEP: "This is nested more than {limit} deep. Flatten it.",
    Fault.UNQUOTED_RELEASE: _quote_it,
    Fault.BAD_TOML: _bad_toml,
}
