"""Refusals of a table of numbers."""

from collections.abc import Callable
from enum import Enum

from schemas.base import did_you_mean
from service.ingest.faults import TableFault as Fault

SET_VALUES = "Set values to failure_times, gaps, counts or cumulative_counts."


WORDS: dict[Enum, str | Callable[..., str]] = {
    Fault.FINISHED_DATA: "The file is finished data, which is used as it is. Leave this out.",
    Fault.SECOND_TABLE: "A second table starts above this row. Send one at a time.",
    Fault.NO_ROWS: "The file has a header but no rows. Add the failures below it.",
    Fault.COVARIATE_TWICE: "{columns} columns are called {name:.40}. Rename all but one.",
    Fault.NOT_WHOLE: "A count is a whole number, not {number:g}.",
    Fault.HOLDS_COUNTS: "The table counts failures in intervals. Leave values out.",
    Fault.MAY_BE_GAPS: f"The times do not rise, so they may be gaps. {SET_VALUES}",
    Fault.MAY_BE_TOTAL: f"The column {{name:.40}} never falls, so it may be a running total or number the "
    f"failures. {SET_VALUES}",
    Fault.UNNAMED_COLUMNS: "{columns} columns could hold the {role}. Add a header such as FT, IF, or T and "
    "FC; or, if commas are decimal marks here, set decimal_mark to comma.",
    Fault.UNKNOWN_VALUES: f"No header says what the numbers are. {SET_VALUES} Or add a header: FT, IF, FC "
    "or CFC.",
    Fault.NOTHING_TO_FILTER: "The file is a table of numbers, with no issues to filter. Leave this out.",
    Fault.ENDS_AT_ZERO: "An interval cannot end at 0. Give the time at which each one ends.",
    Fault.NO_DATES: "The file is a table of numbers with no dates. Leave this out.",
    Fault.TIMES_AND_COUNTS: "The table mixes failure times with counts. Keep one kind.",
    Fault.BAD_INDICATOR: "Give 1 for a failure. Only the last row may have 0, for a quiet tail.",
    Fault.SEVERAL_ENDS: "The rows give different ends. Give one.",
    Fault.TOTAL_DISAGREES: "This is {given:.15g}, but the column {name:.40} adds up to {added:.15g} here. "
    "Correct one, or set values to the one to use.",
    Fault.TOTAL_FALLS: "A running total cannot fall. Correct it, or put the rows in time order.",
    Fault.ZERO_LENGTH: "An interval cannot have length 0. Correct it, or add its failures to the next row.",
    Fault.NO_WHOLE_PERIOD: "No whole period lies between start and as_of. The table runs from "
    "{first:%Y-%m-%d} to {last:%Y-%m-%d}.",
    Fault.AMBIGUOUS_MARK: "Nothing in the column settles how to read {text!r}. Set decimal_mark to point "
    "({point:.15g}) or comma ({comma:.15g}).",
    Fault.OUT_OF_RANGE: "Give a number from {least:g} to {most:g}, not {text:.40}.",
    Fault.CASRE_SHORT_ROW: "Every row of this CASRE file needs its number and {values} more values. "
    "Complete the row, or remove it if it is no data.",
    Fault.CASRE_HOLDS_COUNTS: "This CASRE file counts failures in intervals. Leave this out.",
    Fault.CASRE_OUT_OF_ORDER: "The interval does not follow the one before. Number them in order, with one "
    "length for each and a row of 0 failures for a quiet one.",
    Fault.COVARIATES_NEED_COUNTS: "Covariates need a table with a row and a count for each interval. Leave "
    "this out.",
    Fault.MIXED_MARKS: "{text!r} has a different decimal mark from the rest. Use one, or correct "
    "decimal_mark.",
    Fault.NO_SUCH_COVARIATE: lambda name, known: (
        f"No column is called {name[:40]}. "
        + (did_you_mean(name, known) if known else "Give the table a header.")
    ),
    Fault.RIVAL_COLUMNS: lambda names, role: (
        f"The columns {' and '.join(name[:40] for name in names)} could each hold the {role}. Keep only one."
    ),
    Fault.NOT_RISING: lambda may_be_lengths: (
        "This is not later than the row before. Give one row for each interval, in order."
        + (" If these are their lengths, call the column Interval length." if may_be_lengths else "")
    ),
    Fault.NOT_A_NUMBER: lambda text: (
        f"{text!r} is not a number. Correct it, or remove the row if it is no data."
        if text
        else "The number is missing. Fill it in, with 0 if that is what is meant."
    ),
}
