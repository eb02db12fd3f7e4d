"""The time and memory that the costliest file of each format takes: python -m benchmarks.awkward_files

Each is read in a process of its own. benchmarks.limits sends some of them to a server, many at once.
"""

import io
import struct
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
import xlwt
from xlwt.CompoundDoc import XlsDoc

from benchmarks.table import print_table
from schemas.importing import ImportOptions
from schemas.limits import MAX_BODY_BYTES
from service.answers.importing import import_export
from service.errors import InputError, LimitError

ROOM = MAX_BODY_BYTES - 2_000
JIRA = ("<rss><channel>", "</channel></rss>")
EXCEL = ('<table id="issuetable"><tr><th>Key<th>Issue Type<th>Created', "</table>")
CREATED = "Mon, 2 Mar 2026 10:00:00 +0000"


def repeated(around: tuple[str, str], part: str, count: int = ROOM) -> bytes:
    """`count` copies of `part`, or as many as fit, with each copy's number in place of #."""
    if "#" not in part:
        return (part * min(count, ROOM // len(part))).join(around).encode()
    count = min(count, ROOM // len(part.replace("#", "0" * 7)))
    return "".join(part.replace("#", f"{number:07}") for number in range(count)).join(around).encode()


def ods(row: str, count: int = ROOM) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        header = "<table-row><table-cell><p>Created</p></table-cell></table-row>"
        archive.writestr("content.xml", repeated((f"<a><table>{header}", "</table></a>"), row, count))
    return file.getvalue()


def ods_block(rows: int, columns: int) -> bytes:
    cell = f'<table-cell table:number-columns-repeated="{columns}"><p>2026-03-02</p></table-cell>'
    return ods(f'<table-row table:number-rows-repeated="{rows}">{cell}</table-row>', 1)


def xls(sheets: int, rows: range, columns: range) -> bytes:
    book, file = xlwt.Workbook(), io.BytesIO()
    for number in range(sheets):
        sheet = book.add_sheet(f"Module {number}")
        sheet.write(0, columns[-1], "Created")
        for row in rows:
            for column in columns:
                sheet.write(row, column, 46_083 + number + row / 65_536)
    book.save(file)
    return file.getvalue()


def xlsx(part: str, before: str, extra: str) -> bytes:
    """A workbook of one failure, with `extra` put into one of its parts."""
    with xlsxwriter.Workbook(plain := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, ["FT", 9])
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name in source.namelist():
            xml = source.read(name).decode()
            archive.writestr(name, xml.replace(before, extra + before, 1) if name.endswith(part) else xml)
    return file.getvalue()


def xls_with_doubling_names(count: int) -> bytes:
    """A workbook of one failure. Each of its defined names is the one before, joined to itself."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "FT")
    sheet.write(1, 0, 9)
    formulas = [b"\x17\x02\x00ab", *(struct.pack("<BI", 0x43, at) * 2 + b"\x08" for at in range(1, count))]
    names = b"".join(
        struct.pack("<HH3xBH9x", 0x18, 18 + len(formula), 3, len(formula)) + b"n%02d" % at + formula
        for at, formula in enumerate(formulas)
    )
    stream, position = bytearray(book.get_biff_data()), 0
    while (record := struct.unpack_from("<HHI", stream, position))[0] != 0x0A:
        if record[0] == 0x85:
            # Where the sheet begins.
            struct.pack_into("<I", stream, position + 4, record[2] + len(names))
        position += 4 + record[1]
    stream[position:position] = names
    XlsDoc().save(file := io.BytesIO(), bytes(stream))
    return file.getvalue()


def xls_with_a_circle() -> bytes:
    """The workbook is marked as a short stream, and the table of short sectors is all zeros."""
    content = bytearray(xls(1, range(1, 2), range(1)))
    directory, table = (512 + 512 * struct.unpack_from("<I", content, at)[0] for at in (48, 76))
    struct.pack_into("<II", content, directory + 116, 0, 4_096)
    struct.pack_into("<II", content, directory + 128 + 116, 0, 1_000)
    added = len(content) // 512 - 1
    struct.pack_into("<i", content, table + 4 * added, -2)
    struct.pack_into("<II", content, 60, added, 1)
    return bytes(content + bytes(512))


def dates_of_distinct_shapes(count: int) -> bytes:
    words = (f"{number:06}".translate(str.maketrans("0123456789", "bcfgjkqvwx")) for number in range(count))
    return ("Type,Created,Closed\n" + "".join(f"Bug,2026-03-02,3 {word} 2026\n" for word in words)).encode()


FILES: dict[str, Callable[[], bytes]] = {
    "Jira XML of 200,000 bugs": lambda: repeated(
        JIRA, f"<item><key>A-#</key><type>Bug</type><created>{CREATED}</created></item>", 200_000
    ),
    "XML of empty elements": lambda: repeated(JIRA, "<a/>"),
    "XML of one issue's labels": lambda: repeated(
        ("<rss><channel><item>", "</item></channel></rss>"), "<tag>#</tag>"
    ),
    "XML with one tag of attributes": lambda: repeated(("<rss ", "/>"), 'a#="" '),
    "XML of bare ampersands": lambda: repeated(JIRA, "&"),
    "Jira HTML of 200,000 bugs": lambda: repeated(
        EXCEL, f"<tr><td><a>A-#</a></td><td>Bug</td><td>{CREATED}</td></tr>", 200_000
    ),
    "HTML of small cells": lambda: repeated(EXCEL, "<tr>" + "<td><b>x</b>" * 1_000, 1_600),
    "HTML of merged cells": lambda: repeated(EXCEL, "<tr><td colspan=16000 rowspan=2>x"),
    "HTML of line breaks": lambda: repeated(EXCEL, "<tr><td>" + "x <br>y " * 9_000),
    "HTML of entities": lambda: repeated(EXCEL, "<tr><td>" + "&ab" * 9_000),
    "HTML of small tables": lambda: repeated(("<html>", ""), "<table><tr>" + "<td>Date" * 20 + "</table>"),
    "HTML with one tag of attributes": lambda: repeated(("<table ", ">"), "a# "),
    "HTML of tags with many attributes": lambda: repeated(
        EXCEL, f"<tr><td {' '.join(f'a{number:x}' for number in range(500_000))}>x"
    ),
    "HTML of stray end tags": lambda: repeated((EXCEL[0] + "<em>" * 500, ""), "x</en>", 4_900_000),
    "HTML of tags left open": lambda: repeated(EXCEL, "<em></x>"),
    "xlsx of one long row": lambda: xlsx("sheet1.xml", "</row>", "<c/>" * 8_000_000),
    "xlsx of styles": lambda: xlsx("styles.xml", "</cellXfs>", "<xf/>" * 6_000_000),
    "xls of 600,000 cells": lambda: xls(1, range(1, 60_000), range(10)),
    "xls with cells in far corners": lambda: xls(200, range(65_535, 65_536), range(255, 256)),
    "ods of 200,000 bugs": lambda: ods(
        "<table-row><table-cell><p>2026-03-02</p></table-cell></table-row>", 200_000
    ),
    "ods of one cell, repeated 50 million times": lambda: ods_block(5_000, 10_000),
    "CASRE file of 300,000 rows": lambda: repeated(("Hours\n", ""), "# 1 40 1\n", 300_000),
    "200,000 closing dates, each of another shape": lambda: dates_of_distinct_shapes(200_000),
}


def read_one(path: str) -> None:
    content, start, status = Path(path).read_bytes(), time.process_time(), 200
    try:
        import_export(content, ImportOptions())
    except InputError as error:
        status = 413 if isinstance(error, LimitError) else 422
    peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in line)
    print(status, f"{time.process_time() - start:.1f}", int(peak.split()[1]) >> 10)


def measure(name: str, path: Path) -> list[object]:
    size = path.write_bytes(FILES[name]())
    command = [sys.executable, "-m", "benchmarks.awkward_files", str(path)]
    return [name, f"{size / 2**20:.2f}", *subprocess.check_output(command, text=True).split()]


if __name__ == "__main__":
    if sys.argv[1:]:
        read_one(sys.argv[1])
    else:
        with TemporaryDirectory() as folder:
            rows = (measure(name, Path(folder, "file")) for name in FILES)
            print_table(["File", "MB", "Status", "CPU s", "Peak MB"], rows)
