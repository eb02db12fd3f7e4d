"""What a column holds, from its header in any of the languages that trackers export."""

import re
import unicodedata
from collections.abc import Sequence

from service.ingest.grid.header_names import NAMES

LONGEST_NAME = 255
Columns = dict[str, list[int]]


def fold(text: str) -> str:
    """`text` without case, accents, spaces or punctuation: `Créé le` and `cree_le` are one name."""
    letters = unicodedata.normalize("NFKD", text[:LONGEST_NAME]).casefold()
    return "".join(filter(str.isalnum, letters)) or letters.strip()


def folded(names: str) -> frozenset[str]:
    """The set of comma-separated `names`, folded."""
    return frozenset(map(fold, names.split(",")))


# Columns that date a bug, the most trusted first. No date of update or closing belongs here.
DATE_ROLES = ("created", "found", "date")
NUMBER_ROLES = ("failure_times", "gaps", "counts", "cumulative_counts", "time", "period", "interval_ends")
ROLES = {name: role for role, names in NAMES.items() for name in folded(names)}
_PATH = re.compile(r"^(?:fields|system|microsoft\.vsts\.\w+)\.|\.(?:name|title)$", re.IGNORECASE)
_ASIDE = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_SUBJECT = re.compile(
    r"^\W*(?:bug|defect|issue|ticket)[\s_.-]*|[\s_](?:of[\s_])?(?:the )?(?:bug|defect|issue)\W*$"
    r"|(?<=date) (?:bug|defect|issue)(?: was)?(?= )",
    re.IGNORECASE,
)
_LONG_TEXT = re.compile(r"(?<!short)descri|beschreib|описание")
_EITHER = re.compile(r"/|\n| & | and ")
DATE_PATTERN = re.compile(r"\b([dmy])\1{0,3}[./ -]([dmy])\2{0,3}[./ -]([dmy])\3{0,3}\b", re.IGNORECASE)
_CUSTOM = folded("custom field, benutzerdefiniertes feld, champ personnalisé, campo personalizado")


def role_of(header: str) -> str | None:
    name = _PATH.sub("", header[:LONGEST_NAME].strip())
    if role := _plain_role(name):
        # Redmine's `% erledigt` is progress.
        return None if role == "closed" and "%" in name else role
    if not (aside := _ASIDE.search(name)):
        # `Title/Summary` and `Module / Feature` are what they say first; `Date/Build` is no date.
        role = _plain_role(_EITHER.split(name)[0])
        return role if role in ("title", "component", "severity", "priority", "status") else None
    outside = fold(_ASIDE.sub("", name))
    if outside in _CUSTOM:
        return "severity" if ROLES.get(fold(aside[1])) == "severity" else None
    if fold(aside[1]) in ("cumulative", "cum", "total"):
        return ROLES.get("cumulative" + outside)
    # `Time (hours)` is a time, but `Date (closed)` is no date of creation.
    role = _plain_role(_ASIDE.sub("", name).strip())
    if role == "date" and fold(aside[1]) != "utc" and not DATE_PATTERN.search(aside[1]):
        return dated if (dated := ROLES.get(fold(aside[1]))) in (*DATE_ROLES, "closed") else None
    return role


def _plain_role(name: str) -> str | None:
    """`Defect Summary` and `Date Bug Found` are read without their subject."""
    if role := ROLES.get(fold(name)):
        return role
    role = ROLES.get(fold(_SUBJECT.sub("", name)))
    return None if role in (*NUMBER_ROLES, "effort") else role


def find_columns(header: Sequence[str], created_column: str | None = None) -> Columns:
    """The positions of each role. Jira repeats a header for every value of a field."""
    columns: Columns = {}
    wanted = created_column and fold(created_column)
    for position, name in enumerate(header):
        if not name:
            continue
        role = role_of(name)
        if wanted and fold(name) == wanted:
            role = "created"
        elif wanted and role in DATE_ROLES:
            continue
        if role:
            columns.setdefault(role, []).append(position)
    return columns


def main_title(header: Sequence[str], titles: list[int]) -> int:
    """The summary, or the description where there is nothing shorter."""
    return min(titles, key=lambda position: is_description(header[position]))


def is_description(name: str) -> bool:
    return bool(_LONG_TEXT.search(fold(name)))


def date_column(columns: Columns) -> int | None:
    return next((columns[role][0] for role in DATE_ROLES if role in columns), None)
