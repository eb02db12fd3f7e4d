"""What the reader assumed, left out or doubts. wording/warnings/reading.py has the sentences."""

from collections import Counter

from service.findings import Finding, MayBeIncomplete


class RowCap(MayBeIncomplete):
    rows: int


class SizeCap(MayBeIncomplete):
    """The file is about as large as GitLab lets an export be."""


class OpenOnly(MayBeIncomplete):
    unfamiliar_statuses: Counter[str]


class TrackerWarned(MayBeIncomplete):
    causes: list[str]


class BugsWithheld(MayBeIncomplete):
    bugs: int
    first_error: str


class EncodingAssumed(Finding):
    encoding: str
    example: str


class SheetsLeftOut(Finding):
    visible: list[str]
    hidden: list[str]


class SheetsJoined(Finding):
    names: list[str]


class FooterIgnored(Finding):
    row: str
    text: str


class RowsIgnored(Finding):
    """For each kind of row: how many there are, and the name and text of the first few."""

    counts: Counter[str]
    examples: dict[str, list[tuple[str, str]]]


class CreationAssumed(Finding):
    column: str


class ColumnAssumed(Finding):
    role: str
    column: str


class ZoneAssumed(Finding):
    name: str
    # Regions and their hours east of UTC. The first was used.
    readings: list[tuple[str, float]]


class StrayDates(Finding):
    # Each row's name, the moment that it has, and the one used instead.
    rows: list[tuple[str, float, float]]


class ReadAsGaps(Finding):
    """A CASRE file could also hold counts for intervals of this `length`."""

    unit: str
    length: str


class ReadAsTimes(Finding):
    may_be_totals: bool


class ReadAsLengths(Finding):
    column: str
    by_header: bool


class UnitChosen(Finding):
    column: str


class BlankRowsSkipped(Finding):
    """Between the rows of counts."""


class PeriodsUnnumbered(Finding):
    """They are taken as equal and in time order."""


class PeriodsShifted(Finding):
    first: float
