"""The columns of a table of numbers, and what each one holds."""

import math
from itertools import accumulate, pairwise

from schemas.base import LARGEST
from schemas.importing import ImportOptions
from service.findings import Finding, Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_CELLS, check_limit
from service.ingest.faults import TableFault
from service.ingest.grid.headers import DATE_ROLES, Columns, find_columns, fold
from service.ingest.grid.numerals import is_number, read_numbers
from service.ingest.grid.rows import data_rows
from service.ingest.grid.table import Table
from service.ingest.tables.time_columns import differ_in_unit

KINDS = ("failure_times", "gaps", "counts", "cumulative_counts")
CLOCKS = ("interval_ends", "time", "period", *DATE_ROLES)
_VALUES = ("import.values",)


class Sheet:
    """A table of numbers held whole, and read by column."""

    def __init__(self, table: Table, columns: Columns, options: ImportOptions) -> None:
        self.table, self.options = table, options
        key = next((columns[role][0] for role in (*KINDS, *CLOCKS) if role in columns), 0)
        header = find_columns(table.header)
        self.rows = []
        cells = 0
        known = table.header
        for row in data_rows(table, key):
            if table.header is not known and find_columns(known := table.header) != header:
                raise Refusal(TableFault.SECOND_TABLE, f"row {row.number}")
            check_limit(cells := cells + len(row.cells), MAX_CELLS, "cells")
            self.rows.append(row)
        if not self.rows:
            raise Refusal(TableFault.NO_ROWS)
        if not table.header and len(self.rows) == 1 and len(self.rows[0].filled()) > 2:
            line = self.rows[0]
            self.rows = [line._replace(cells=[cell]) for cell in line.cells if cell.strip()]
        self._numbers: dict[tuple[int, float], list[float]] = {}
        self.covariates = {name: self._column_named(name) for name in options.covariates}

    def _column_named(self, name: str) -> int:
        header = [each.strip() for each in self.table.header]
        found = [at for at, each in enumerate(header) if each == name]
        found = found or [at for at, each in enumerate(header) if each.casefold() == name.casefold()]
        if len(found) > 1:
            raise Refusal(TableFault.COVARIATE_TWICE, "covariates", columns=len(found), name=name)
        if not found:
            known = [each[:40] for each in header[:50] if each]
            raise Refusal(
                TableFault.NO_SUCH_COVARIATE, "covariates", ["import.covariates"], name=name, known=known
            )
        return found[0]

    def texts(self, position: int) -> list[str]:
        return [row.cell(position) for row in self.rows]

    def place(self, index: int, position: int) -> str:
        return self.table.place(self.rows[index].number, position)

    def covariate_values(self) -> dict[str, list[float]]:
        return {name: self.numbers(position, -LARGEST) for name, position in self.covariates.items()}

    def numbers(self, position: int, least: float = 0) -> list[float]:
        if (position, least) not in self._numbers:
            self._numbers[position, least] = read_numbers(
                self.texts(position),
                self.options.decimal_mark,
                self.table.separator,
                lambda index: self.place(index, position),
                least,
            )
        return self._numbers[position, least]

    def whole_numbers(self, position: int) -> list[int]:
        numbers = self.numbers(position)
        for index, number in enumerate(numbers):
            if not number.is_integer():
                raise Refusal(TableFault.NOT_WHOLE, self.place(index, position), number=number)
        return list(map(int, numbers))

    def assume(self, finding: Finding) -> None:
        if finding not in self.table.warnings:
            self.table.warnings.append(finding)

    def reverse(self) -> None:
        self.rows.reverse()
        self._numbers.clear()

    def is_index(self, position: int) -> bool:
        return all(number == index for index, number in enumerate(self.numbers(position), start=1))


def rises(numbers: list[float]) -> bool:
    return all(before <= after for before, after in pairwise(numbers))


def assign_roles(sheet: Sheet, columns: Columns) -> dict[str, int]:
    """The position of each role, among them at least one of KINDS."""
    columns = _without_covariates(sheet, columns)
    roles = {role: positions[0] for role, positions in columns.items()} | _one_unit(sheet, columns)
    wanted = sheet.options.values
    named = [kind for kind in KINDS if kind in roles]
    if "counts" not in named and "cumulative_counts" not in named:
        # Without counts beside it, `Duration` may be the very column that `values` describes.
        roles.pop("interval_lengths", None)
    if "indicator" in roles and "time" in roles and not wanted:
        return roles | {"gaps": roles["time"]}
    if wanted in named:
        return {role: position for role, position in roles.items() if role == wanted or role not in KINDS}
    if wanted:
        others = {role: position for role, position in roles.items() if role not in KINDS}
        if "time" in roles and wanted in ("failure_times", "gaps"):
            if "counts" in roles and not sheet.is_index(roles["counts"]):
                raise Refusal(TableFault.HOLDS_COUNTS, "values")
            return others | {wanted: roles["time"]}
        if len(named) == 1:
            return others | {wanted: roles[named[0]]}
        return others | _unnamed(sheet, others, wanted)
    if named == ["counts"]:
        _check_not_cumulative(sheet, roles["counts"])
    if named:
        return roles
    if "time" in roles:
        if not rises(sheet.numbers(roles["time"])):
            raise Refusal(TableFault.MAY_BE_GAPS, "values", _VALUES)
        if len(_numeric_columns(sheet, roles)) == 0 or "failure_number" in roles:
            return roles | {"failure_times": roles["time"]}
    return _guess(sheet, roles)


def _without_covariates(sheet: Sheet, columns: Columns) -> Columns:
    """A column that is asked for as a covariate keeps no other role, unless it is the only clock."""
    taken = set(sheet.covariates.values())
    left = {role: kept for role, all_ in columns.items() if (kept := [at for at in all_ if at not in taken])}
    if left.keys() & CLOCKS:
        return left
    return left | {role: positions for role, positions in columns.items() if role in CLOCKS}


def _one_unit(sheet: Sheet, columns: Columns) -> dict[str, int]:
    """Of columns that give one time in several units, one keeps the role and the others are ignored."""
    roles: dict[str, int] = {}
    for role in (*KINDS, "time"):
        if len(positions := columns.get(role, [])) < 2:
            continue
        if role == "time":
            # A second one may be a time of day, or a remark.
            positions = [
                at for at in positions[:5] if at == positions[0] or all(map(is_number, sheet.texts(at)))
            ]
        elif len(positions) < 6:
            positions = [at for at in positions if any(sheet.texts(at))] or positions[:1]
        roles[role], *others = positions
        if not others or (role == "time" and not is_number(sheet.rows[0].cell(roles[role]))):
            continue
        timed = not role.endswith("counts") and len(others) < 5
        if timed and all(differ_in_unit(sheet.numbers(roles[role]), sheet.numbers(at)) for at in others):
            if role != "time":
                # The finest unit has lost least to rounding.
                roles[role] = max(positions, key=lambda at: max(sheet.numbers(at)))
            roles |= {f"other unit {at}": at for at in positions if at != roles[role]}
            if role != "gaps" or "failure_times" not in columns:
                sheet.assume(findings.UnitChosen(sheet.table.header[roles[role]]))
        elif role != "time":
            names = [sheet.table.header[position] for position in positions[:3]]
            raise Refusal(TableFault.RIVAL_COLUMNS, names=names, role=role)
    return roles


def _check_not_cumulative(sheet: Sheet, position: int) -> None:
    counts = sheet.numbers(position)
    vague = not fold(sheet.table.header[position]).startswith(("fc", "count", "new"))
    if vague and len(counts) >= 5 and rises(counts) and len(set(counts)) > 3:
        raise Refusal(TableFault.MAY_BE_TOTAL, "values", _VALUES, name=sheet.table.header[position])


def _numeric_columns(sheet: Sheet, roles: dict[str, int]) -> list[int]:
    """Columns of numbers that no header explains, without one that numbers the rows."""
    width = max(len(row.cells) for row in sheet.rows)
    check_limit(width, 50, "columns in a table of numbers with no known header")
    taken = {*roles.values(), *sheet.covariates.values()}
    free = [
        position
        for position in range(width)
        if position not in taken and any(is_number(row.cell(position)) for row in sheet.rows[:1000])
    ]
    check_limit(len(free) * len(sheet.rows), MAX_CELLS // 3, "numbers with no known header")
    return free[1:] if free and len(free) + len(roles) > 1 and sheet.is_index(free[0]) else free


def _unnamed(sheet: Sheet, roles: dict[str, int], wanted: str) -> dict[str, int]:
    free = _numeric_columns(sheet, roles)
    if len(free) == 1:
        return {wanted: free[0]}
    counted = wanted.endswith("counts")
    if len(free) in (2, 3) and (pair := _each_and_total(sheet, *free[-2:])):
        clock = {"time": free[0]} if counted and len(free) == 3 else {}
        return clock | {wanted: pair[wanted in ("failure_times", "cumulative_counts")]}
    if len(free) == 2 and counted:
        return {"time": free[0], wanted: free[1]}
    raise Refusal(TableFault.UNNAMED_COLUMNS, None, ["import.decimal_mark"], columns=len(free), role=wanted)


def _each_and_total(sheet: Sheet, first: int, second: int) -> tuple[int, int] | None:
    for each, total in ((first, second), (second, first)):
        sums = zip(accumulate(sheet.numbers(each)), sheet.numbers(total), strict=True)
        if all(math.isclose(added, given, rel_tol=1e-6) for added, given in sums):
            return each, total
    return None


def _guess(sheet: Sheet, roles: dict[str, int]) -> dict[str, int]:
    """A rising column is failure times, unless it shows a sign of being a running total."""
    free = _numeric_columns(sheet, roles)
    if len(free) == 1 and not any(role in roles for role in CLOCKS):
        numbers = sheet.numbers(free[0])
        whole = all(number.is_integer() for number in numbers)
        # Signs of a running total: a column before it, two equal last values, or a header.
        may_be_total = whole and (free[0] > 0 or numbers[-2:] == numbers[-1:] * 2 or bool(sheet.table.header))
        if len(numbers) >= 5 and rises(numbers) and not may_be_total:
            sheet.assume(findings.ReadAsTimes(may_be_totals=whole))
            return {"failure_times": free[0]}
    raise Refusal(TableFault.UNKNOWN_VALUES, "values", _VALUES)
