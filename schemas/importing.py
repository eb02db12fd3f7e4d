"""POST /import: which rows of a file to count, and what came of each."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time
from typing import Annotated, Any, Literal, Self, get_origin

from pydantic import (
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    StringConstraints,
    field_serializer,
    field_validator,
    model_validator,
)

from schemas.base import Notice, Period, Reply, Request, read_moment, refuse
from schemas.data import Data
from schemas.limits import MAX_IDLE_PERIODS

MOST_NAMES = 100
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Values = Literal["failure_times", "gaps", "counts", "cumulative_counts"]
SkipReason = Literal[
    "pull_request", "repeated", "not_a_bug", "filtered", "outside_window", "duplicate", "invalid"
]
Format = Literal[
    "github_json",
    "gitlab_json",
    "gitlab_csv",
    "jira_json",
    "jira_csv",
    "azure_devops_csv",
    "bugzilla_json",
    "bugzilla_csv",
    "redmine_csv",
    "dated_table",
    "failure_table",
    "jira_xml",
    "jira_html",
    "bugzilla_xml",
    "youtrack_json",
    "sentry_json",
]


def _one_or_many(value: Any) -> Any:
    values = [value] if isinstance(value, str | int | float) else value
    if isinstance(values, list) and any(isinstance(each, int | float) for each in values):
        raise refuse("", 'Put the value in quotes, such as "2.10": as a number it would be read as 2.1.')
    return values


def _days(value: Any) -> Any:
    """TOML gives a day that is not in quotes as a date."""
    values = [value] if isinstance(value, str | date) else value
    if not isinstance(values, list):
        return values
    return [each.isoformat() if isinstance(each, date) else each for each in values]


Periods = Annotated[list[Period], Field(max_length=MAX_IDLE_PERIODS), BeforeValidator(_days)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=255)]
Names = Annotated[list[Text], Field(max_length=50), BeforeValidator(_one_or_many)]


def day_edge(given: date, end: bool) -> datetime:
    """The first or last moment of a bare date, in UTC. A moment stays as it is."""
    if isinstance(given, datetime):
        return given
    return datetime.combine(given, time.max if end else time.min, UTC)


class ImportOptions(Request):
    """A row must match one value of every filter that is given. Letter case does not matter."""

    type: Names = Field(
        [], description="Issue types or labels that mark a bug, in place of the usual ones. `*` is every row."
    )
    label: Names = Field([], description="Count only bugs with one of these labels.")
    severity: Names = Field([], description="Count only bugs with one of these severities or priorities.")
    component: Names = Field([], description="Count only bugs in one of these components, modules or areas.")
    version: Names = Field(
        [], description="The release to judge, such as 3.0; or `next`, for every one in flight."
    )
    milestone: Names = Field([], description="The same, for a release that is a milestone or a sprint.")
    ref: Annotated[Text | None, BeforeValidator(lambda ref: None if ref == "" else ref)] = Field(
        None,
        description="The git tag or branch being built, such as v3.0.1 or refs/heads/release/3.0. "
        "If it names a release, that one is judged in place of `version` and `milestone`.",
    )
    start: datetime | date | None = Field(
        None, description="When testing began; earlier bugs are skipped. Default: the first bug counted."
    )
    as_of: datetime | date | None = Field(
        None,
        description="End of the data; a date includes that whole day, in the file's time zone. "
        "Default: the time of the pull, or else the newest creation or closing.",
    )
    idle: Periods = Field(
        [], description="Days with no testing, past or planned, each as `2025-12-22/2026-01-02`."
    )
    date_order: DateOrder | None = Field(
        None, description="How to read a date such as 03/04/26, where the file does not settle it."
    )
    decimal_mark: DecimalMark | None = Field(
        None, description="How to read a number such as 1,234, where the file does not settle it."
    )
    encoding: Text | None = Field(None, description="The code page of a file not in Unicode, such as cp1251.")
    created_column: Text | None = Field(
        None, description="The header of the column that says when each bug was found."
    )
    closed_status: Names = Field(
        [], description="Your own statuses that mean closed. Any other unfamiliar status is then open."
    )
    values: Values | None = Field(
        None, description="What a table of numbers holds, where no header settles it."
    )
    covariates: Names = Field(
        [], description="Further columns of a table of counts to read as covariates, by their headers."
    )
    sheet: Text | None = Field(None, description="The name of the sheet to read, in a workbook with several.")

    @field_validator("start", "as_of", mode="wrap")
    @classmethod
    def _day_or_moment(cls, value: Any, _: Any) -> date | None:
        """A bare date stays one, since only the file can say in which time zone it lies."""
        if isinstance(value, str):
            # In a query string, the plus of an offset arrives as a space.
            value = re.sub(r"(T[\d:.]+) (\d\d:?\d\d)$", r"\1+\2", value.strip())
            with suppress(ValueError):
                value = date.fromisoformat(value)
        if value is None or (isinstance(value, date) and not isinstance(value, datetime)):
            return value
        return read_moment(value)

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        if self.start and self.as_of and day_edge(self.as_of, end=True) <= day_edge(self.start, end=False):
            raise refuse("as_of", "This is not after start. Give a later as_of or an earlier start.")
        return self


# These are repeated, as query parameters and as flags, to give several values.
LIST_OPTIONS = {
    name for name, field in ImportOptions.model_fields.items() if get_origin(field.annotation) is list
}


class NameCount(Reply):
    name: str
    count: int


class Seen(Reply):
    """The names that the file's bugs carry, whatever the filters, up to 100 of each kind."""

    versions: list[NameCount] = Field([], description="Found in or fixed in; the newest first.")
    severities: list[NameCount] = Field([], description="The commonest first, as are labels and components.")
    labels: list[NameCount] = []
    components: list[NameCount] = []


class LeftOut(Reply):
    """The rows that were not taken for bugs, up to 100 names of each kind, the commonest first."""

    types: list[NameCount] = []
    labels: list[NameCount] = Field([], description="Of the rows that have no type.")
    unmarked: int = Field(0, description="Rows with neither a type nor a label.")


class ReleaseJudged(Reply):
    """The release that `version` or `milestone` names. The counted bugs are those found in it."""

    name: str | None = Field(description="Null for a next release that no issue names yet.")
    taken_as_next: bool = Field(description="Whether `next` was asked for, so that the name is inferred.")
    also_in_test: list[str] = Field(
        description="With `next`: the other releases in flight. The gate judges each."
    )
    previous: str | None = Field(description="The dated release that it follows.")
    cycle_start: datetime | None = Field(description="That release's date, or else an estimate.")
    versions_recorded: bool = Field(
        description="False if bugs do not say where they were found, so that all of the cycle's are counted."
    )
    fixed: int = Field(description="The closed bugs that have it as their fix version or milestone.")


class ImportSummary(Reply):
    """An account of every row of a file."""

    format: Format = Field(description="What the file was recognised as. A workbook counts as its CSV.")
    rows: int = Field(description="Always `counted` plus all of `skipped`.")
    counted: int = Field(description="Bugs counted; for a table of numbers, rows used.")
    skipped: dict[SkipReason, int] = Field(description="Rows left out, under the first reason that applies.")
    release: ReleaseJudged | None = Field(None, description="Null where the whole tracker is judged.")
    seen: Seen = Seen()
    left_out: LeftOut = LeftOut()
    releases: dict[str, datetime] = Field(
        {}, description="The release dates that the file carries, as `shipwhen pull` writes them."
    )


class ImportReply(ImportSummary):
    data: Data = Field(description="Ready to post to the other routes.")
    states: list[Literal["open", "closed", "unknown"] | datetime] | None = Field(
        None,
        description="For each of `data.timestamps`, when the bug was closed, or else its state at `as_of`: "
        "`closed` is closed with no date. Null if the file cannot tell.",
    )
    warnings: list[Notice]

    # With no return annotation, the OpenAPI schema of the field stays that of Data.
    @field_serializer("data", mode="wrap")
    def _omit_unused(self, data: Data, handler: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        return {name: value for name, value in handler(data).items() if value is not None}
