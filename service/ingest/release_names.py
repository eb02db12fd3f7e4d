"""What the name of a release says. The command line uses this too, so it loads nothing heavy."""

import re

_WORDS = re.compile(r"^(?:(?:release|rel|version|ver|[vr])[\s._-]*)+(?=\d)")
_PRODUCT = re.compile(r"^\D*(?=\d+[._]\d)")
_NUMBER = re.compile(r"(\d+(?:[._]\d+)*)(.*)", re.DOTALL)
_PREVIEW = re.compile(
    r"(?<![a-z])(?:rc|cr|alpha|beta|milestone|preview|pre|sprint|iteration|snapshot|nightly|canary|m(?= ?\d))"
    r"(?![a-z])|\d[ab]\d+$|\d[._-]?dev(?![a-z])"
)


def release_key(name: str) -> str:
    """The same for `v2.3`, `2.3.0` and `rel/release-2.3.0`."""
    name = name.casefold().strip()
    bare = _PRODUCT.sub("", _WORDS.sub("", name.rpartition("/")[2]))
    if (match := _NUMBER.match(bare)) is None:
        return name
    parts = re.split("[._]", match[1])
    while len(parts) > 1 and parts[-1] == "0":
        parts.pop()
    return ".".join(parts) + re.sub(r"[\s._-]+|(?<=[a-z])(?=\d)|^(?=.)", "-", match[2]).replace("--", "-")


def product_of(name: str) -> str:
    """The word before the number, as in `hadoop-3.3.0`, unless it only says that this is a release."""
    match = _PRODUCT.match(name.casefold().rpartition("/")[2])
    words = re.findall(r"[^\W_]+", match[0] if match else "")
    return " ".join(word for word in words if not _WORDS.match(f"{word}0"))


def is_preview(name: str) -> bool:
    """A release candidate, a beta, a milestone or a sprint: few users take it."""
    return bool(_PREVIEW.search(name.casefold()))
