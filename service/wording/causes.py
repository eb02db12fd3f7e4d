"""Each cause of a check in words: what is wrong, and what to do about it."""

from typing import NamedTuple

from service.counting.doubts import StopsDead
from service.counting.habits import HabitChanged, VersionsDropped
from service.decide.checks.check import Check
from service.decide.checks.export import (
    Shortened,
    Superseded,
    TooManyInFlight,
    TooOld,
    Undated,
)
from service.decide.checks.forecast import LacksEvidence
from service.decide.checks.new_bugs import NoUsual
from service.decide.checks.open_bugs import ClosingTooSlow, NoClosingForecast, StatesUnknown
from service.decide.checks.rules import NameNotFound, NoBugList
from service.estimate.calendar import Calendar
from service.estimate.usual import FEWEST_RELEASES
from service.findings import Finding
from service.releases.next_release import MOST_IN_FLIGHT
from service.wording.clearing import OBSTACLES
from service.wording.evidence import too_little
from service.wording.phrases import date_of, one_of, percent, with_counts


class Words(NamedTuple):
    # A clause, and a sentence.
    problem: str
    advice: str


MOST_SEEN = 6
OR_REMOVE = "or remove the rule from the policy."
EXPORT_STATES = "Export each bug's status and closing date too"
PLAIN: dict[type[Finding], tuple[str, str]] = {
    NoBugList: ("the file has only times or counts", f"Give the gate a tracker's export, {OR_REMOVE}"),
    Undated: ("the table has no dates, so its age is not known", "Remove max_export_age from the policy."),
    Shortened: (
        "the export looks shortened, and missing bugs look like reliable software",
        "Export every issue, open and closed. If this is all of them, remove require_complete_export.",
    ),
    TooManyInFlight: (
        f"more than {MOST_IN_FLIGHT} releases seem to be in flight, and only that many were judged",
        "Set version to the one in test, or give the dates of those that have shipped.",
    ),
    HabitChanged: (
        "the team seems to have changed how it marks bugs, which would look like the bugs running out",
        "Set type to every type or label that marks a bug.",
    ),
    VersionsDropped: (
        "many of this cycle's bugs name no version, which would look like the release having few",
        "Give those bugs the version that they were found in.",
    ),
}
MORE_EVIDENCE = {
    "batch": "Use the dates on which the bugs were found, or set start to a day after the batch.",
    "below_usual": "Test it, and file its bugs under its version. To ship a small release anyway, "
    "judge it by rules on open bugs alone.",
    "no_fit": "Leave the model out, or name another.",
}


def in_words(check: Check, calendar: Calendar) -> Words:
    match check.cause:
        case TooOld(end):
            age, limit = (calendar.span(days or 0) for days in (check.actual, check.threshold))
            problem = f"the export is too old: its data ends on {end.date()}, {age} ago (limit {limit})"
            return Words(problem, "Export again. If nothing has been filed since, set as_of to today.")
        case Superseded(name, in_test, dated):
            advice = 'Set version to the one in test, or to "next", which needs no change at each release.'
            if not dated:
                return Words(
                    f"{name} seems to be out, as fixes now go into {in_test}",
                    f"{advice} If it is not out, check your release dates.",
                )
            return Words(f"{name} is already out, and the team has moved on to {in_test}", advice)
        case StopsDead(last):
            return Words(
                f"new issues stop dead on {date_of(last)}, long before the file ends, as if it were cut",
                f"Export again, with the issues created after {date_of(last)}. "
                "If there are none, set as_of to the day of the export.",
            )
        case NoUsual(period):
            own = (
                "Set a limit of your own on new bugs, or your costs, and remove the rule with max_times_usual"
            )
            if not calendar.start:
                return Words(
                    "the data has no dates, and so no past releases to show what is usual", f"{own}."
                )
            return Words(
                f"fewer than {FEWEST_RELEASES} past releases have been out for {calendar.span(period)}, "
                "to show what is usual for you",
                f"{own}; or give the dates of more past releases.",
            )
        case LacksEvidence(why):
            advice = MORE_EVIDENCE.get(
                why.kind, "Test it further, file the bugs that you find, and ask again."
            )
            return Words(f"there is too little to go on: {too_little(why)}", advice)
        case NameNotFound(option, values, seen):
            if seen is None:
                return Words(
                    f"the export gives its bugs no {option}", f"Export the {option} too, {OR_REMOVE}"
                )
            advice = (
                f"Give the rule a {option} that the export has ({with_counts(seen, MOST_SEEN)}), {OR_REMOVE}"
            )
            return Words(f"no row has the {option} {one_of(values)}", advice)
        case StatesUnknown(None):
            return Words("the export does not say which bugs are open", f"{EXPORT_STATES}, {OR_REMOVE}")
        case StatesUnknown(count):
            problem = f"the export does not say whether {count:,} of its issues are open"
            return Words(problem, f"{EXPORT_STATES}, or set closed_status to your statuses that mean closed.")
    return Words(*PLAIN[type(check.cause or Finding())])


def why_no_date(cause: Finding, calendar: Calendar) -> str:
    """For a rule that is not met."""
    if isinstance(cause, NoClosingForecast):
        return (
            OBSTACLES[cause.obstacle]
            if cause.obstacle
            else f"the state of {cause.unknown:,} more is not known"
        )
    if not isinstance(cause, ClosingTooSlow):
        return "new ones are not thinning out fast enough"
    horizon = calendar.span(cause.horizon)
    if cause.chance is None:
        return f"that is more than {horizon} away"
    outlook = (
        f"at the team's pace the chance of meeting the limit within {horizon} is {percent(cause.chance)}"
    )
    if not cause.ages.size:
        return outlook
    age = calendar.span(max(1, round(cause.ages.max())))
    return f"{'it' if cause.ages.size == 1 else 'the oldest'} has been open for {age}, and {outlook}"
