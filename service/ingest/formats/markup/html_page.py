"""The tables of a web page as rows of text.

lxml reports each element as it comes, so no tree is built. Its HTML parser knows only HTML's own entities,
and loads nothing.
"""

import io
import re
from collections import deque
from dataclasses import dataclass, field

from lxml import etree

from schemas.limits import MAX_NESTING
from service.findings import PastLimit, Refusal
from service.ingest.bounds import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_XML_ELEMENTS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.markup.xml_stream import Attributes
from service.ingest.formats.workbooks.grids import Budget
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.grid.table import Row

_CHUNK = 1 << 16
# The parser seeks each end tag among all the elements that are open. This many steps take a few seconds.
_MOST_STEPS = 500_000_000
# Fed after the page. It does not arrive if the page ends within a tag, a comment or a script.
_LAST_TAG = "end-of-page"
# Where an element starts a line. The parser puts no NUL in a text.
_BREAK = "\0"
_LINES = frozenset(("br", "li", "p", "div"))
_UNSEEN = frozenset(("script", "style"))
# What a reader does not take for a cell's value, if it has another: what is struck out, and pictures.
_ASIDES = frozenset(("s", "del", "strike", "svg"))
_ICON_FONT = re.compile(r"material-(?:icons|symbols)")
_BOLD = frozenset(("b", "strong"))
# Past this much text, a row's is dropped once it has been read.
_TEXT_KEPT = 100_000
_TEXT_AROUND_A_TABLE = 500
_TEXT_ABOVE_THE_LIST = 1_000
# libxml2 before 2.14, which lxml may have on Windows, would stop there, and so miss a page saved after it.
_PAGE_END = re.compile(r"</(?:body|html)\s*>", re.IGNORECASE)
# The parser takes all that follows one of these for text, rows too, and a bug's title may well name one.
# So each is renamed, unless its end tag comes within its cell.
_RAW_TAGS = "title|textarea|iframe|xmp|noembed|noframes"
_RAW_TEXT = re.compile(
    rf"<(?=plaintext[\s/>]|({_RAW_TAGS})[\s/>]"
    rf"(?!(?:[^<]++|<(?!tr[\s>]|/t[dh]>\s*+<|/?(?:{_RAW_TAGS})\b))*+</\1\s*+>))",
    re.IGNORECASE,
)
# Renaming holds a piece of the page for each.
_MOST_RENAMED = 200_000
_CELL_TAG = re.compile(r"<(/?)(t[dhr])[\s>]", re.IGNORECASE)
_COUNT = re.compile(r"\s*([0-9][0-9,.]{0,8})\s*")
_SPAN = re.compile(r"\s*([0-9]{1,5})")
_FIELD = re.compile(r"headerrow-(\w+)", re.IGNORECASE)
_CATEGORY = re.compile(r"status-lozenge-(done|new|indeterminate)\b")
_BETWEEN_CELLS = re.compile(r"</t[dh]>\s*(?:</tr>\s*)?<t[dhr]\b", re.IGNORECASE)


@dataclass(slots=True)
class _Cell:
    attributes: Attributes
    # Where its text begins, and how many tables had begun by then.
    start: int
    tables_before: int
    icon: str = ""
    category: str = ""
    emphasised: bool = False
    # Where the text of each aside begins and ends.
    asides: list[tuple[int, int]] | None = None
    struck: bool = False


@dataclass(slots=True)
class PageTable:
    depth: int
    is_jira: bool
    merges: Merges
    closed: bool = False
    number: int = 0
    rows: list[Row] = field(default_factory=list)
    cells: list[str] = field(default_factory=list)
    cell: _Cell | None = None
    # For each column, the last row that a cell from above covers.
    covered: dict[int, int] = field(default_factory=dict)
    # Jira's own name for each column, and whether each row's status is a closed one.
    fields: dict[int, str] = field(default_factory=dict)
    categories: dict[int, str] = field(default_factory=dict)


class Page:
    """lxml calls `start`, `data`, `comment`, `end` and `close`."""

    def __init__(self, html: str) -> None:
        self.tables: list[PageTable] = []
        # The largest number in bold just above Jira's list, which is how many issues matched.
        self.stated_count = 0
        self.asks_for_password = False
        self._text = io.StringIO(newline="")
        self.data = self._text.write
        self._budget = Budget()
        self._open: list[PageTable] = []
        self._jira: PageTable | None = None
        self._last_closed: PageTable | None = None
        self._bold_counts: deque[tuple[int, int]] = deque(maxlen=20)
        self._elements = self._row_tags = self._depth = self._deepest = 0
        self._bold_start = self._unseen_start = 0
        self._ended = self._closing = self._rows_taken_in = False
        # The aside that is open: its depth, where its text begins, and its cell.
        self._aside: tuple[int, int, _Cell] | None = None
        self._parse(html)
        # Rows stand in a tag, a comment or a script that does not end where it should.
        self.hides_rows = self._rows_taken_in or (
            not self._ended and html.lower().count("<tr") > self._row_tags
        )

    def opening_text(self) -> str:
        return self._text_from(0, _TEXT_KEPT)

    def _parse(self, html: str) -> None:
        check_limit(html.count("<"), 2 * MAX_XML_ELEMENTS, "HTML tags")
        # In a page copied from a browser, no-break spaces stand within the tags too.
        html = _PAGE_END.sub("", html).replace("\xa0", " ")
        html, renamed = _RAW_TEXT.subn("<x-", html, count=_MOST_RENAMED + 1)
        check_limit(renamed, _MOST_RENAMED, "tags such as <title> that do not close")
        parser = etree.HTMLParser(target=self, encoding="utf-8", no_network=True)
        pending = steps = 0
        for start in range(0, len(html), _CHUNK):
            before = self._elements, self._text.tell()
            self._deepest = self._depth
            parser.feed(chunk := html[start : start + _CHUNK].encode(errors="replace"))
            steps += self._deepest * chunk.count(b"</")
            if steps > _MOST_STEPS:
                raise PastLimit(FileFault.TOO_MANY_OPEN_TAGS)
            # The attributes of one tag are all built before they can be counted.
            pending = pending + _CHUNK if before == (self._elements, self._text.tell()) else 0
            check_limit(pending, MAX_CELL_LENGTH, "characters in a cell or a tag")
            check_limit(self._elements, MAX_XML_ELEMENTS, "HTML elements")
        parser.feed(f"<{_LAST_TAG}>".encode())
        self._closing = True
        parser.close()

    def start(self, tag: str, given: Attributes) -> None:
        self._elements += 1
        self._depth += 1
        if self._depth > self._deepest:
            self._deepest = self._depth
        if given:
            _check_quotes(given)
        if tag == "td" or tag == "th":
            if table := self._table():
                if table.cell:
                    self._end_cell(table)
                table.cell = _Cell(given, self._text.tell(), len(self.tables))
        elif tag == "tr":
            self._start_row(given)
        elif tag == "table":
            self._start_table(given)
        else:
            self._start_other(tag, given)

    def end(self, tag: str) -> None:
        if self._aside and self._aside[0] == self._depth:
            (_, start, cell), self._aside = self._aside, None
            cell.asides = cell.asides or []
            cell.asides.append((start, self._text.tell()))
        self._depth -= 1
        if tag in _UNSEEN:
            self._check_unseen(
                self._text_from(self._unseen_start, MAX_CELL_LENGTH), is_script=tag == "script"
            )
            self._forget_from(self._unseen_start)
        elif tag in _BOLD:
            if not self._jira and (count := _COUNT.fullmatch(self._text_from(self._bold_start, 100))):
                self._bold_counts.append((self._bold_start, int(re.sub("[,.]", "", count[1]))))
        elif not self._open:
            return
        elif tag == "td" or tag == "th":
            self._end_cell(self._open[-1])
        elif tag == "tr":
            self._end_row(self._open[-1])
        elif tag == "table":
            self._end_table()

    def comment(self, text: str) -> None:
        # Office's conditional comments hold halves of tables.
        if not text.startswith("[if "):
            self._check_unseen(text, is_script=False)

    def _check_unseen(self, text: str, is_script: bool) -> None:
        """Text that begins in a cell must not run past its end. It may hold whole cells of its own."""
        if not (self._open and self._open[-1].cell):
            return
        opened, has_ends = set(), False
        for tag in _CELL_TAG.finditer(text):
            if not tag[1]:
                opened.add(tag[2].lower())
            else:
                has_ends = True
                self._rows_taken_in |= tag[2].lower() not in opened
        # In a page that leaves out its end tags, the next row is the only sign.
        self._rows_taken_in |= "tr" in opened and not (has_ends or is_script)

    def close(self) -> None:
        while self._open:
            self._end_row(self._open.pop())

    def _table(self) -> PageTable | None:
        """The innermost. Rows that follow a stray end tag are still the last table's."""
        if not self._open and self._last_closed:
            self._open.append(self._last_closed)
            self._last_closed.closed = False
        return self._open[-1] if self._open else None

    def _start_table(self, given: Attributes) -> None:
        if self._open and self._open[-1] is self._last_closed and not self._last_closed.cell:
            # It was opened again for stray rows, so the parser will not report its end.
            self._end_table()
        table = PageTable(len(self._open), _is_marked(given, "issuetable"), Merges(self._budget))
        if table.is_jira:
            if not self._jira:
                nearby = self._text.tell() - _TEXT_ABOVE_THE_LIST
                self.stated_count = max((count for at, count in self._bold_counts if at >= nearby), default=0)
            self._jira = table
        self._open.append(table)
        self.tables.append(table)
        check_limit(len(self._open), MAX_NESTING, "levels of nesting")
        check_limit(len(self.tables), 100_000, "tables")

    def _end_table(self) -> None:
        self._end_row(table := self._open.pop())
        table.closed, self._last_closed = not self._closing, table

    def _start_row(self, given: Attributes) -> None:
        self._row_tags += 1
        if self._jira and given and _is_marked(given, "issuerow"):
            # Whatever tables the last description left open or closed, this row is the list's.
            self._open[self._jira.depth :] = [self._jira]
        if table := self._table():
            self._end_row(table)

    def _start_other(self, tag: str, given: Attributes) -> None:
        if tag in _LINES:
            self._text.write(_BREAK)
        elif tag in _BOLD:
            self._bold_start = self._text.tell()
        elif tag in _UNSEEN:
            self._unseen_start = self._text.tell()
        elif tag == "input":
            self.asks_for_password |= given.get("type", "").lower() == "password"
        elif tag == _LAST_TAG:
            self._ended = True
        if (
            (given or tag == "em" or tag == "option" or tag in _ASIDES)
            and self._open
            and (cell := self._open[-1].cell)
        ):
            cell.emphasised |= tag == "em"
            cell.icon = cell.icon or _label(tag, given)
            if not self._aside and _is_aside(tag, given):
                self._aside = self._depth, self._text.tell(), cell
                cell.struck |= tag not in ("svg", "option")
            if category := _CATEGORY.search(given.get("class", "")):
                cell.category = cell.category or ("closed" if category[1] == "done" else "open")

    def _end_row(self, table: PageTable) -> None:
        self._end_cell(table)
        if table.cells:
            table.number += 1
            self._budget.add_row(table.rows, table.number, table.cells)
            table.cells = []
            if table.depth == 0:
                self._forget_from(_TEXT_KEPT)

    def _end_cell(self, table: PageTable) -> None:
        if (cell := table.cell) is None:
            return
        cells, table.cell = table.cells, None
        while table.covered.get(len(cells), 0) > table.number:
            cells.append("")
        # The tables within a cell are read for themselves, not again for each table around them.
        most = _TEXT_AROUND_A_TABLE if len(self.tables) > cell.tables_before else MAX_CELL_LENGTH + 1
        content = self._text_from(cell.start, most)
        column = len(cells)
        if len(content) > MAX_CELL_LENGTH:
            check_limit(len(content), MAX_CELL_LENGTH, "characters in a cell")
        if cell.asides:
            rest = _visible(_without_asides(content, cell))
            cells.append(
                rest
                if any(map(str.isalnum, rest)) or (rest and cell.struck)
                else cell.icon or _visible(_first_aside(content, cell))
            )
        else:
            cells.append(_visible(content) or cell.icon)
        if table.is_jira:
            _note_jira_cell(table, cell, column)
        if cell.attributes:
            cells.extend([""] * (_span(cell.attributes.get("colspan")) - 1))
            if (down := _span(cell.attributes.get("rowspan"))) > 1:
                table.merges.add(table.number + 1, table.number + down, column)
                table.covered.update(dict.fromkeys(range(column, len(cells)), table.number + down))
        if len(cells) > MAX_COLUMNS:
            check_limit(len(cells), MAX_COLUMNS, "columns")

    def _forget_from(self, start: int) -> None:
        self._text.truncate(self._text.seek(min(start, self._text.tell())))

    def _text_from(self, start: int, most: int) -> str:
        self._text.seek(start)
        text = self._text.read(most)
        self._text.seek(0, io.SEEK_END)
        return text


def _note_jira_cell(table: PageTable, cell: _Cell, column: int) -> None:
    if not table.rows:
        named = _FIELD.search(cell.attributes.get("class", ""))
        table.fields[column] = named[1] if named else cell.attributes.get("data-id", "")
    elif cell.category and table.fields.get(column) == "status":
        table.categories[table.number + 1] = cell.category
    elif cell.emphasised and table.fields.get(column) == "resolution":
        # Jira's word for unresolved, in any language.
        table.cells[column] = ""


def _label(tag: str, given: Attributes) -> str:
    """What a picture or a text box says, which counts in a cell with no text."""
    if tag == "input" and given.get("type", "text").lower() == "text":
        return given.get("value", "")
    is_picture = tag == "img" or _ICON_FONT.search(given.get("class", ""))
    return given.get("alt") or (given.get("title", "") if is_picture else "")


def _is_aside(tag: str, given: Attributes) -> bool:
    if tag == "option":
        return "selected" not in given
    return (
        tag in _ASIDES
        or "line-through" in given.get("style", "")
        or bool(_ICON_FONT.search(given.get("class", "")))
    )


def _first_aside(content: str, cell: _Cell) -> str:
    """A picture's title, or the option that a browser shows when none is selected."""
    start, end = (cell.asides or [(cell.start, cell.start)])[0]
    return content[start - cell.start : end - cell.start]


def _without_asides(content: str, cell: _Cell) -> str:
    edges = [0, *(at - cell.start for aside in cell.asides or () for at in aside), len(content)]
    return " ".join(content[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))


def _check_quotes(given: Attributes) -> None:
    """An attribute whose quote is not closed takes in the cells that follow. A tooltip may hold a table."""
    for value in given.values():
        if "</" in value and _BETWEEN_CELLS.search(value) and "<table" not in value.lower():
            raise Refusal(FileFault.OPEN_QUOTE_IN_TAG)


def _is_marked(given: Attributes, mark: str) -> bool:
    return bool(given) and mark in f"{given.get('id')} {given.get('class')}".lower()


def _span(value: str | None) -> int:
    return int(size[1]) if value and (size := _SPAN.match(value)) else 1


def _visible(content: str) -> str:
    """A cell's text, with its lines and list items kept apart."""
    if _BREAK not in content:
        return " ".join(content.split())
    return "\n".join(filter(None, (" ".join(line.split()) for line in content.split(_BREAK))))
