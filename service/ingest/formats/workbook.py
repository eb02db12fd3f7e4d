"""The cells of an xlsx workbook.

Spreadsheet libraries build every style and allocate by the cell addresses that a file claims, so a small
upload can cost minutes or gigabytes. This streams only the values, and counts as it goes.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import timedelta
from functools import lru_cache
from xml.parsers import expat

from schemas.importing import ImportOptions
from schemas.limits import MAX_BODY_BYTES, MAX_NESTING
from service.errors import InputError, LimitError
from service.ingest.bounds import (
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_WORKBOOK_PARTS,
    MAX_XML_ATTRIBUTES,
    MAX_XML_ELEMENTS,
    check_limit,
)
from service.ingest.grid.dates import EXCEL_EPOCH
from service.ingest.grid.numerals import Exact
from service.ingest.grid.table import HEAD_ROWS, Row, Table, bounded, find_header, find_table

Attributes = dict[str, str]
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError)
_NONSENSE = (LookupError, ValueError, RuntimeError, OverflowError)
_BUILT_IN_DATES = {*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_CHUNK = 1 << 20
_MOST_SHEETS = 50


def read_workbook(content: bytes, options: ImportOptions) -> Table:
    check_limit(content.count(b"PK\x01\x02"), MAX_WORKBOOK_PARTS, "parts in a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            grid = _choose_sheet(_Workbook(archive), options)
    except (*_DAMAGE, *_NONSENSE):
        raise InputError(
            "The file is a damaged or cut-off workbook, or an archive that is not xlsx. "
            "Save it again as xlsx or CSV."
        ) from None
    return find_table(iter(grid), options.created_column)


def _choose_sheet(book: "_Workbook", options: ImportOptions) -> list[Row]:
    if options.sheet:
        for name, path in book.sheets.items():
            if name.strip().casefold() == options.sheet.casefold():
                return book.rows(path)
        raise InputError(f"There is no such sheet. Choose from: {', '.join(book.sheets)}.", "sheet")
    grids = {
        name: rows
        for name, path in book.sheets.items()
        if name not in book.hidden and (rows := book.rows(path))
    }
    tables = [name for name, rows in grids.items() if find_header(rows[:HEAD_ROWS], options.created_column)]
    names = tables or list(grids)
    if len(names) > 1:
        raise InputError(
            f"Several sheets could hold the data. Set sheet to one of: {', '.join(names)}.", "sheet"
        )
    return grids[names[0]] if names else []


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        if sum(part.file_size for part in archive.infolist()) > MAX_BODY_BYTES:
            raise LimitError(f"The workbook unpacks to more than {MAX_BODY_BYTES >> 20} MB. Save it as CSV.")
        self._archive = archive
        self._elements = self._attributes = self._cells = self._bytes = 0
        self._epoch = EXCEL_EPOCH
        self._strings: list[str] = []
        self._date_styles: set[str] = set()
        self.sheets: dict[str, str] = {}
        self.hidden: set[str] = set()
        paths = {}
        for _, link in self._tags("xl/_rels/workbook.xml.rels", "Relationship"):
            path = paths[link["Id"]] = posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:]
            if link["Type"].endswith("/sharedStrings"):
                self._read_strings(path)
            elif link["Type"].endswith("/styles"):
                self._read_styles(path)
        for tag, given in self._tags("xl/workbook.xml", "sheet", "workbookPr"):
            if tag == "sheet":
                link_id = next((value for name, value in given.items() if name.endswith(":id")), "")
                self.sheets[given["name"][:100]] = paths[link_id]
                check_limit(len(self.sheets), _MOST_SHEETS, "sheets")
                if given.get("state", "visible") != "visible":
                    self.hidden.add(given["name"][:100])
            elif given.get("date1904") in ("1", "true"):
                self._epoch = EXCEL_EPOCH + timedelta(days=1462)

    def rows(self, path: str) -> list[Row]:
        rows: list[Row] = []
        cells: list[str] = []
        number, column = 0, -1

        def close(tag: str, given: Attributes, text: str) -> None:
            nonlocal cells, number, column
            if tag == "c":
                column = _column(given["r"].rstrip("0123456789")) if "r" in given else column + 1
                if text:
                    check_limit(column + 1, MAX_COLUMNS, "columns")
                    if column >= len(cells):
                        cells.extend([""] * (column + 1 - len(cells)))
                    cells[column] = value = self._value(text, given)
                    # A shared string can be repeated far past the size of the file.
                    self._bytes += len(value)
            elif tag == "row":
                number = int(given.get("r", number + 1))
                if cells:
                    rows.append(Row(number, cells))
                    self._cells += len(cells)
                    check_limit(len(rows), MAX_ROWS, "rows")
                    check_limit(self._cells, 4 * MAX_XML_ELEMENTS, "cells, empty ones included")
                    check_limit(self._bytes, 3 * MAX_BODY_BYTES, "characters once unpacked")
                cells, column = [], -1

        self._parse(path, close, ("c", "row"))
        return list(bounded(iter(rows)))

    def _value(self, text: str, given: Attributes) -> str:
        kind = given.get("t", "n")
        if kind == "s":
            return self._strings[int(text)]
        if kind != "n":
            return text
        if given.get("s", "0") in self._date_styles and 0 < float(text) < 200_000:
            return (self._epoch + timedelta(seconds=round(float(text) * 86_400))).isoformat()
        # A spreadsheet shows 15 digits, and stores 1.1 as 1.1000000000000001.
        return Exact(f"{float(text):.15g}")

    def _read_strings(self, path: str) -> None:
        self._parse(path, lambda _tag, _given, text: self._strings.append(text), ("si",))

    def _read_styles(self, path: str) -> None:
        dates = set(_BUILT_IN_DATES)
        formats: list[int] = []
        for tag, given in self._tags(path, "numFmt", "xf", "cellStyleXfs", "cellXfs"):
            if tag == "numFmt":
                is_date = re.search("[dy]", _LITERAL.sub("", given["formatCode"][:255]).lower())
                (dates.add if is_date else dates.discard)(int(given["numFmtId"]))
            elif tag == "xf":
                formats.append(int(given.get("numFmtId", 0)))
            elif tag == "cellStyleXfs":
                formats = []
            else:
                self._date_styles = {str(style) for style, code in enumerate(formats) if code in dates}
                return

    def _tags(self, path: str, *wanted: str) -> list[tuple[str, Attributes]]:
        """The wanted elements, in the order in which they close."""
        found: list[tuple[str, Attributes]] = []

        def close(tag: str, given: Attributes, _text: str) -> None:
            found.append((tag, given))
            check_limit(len(found), 100_000, "styles or sheets")

        self._parse(path, close, wanted)
        return found

    def _parse(
        self, path: str, close: Callable[[str, Attributes, str], None], wanted: tuple[str, ...]
    ) -> None:
        """Call `close` for each wanted element, with the text of the values inside it."""
        opened: list[tuple[str, Attributes]] = []
        texts: list[str] = []

        def start(name: str, given: Attributes) -> None:
            opened.append((name.rpartition(":")[2], given))
            self._elements += 1
            self._attributes += len(given)
            if len(opened) > MAX_NESTING:
                check_limit(len(opened), MAX_NESTING, "levels of nesting")

        def characters(text: str) -> None:
            # rPh holds the reading aid that Japanese Excel keeps beside a text.
            if opened[-1][0] in ("v", "t") and opened[-2][0] != "rPh":
                texts.append(text)

        def end(_name: str) -> None:
            tag, given = opened.pop()
            if tag in wanted:
                close(tag, given, "".join(texts))
                texts.clear()

        def refuse_entities(*_: object) -> None:
            raise ValueError("a workbook has no document type")

        parser = expat.ParserCreate(intern=None)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse_entities
        for chunk in self._chunks(path):
            parser.Parse(chunk)
            check_limit(self._elements, MAX_XML_ELEMENTS, "XML elements in a workbook")
            check_limit(self._attributes, MAX_XML_ATTRIBUTES, "XML attributes in a workbook")
        parser.Parse(b"", True)

    def _chunks(self, path: str) -> Iterator[bytes]:
        part = self._archive.getinfo(path)
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("a workbook is stored or deflated")
        with self._archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                if len(chunk) == _CHUNK and b"<" not in chunk:
                    raise ValueError("no tag or cell of a workbook is this long")
                self._bytes += len(chunk)
                check_limit(self._bytes, 3 * MAX_BODY_BYTES, "characters once unpacked")
                yield chunk


@lru_cache(maxsize=MAX_COLUMNS)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("not a cell address")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1
