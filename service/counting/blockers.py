"""The rule against open blockers that fits an export. `init` and the page both take it from here."""

from dataclasses import dataclass
from typing import Literal

from schemas.policy import Rule
from service.counting.bug_list import BugList
from service.ingest.bugs import severity
from service.ingest.grid.headers import fold
from service.ingest.trackers import Profile

USUAL = ("Blocker", "Critical", "Highest", "Immediate", "Urgent", "P0", "P1", "S1")
USUAL_TOPS = ("Blocker", "Immediate", "P0", "S0", "Sev0")
MOST_GRADES = 20

Unfit = Literal["no_bug_list", "no_states", "no_severities", "no_known_scale", "states_unknown"]


@dataclass(frozen=True)
class ProposedRule:
    rule: Rule
    # Why the gate could not judge it.
    unfit: Unfit | None = None
    # The export's next grades down, and those of no known scale. The team may want them too.
    others: tuple[str, ...] = ()


def blocker_rule(severities: list[str]) -> Rule:
    # The name heads the verdict, so it must not call the other bugs that it counts blockers.
    name = "no open blocker" + ("" if all(map(severity.is_stopper, severities)) else " or equivalent")
    return Rule(name=name, severity=severities, max_open=0)


def propose_rule(bugs: BugList | None) -> ProposedRule:
    """The top of each scale in use, whether or not a bug has it yet, and nothing below."""
    plain = blocker_rule(["Blocker"])
    if bugs is None or not bugs.has_states:
        return ProposedRule(plain, "no_bug_list" if bugs is None else "no_states")
    if not (names := [name for name in bugs.grades_in_use() if len(name) <= 255]):
        return ProposedRule(plain, "no_severities")
    known = sorted(
        (name for name in names if severity.grade(name)), key=lambda name: severity.rank(name) or 0
    )
    unfamiliar = tuple(name for name in names if name not in known)
    if unfamiliar and len(known) < 3 and not any(map(severity.is_serious, known)):
        return ProposedRule(plain, "no_known_scale", unfamiliar)
    rule = blocker_rule(_top(known, bugs.tracker)[:MOST_GRADES])
    below = [name for name in known if name not in rule.severity][:1]
    unfit: Unfit | None = "states_unknown" if bugs.open_issues.tally(rule).unknown.any() else None
    return ProposedRule(rule, unfit, (*below, *unfamiliar))


def _top(known: list[str], tracker: Profile) -> list[str]:
    grades = {severity.grade(name) or "" for name in known}
    top, lower = tracker.top_grade, tracker.lower_grades
    stock = bool(grades & lower) and fold(top) in map(fold, severity.possible_tops(grades))
    certain = [name for name in known if severity.is_serious(name)] + [top] * stock
    possible = [
        word
        for word in severity.possible_tops(grades)
        if not certain or (word in USUAL_TOPS and any(severity.outranks(word, name) for name in certain))
    ]
    # Whatever the scale, someone may yet call an issue a blocker.
    unseen = [name for name in (*certain, *possible, "Blocker") if fold(name) not in grades]
    names = [name for name in dict.fromkeys([*certain, *unseen]) if name in known or name in unseen]
    kept = [name for name in names if not any(severity.outranks(other, name) for other in certain)]
    return sorted(kept, key=lambda name: severity.rank(name) or 0)
