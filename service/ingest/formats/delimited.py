"""CSV, TSV and columns of numbers, with the separator found from the content."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from schemas.importing import ImportOptions
from service.errors import InputError
from service.ingest.bounds import MAX_CELL_LENGTH, MAX_LINES, MAX_SEPARATORS_IN_ROW, check_limit
from service.ingest.grid.dates import is_date
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import HEAD_ROWS, Row, Table, bounded, find_header, find_table

_SEPARATORS = "\t;,|"
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[\r\n]', re.IGNORECASE)
_SAMPLE = 300_000


def read_delimited(text: str, options: ImportOptions) -> Table:
    check_limit(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(text[:_SAMPLE], options)
    table = find_table(bounded(_rows(text, separator)), options.created_column)
    table.separator = separator
    table.open_ended = not text.endswith(("\n", "\r"))
    return table


def _find_separator(sample: str, options: ImportOptions) -> str:
    heads = {separator: _head(sample, separator) for separator in _SEPARATORS}
    scores = {
        separator: (len(found.columns), len(head[found.position].cells))
        for separator, head in heads.items()
        if (found := find_header(head, options.created_column))
    }
    if scores:
        return max(scores, key=scores.__getitem__)
    if all(is_date(row.cells[0]) for row in heads["\t"]):
        return "\t"
    for separator, head in heads.items():
        if separator == "," and options.decimal_mark == "comma":
            continue
        if sum(len(row.cells) > 1 for row in head) > len(head) * 0.6:
            return separator
    spaced = [row.filled() for row in _head(sample, " ")]
    if sum(len(cells) > 1 and all(map(is_number, cells[:20])) for cells in spaced) >= len(spaced) / 2:
        return " "
    return "\t"


def _head(sample: str, separator: str) -> list[Row]:
    head: list[Row] = []
    # The wrong separator, or the end of the sample, may fall inside quotes.
    with suppress(InputError):
        head.extend(islice(bounded(_rows(sample, separator)), HEAD_ROWS))
    return head


def _rows(text: str, separator: str) -> Iterator[Row]:
    csv.field_size_limit(MAX_CELL_LENGTH)
    line = ""
    lines_in_row = separators_in_row = 0

    def lines() -> Iterator[str]:
        nonlocal line, lines_in_row, separators_in_row
        for match in _LINE.finditer(text):
            line = match[0]
            lines_in_row += 1
            separators_in_row += line.count(separator)
            check_limit(separators_in_row, MAX_SEPARATORS_IN_ROW, "separators in a row")
            yield line.strip() if separator == " " else line

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    for number in range(1, len(text) + 1):
        lines_in_row = separators_in_row = 0
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            too_long = "field limit" in str(error)
            check_limit(
                MAX_CELL_LENGTH + 1 if too_long else len(line), MAX_CELL_LENGTH, "characters in a cell"
            )
            # Text after a closing quote, as in `"Save" fails`, is harmless while it stays on its line.
            cells = next(csv.reader([line.rstrip("\r\n") + "\n"], delimiter=separator, skipinitialspace=True))
            if lines_in_row > 1 or not cells or cells[-1].endswith("\n"):
                raise InputError(
                    "A quote opens in this row and does not close at the end of a cell. If the file is cut "
                    'off, export it again; otherwise write a quote inside a cell as "".',
                    f"row {number}",
                ) from None
        if cells:
            yield Row(number, cells)
