"""CSV, TSV and columns of numbers, with the separator found from the content."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, repeat
from string import whitespace

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.bounds import (
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_LINES,
    MAX_ROWS,
    MAX_SEPARATORS_IN_ROW,
    check_limit,
)
from service.ingest.faults import FileFault
from service.ingest.grid.dates import is_date
from service.ingest.grid.headers import find_columns
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import HEAD_ROWS, Row, Table, bounded, find_header, find_table

_SEPARATORS = "\t;,|"
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_LINE_END = re.compile(r"\r\n?|\n")
_STRETCH = 32_768
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[\r\n]', re.IGNORECASE)
_SAMPLE = 300_000


def read_delimited(text: str, options: ImportOptions) -> Table:
    lines = max(text.count("\n"), text.count("\r"))
    check_limit(lines, MAX_LINES, "lines")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(text[:_SAMPLE], options)
    if lines >= MAX_ROWS:
        _check_rows(text, separator)
    table = find_table(_rows(text, separator), options.created_column)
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
    # With no date column the file will be refused, and the message should list its true headers.
    known = {
        separator: max((len(find_columns(row.cells[:50])) for row in head), default=0)
        for separator, head in heads.items()
    }
    if max(known.values()) > 2:
        return max(known, key=known.__getitem__)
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
    with suppress(Refusal):
        head.extend(islice(_rows(sample, separator), HEAD_ROWS))
    return head


def _check_rows(text: str, separator: str) -> None:
    """Counting is several times quicker than reading, so a file with too many rows is refused early."""
    rows = 0
    for _, lines in _stretches(text):
        if any(quotes % 2 for quotes in map(str.count, lines, repeat('"'))):
            break
        rows += sum(map(bool, map(str.strip, lines, repeat(f'{separator}"{whitespace}\xa0'))))
        check_limit(rows, MAX_ROWS, "rows")
    else:
        return
    # Cells run over several lines, so only the parser can count. It does, if the start promises too many.
    sampled = 0
    with suppress(Refusal):
        for _ in _rows(text[:_SAMPLE], separator):
            sampled += 1
    if sampled * len(text) > 0.8 * MAX_ROWS * _SAMPLE:
        deque(_rows(text, separator), maxlen=0)


def _stretches(text: str) -> Iterator[tuple[str, list[str]]]:
    """Pieces of the text that end with a line, and their lines."""
    start = 0
    while start < len(text):
        end = match.end() if (match := _LINE_END.search(text, start + _STRETCH)) else len(text)
        part, start = text[start:end], end
        # StringIO is the quicker, but takes four bytes for each character.
        yield (
            part,
            io.StringIO(part, newline="").readlines() if len(part) < 2 * _STRETCH else _LINE.findall(part),
        )


def _rows(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not blank, within the limits."""
    csv.field_size_limit(MAX_CELL_LENGTH)
    stretch: list[str] = []
    number = lines_before = lines_used = 0

    def stretches() -> Iterator[list[str]]:
        nonlocal stretch, lines_before
        separators = rows_before = 0
        for part, lines in _stretches(text):
            lines_before += len(stretch)
            stretch = list(map(str.strip, lines)) if separator == " " else lines
            # Until a row ends, its cells pile up unchecked.
            separators = part.count(separator) + (separators if number == rows_before else 0)
            rows_before = number
            check_limit(separators, MAX_SEPARATORS_IN_ROW, "separators in a row")
            yield stretch

    reader = csv.reader(
        chain.from_iterable(stretches()), delimiter=separator, skipinitialspace=True, strict=True
    )
    # Row's own constructor is a Python function, and this runs for every row.
    new = tuple.__new__
    blank = 0
    while True:
        try:
            for cells in reader:
                number += 1
                lines_used = reader.line_num
                if not (cells and (cells[0].strip() or "".join(cells).strip())):
                    blank += 1
                elif number - blank <= MAX_ROWS and len(cells) <= MAX_COLUMNS:
                    yield new(Row, (number, cells))
                else:
                    check_limit(len(cells), MAX_COLUMNS, "columns")
                    check_limit(number - blank, MAX_ROWS, "rows")
            return
        except csv.Error as error:
            number += 1
            line = stretch[reader.line_num - lines_before - 1]
            length = MAX_CELL_LENGTH + 1 if "field limit" in str(error) else len(line)
            check_limit(length, MAX_CELL_LENGTH, "characters in a cell")
            # Text after a closing quote, as in `"Save" fails`, is harmless while it stays on its line.
            cells = next(csv.reader([line.rstrip("\r\n") + "\n"], delimiter=separator, skipinitialspace=True))
            if reader.line_num > lines_used + 1 or not cells or cells[-1].endswith("\n"):
                raise Refusal(FileFault.OPEN_QUOTE, f"row {number}") from None
            lines_used = reader.line_num
        check_limit(number - blank, MAX_ROWS, "rows")
        yield from bounded(iter([Row(number, cells)]))
