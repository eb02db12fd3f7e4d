"""The list of issues on a web page, which is what Jira's "Excel" export and many an .xls file really are."""

import re
from collections.abc import Iterator

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.faults import FileFault
from service.ingest.formats.markup.html_page import Page, PageTable
from service.ingest.formats.workbooks.grids import Sheet
from service.ingest.formats.workbooks.sheets import read_sheets
from service.ingest.grid.headers import fold, role_of
from service.ingest.grid.table import HEAD_ROWS, Row, Table, find_header

_SIGN_IN = re.compile(r"\b(?:log|sign)[ -]?(?:in|on)\b", re.IGNORECASE)
_PAGE_END = re.compile(r"</(?:body|html)", re.IGNORECASE)


def read_html(text: str, options: ImportOptions) -> Table:
    page = Page(text)
    if page.hides_rows:
        raise Refusal(FileFault.HIDDEN_ROWS)
    tables = page.tables
    jira = [table for table in tables if table.is_jira and table.rows]
    headed = jira or [each for each in tables if find_header(each.rows[:HEAD_ROWS], options.created_column)]
    if not headed and (page.asks_for_password or _SIGN_IN.search(page.opening_text())):
        raise Refusal(FileFault.SIGN_IN_PAGE)
    if not (found := headed or [each for each in tables if len(each.rows) > 1]):
        raise Refusal(FileFault.PAGE_WITHOUT_TABLE)
    if not found[-1].closed and not _ends_after_its_cells(text):
        raise Refusal(FileFault.PAGE_CUT_OFF)
    if jira:
        return _jira_table(jira, page.stated_count, options.created_column)
    # A table within a cell of the list is part of that cell.
    depth = min(each.depth for each in found)
    grids = [each.merges.fill(each.rows) for each in found if each.depth == depth]
    return read_sheets([Sheet(f"table {at}", grid.copy) for at, grid in enumerate(grids, start=1)], options)


def _ends_after_its_cells(text: str) -> bool:
    return bool(_PAGE_END.search(text, max(text.rfind("<td"), text.rfind("<TD"), 0)))


def _jira_table(tables: list[PageTable], total: int, created_column: str | None) -> Table:
    """Several tables are the pages of one search, saved end to end."""
    headers = [
        [
            _header(name, table.fields.get(at, ""), created_column)
            for at, name in enumerate(table.rows[0].cells)
        ]
        for table in tables
    ]
    if any(header != headers[0] for header in headers):
        raise Refusal(FileFault.PAGES_DIFFER)
    held = sum(len(table.rows) - 1 for table in tables)
    if held < total:
        raise Refusal(FileFault.PARTIAL, held=held, total=total)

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
