"""Warnings about how a file was read."""

from schemas.base import Notice
from service.findings import Finding
from service.ingest import findings
from service.ingest.trackers import ROW_CAPS
from service.wording.phrases import date_of, with_counts

ROLES = {"status": ("the status", "Status"), "closed": ("the closing date", "Closed")}
CHECK_FOR_MORE = "Check that the tracker holds no more."


def about_reading(finding: Finding) -> Notice:
    match finding:
        case findings.RowCap(rows):
            cap = ROW_CAPS.get(rows, "the size of one page")
            return Notice.of("row_cap", f"The file has exactly {rows:,} rows, {cap}. {CHECK_FOR_MORE}")
        case findings.SizeCap():
            return Notice.of(
                "row_cap", f"The file is about 15 MB, where GitLab cuts an export. {CHECK_FOR_MORE}"
            )
        case findings.OpenOnly(statuses):
            message = (
                "No issue in the file is marked as closed, so those already fixed are probably missing. "
                "Export closed issues too."
            )
            if not statuses:
                return Notice.of("open_only", message)
            message += f" If one of these means closed, set closed_status to it: {with_counts(statuses, 5)}."
            return Notice.of("open_only", message, "import.closed_status")
        case findings.TrackerWarned(causes):
            said = " ".join(" ".join(causes).split())
            return Notice.of("tracker_warning", f"The list may be incomplete: {said}")
        case findings.BugsWithheld(bugs, error):
            return Notice.of(
                "tracker_warning",
                f"The tracker withheld {bugs:,} of the bugs ({error}), so they are not among the rows. "
                "Export as a user who may see them all.",
            )
        case findings.EncodingAssumed(encoding, example):
            return Notice.of(
                "encoding_assumed",
                f"The file is not UTF-8 and was read as {encoding}. "
                f"If {example[:60]!r} is garbled, set encoding.",
                "import.encoding",
            )
        case findings.SheetsLeftOut(visible, hidden):
            names = [*visible, *(f"{name} (hidden)" for name in hidden)]
            return Notice.of(
                "sheets_left_out",
                f"These sheets were not read: {', '.join(names)}. If one lists more bugs, give it the header "
                "of the others, or set sheet to read it alone.",
                "import.sheet",
            )
        case findings.SheetsJoined(names):
            return Notice.of(
                "sheets_joined",
                f"These sheets have the same kind of header and were read as one list: {', '.join(names)}. "
                "To read only one, set sheet.",
                "import.sheet",
            )
        case findings.FooterIgnored(row, text):
            return Notice.of(
                "footer_ignored",
                f"Text from {row} on was taken for a footer: {text[:60]!r}. "
                "If it is part of an issue, export the file again.",
            )
        case findings.RowsIgnored(counts, examples):
            kinds = "; ".join(
                f"{count:,} as {kind} ("
                + ", ".join(f"{row} {text[:30]!r}" for row, text in examples[kind])
                + (" and more)" if count > len(examples[kind]) else ")")
                for kind, count in counts.items()
            )
            return Notice.of(
                "rows_ignored",
                f"Rows that hold no bug were passed over: {kinds}. "
                "If one is a bug, give it a title and a date.",
            )
        case findings.CreationAssumed(column):
            return Notice.of(
                "column_assumed",
                f"No header is known to mean the created date, so {column[:60]!r} was taken for it, as its "
                "dates fit. Set created_column to confirm or correct this.",
                "import.created_column",
            )
        case findings.ColumnAssumed(role, column):
            meaning, header = ROLES[role]
            return Notice.of(
                "column_assumed",
                f"The column {column[:60]!r} was taken for {meaning}, from what it holds. "
                f"If that is wrong, remove it, or call the right column {header}.",
            )
        case findings.ZoneAssumed(name, readings):
            first, *others = (f"{region} (UTC{hours:+g})" for region, hours in readings)
            return Notice.of(
                "zone_assumed",
                f"The time zone {name.upper()} was read as {first}, but may be {' or '.join(others)}. "
                "If that is wrong, the times are some hours off: export them in UTC or with an offset.",
            )
        case findings.StrayDates(strays):
            moves = "; ".join(
                f"{row} is dated {date_of(given)}, and is taken as {date_of(used)}"
                for row, given, used in strays
            )
            return Notice.of("stray_date", f"A date looks mistyped: {moves}. Correct it in the file.")
    message, *settings = _about_values(finding)
    return Notice.of("values_assumed", message, *settings)


def _about_values(finding: Finding) -> tuple[str, ...]:
    """The message about a table of numbers, then any settings that it names."""
    match finding:
        case findings.ReadAsGaps(unit, length):
            return (
                f"The file was read as CASRE's {unit} between failures. If it counts failures in intervals "
                f"of length {length}, set values to counts.",
                "import.values",
            )
        case findings.ReadAsTimes(may_be_totals):
            message = "No header says what the numbers are. They rise, so they were read as failure times."
            advice = " If they are running totals, set values to cumulative_counts."
            return (message + advice, "import.values") if may_be_totals else (message,)
        case findings.ReadAsLengths(column, by_header):
            why = "" if by_header else " does not rise, so it"
            return (f"The column {column[:40]}{why} was read as the length of each interval.",)
        case findings.UnitChosen(column):
            return (
                f"The table gives time in more than one unit. That of {column[:40]} is used, "
                "so give the mission time and the costs in it.",
            )
        case findings.BlankRowsSkipped():
            return (
                "Blank rows between the counts were passed over. Write 0 for an interval without failures.",
            )
        case findings.PeriodsUnnumbered():
            return ("The periods are not numbered, so they were taken as equal and in time order.",)
        case findings.PeriodsShifted(start):
            return (
                f"The periods start at {start:g}, so time is measured from the beginning of that period.",
            )
    raise TypeError(finding)
