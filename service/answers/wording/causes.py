"""Each cause of a check, in words: a clause for a rule's, and whole sentences for the export's."""

from collections.abc import Sequence

from service.answers.checks.check import Cause, Check
from service.answers.checks.export import Shortened, Superseded, TooOld, Undated, Warned
from service.answers.checks.forecast import LacksEvidence
from service.answers.checks.new_bugs import NotThinningOut
from service.answers.checks.open_bugs import ClosingTooSlow, NoClosingForecast, StatesUnknown
from service.answers.checks.rules import NameNotFound, NoBugList
from service.answers.steps.calendar import Calendar, percent
from service.answers.wording.clearing import OBSTACLES
from service.answers.wording.evidence import too_little
from service.answers.wording.open_bugs import EXPORT_STATES
from service.ingest.bugs.names import listed as with_counts

MOST_QUOTED, MOST_SEEN = 3, 6
PLAIN: dict[type[Cause], str] = {
    NoBugList: "the file gives only times or counts, not the bugs. Give the gate a tracker's export",
    NotThinningOut: "new ones are not thinning out fast enough",
    Undated: "The table has no dates, so its age is not known. Remove `max_export_age` from the policy.",
    Shortened: "The bugs in the export meet the policy, but the export looks shortened, and missing bugs "
    "look like reliable software. Export every issue, open and closed. If it is complete, remove "
    "`require_complete_export` from the policy.",
}


def in_words(cause: Cause | None, check: Check, calendar: Calendar) -> str:
    match cause:
        case Warned(warning):
            return warning.message
        case TooOld(end):
            age, limit = (calendar.span(days or 0) for days in (check.actual, check.threshold))
            return (
                f"The export is too old to judge by: its data ends on {end.date()}, {age} ago, and the "
                f"policy allows {limit}. Export again; if nothing has been filed since, set as_of to today."
            )
        case Superseded(name, in_test):
            return (
                f"{name} is already out, and {in_test} is in test. Set version to {in_test}, "
                'or to "next", which needs no change at each release.'
            )
        case LacksEvidence(why):
            return f"{too_little(why)}. Test for longer, widen its filter, use max_open alone"
        case NameNotFound(option, values, seen):
            if seen is None:
                return f"the export gives its bugs no {option}. Export that too"
            others = with_counts(seen, MOST_SEEN)
            return f"no row has the {option} {listed(values)}; the export has {others}. Use those names"
        case StatesUnknown(count):
            which = "which bugs are" if count is None else f"whether {count:,} of its bugs are"
            return f"the export does not say {which} open. {EXPORT_STATES}"
        case NoClosingForecast(obstacle, unknown):
            return OBSTACLES[obstacle] if obstacle else f"the state of {unknown:,} more is not known"
        case ClosingTooSlow():
            return _too_slow(cause, calendar)
    return PLAIN[type(cause or Cause())]


def _too_slow(cause: ClosingTooSlow, calendar: Calendar) -> str:
    horizon = calendar.span(cause.horizon)
    if cause.chance is None:
        return f"that is more than {horizon} away"
    outlook = "at the team's pace the limit is unlikely to be met"
    if cause.chance >= 0.5:
        outlook = f"the chance of meeting the limit within {horizon} is only {percent(cause.chance)}"
    if not cause.ages.size:
        return outlook
    age = calendar.span(max(1, round(cause.ages.max())))
    which, them = ("it", "it") if cause.ages.size == 1 else ("the oldest", "them")
    return f"{which} has been open for {age}, and {outlook}. Close or regrade {them}, or raise max_open"


def listed(values: Sequence[str]) -> str:
    shown = [value[:40] for value in values[: MOST_QUOTED + (len(values) == MOST_QUOTED + 1)]]
    if len(values) > len(shown):
        shown.append(f"{len(values) - len(shown)} more")
    return " or ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
