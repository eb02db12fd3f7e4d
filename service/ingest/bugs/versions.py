"""The versions that bugs were found in."""

import re

import numpy as np

from schemas.base import Notice
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn, Seconds

_LABEL = re.compile(
    r"(?:(?:affects?|affected|found|reported|in|version|ver|release)[\s:/_=-]*){1,3}(v?\d[\w.+-]*)"
    r"|(?:v[:/_-] ?)?(v?\d+\.[\dx][\w.+-]*|v\d+)",
    re.IGNORECASE,
)
_MANY = 3
_FEWEST_BUGS = 3
_MOST_NAMED = 5


def in_label(label: str) -> str | None:
    """`2.3` in `affects-2.3`. A label such as `backport-2.3` says where a bug is fixed, and gives none."""
    return (match[1] or match[2]) if (match := _LABEL.fullmatch(label)) else None


def found_in(issues: Issues) -> NameColumn:
    given = issues["version"].keeping(lambda name: words.word(name) not in words.BLANK)
    return given + issues["label"].renamed(in_label)


def newest_first(versions: NameColumn, created: Seconds, rows: Mask) -> list[tuple[str, int]]:
    """Each version and its number of bugs, by their mean date: names follow no one order."""
    cells = len(versions.cells)
    sums = np.bincount(versions.codes[rows], created[rows], cells).tolist()
    counts = versions.counts(rows)
    return sorted(
        counts.items(), key=lambda item: -sum(sums[code] for code in versions.names[item[0]]) / item[1]
    )


def many_versions(versions: NameColumn, created: Seconds, counted: Mask) -> Notice | None:
    """Each version brings new bugs of its own, so their sum says little about any one of them."""
    used = [each for each in newest_first(versions, created, counted) if each[1] >= _FEWEST_BUGS]
    if len(used) < _MANY or max(count for _, count in used) > 0.8 * counted.sum():
        return None
    newest = ", ".join(f"{name[:60]} ({count:,})" for name, count in used[:_MOST_NAMED])
    return Notice(
        code="many_versions",
        message=f"The bugs span {len(versions.counts(counted)):,} versions, so the answer is about the whole "
        f"tracker. To judge one release, set the filter version. The newest, with their bugs: {newest}.",
        settings=["import.version"],
    )
