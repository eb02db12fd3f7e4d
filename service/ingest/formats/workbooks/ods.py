"""The sheets of an OpenDocument spreadsheet, zipped or flat."""

from collections.abc import Iterable
from xml.parsers.expat import ExpatError

from service.findings import Refusal
from service.ingest.bounds import MAX_SHEETS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.markup.xml_stream import Attributes, XmlStream, chunks_of, not_xml
from service.ingest.formats.workbooks.archive import Archive
from service.ingest.formats.workbooks.grids import Budget, Sheet, exact, put, truth
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.grid.table import Row

_BREAKS = {"p": "\n", "line-break": "\n", "s": " ", "tab": " "}
_CELLS = ("table-cell", "covered-table-cell")
_WANTED = {*_BREAKS, *_CELLS, "annotation", "table-row", "table", "table-properties"}


def ods_sheets(archive: Archive) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.names and b"encryption-data" in next(archive.chunks(manifest), b""):
        raise Refusal(FileFault.PASSWORD)
    return _Content(archive.stream, archive.budget, archive.chunks("content.xml")).sheets


def flat_ods_sheets(text: str) -> list[Sheet]:
    try:
        return _Content(XmlStream(), Budget(), chunks_of(text)).sheets
    except ExpatError as error:
        raise not_xml(error, text) from None


class _Content:
    def __init__(self, stream: XmlStream, budget: Budget, chunks: Iterable[bytes]) -> None:
        self.sheets: list[Sheet] = []
        self._stream, self._budget = stream, budget
        self._hidden_styles: set[str | None] = set()
        self._rows: list[Row] = []
        self._cells: list[str] = []
        self._texts: list[str] = []
        self._number = self._column = 0
        self._merges = Merges(budget)
        stream.read(chunks, self._close, _WANTED, ("p", "span", "a"))

    def _close(self, tag: str, given: Attributes, text: str) -> None:
        if tag in _BREAKS:
            self._texts += text, _BREAKS[tag]
            return
        if tag in _CELLS:
            self._close_cell(given)
        elif tag == "table-row":
            self._close_row(_repeats(given, "table:number-rows-repeated"))
        elif tag == "table":
            hidden = given.get("table:style-name") in self._hidden_styles
            self.sheets.append(Sheet(given.get("table:name", ""), self._merges.fill(self._rows).copy, hidden))
            check_limit(len(self.sheets), MAX_SHEETS, "sheets")
            self._rows, self._number, self._merges = [], 0, Merges(self._budget)
        elif given.get("table:display") == "false":
            self._hidden_styles.add(self._stream.opened[-1][1].get("style:name", ""))
        # What is left over is a comment on the cell, or the text of a drawing.
        self._texts.clear()

    def _close_cell(self, given: Attributes) -> None:
        kind = given.get("office:value-type")
        if kind == "date" and "office:date-value" in given:
            value = given["office:date-value"]
        elif kind in ("float", "percentage", "currency") and "office:value" in given:
            value = exact(float(given["office:value"]))
        elif kind == "boolean" and "office:boolean-value" in given:
            value = truth(given["office:boolean-value"].lower() in ("1", "true"))
        else:
            value = "".join(self._texts).strip() or given.get("office:string-value", "")
        first = self._column
        # The empty cells and rows that run to the edge of the sheet are only counted.
        self._column += _repeats(given, "table:number-columns-repeated")
        if value:
            self._merges.add(
                self._number + 1, self._number + _repeats(given, "table:number-rows-spanned"), first
            )
            put(self._cells, self._column - 1, value)
            self._cells[first:] = [value] * (self._column - first)

    def _close_row(self, repeats: int) -> None:
        if self._cells:
            for number in range(self._number + 1, self._number + repeats + 1):
                self._budget.add_row(self._rows, number, self._cells)
        self._number += repeats
        self._cells, self._column = [], 0


def _repeats(given: Attributes, name: str) -> int:
    return max(int(given.get(name, 1)), 1)
