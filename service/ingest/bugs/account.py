"""What the reply says about the rows: the names seen, those left out, and doubts about either."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

import numpy as np

from schemas.base import Notice
from schemas.importing import MOST_NAMES, ImportOptions, LeftOut, NameCount, ReleaseJudged, Seen
from service.errors import InputError
from service.ingest.bugs import versions, words
from service.ingest.bugs.bug_list import BugList
from service.ingest.bugs.filters import FILTERS, NARROWING, Filters, describe
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import listed
from service.ingest.bugs.release import Release
from service.ingest.bugs.selection import Selection
from service.ingest.bugs.severity import is_serious
from service.ingest.bugs.states import States
from service.ingest.release_names import parse

_WINDOW = ["import.start", "import.as_of"]


def seen(issues: Issues, filters: Filters, selection: Selection) -> Seen:
    real = selection.real
    named = (
        versions.found_in(issues)
        + issues["fix_version"]
        + issues["milestone"].keeping(lambda name: parse(name).dotted)
    )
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


def release(selection: Selection) -> ReleaseJudged | None:
    release = selection.release
    if not release.names:
        return None
    begun, guess = release.cycle_start, release.guess
    return ReleaseJudged(
        name=None if release.names == [versions.NEXT] and guess else " and ".join(release.names),
        taken_as_next=guess is not None,
        also_in_test=guess.rivals[:MOST_NAMES] if guess else [],
        previous=release.previous,
        cycle_start=datetime.fromtimestamp(begun, UTC) if np.isfinite(begun) else None,
        versions_recorded=release.recorded,
        fixed=int((release.fixed & selection.passing(*NARROWING)).sum()),
    )


def about_release(release: Release, options: ImportOptions) -> Iterator[Notice]:
    if release.unknown_names:
        option = "version" if release.unknown_names[0] in options.version else "milestone"
        message = f"No row has the {option} {' or '.join(map(repr, release.unknown_names))}."
        yield Notice(code="filter_unmatched", message=message, settings=[f"import.{option}"])
    if release.names and not release.recorded and not np.isfinite(release.cycle_start):
        yield Notice(
            code="release_not_found",
            message="Nothing says which bugs belong to this release, or when its cycle began, so all are "
            "counted. Export affected versions, fix versions and milestones, or give your past releases.",
            settings=["releases"],
        )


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
            settings=["import.type"],
        )
    if not options.type and (unknown := kinds.types.counts(doubtful)):
        yield Notice(
            code="unknown_types",
            message=f"These types were not counted as bugs: {listed(unknown)}. "
            "If any is a kind of bug, set type to every type that should count.",
            settings=["import.type"],
        )


def about_filters(selection: Selection, bugs: BugList, options: ImportOptions) -> Iterator[Notice]:
    for option in FILTERS:
        for message in describe(tuple(each for each in selection.unmatched if each.option == option)):
            yield Notice(code="filter_unmatched", message=message, settings=[f"import.{option}"])
    if not selection.counted.any() and selection.passing("release").any():
        ungraded = int((bugs.severity == "").sum()) if options.severity else 0
        yield Notice(
            code="no_bugs_counted",
            message=f"None of the file's {int(selection.real.sum()):,} bugs passes the filters and lies "
            "between start and as_of. Check that this is what you meant."
            + (f" {ungraded:,} of them have no severity." if ungraded else ""),
            settings=_WINDOW,
        )


def about_statuses(
    issues: Issues, filters: Filters, selection: Selection, states: States
) -> Iterator[Notice]:
    rows = selection.real | (selection.distinct & filters.severities.where(is_serious))
    if disputed := issues["status"].counts(rows & states.disputed):
        yield Notice(
            code="status_unknown",
            message=f"These statuses are unfamiliar, so their issues may be open despite a resolution or a "
            f"closing date: {listed(disputed)}. Set closed_status to your statuses that mean closed.",
            settings=["import.closed_status"],
        )
    if assumed := issues["status"].counts(selection.distinct & states.assumed):
        yield Notice(
            code="status_assumed",
            message=f"These statuses were taken to mean closed, since finished issues seem to end in them: "
            f"{listed(assumed)}. To settle it, set closed_status to your statuses that mean closed.",
            settings=["import.closed_status"],
        )


def unusable_closings(issues: Issues, selection: Selection, states: States) -> Notice | None:
    undated = selection.counted & ~states.open & ~states.disputed & np.isnan(states.closed_at)
    garbled = issues.closing_text.where(lambda text: any(map(str.isdigit, text)))
    if len(rows := np.flatnonzero(undated & (garbled | ~np.isnan(issues.closing)))):
        text = issues.closing_text.cells[issues.closing_text.codes[rows[0]]]
        fault = f"has {text[0]!r}" if text else "was closed before it was created"
        return Notice(
            code="closing_date_unreadable",
            message=f"Bugs whose closing date cannot be used: {len(rows):,}. The first, "
            f"{issues.row_name(rows[0])}, {fault}. Write closing dates as the created dates are written.",
        )
    return None


def none_left(issues: Issues, selection: Selection) -> InputError:
    skipped = selection.skipped()
    reasons = ", ".join(f"{reason} {count:,}" for reason, count in skipped.items())
    parts = [f"No bug is left to count (skipped: {reasons}).", *describe(selection.unmatched)]
    settings = list(dict.fromkeys(f"import.{each.option}" for each in selection.unmatched))
    if "outside_window" in skipped or not selection.inside.any():
        first, last = _day(issues.created.min()), _day(issues.created.max())
        parts.append(f"The rows run from {first} to {last}: check start and as_of.")
        settings += _WINDOW
    if "not_a_bug" in skipped:
        parts.append(
            f"Types seen: {listed((issues['type'] + issues['category']).counts())}. "
            f"Labels seen: {listed(issues['label'].counts())}. "
            "Set type to the types or labels that mark a bug, or to * for every row."
        )
        settings += [] if "import.type" in settings else ["import.type"]
    return InputError(" ".join(parts), settings=settings)


def _day(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d}"
