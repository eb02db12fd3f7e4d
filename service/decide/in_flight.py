"""With `version = "next"`, each release in flight is judged as if it were named, and the worst decides."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from service.counting.export import Export
from service.decide.assessment import Assessment, assess
from service.decide.checks.check import Facts
from service.decide.question import gate_facts
from service.releases.next_release import Candidate

# An open blocker is certain, so it comes before any doubt.
WORST_FIRST = ("keep_testing", "inconclusive", "release")


def judge(facts: Facts) -> Assessment:
    """`facts` are those of the likeliest release.

    Of equal verdicts, that of a release with blockers aimed at it is given, or else the likelier one's.
    """
    first, gate = assess(facts), facts.gate
    if gate is None or facts.bugs is None or (guess := facts.bugs.release.guess) is None:
        return first
    results = [first, *(assess(gate_facts(each, gate.policy)) for each in _other_exports(gate.export))]
    judged = dict(zip(guess.candidates, results, strict=True))
    tested = [
        each
        for each, result in judged.items()
        if each.in_test and not (each.doubtful or result.facts.estimate.looks_untested)
    ]
    # Something will ship next, even if nothing is in test yet.
    tested = tested or guess.candidates[:1]
    blockers = set().union(*(_blockers(judged[each]) for each in tested))
    listed = [
        result for each, result in judged.items() if each in tested or _has_a_say(each, result, blockers)
    ]
    worst = min(listed, key=lambda each: (WORST_FIRST.index(each.verdict), not _blockers(each, aimed=True)))
    return replace(worst, others=[each for each in listed if each is not worst])


def _other_exports(export: Export) -> Iterator[Export]:
    if (
        export.ledger
        and export.bugs is not None
        and export.data.as_of
        and (guess := export.bugs.release.guess)
    ):
        for candidate in guess.candidates[1:]:
            yield export.ledger.as_of(export.data.as_of, replace(guess, chosen=candidate))


def _has_a_say(candidate: Candidate, result: Assessment, counted: set[int]) -> bool:
    """For a release that is not plainly in test. `counted` are the blockers of those that are."""
    if result.verdict == "release":
        return not candidate.doubtful
    if blockers := _blockers(result):
        return bool(blockers - counted)
    # It was in test and may not have shipped, so its forecast counts too.
    return candidate.doubtful and candidate.in_test and result.verdict == "keep_testing"


def _blockers(result: Assessment, aimed: bool = False) -> set[int]:
    """The rows that break a limit on open issues, or may."""
    bugs, rows = result.facts.bugs, set[int]()
    for rule in result.rules:
        if (
            bugs is not None
            and rule.tally
            and any(each.name == "open" and each.status != "passed" for each in rule.limits)
        ):
            wanted = (rule.tally.counted | rule.tally.unknown) & (bugs.release.aimed | (not aimed))
            rows.update(np.flatnonzero(wanted).tolist())
    return rows
