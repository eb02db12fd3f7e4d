"""Which sheets hold the data. Lists of bugs with the same kind of header are read as one."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from schemas.importing import ImportOptions
from service.findings import Finding, Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_COLUMNS, MAX_SHEET_CELLS, MAX_SHEETS, check_limit
from service.ingest.bugs import words
from service.ingest.faults import FileFault
from service.ingest.formats.workbooks.grids import ROW_NUMBERS, Sheet
from service.ingest.grid.headers import Columns, date_column, find_columns, fold, role_of
from service.ingest.grid.layout import classify
from service.ingest.grid.rows import data_rows
from service.ingest.grid.table import HEAD_ROWS, Row, Table, find_header, find_table
from service.ingest.trackers import csv_format

# The share of two headers' names that must be in both.
_ALIKE = 0.6
_SHEET = ["import.sheet"]


@dataclass
class _List:
    """A sheet that lists issues."""

    name: str
    grid: list[Row]
    header: list[str]
    columns: Columns

    def is_like(self, other: "_List") -> bool:
        ours, theirs = (set(map(fold, each.header)) - {""} for each in (self, other))
        same_marks = ("type" in self.columns) == ("type" in other.columns)
        return same_marks and len(ours & theirs) >= _ALIKE * len(ours | theirs)

    def entries(self, names: list[str]) -> Counter[int]:
        """Each dated row, by its cells under these folded headers."""
        positions = {fold(name): position for position, name in enumerate(self.header)}
        key, chosen = date_column(self.columns) or 0, [positions[name] for name in names]
        dated = (row for row in self.grid if any(map(str.isdigit, row.cell(key)[:64])))
        return Counter(hash(tuple(map(row.cell, (key, *chosen)))) for row in dated)


def read_sheets(sheets: Sequence[Sheet], options: ImportOptions) -> Table:
    check_limit(len(sheets), MAX_SHEETS, "sheets")
    sheets = [sheet._replace(name=sheet.name.strip()[:100]) for sheet in sheets]
    if options.sheet:
        for sheet in sheets:
            if sheet.name.casefold() == options.sheet.casefold():
                return find_table(iter(sheet.rows()), options.created_column)
        raise Refusal(FileFault.NO_SUCH_SHEET, "sheet", _SHEET, names=[sheet.name for sheet in sheets])
    grids = [(sheet.name, rows) for sheet in sheets if not sheet.hidden and (rows := sheet.rows())]
    hidden = [sheet.name for sheet in sheets if sheet.hidden]
    if not grids and hidden:
        raise Refusal(FileFault.ONLY_HIDDEN_SHEETS, "sheet", _SHEET, names=hidden)
    chosen = _lists_of_bugs(grids, options) if len(grids) > 1 else []
    if len(chosen) > 1:
        table, used = _joined(chosen, options.created_column), [each.grid for each in chosen]
    else:
        used = [chosen[0].grid if chosen else _only_table(grids, options)]
        table = find_table(iter(used[0]), options.created_column)
    others = [name for name, rows in grids if len(rows) > 1 and not any(rows is each for each in used)]
    if others or hidden:
        table.warnings.append(findings.SheetsLeftOut(others, hidden))
    return table


def _only_table(grids: list[tuple[str, list[Row]]], options: ImportOptions) -> list[Row]:
    tables = [each for each in grids if find_header(each[1][:HEAD_ROWS], options.created_column)]
    if not tables and len(grids) > 1:
        # A list without a date column is better refused for that than for its neighbours.
        heads = ((grid, row) for grid in grids for row in grid[1][:HEAD_ROWS])
        tables = next(([grid] for grid, row in heads if len(find_columns(row.cells[:50])) > 2), [])
    if len(tables := tables or grids) > 1:
        raise Refusal(FileFault.SEVERAL_SHEETS, "sheet", _SHEET, names=[name for name, _ in tables])
    return tables[0][1] if tables else []


def _lists_of_bugs(grids: list[tuple[str, list[Row]]], options: ImportOptions) -> list[_List]:
    lists = [each for name, rows in grids if (each := _as_list(name, rows, options))]
    lists = [each for each in lists if words.word(each.name) not in words.NOT_BUGS] or lists
    kinds: list[list[_List]] = []
    for each in lists:
        if kind := next((kind for kind in kinds if kind[0].is_like(each)), None):
            kind.append(each)
        else:
            kinds.append([each])
    if len(kinds) > 1:
        kinds = [kind for kind in kinds if any(words.names_a_bug(each.name) for each in kind)]
        if len(kinds) != 1:
            raise Refusal(FileFault.SEVERAL_SHEETS, "sheet", _SHEET, names=[each.name for each in lists])
    return _without_copies(kinds[0]) if kinds else []


def _without_copies(lists: list[_List]) -> list[_List]:
    """A sheet of all the bugs may stand beside copies of its parts, which may be numbered afresh."""
    shared = set.intersection(
        *({fold(name) for name in each.header if role_of(name) != "id"} for each in lists)
    )
    entries = [each.entries(sorted(shared)[:50]) for each in lists]
    largest_first = sorted(range(len(lists)), key=lambda at: -entries[at].total())
    kept: list[int] = []
    for at in largest_first:
        if not (entries[at] and any(entries[at] <= entries[other] for other in kept)):
            kept.append(at)
    return [lists[at] for at in sorted(kept)]


def _as_list(name: str, rows: list[Row], options: ImportOptions) -> _List | None:
    if not (found := find_header(rows[:HEAD_ROWS], options.created_column)):
        return None
    header = rows[found.position].cells
    try:
        columns, lists_issues = classify(Table(header, iter(rows[found.position + 1 :])), options)
    except Refusal:
        return None
    return _List(name, rows, header, columns) if lists_issues and len(rows) > found.position + 1 else None


def _joined(lists: list[_List], created_column: str | None) -> Table:
    """One table with every sheet's columns. The sheet's name is the component where no column gives one."""
    places: dict[tuple[str, int], int] = {("", 0): 0}
    header = [lists[0].header[date_column(lists[0].columns) or 0], "Component"]
    places[("", 1)] = 1

    def positions(names: list[str], key: int) -> list[int]:
        seen: Counter[str] = Counter()
        found = []
        for position, name in enumerate(names):
            seen[folded := "=" + fold(name)] += 1
            place = 0 if position == key else places.setdefault((folded, seen[folded]), len(places))
            if place == len(header):
                header.append(name)
            found.append(place)
        return found

    layouts = [positions(each.header, date_column(each.columns) or 0) for each in lists]
    check_limit(len(header), MAX_COLUMNS, "columns")
    check_limit(
        len(header) * sum(len(each.grid) for each in lists), MAX_SHEET_CELLS, "cells, empty ones included"
    )
    names = [each.name for each in lists]
    warnings: list[Finding] = [findings.SheetsJoined(names)]

    def row_name(number: int) -> str:
        """A row's number also says which sheet it is on."""
        sheet, row = divmod(number, ROW_NUMBERS)
        return f"row {row} of sheet {names[sheet]}"

    def rows() -> Iterator[Row]:
        for index, (each, layout) in enumerate(zip(lists, layouts, strict=True)):
            grid = (Row(index * ROW_NUMBERS + number, cells) for number, cells in each.grid)
            part = find_table(grid, created_column, row_name)
            own_header = part.header
            for row in data_rows(part, date_column(each.columns) or 0, created_column, bugs=True):
                if part.header is not own_header and part.header != own_header:
                    raise Refusal(FileFault.SECOND_HEADER, row_name(row.number))
                cells = [""] * len(header)
                cells[1] = "" if "component" in each.columns else each.name
                for place, cell in zip(layout, row.cells, strict=False):
                    cells[place] = cell
                yield Row(row.number, cells)
            warnings.extend(part.warnings)

    return Table(header, rows(), format=csv_format(header), warnings=warnings, row_name=row_name)
