"""CASRE's data files: a line with the unit of time, then numbered rows without a header.

Three columns are a failure's number, the time since the one before, and its severity from 1 to 9. Four are an
interval's number, its failures, its length and their severity; the severity may be left off.
"""

import re
from collections import Counter
from itertools import islice

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_LINES, MAX_ROWS, check_limit
from service.ingest.faults import TableFault
from service.ingest.grid.headers import find_columns
from service.ingest.grid.numerals import Exact, is_number, read_numbers
from service.ingest.grid.table import Row, Table

_UNIT = re.compile(r"\W*((?:second|minute|hour|day|week|month|year)s?)\W*", re.IGNORECASE)
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_NUMBERED = re.compile(r"[\r\n][ \t]{0,40}\d")
_BETWEEN = re.compile(r",?[\s;|]+")
_SEVERITY = re.compile(r"[1-9](?:[.,]0*)?")
_WHOLE = re.compile(r"[0-9]{1,9}(?:[.,]0*)?")
_OPENING_LINES = 15


def read_casre(text: str, options: ImportOptions) -> Table | None:
    """None if the text is no such file."""
    if not (opening := _opening(text)):
        return None
    unit, start, width = opening
    check_limit(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
    check_limit(sum(1 for _ in islice(_NUMBERED.finditer(text), MAX_ROWS + 1)), MAX_ROWS, "rows")
    rows = []
    for number, line in islice(enumerate(_LINE.finditer(text), start=1), start, None):
        if (cells := _cells(line[1])) and not _UNIT.fullmatch(line[1][:100]):
            if len(cells) != width or not is_number(cells[0]):
                raise Refusal(TableFault.CASRE_SHORT_ROW, f"row {number}", values=width - 1)
            rows.append(Row(number, cells))
            check_limit(len(rows), MAX_ROWS, "rows")
    if width == 3 and options.values in (None, "gaps", "failure_times"):
        if options.values or all(_SEVERITY.fullmatch(row.cells[2]) for row in rows):
            return _gaps(rows, unit, options)
    elif options.values in ("gaps", "failure_times"):
        raise Refusal(TableFault.CASRE_HOLDS_COUNTS, "values", ["import.values"])
    return Table(["Interval", "FC", "Interval length"], iter(_merged(rows, options)), format="failure_table")


def _opening(text: str) -> tuple[str, int, int] | None:
    """The unit, how many lines come before the data, and how many values a row has."""
    lines = [line[1] for line in islice(_LINE.finditer(text[:2_000]), _OPENING_LINES)]
    units = ((at + 1, found[1].lower()) for at, line in enumerate(lines) if (found := _UNIT.fullmatch(line)))
    after, unit = next(units, (len(lines), ""))
    rows = [(at, cells) for at in range(after, len(lines)) if (cells := _cells(lines[at]))]
    data = [(at, cells) for at, cells in rows if is_number(cells[0]) or sum(map(is_number, cells)) > 1]
    if not data or any(find_columns(cells) for at, cells in rows if at < data[0][0]):
        # Above a header of its own, the unit is only a title.
        return None
    width = Counter(len(cells) for _, cells in data).most_common(1)[0][0]
    numbered = any(cells[0].startswith(("0", "1", "2")) for _, cells in data[:2])
    return (unit, data[0][0], width) if numbered and width in (3, 4) else None


def _cells(line: str) -> list[str]:
    line = line[:400].replace('"', "").strip().strip(",;|").strip()
    cells = _BETWEEN.split(line) if line and not line.startswith(("# ", "```")) else []
    return line.split(",") if len(cells) == 1 else cells


def _gaps(rows: list[Row], unit: str, options: ImportOptions) -> Table:
    table = Table(["FN", "IF", "Severity class"], iter(rows), format="failure_table")
    alike = len({row.cells[2] for row in rows}) == 1
    if not options.values and alike and all(_WHOLE.fullmatch(row.cells[1]) for row in rows):
        table.warnings.append(findings.ReadAsGaps(unit, rows[0].cells[2]))
    return table


def _merged(rows: list[Row], options: ImportOptions) -> list[Row]:
    """An interval has a row for each severity that occurred in it."""
    numbers, counts = (
        read_numbers(
            [row.cells[at] for row in rows], options.decimal_mark, None, lambda i: f"row {rows[i].number}"
        )
        for at in (0, 1)
    )
    merged: list[Row] = []
    for index, row in enumerate(rows):
        step = numbers[index] - numbers[index - 1] if index else 1
        if step == 1:
            merged.append(Row(row.number, row.cells[:3]))
        elif step == 0 and row.cells[2] == merged[-1].cells[2]:
            counts[index] += counts[index - 1]
            merged[-1].cells[1] = Exact(counts[index])
        else:
            raise Refusal(TableFault.CASRE_OUT_OF_ORDER, f"row {row.number}")
    return merged
