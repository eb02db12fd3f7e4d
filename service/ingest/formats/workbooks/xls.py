"""The sheets of a binary xls workbook, from Excel 5 on. Its stream is a list of typed records.

xlrd 2.0.2 is not used, even with `ragged_rows` and `on_demand`. It builds every row above a cell, so an 84 kB
file of 200 sheets took over 25 s. It works out the formulas of defined names, so a 6 kB file took over 1 GB.
And it follows a circle of short sectors without end. tests/ingest/test_limits.py has all three files.
"""

import codecs
import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from service.findings import Refusal
from service.ingest.bounds import MAX_SHEETS, MAX_XML_ELEMENTS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.workbooks.compound import Compound
from service.ingest.formats.workbooks.grids import Budget, Sheet, Styles, put, truth
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.grid.table import Row

_BEGIN, _END, _CONTINUE = 0x809, 0x0A, 0x3C
_PASSWORD, _CODE_PAGE, _DATE_MODE, _FORMAT, _STYLE, _SHEET, _STRINGS = (
    0x2F,
    0x42,
    0x22,
    0x41E,
    0xE0,
    0x85,
    0xFC,
)
_SHARED_TEXT, _TEXT, _RICH_TEXT, _NUMBER, _PACKED, _PACKED_RUN = 0xFD, 0x204, 0xD6, 0x203, 0x27E, 0xBD
_FORMULA, _FORMULA_TEXT, _FLAG, _MERGES = 0x06, 0x207, 0x205, 0xE5
_CELLS = {_SHARED_TEXT, _TEXT, _RICH_TEXT, _NUMBER, _PACKED, _PACKED_RUN, _FORMULA, _FLAG}
_TWO, _THREE, _DOUBLE = struct.Struct("<HH"), struct.Struct("<HHH"), struct.Struct("<d")
_ERROR = "#ERROR"


def xls_sheets(content: bytes) -> list[Sheet]:
    file = Compound(content)
    if "encryptedpackage" in file.streams:
        raise Refusal(FileFault.PASSWORD)
    if not (name := next((name for name in ("workbook", "book") if name in file.streams), None)):
        raise Refusal(FileFault.OTHER_OFFICE_FILE)
    return _Workbook(file.read(name)).sheets


class _Workbook:
    def __init__(self, stream: bytes) -> None:
        self._stream = stream
        self._budget, self._styles = Budget(), Styles()
        self._count = 0
        self._strings: list[str] = []
        # Before Excel 97, text is in the code page of the machine that saved it.
        self._code_page = None if _TWO.unpack_from(stream, 4)[0] >= 0x600 else "cp1252"
        self.sheets: list[Sheet] = []
        for kind, parts in self._records(0):
            data = parts[0]
            if kind == _PASSWORD:
                raise Refusal(FileFault.PASSWORD)
            if kind == _CODE_PAGE and self._code_page:
                with suppress(LookupError):
                    self._code_page = codecs.lookup(f"cp{_integer(data[:2])}").name
            elif kind == _DATE_MODE:
                self._styles.from_1904 = data[0] == 1
            elif kind == _FORMAT:
                self._styles.define(_integer(data[:2]), self._text(parts, 2, 1 if self._code_page else 2))
            elif kind == _STYLE:
                self._styles.formats.append(_TWO.unpack_from(data)[1])
            elif kind == _SHEET and data[5] == 0:
                rows = partial(self._rows, _integer(data[:4]))
                self.sheets.append(Sheet(self._text(parts, 6, 1), rows, hidden=bool(data[4] & 3)))
                check_limit(len(self.sheets), MAX_SHEETS, "sheets")
            elif kind == _STRINGS:
                self._read_strings(_Strings(parts, 8), _integer(data[4:8]))

    def _records(self, position: int) -> Iterator[tuple[int, list[bytes]]]:
        """Each record from a beginning to its end, with its continuations, and without embedded charts."""
        stream, depth = self._stream, 0
        held: tuple[int, list[bytes]] | None = None
        if _TWO.unpack_from(stream, position)[0] != _BEGIN:
            raise ValueError("no sheet begins here")
        while True:
            kind, size = _TWO.unpack_from(stream, position)
            data, position = stream[position + 4 : position + 4 + size], position + 4 + size
            self._spend(1, size)
            if kind == _CONTINUE:
                if held:
                    held[1].append(data)
                continue
            if held:
                yield held
            depth += (kind == _BEGIN) - (kind == _END)
            if depth == 0:
                return
            held = (kind, [data]) if depth == 1 else None

    def _spend(self, records: int, size: int) -> None:
        self._count += records
        check_limit(self._count, MAX_XML_ELEMENTS, "records in a workbook")
        if size > 100:
            self._budget.spend(characters=size)

    def _read_strings(self, strings: "_Strings", count: int) -> None:
        # Some programs state more strings than they write.
        while len(self._strings) < count and strings.remain():
            self._spend(1, 0)
            self._strings.append(strings.read(2))

    def _text(self, parts: list[bytes], position: int, length_size: int) -> str:
        if not self._code_page:
            return _Strings(parts, position).read(length_size)
        start = position + length_size
        return parts[0][start : start + _integer(parts[0][position:start])].decode(self._code_page, "replace")

    def _rows(self, position: int) -> list[Row]:
        lines: dict[int, list[str]] = defaultdict(list)
        row = column = held = 0
        merges = Merges(self._budget)
        for kind, parts in self._records(position):
            if kind in _CELLS:
                row, column, style = _THREE.unpack_from(parts[0])
                texts = self._cells(kind, parts, style)
            elif kind == _FORMULA_TEXT:
                texts = [self._text(parts, 0, 2)]
            else:
                for first, last, left in struct.iter_unpack(
                    "<3H2x", parts[0][2:] if kind == _MERGES else b""
                ):
                    merges.add(first + 1, last + 1, left)
                continue
            cells = lines[row]
            held -= len(cells)
            for offset, text in enumerate(texts):
                put(cells, column + offset, text)
            held += len(cells)
            self._budget.check_room(held)
        rows: list[Row] = []
        for row in sorted(lines):
            self._budget.add_row(rows, row + 1, lines[row])
        return merges.fill(rows)

    def _cells(self, kind: int, parts: list[bytes], style: int) -> list[str]:
        data = parts[0]
        if kind == _SHARED_TEXT:
            return [self._strings[_integer(data[6:10])]]
        if kind in (_PACKED, _PACKED_RUN):
            pairs = list(struct.iter_unpack("<Hi", data[4:10] if kind == _PACKED else data[4:-2]))
            self._spend(max(len(pairs) - 1, 0), 0)
            return [self._styles.text(_unpacked(number), its_style) for its_style, number in pairs]
        if kind in (_TEXT, _RICH_TEXT):
            return [self._text(parts, 6, 2)]
        if kind == _FLAG:
            return [_ERROR if data[7] else truth(bool(data[6]))]
        if kind == _FORMULA and data[12:14] == b"\xff\xff":
            # The result is text, which the next record holds, or true or false, or an error.
            return [{1: truth(bool(data[8])), 2: _ERROR}.get(data[6], "")]
        return [self._styles.text(_DOUBLE.unpack_from(data, 6)[0], style)]


class _Strings:
    """Text that may run on from one part of a record into the next, where its width is stated anew."""

    def __init__(self, parts: list[bytes], position: int) -> None:
        self._parts, self._part, self._position = parts, 0, position

    def remain(self) -> bool:
        return self._position < len(self._parts[self._part]) or self._part + 1 < len(self._parts)

    def read(self, length_size: int) -> str:
        length, flags = _integer(self._take(length_size)), self._take(1)[0]
        styling = 4 * _integer(self._take(2)) if flags & 8 else 0
        reading_aid = _integer(self._take(4)) if flags & 4 else 0
        units = bytearray()
        while True:
            width = 2 if flags & 1 else 1
            piece = self._within_part(length * width - len(units) // 2 * width)
            units += piece if width == 2 else piece.decode("latin-1").encode("utf-16-le")
            if len(units) >= 2 * length:
                break
            flags = self._take(1)[0]
        self._take(styling + reading_aid)
        return units.decode("utf-16-le", "replace")

    def _within_part(self, size: int) -> bytes:
        piece = self._parts[self._part][self._position : self._position + size]
        self._position += len(piece)
        return piece

    def _take(self, size: int) -> bytearray:
        taken = bytearray(self._within_part(size))
        while len(taken) < size:
            self._part, self._position = self._part + 1, 0
            taken += self._within_part(size - len(taken))
        return taken


def _integer(data: bytes | bytearray) -> int:
    return int.from_bytes(data, "little")


def _unpacked(packed: int) -> float:
    """Thirty bits are a whole number or the top of a double. Two say which, and whether in hundredths."""
    number = packed >> 2 if packed & 2 else _DOUBLE.unpack(struct.pack("<4xi", packed & ~3))[0]
    return float(number / 100 if packed & 1 else number)
