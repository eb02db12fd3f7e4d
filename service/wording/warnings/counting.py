"""Warnings about which rows were counted."""

from collections.abc import Iterable

from schemas.base import Notice
from service.counting import doubts, habits
from service.counting.faults import FilterUnmatched
from service.findings import Finding
from service.releases.versions import NEXT
from service.wording.phrases import date_of, no_row_has, some_of, with_counts
from service.wording.refusals.counting import not_matched
from service.wording.warnings.reading import about_reading

MOST_VERSIONS = 5
WINDOW = ["import.start", "import.as_of"]
SUCCESSORS: dict[habits.Successor, str] = {
    "unmarked": "with no type or label",
    "titled": "that only their titles call bugs",
    "one_type": "with another type",
    "any": "with other types or labels, or none",
    "labelled": "with other labels",
}


def about_export(findings: Iterable[Finding]) -> list[Notice]:
    return list(map(about_counting, findings))


def about_counting(finding: Finding) -> Notice:
    match finding:
        case doubts.UnknownRelease(option, names):
            return Notice.of("filter_unmatched", f"{no_row_has(option, names)}.", f"import.{option}")
        case FilterUnmatched(option):
            return Notice.of("filter_unmatched", not_matched(finding), f"import.{option}")
        case doubts.RefRead(ref, None):
            return Notice.of(
                "ref_not_a_release",
                f"{ref!r} names no release that is known, so the policy says what is judged.",
            )
        case doubts.RefRead(ref, release):
            return Notice.of("release_from_ref", f"{ref!r} names {release}, so that is judged.")
        case doubts.StaleDates(shipped):
            moved_on = f"work has moved on from {some_of(shipped)}, for which there is no date"
            sign = (
                moved_on if shipped else "bugs have gone on for far longer than you usually take to release"
            )
            return Notice.of(
                "stale_releases",
                f"Your release dates may be stale: {sign}. If you have released since the last date, "
                "add the newer ones or run with --git-tags.",
                "releases",
            )
        case doubts.StopsDead(last, days):
            return Notice.of(
                "stops_dead",
                f"New issues stop dead on {date_of(last)}, though the file goes on for {days:,} more days. "
                "Was the export cut at that day? If so, export again with no limit on dates. "
                "If the quiet is real, set as_of to the day of the export.",
                "import.as_of",
            )
        case doubts.CycleNotFound():
            return Notice.of(
                "release_not_found",
                "Nothing says which bugs belong to this release, or when its cycle began, so all are "
                "counted. Export affected versions, fix versions and milestones, or give your past releases.",
                "releases",
            )
        case doubts.NoType():
            return Notice.of("no_type", "Nothing in the file marks a type, so every row is taken for a bug.")
        case doubts.UntypedRows(rows):
            return Notice.of(
                "untyped_rows",
                f"Rows that nothing marks as a bug or as anything else were not counted: {rows:,}. "
                "Mark any that are bugs, or name their label in type.",
                "import.type",
            )
        case doubts.UnknownTypes(types):
            return Notice.of(
                "unknown_types",
                f"These types were not counted as bugs: {with_counts(types)}. "
                "If any is a kind of bug, set type to every type that should count.",
                "import.type",
            )
        case doubts.NoBugsCounted(bugs, ungraded):
            return Notice.of(
                "no_bugs_counted",
                f"None of the file's {bugs:,} bugs passes the filters and lies between start and as_of. "
                "Check that this is what you meant."
                + (f" {ungraded:,} of them have no severity." if ungraded else ""),
                *WINDOW,
            )
        case doubts.StatusUnknown(statuses):
            return Notice.of(
                "status_unknown",
                "These statuses are unfamiliar, so their issues may be open despite a resolution or a "
                f"closing date: {with_counts(statuses)}. "
                "Set closed_status to your statuses that mean closed.",
                "import.closed_status",
            )
        case doubts.StatusAssumed(statuses):
            return Notice.of(
                "status_assumed",
                "These statuses were taken to mean closed, since finished issues seem to end in them: "
                f"{with_counts(statuses)}. "
                "To settle it, set closed_status to your statuses that mean closed.",
                "import.closed_status",
            )
        case doubts.UnusableClosings(rows, first, text):
            fault = "was closed before it was created" if text is None else f"has {text!r}"
            return Notice.of(
                "closing_date_unreadable",
                f"Bugs whose closing date cannot be used: {rows:,}. The first, {first}, {fault}. "
                "Write closing dates as the created dates are written.",
            )
        case doubts.QuietTail(days, end):
            return Notice.of(
                "quiet_tail",
                f"No issue of any kind was created in the {days:,} days before {end:%Y-%m-%d}, which count "
                "as testing without a failure. Check that this date is right and that testing went on.",
            )
        case doubts.ManyVersions(versions, newest_first):
            newest = ", ".join(f"{name[:60]} ({count:,})" for name, count in newest_first[:MOST_VERSIONS])
            return Notice.of(
                "many_versions",
                f"The bugs span {versions:,} versions, so the answer is about the whole tracker. To judge "
                f'one release, set version to its name or to "{NEXT}". The newest, with their bugs: '
                f"{newest}.",
                "import.version",
            )
        case habits.HabitChanged(since, others, kind, kinds, bugs, marks):
            what = SUCCESSORS[kind] + (f": {with_counts(kinds, 5)}" if kinds else "")
            return Notice.of(
                "habit_changed",
                "The team may have changed how it marks bugs, which would look like the bugs running out. "
                f"Since {date_of(since)}, {others:,} issues came {what}, and {bugs:,} marked as bugs. "
                "To settle it, set type to every type or label that marks a bug, or to * for every row. "
                f"Counted so far: {with_counts(marks, 5)}.",
                "import.type",
            )
        case habits.VersionsDropped(bugs, share, share_before):
            return Notice.of(
                "habit_changed",
                f"{bugs:,} bugs of this cycle do not say where they were found, so the forecast leaves them "
                f"out. {share:.0%} of its bugs do, against {share_before:.0%} before. "
                "Give them their version, or leave version and milestone out to judge the whole tracker.",
                "import.version",
            )
    return about_reading(finding)
