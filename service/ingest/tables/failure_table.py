"""A table of failure times, gaps, counts or cumulative counts as the fields of `Data`."""

import math
import re
from collections import Counter
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

from schemas.importing import day_edge
from schemas.limits import MAX_FAILURES, MAX_INTERVALS
from service.findings import Refusal
from service.ingest import findings
from service.ingest.bounds import check_limit
from service.ingest.faults import TableFault
from service.ingest.grid.dates import is_date, read_moments
from service.ingest.grid.headers import DATE_ROLES, fold
from service.ingest.grid.numerals import is_number, read_numbers
from service.ingest.tables.failure_columns import CLOCKS, Sheet
from service.ingest.tables.time_columns import are_lengths, differ_in_unit
from service.units import ONE_DAY

Fields = dict[str, Any]
_FLAGS = {"true": "1", "false": "0"}


def read_failures(sheet: Sheet, roles: dict[str, int]) -> tuple[Fields, int]:
    """The fields, and how many rows lay outside start and as_of."""
    for option in ("type", "label", "severity", "component", "version", "milestone"):
        if getattr(sheet.options, option):
            raise Refusal(TableFault.NOTHING_TO_FILTER, option)
    if "failure_times" in roles or "gaps" in roles:
        if sheet.covariates:
            raise Refusal(TableFault.COVARIATES_NEED_COUNTS, "covariates")
        return _undated(sheet, _times(sheet, roles)), 0
    check_limit(len(sheet.rows), MAX_INTERVALS, "intervals")
    for role in CLOCKS:
        if role in roles and (role in DATE_ROLES or is_date(sheet.rows[0].cell(roles[role]))):
            return _dated_counts(sheet, roles, roles[role])
    clock = next((role for role in CLOCKS if role in roles), None)
    if "interval_lengths" in roles and _holds_lengths(sheet, roles["interval_lengths"], clock):
        ends: list[float] | None = _add_up(sheet, roles["interval_lengths"])
    else:
        ends = _interval_ends(sheet, roles[clock], clock) if clock else None
    if not ends and sheet.rows[-1].number - sheet.rows[0].number >= len(sheet.rows):
        sheet.assume(findings.BlankRowsSkipped())
    fields = _counts(sheet, roles)
    if ends and ends[0] == 0:
        if fields["counts"][0] or len(ends) == 1:
            raise Refusal(TableFault.ENDS_AT_ZERO, sheet.place(0, roles[clock or ""]))
        # A row of zeros only marks the origin.
        fields, ends = _rows(fields, slice(1, None)), ends[1:]
    return _undated(sheet, fields | {"interval_ends": ends}), 0


def _undated(sheet: Sheet, fields: Fields) -> Fields:
    if sheet.options.as_of:
        raise Refusal(TableFault.NO_DATES, "as_of")
    return fields | {"start": sheet.options.start and day_edge(sheet.options.start, end=False)}


def _times(sheet: Sheet, roles: dict[str, int]) -> Fields:
    kind = "failure_times" if "failure_times" in roles else "gaps"
    numbers = sheet.numbers(roles[kind])
    if kind == "failure_times" and "gaps" in roles:
        added = list(accumulate(sheet.numbers(roles["gaps"])))
        # No two units of time are closer than a week and a month.
        if not max(numbers) / 4 < added[-1] < 4 * max(numbers) and differ_in_unit(added, numbers):
            sheet.assume(findings.UnitChosen(sheet.table.header[roles[kind]]))
        else:
            _check_agreement(sheet, roles["gaps"], roles[kind], tolerance=0.01)
    end = None
    if "observed_until" in roles and any(sheet.texts(roles["observed_until"])):
        end = _observed_until(sheet, roles["observed_until"])
    if "counts" in roles and not sheet.is_index(roles["counts"]):
        for index, count in enumerate(sheet.numbers(roles["counts"])):
            if count != (0 if "indicator" in roles else 1):
                raise Refusal(TableFault.TIMES_AND_COUNTS, sheet.place(index, roles["counts"]))
    if "indicator" in roles:
        texts = [_FLAGS.get(text.lower(), text) for text in sheet.texts(roles["indicator"])]
        place = partial(sheet.place, position=roles["indicator"])
        flags = read_numbers(texts, sheet.options.decimal_mark, sheet.table.separator, place)
        for index, flag in enumerate(flags):
            if flag != 1 and (flag != 0 or index < len(flags) - 1):
                raise Refusal(TableFault.BAD_INDICATOR, sheet.place(index, roles["indicator"]))
        if flags[-1] == 0:
            end, numbers = math.fsum(numbers) if kind == "gaps" else numbers[-1], numbers[:-1]
    check_limit(len(numbers), MAX_FAILURES, "failures")
    return {kind: numbers, "observed_until": end}


def _observed_until(sheet: Sheet, position: int) -> float:
    rows = [row for row in sheet.rows if row.cell(position)]
    ends = read_numbers(
        [row.cell(position) for row in rows],
        sheet.options.decimal_mark,
        sheet.table.separator,
        lambda index: sheet.table.place(rows[index].number, position),
    )
    if len(set(ends)) > 1:
        raise Refusal(TableFault.SEVERAL_ENDS, f"column {sheet.table.header[position]}")
    return ends[0]


def _check_agreement(sheet: Sheet, each: int, total: int, tolerance: float) -> None:
    pairs = sorted(
        zip(sheet.numbers(total), sheet.numbers(each), range(len(sheet.rows)), strict=True), key=_order
    )
    for (given, _, index), added in zip(pairs, accumulate(step for _, step, _ in pairs), strict=True):
        if abs(given - added) > tolerance * pairs[-1][0]:
            raise Refusal(
                TableFault.TOTAL_DISAGREES,
                sheet.place(index, total),
                ["import.values"],
                given=given,
                name=sheet.table.header[each],
                added=added,
            )


def _order(row: tuple[float, float, int]) -> tuple[float, float]:
    """Among equal totals, the step that reached the total comes before the zeros."""
    return row[0], -row[1]


def _counts(sheet: Sheet, roles: dict[str, int]) -> Fields:
    if "cumulative_counts" in roles:
        position = roles["cumulative_counts"]
        counts = [after - before for before, after in pairwise([0, *sheet.whole_numbers(position)])]
        for index, count in enumerate(counts):
            if count < 0:
                raise Refusal(TableFault.TOTAL_FALLS, sheet.place(index, position))
        if "counts" in roles:
            _check_agreement(sheet, roles["counts"], position, tolerance=0)
    else:
        counts = sheet.whole_numbers(roles["counts"])
    check_limit(sum(counts), MAX_FAILURES, "failures")
    fields: Fields = {"counts": counts}
    if "effort" in roles:
        fields["effort"] = sheet.numbers(roles["effort"])
    if sheet.covariates:
        fields["covariates"] = sheet.covariate_values()
    return fields


def _rows(columns: Fields, kept: slice) -> Fields:
    return {
        name: _rows(each, kept) if isinstance(each, dict) else each[kept] for name, each in columns.items()
    }


def _holds_lengths(sheet: Sheet, position: int, clock: str | None) -> bool:
    """Whether the column gives the intervals' lengths. Beside week numbers, `Duration` may be a test's."""
    if not is_number(sheet.rows[0].cell(position)):
        return False
    name = sheet.table.header[position]
    if clock not in (None, "period") or (clock and fold(name).startswith("duration")):
        return False
    if "interval" not in fold(name):
        sheet.assume(findings.ReadAsLengths(name, by_header=True))
    return True


def _add_up(sheet: Sheet, position: int) -> list[float]:
    lengths = sheet.numbers(position)
    if 0 in lengths:
        raise Refusal(TableFault.ZERO_LENGTH, sheet.place(lengths.index(0), position))
    return [float(f"{end:.15g}") for end in accumulate(lengths)]


def _interval_ends(sheet: Sheet, position: int, clock: str) -> list[float] | None:
    texts, numbered = sheet.texts(position), clock == "period"
    if numbered and not any(map(is_number, texts)):
        labels = [re.fullmatch(r"\D{1,20}([0-9]{1,6})", text) for text in texts]
        if not all(labels):
            sheet.assume(findings.PeriodsUnnumbered())
            return None
        ends = [float(label[1]) for label in labels if label]
    else:
        ends = sheet.numbers(position)
    if len(ends) > 1 and len(set(ends)) == 1 and ends[0] > 0 and not numbered:
        # The same value in every row is each interval's length.
        return [ends[0] * count for count in range(1, len(ends) + 1)]
    if not numbered and clock != "interval_ends" and are_lengths(ends):
        name = sheet.table.header[position] if sheet.table.header else str(position + 1)
        sheet.assume(findings.ReadAsLengths(name, by_header=False))
        return _add_up(sheet, position)
    if len(ends) > 1 and all(before > after for before, after in pairwise(ends)):
        sheet.reverse()
        ends = ends[::-1]
    _check_rising(sheet, position, ends, may_be_lengths=True)
    if numbered and len(ends) > 1 and ends[0] != (step := min(b - a for a, b in pairwise(ends))):
        # Weeks 14, 15 and 16 are three weeks of testing, not sixteen.
        sheet.assume(findings.PeriodsShifted(ends[0]))
        return [end - ends[0] + step for end in ends]
    return ends


def _check_rising(sheet: Sheet, position: int, ends: list[float], may_be_lengths: bool = False) -> None:
    for index, (before, after) in enumerate(pairwise(ends), start=1):
        if after <= before:
            raise Refusal(TableFault.NOT_RISING, sheet.place(index, position), may_be_lengths=may_be_lengths)


def _dated_counts(sheet: Sheet, roles: dict[str, int], position: int) -> tuple[Fields, int]:
    """Each date opens its period, which runs to the next date; under `Week ending` it is the last day."""
    options = sheet.options
    place = partial(sheet.place, position=position)
    [moments] = read_moments(sheet.texts(position), options.date_order, place, sheet.table.warnings)
    dates = [moment.replace(tzinfo=UTC) for moment in moments.tolist()]
    if dates[0] > dates[-1]:
        sheet.reverse()
        dates.reverse()
    _check_rising(sheet, position, [date.timestamp() for date in dates])
    steps = Counter(after - before for before, after in pairwise(dates))
    step = min(steps, key=lambda each: (-steps[each], each), default=ONE_DAY)
    edges: list[datetime] = [*dates, dates[-1] + step]
    if roles.get("interval_ends") == position:
        edges = [date + ONE_DAY for date in (dates[0] - step, *dates)]
    start = day_edge(options.start or edges[0], end=False)
    as_of = options.as_of and day_edge(options.as_of, end=True)
    last = as_of + timedelta(seconds=1) if as_of and as_of.year < 9999 else edges[-1]
    kept = [index for index in range(len(dates)) if start <= edges[index] and edges[index + 1] <= last]
    if not kept:
        raise Refusal(
            TableFault.NO_WHOLE_PERIOD, None, ["import.start", "import.as_of"], first=edges[0], last=edges[-1]
        )
    fields = _rows(_counts(sheet, roles), slice(kept[0], kept[-1] + 1))
    origin = edges[kept[0]]
    ends = [(edges[index + 1] - origin) / ONE_DAY for index in kept]
    return fields | {"interval_ends": ends, "start": origin}, len(dates) - len(kept)
