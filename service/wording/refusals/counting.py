"""Refusals of a release, of a list of releases, and of a file that leaves nothing to count."""

from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum

from service.counting.faults import CountingFault, FilterUnmatched
from service.releases.faults import ReleaseFault
from service.wording.phrases import date_of, no_row_has, some_of, with_counts

SHAPE = "Give a row for each release, such as `2.3,2026-01-15`, under the header `name,date`."


def _no_such_release(
    option: str, names: Sequence[str], coming: list[str], others: list[str], dated: bool
) -> str:
    offers = "".join(
        f" {title}: {', '.join(name[:60] for name in offered)}."
        for title, offered in (("Not released yet" if dated else "The newest", coming), ("Others", others))
        if offered
    )
    return (
        f"{no_row_has(option, names)}, and it does not look like the next one.{offers} "
        'Use one of these, or "next" for the next release.'
    )


def not_matched(finding: FilterUnmatched) -> str:
    return f"{no_row_has(finding.option, finding.values)}. Seen: {with_counts(finding.seen)}."


def _none_left(
    skipped: dict[str, int],
    unmatched: list[FilterUnmatched],
    span: tuple[float, float] | None,
    marks: tuple[Counter[str], Counter[str]] | None,
) -> str:
    reasons = ", ".join(f"{reason} {count:,}" for reason, count in skipped.items())
    parts = [f"No bug is left to count (skipped: {reasons})."]
    parts += map(not_matched, unmatched)
    if span:
        parts.append(f"The rows run from {date_of(span[0])} to {date_of(span[1])}: check start and as_of.")
    if marks:
        parts.append(
            f"Types seen: {with_counts(marks[0])}. Labels seen: {with_counts(marks[1])}. "
            "Set type to the types or labels that mark a bug, or to * for every row."
        )
    return " ".join(parts)


WORDS: dict[Enum, str | Callable[..., str]] = {
    CountingFault.NONE_LEFT: _none_left,
    CountingFault.IDLE_WITHOUT_DATES: "The table has no dates, so no day of it can be idle. Leave this out.",
    CountingFault.IDLE_BESIDE_EFFORT: "The table's effort already shows the breaks. Leave this out.",
    ReleaseFault.NO_SUCH_RELEASE: _no_such_release,
    ReleaseFault.WORKBOOK: "This is a workbook, which may have turned 2.10 into 2.1. "
    "Save it as CSV and check it.",
    ReleaseFault.EMPTY: f"This is empty. {SHAPE}",
    ReleaseFault.NO_TABLE: 'This has no [releases] table. Give one, with lines such as "2.3" = 2026-01-15.',
    ReleaseFault.SEVERAL_PROJECTS: lambda projects: (
        f"This lists several projects: {some_of(projects)}. Keep the rows of one."
    ),
    ReleaseFault.NO_DATES: f"No release has a date. {SHAPE}",
    ReleaseFault.BAD_NAME: "Give the release a name, of at most 255 characters.",
    ReleaseFault.TWO_DATES: "{name!r} is listed before with another date. Keep one.",
    ReleaseFault.UNKNOWN_COLUMNS: f"Cannot tell which column holds the names and which the dates. {SHAPE}",
}
