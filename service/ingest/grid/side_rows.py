"""Rows that testers keep among their bugs: headings, steps, a template's hints and stray cells.

A row that says what a bug's row would say is none of these, so that a missing date is still an error.
"""

import re
from collections import Counter

from service.findings import Finding
from service.ingest import findings
from service.ingest.grid.headers import DATE_PATTERN, Columns, fold, is_description, main_title
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import Row, RowName, is_value

# A bug has one of each, on its own row.
_FACTS = ("type", "status", "severity", "priority", "resolution", "closed")
_STEP = re.compile(r"(?:step ?)?\d\d?\s*[.):-]\s*\D|[-•*>→]|(?:steps?|expected|actual|note)\b[\w ]*:", re.I)
_HEADING = re.compile(
    r"\S+|.*:|[-=#*\[▶►].*|(?:module|section|sprint|week|phase|round|cycle|build|release|feature)\b.{0,30}"
    r"|.{0,30}\b(?:module|section|page|screen|bugs|defects|issues|tests|testing)",
    re.IGNORECASE,
)
_HINT = re.compile(
    r"<.*>|\[.*\]|\(.*\)|\{.*\}|(?:e\.? ?g\b|ex[.:]|example|sample|enter|select|choose|describe|insert).*",
    re.IGNORECASE | re.DOTALL,
)
_EXAMPLE = re.compile(r"\W*(?:example|sample|e\.g\.)\W*$|e\.g\.|ex(?:ample)?:", re.IGNORECASE)
_CHOICES = re.compile(r"[^/,|]+(?:[/,|][^/,|]+){2,}|open ?/ ?closed", re.IGNORECASE)
_ABOUT_A_DATE = re.compile(r"\b(?:date|day|when|fecha|data|datum)\b", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?total|number of|no\.? of", re.IGNORECASE)
_DATE_SHAPE = re.compile(r"\d\D+\d|\d{5}")
_NUMBER = re.compile(r"\d+")
_MOST_STEP_CELLS = 4
_MOST_EXAMPLES = 3
_MOST_OF_A_ROLE = 5


class SideRows:
    def __init__(self, header: list[str], columns: Columns, key: int) -> None:
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[Row]] = {}
        self.use(header, columns, key)

    def use(self, header: list[str], columns: Columns, key: int) -> None:
        self._key, self._header = key, Row(0, header)
        columns = {role: positions[:_MOST_OF_A_ROLE] for role, positions in columns.items()}
        self._named = {position for position, name in enumerate(header) if name.strip()}
        self._first = min(self._named, default=0)
        self._ids = columns.get("id", [])
        self._facts = {position for role in _FACTS for position in columns.get(role, ())}
        self._statuses = columns.get("status", [])
        self._graded = {position for role in _FACTS[:4] for position in columns.get(role, ())}
        titles = columns.get("title", [])
        self._title = main_title(header, titles) if titles else None
        self._title_is_long = self._title is not None and is_description(header[self._title])
        # In a narrower table, too little is left of a bug without its date to tell it from anything else.
        self._wide = len(self._named) > 2

    def is_doubtful(self, row: Row, last: Row | None) -> bool:
        """Whether a row with a digit in its date cell needs a closer look."""
        date = row.cell(self._key)
        if not _DATE_SHAPE.search(date[:64]) or last is None:
            return True
        return self._is_bare(row)

    def _is_bare(self, row: Row) -> bool:
        """A date with nothing beside it but a caption, in a table where bugs have ids or titles."""
        if len(self._named) < 4 or (self._title is None and not self._ids):
            return False
        filled = row.filled()
        return len(filled) == 1 or (len(filled) == 2 and filled[0].endswith(":"))

    def is_heading(self, row: Row) -> bool:
        """Whether words alone in a row cannot be a bug's title, or the end of a cell that was split."""
        position = next(position for position, cell in enumerate(row.cells) if cell.strip())
        return self._wide and (position != self._title or _looks_like_heading(row.cell(position)))

    def passes_over(self, row: Row, last: Row | None) -> bool:
        if kind := self._kind(row, last):
            self.note(kind, row)
        return bool(kind)

    def may_be_summary(self, row: Row, set_apart: bool) -> bool:
        """Whether a row could belong to a tally or a template's unused rows, were no bug to follow it."""
        filled = row.filled()
        if not self._wide or _is_a_date(row.cell(self._key)):
            return False
        if self._title is not None and any(map(row.cell, self._ids)):
            preset = [row.cell(position) for position in (*self._ids, *self._statuses)]
            if set(filled) <= set(preset):
                return True
        if any(map(row.cell, self._facts)) and not (set_apart or _TOTAL.match(filled[0])):
            return False
        if any(map(_is_id, map(row.cell, self._ids))) and self._title is not None and row.cell(self._title):
            return False
        tally = len(filled) > 1 and all(is_number(cell.rstrip("%")) for cell in filled[1:])
        heading = set_apart and len(filled) <= 3 and fold(filled[-1]) in ("count", "total", "number", "bugs")
        return heading or (tally and not _is_id(filled[0]) and (set_apart or len(filled) == 2))

    def _kind(self, row: Row, last: Row | None) -> str | None:
        cells = {at: text for at, text in enumerate(map(str.strip, row.cells)) if text and at in self._named}
        if not self._named:
            return None
        if not cells:
            return "stray cells"
        if self._is_hint(row, cells, last):
            return "hints"
        if not self._wide:
            return None
        texts = [cells[position] for position in sorted(cells)]
        if _is_a_date(row.cell(self._key)) and not self._is_bare(row):
            return None
        if len(texts) == 2 and texts[0].endswith(":") and len(self._named) > 3:
            return "headings"
        if last is None and self._is_second_header(row):
            return "headings"
        if last and self._continues(row, cells, last):
            return "steps or remarks"
        if len(set(texts)) > 1:
            return None
        # A heading in merged cells may be repeated in each.
        position, text = min(cells), texts[0]
        if len(texts) > 2 or (
            position == self._title and _looks_like_heading(text) and position == self._first
        ):
            return "headings"
        if (
            len(texts) > 1
            or position == self._title
            or (position in self._ids and _is_next_id(text, position, last))
        ):
            return None
        if self._title is None and not self._ids and position in self._facts:
            return None
        return "headings" if position == self._first else "stray cells"

    def _is_hint(self, row: Row, cells: dict[int, str], last: Row | None) -> bool:
        date = row.cell(self._key)
        if any(_EXAMPLE.match(row.cell(position)) for position in self._ids) and last is None:
            return True
        if len(cells) < 2 or _is_a_date(date):
            return False
        if sum(bool(_HINT.fullmatch(text[:300])) for text in cells.values()) > len(cells) / 2:
            return True
        if last is not None or any(map(_is_id, map(row.cell, self._ids))):
            return False
        if any(_CHOICES.fullmatch(cells.get(position, "")[:300]) for position in self._graded):
            return True
        explained = bool(_ABOUT_A_DATE.search(date)) and len(date.split()) > 2
        return explained or bool(DATE_PATTERN.search(date) or _HINT.fullmatch(date[:300]))

    def _is_second_header(self, row: Row) -> bool:
        """Words that divide the header's columns, with no date, id or fact of a bug among them."""
        header = self._header

        def is_empty(position: int) -> bool:
            return row.cell(position) in ("", header.cell(position))

        if not all(map(is_empty, {self._key, *self._ids, *self._facts})) or any(
            map(is_value, row.cells[:50])
        ):
            return False
        if self._title is None or is_empty(self._title):
            return bool(self._ids or self._facts) and len(row.filled()) > 1
        # Under a title that spans two columns.
        beside = self._title + 1
        return bool(row.cell(beside)) and header.cell(beside) in ("", header.cell(self._title))

    def _continues(self, row: Row, cells: dict[int, str], last: Row) -> bool:
        """The row holds more of the bug above: it has no id, title or facts but that bug's."""
        anchors = [*self._ids, *([] if self._title is None else [self._title])]
        if self._key in cells or not any(map(last.cell, anchors)):
            return False
        same_bug = any(position in cells and cells[position] == last.cell(position) for position in self._ids)
        own = {position for position in cells if not (same_bug and cells[position] == last.cell(position))}
        if not own or own & {*self._facts, *self._ids} or len(own) > _MOST_STEP_CELLS:
            return False
        if self._title not in own:
            return same_bug or len(own) < len(last.filled()) - 2
        numbered = any(map(last.cell, self._ids))
        return bool(_STEP.match(row.cell(self._title))) or (
            self._title_is_long and numbered and len(own) == 1
        )

    def note(self, kind: str, row: Row) -> None:
        self._counts[kind] += 1
        if len(examples := self._examples.setdefault(kind, [])) < _MOST_EXAMPLES:
            examples.append(row)

    def ignored(self, row_name: RowName) -> Finding | None:
        examples = {
            kind: [(row_name(row.number), row.filled()[0]) for row in rows]
            for kind, rows in self._examples.items()
        }
        return findings.RowsIgnored(self._counts, examples) if examples else None


def _is_a_date(text: str) -> bool:
    """Even one stored as a number, which no tally is large enough to be."""
    return len(text) > 4 and is_value(text) and not text.endswith("%")


def _is_id(text: str) -> bool:
    """`BUG-12`, `Bug 12` and `12` are; `Sprint 2` is not."""
    return bool(re.fullmatch(r"(?:(?:bug|defect|issue|def)\W+)?\S*\d\S*", text[:100], re.IGNORECASE))


def _is_next_id(text: str, position: int, last: Row | None) -> bool:
    """`AREA2_1` may follow `AREA1_5`. `AREA2` heads a section, as does an id before the first bug."""
    if last is None or not _is_id(text):
        return False
    above = last.cell(position)
    fewer_numbers = len(_NUMBER.findall(text[:100])) < len(_NUMBER.findall(above[:100]))
    return not (fewer_numbers or len(text) < len(above) - 1)


def _looks_like_heading(text: str) -> bool:
    return len(text) < 60 and (text.isupper() or bool(_HEADING.fullmatch(text)))
