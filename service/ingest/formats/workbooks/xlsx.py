"""The sheets of an xlsx workbook.

openpyxl 3.1.5 is not used. Even with `read_only` it builds each row, and all the styles, before they can be
counted: a 36 kB file with one long row took over 1.4 GB, and a 49 kB file of styles over 25 s. In that mode
it gives no merged cells. tests/ingest/test_limits.py has files of both kinds.
"""

import posixpath
import re
from functools import lru_cache, partial

from service.ingest.bounds import MAX_COLUMNS
from service.ingest.formats.markup.xml_stream import Attributes
from service.ingest.formats.workbooks.archive import Archive
from service.ingest.formats.workbooks.grids import Sheet, Styles, put, truth
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.grid.table import Row


def xlsx_sheets(archive: Archive) -> list[Sheet]:
    book = _Workbook(archive)
    paths = {}
    for _, link in archive.tags("xl/_rels/workbook.xml.rels", "Relationship"):
        path = paths[link["Id"]] = posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:]
        if link["Type"].endswith("/sharedStrings"):
            book.read_strings(path)
        elif link["Type"].endswith("/styles"):
            book.read_styles(path)
    sheets = []
    for tag, given in archive.tags("xl/workbook.xml", "sheet", "workbookPr"):
        if tag == "sheet":
            path = paths[next((value for name, value in given.items() if name.endswith(":id")), "")]
            hidden = given.get("state", "visible") != "visible"
            sheets.append(Sheet(given["name"], partial(book.rows, path), hidden))
        elif given.get("date1904") in ("1", "true"):
            book.styles.from_1904 = True
    return sheets


class _Workbook:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._strings: list[str] = []
        self.styles = Styles()

    def rows(self, path: str) -> list[Row]:
        rows: list[Row] = []
        cells: list[str] = []
        number, column = 0, -1
        merges = Merges(self._archive.budget)

        def close(tag: str, given: Attributes, text: str) -> None:
            nonlocal cells, number, column
            if tag == "c":
                column = _column(given["r"].rstrip("0123456789")) if "r" in given else column + 1
                if text:
                    put(cells, column, self._value(text, given))
            elif tag == "mergeCell":
                if corners := re.fullmatch(r"([A-Z]+)([0-9]+):[A-Z]+([0-9]+)", given.get("ref", "")):
                    merges.add(int(corners[2]), int(corners[3]), _column(corners[1]))
            else:
                number = int(given.get("r", number + 1))
                self._archive.budget.add_row(rows, number, cells)
                cells, column = [], -1

        self._archive.read(path, close, ("c", "row", "mergeCell"), ("v", "t"))
        return merges.fill(rows)

    def _value(self, text: str, given: Attributes) -> str:
        kind = given.get("t", "n")
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return truth(text.strip().lower() in ("1", "true"))
        return self.styles.text(float(text), int(given.get("s") or 0)) if kind == "n" else text

    def read_strings(self, path: str) -> None:
        self._archive.read(path, lambda _tag, _given, text: self._strings.append(text), ("si",), ("t",))

    def read_styles(self, path: str) -> None:
        for tag, given in self._archive.tags(path, "numFmt", "xf", "cellStyleXfs", "cellXfs"):
            if tag == "numFmt":
                self.styles.define(int(given["numFmtId"]), given["formatCode"])
            elif tag == "xf":
                self.styles.formats.append(int(given.get("numFmtId", 0)))
            elif tag == "cellStyleXfs":
                self.styles.formats.clear()
            else:
                return


@lru_cache(maxsize=MAX_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("not a cell address")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1
