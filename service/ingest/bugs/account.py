"""What the reply says about the rows: the names seen, those left out, and doubts about either."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

import numpy as np

from schemas.base import Notice
from schemas.importing import MOST_NAMES, ImportOptions, LeftOut, NameCount, Seen
from service.ingest.bugs import versions, words
from service.ingest.bugs.bug_list import BugList
from service.ingest.bugs.filters import Filters, describe
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import listed
from service.ingest.bugs.selection import Selection
from service.ingest.bugs.severity import is_serious, severities
from service.ingest.bugs.states import States


def seen(issues: Issues, filters: Filters, selection: Selection) -> Seen:
    real = selection.real
    named = versions.found_in(issues) + issues["fix_version"]
    return Seen(
        versions=_rows(versions.newest_first(named, issues.created, real)[:MOST_NAMES]),
        severities=_commonest(filters.severities.counts(real)),
        labels=_commonest(issues["label"].counts(real)),
        components=_commonest(filters.components.counts(real)),
    )


def left_out(issues: Issues, selection: Selection) -> LeftOut:
    rows = selection.reasons["not_a_bug"] | (selection.reasons["filtered"] & ~selection.passes["type"])
    types, labels = selection.kinds.types, issues["label"]
    return LeftOut(
        types=_commonest(types.counts(rows)),
        labels=_commonest(labels.counts(rows & ~types.filled)),
        unmarked=int((rows & ~types.filled & ~labels.filled).sum()),
    )


def _commonest(counts: Counter[str]) -> list[NameCount]:
    return _rows(counts.most_common(MOST_NAMES))


def _rows(counts: Iterable[tuple[str, int]]) -> list[NameCount]:
    return [NameCount(name=name, count=count) for name, count in counts]


def about_types(issues: Issues, selection: Selection, options: ImportOptions) -> Iterator[Notice]:
    kinds, labels = selection.kinds, issues["label"]
    if not (
        kinds.marked or options.type or options.label or issues.tracker.startswith(("bugzilla", "sentry"))
    ):
        yield Notice(
            code="no_type", message="Nothing in the file marks a type, so every row is taken for a bug."
        )
    doubtful = selection.reasons["not_a_bug"] & selection.inside & ~kinds.other_work
    # Nobody has sorted the issue yet, or it has only the label that the user asked for, or one like `crash`.
    suspect = labels.where(lambda name: words.word(name) in words.BUG_TYPES) & (not options.type)
    suspect |= ~labels.filled | (selection.passes["label"] & bool(options.label))
    if kinds.marked and (unmarked := int((doubtful & ~kinds.types.filled & suspect).sum())):
        yield Notice(
            code="untyped_rows",
            message=f"Rows that nothing marks as a bug or as anything else were not counted: {unmarked:,}. "
            "Mark any that are bugs, or name their label in type.",
        )
    if not options.type and (unknown := kinds.types.counts(doubtful)):
        yield Notice(
            code="unknown_types",
            message=f"These types were not counted as bugs: {listed(unknown)}. "
            "If any is a kind of bug, set type to every type that should count.",
        )


def about_filters(selection: Selection, bugs: BugList, options: ImportOptions) -> Iterator[Notice]:
    for message in describe(selection.unmatched):
        yield Notice(code="filter_unmatched", message=message)
    if not selection.counted.any():
        ungraded = int((bugs.severity == "").sum()) if options.severity else 0
        yield Notice(
            code="no_bugs_counted",
            message=f"None of the file's {int(selection.real.sum()):,} bugs passes the filters and lies "
            "between start and as_of. Check that this is what you meant."
            + (f" {ungraded:,} of them have no severity." if ungraded else ""),
        )


def about_closings(
    issues: Issues, selection: Selection, states: States, bugs: BugList, options: ImportOptions
) -> Iterator[Notice]:
    undated = selection.counted & ~states.open & np.isnan(states.closed_at)
    garbled = issues.closing_text.where(lambda text: any(map(str.isdigit, text)))
    if len(rows := np.flatnonzero(undated & (garbled | ~np.isnan(issues.closing)))):
        text = issues.closing_text.cells[issues.closing_text.codes[rows[0]]]
        fault = f"has {text[0]!r}" if text else "was closed before it was created"
        yield Notice(
            code="closing_date_unreadable",
            message=f"Bugs whose closing date cannot be used: {len(rows):,}. Row {issues.numbers[rows[0]]} "
            f"{fault}. Write closing dates as the created dates are written.",
        )
    later = selection.counted & (states.closed_at > bugs.as_of)
    if options.as_of or not later.any():
        return
    count, last, end = int(later.sum()), _day(states.closed_at[later].max()), _day(bugs.as_of)
    # A minor bug closed within hours of the end is in nearly every export, and changes nothing.
    if last != end or (severities(issues).where(is_serious) & later).any():
        which = (
            "1 bug was closed later, so it counts"
            if count == 1
            else f"{count:,} bugs were closed later, so they count"
        )
        yield Notice(
            code="closed_later",
            message=f"The data ends with its newest row, on {end}. {which} as open. "
            f"Set as_of to the day of the export, {last} or later.",
        )


def why_none(issues: Issues, selection: Selection) -> str:
    skipped = selection.skipped()
    reasons = ", ".join(f"{reason} {count:,}" for reason, count in skipped.items())
    parts = [f"No bug is left to count (skipped: {reasons}).", *describe(selection.unmatched)]
    if "outside_window" in skipped or not selection.inside.any():
        first, last = _day(issues.created.min()), _day(issues.created.max())
        parts.append(f"The rows run from {first} to {last}: check start and as_of.")
    if "not_a_bug" in skipped:
        parts.append(
            f"Types seen: {listed((issues['type'] + issues['category']).counts())}. "
            f"Labels seen: {listed(issues['label'].counts())}. "
            "Set type to the types or labels that mark a bug, or to * for every row."
        )
    return " ".join(parts)


def _day(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d}"
