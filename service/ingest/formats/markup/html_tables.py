"""The tables of a web page, which is what Jira's "Excel" export and many an .xls file really are.

Only the tags of tables are looked at: html.parser would take quadratic time over tags that never close.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from schemas.importing import ImportOptions
from schemas.limits import MAX_NESTING
from service.errors import InputError
from service.ingest.bounds import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_XML_ELEMENTS, check_limit
from service.ingest.formats.pages import FETCH_ALL
from service.ingest.formats.workbooks.grids import Budget, Sheet
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.formats.workbooks.sheets import read_sheets
from service.ingest.grid.headers import fold, role_of
from service.ingest.grid.table import HEAD_ROWS, Row, Table, find_header

_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1|\Z)", re.DOTALL | re.IGNORECASE)
_PART = re.compile(r"<(/?)(table|tr|td|th)(?=[\s/>])([^<>]*+)>", re.IGNORECASE)
_TAG = re.compile(r"<[a-zA-Z/!][^<>]*+>")
_BREAK = re.compile(r"<(?:br|li|p|div)(?=[\s/>])", re.IGNORECASE)
_ALT = re.compile(r'\balt="([^"<>]*+)"', re.IGNORECASE)
_SPAN = re.compile(r"(col|row)span\s*=\s*[\"']?([0-9]{1,5})", re.IGNORECASE)
_FIELD = re.compile(r"(?:data-id=[\"']?|headerrow-)(\w+)", re.IGNORECASE)
_CATEGORY = re.compile(r"status-lozenge-(done|new|indeterminate)\b")
_STATED_COUNT = re.compile(r"<(?:strong|b)>\s*([0-9][0-9,.]{0,8})\s*</", re.IGNORECASE)
_SIGN_IN = re.compile(r"type=[\"']?password|\b(?:log|sign)[ -]?(?:in|on)\b", re.IGNORECASE)
_MOST_TAGS_IN_CELL = 10_000


@dataclass(slots=True)
class _Table:
    start: int
    depth: int
    is_jira: bool
    merges: Merges
    closed: bool = False
    number: int = 0
    rows: list[Row] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    # Where the open cell's content begins, and its attributes.
    cell: tuple[int, str] | None = None
    # For each column, the last row that a cell from above covers.
    covered: dict[int, int] = field(default_factory=dict)
    # Jira's own name for each column, and whether each row's status is a closed one.
    fields: dict[int, str] = field(default_factory=dict)
    categories: dict[int, str] = field(default_factory=dict)


def read_html(text: str, options: ImportOptions) -> Table:
    check_limit(text.count("<"), 2 * MAX_XML_ELEMENTS, "HTML tags")
    text = _UNSEEN.sub("", text)
    tables = _Page(text).tables
    jira = [table for table in tables if table.is_jira and table.rows]
    headed = jira or [each for each in tables if find_header(each.rows[:HEAD_ROWS], options.created_column)]
    if not headed and _SIGN_IN.search(text):
        raise InputError("The file is a sign-in page, not an export. Sign in, and export it again.")
    if not (found := headed or [each for each in tables if len(each.rows) > 1]):
        raise InputError(
            "The file is a web page without a table of issues, perhaps a sign-in page or an error. "
            "Export CSV, JSON, XML or a workbook instead."
        )
    if not found[-1].closed and not re.search(r"</(?:body|html)", text[found[-1].start :], re.IGNORECASE):
        raise InputError("The page is cut off inside its table. Export it again.")
    if jira:
        return _jira_table(jira, text, options.created_column)
    # A table within a cell of the list is part of that cell.
    depth = min(each.depth for each in found)
    grids = [each.merges.fill(each.rows) for each in found if each.depth == depth]
    return read_sheets([Sheet(f"table {at}", grid.copy) for at, grid in enumerate(grids, start=1)], options)


class _Page:
    def __init__(self, text: str) -> None:
        self.tables: list[_Table] = []
        self._text, self._budget = text, Budget()
        self._open: list[_Table] = []
        self._jira: _Table | None = None
        for count, part in enumerate(_PART.finditer(text)):
            check_limit(count, MAX_XML_ELEMENTS, "HTML tags of tables")
            tag = part[2].lower()
            if tag == "table":
                self._close_table(part.start()) if part[1] else self._open_table(part)
            else:
                self._row_or_cell(tag, part)
        while self._open:
            self._end_row(self._open.pop(), len(text))

    def _open_table(self, part: re.Match[str]) -> None:
        self._open.append(
            _Table(part.start(), len(self._open), "issuetable" in part[3].lower(), Merges(self._budget))
        )
        self.tables.append(self._open[-1])
        self._jira = self._open[-1] if self._open[-1].is_jira else self._jira
        check_limit(len(self._open), MAX_NESTING, "levels of nesting")
        check_limit(len(self.tables), 100_000, "tables")

    def _close_table(self, end: int) -> None:
        if self._open:
            self._end_row(self._open[-1], end)
            self._open.pop().closed = True

    def _row_or_cell(self, tag: str, part: re.Match[str]) -> None:
        if tag == "tr" and self._jira and "issuerow" in part[3].lower():
            # Whatever tables the last description left open or closed, this row is the list's.
            self._open[self._jira.depth :] = [self._jira]
        if not self._open:
            return
        table = self._open[-1]
        if tag == "tr":
            self._end_row(table, part.start())
            return
        self._end_cell(table, part.start())
        if not part[1]:
            table.cell = part.end(), part[3]

    def _end_row(self, table: _Table, end: int) -> None:
        self._end_cell(table, end)
        if table.cells:
            table.number += 1
            self._budget.add_row(table.rows, table.number, table.cells)
            table.cells = []

    def _end_cell(self, table: _Table, end: int) -> None:
        if table.cell is None:
            return
        (start, attributes), table.cell = table.cell, None
        cells = table.cells
        while table.covered.get(len(cells), 0) > table.number:
            cells.append("")
        if self.tables[-1].start > start:
            # The tables within a cell are read for themselves, not again for each table around them.
            end = min(end, start + 500)
        check_limit(end - start, MAX_CELL_LENGTH, "characters in a cell")
        content = self._text[start:end]
        if table.is_jira and not table.rows and (name := _FIELD.search(attributes)):
            table.fields[len(cells)] = name[1]
        elif table.is_jira and "lozenge" in content and table.fields.get(len(cells)) == "status":
            if category := _CATEGORY.search(content):
                table.categories[table.number + 1] = "closed" if category[1] == "done" else "open"
        elif table.is_jira and table.fields.get(len(cells)) == "resolution" and "<em>" in content:
            content = ""
        first = len(cells)
        cells.append(_visible(content))
        if "span" in attributes.lower():
            spans = {axis.lower(): int(size) for axis, size in _SPAN.findall(attributes)}
            cells.extend([""] * (spans.get("col", 1) - 1))
            if spans.get("row", 1) > 1:
                table.merges.add(table.number + 1, table.number + spans["row"], first)
                table.covered.update(dict.fromkeys(range(first, len(cells)), table.number + spans["row"]))
        check_limit(len(cells), MAX_COLUMNS, "columns")


def _visible(content: str) -> str:
    """A cell's text, with its lines and list items kept apart; for a lone icon, the icon's text."""
    if "<" not in content:
        return " ".join(html.unescape(content).split())
    parts = _BREAK.split(content, maxsplit=_MOST_TAGS_IN_CELL)
    lines = (_TAG.sub("", f"<p{part}" if at else part) for at, part in enumerate(parts))
    text = "\n".join(filter(None, (" ".join(html.unescape(line).split()) for line in lines)))
    return text or (html.unescape(icon[1]) if (icon := _ALT.search(content)) else "")


def _jira_table(tables: list[_Table], text: str, created_column: str | None) -> Table:
    """Several tables are the pages of one search, saved end to end."""
    headers = [
        [
            _header(name, table.fields.get(at, ""), created_column)
            for at, name in enumerate(table.rows[0].cells)
        ]
        for table in tables
    ]
    if any(header != headers[0] for header in headers):
        raise InputError("The exports joined in this file have different columns. Export them all alike.")
    held = sum(len(table.rows) - 1 for table in tables)
    counts = _STATED_COUNT.findall(text[max(tables[0].start - 3_000, 0) : tables[0].start])
    if held < (total := max((int(re.sub("[,.]", "", count)) for count in counts), default=0)):
        raise InputError(f"The file holds {held:,} of {total:,} issues. {FETCH_ALL}")

    def rows() -> Iterator[Row]:
        before = 0
        for table in tables:
            for number, cells in table.rows[1:]:
                yield Row(before + number, [table.categories.get(number, ""), *cells])
            before += table.number

    category = "Status category" if any(table.categories for table in tables) else ""
    return Table([category, *headers[0]], rows(), format="jira_html")


def _header(shown: str, name: str, created_column: str | None) -> str:
    """Jira's own name for a field is the same in every language."""
    if not name or (created_column and fold(shown) == fold(created_column)):
        return shown
    if name.lower().startswith("customfield"):
        return f"Custom field ({shown})" if role_of(shown) not in (None, "milestone") else shown
    return name if role_of(name) not in (None, role_of(shown)) else shown
