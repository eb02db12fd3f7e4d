"""Which issues count as bugs, and the one reason why each of the others does not."""

from dataclasses import dataclass
from datetime import datetime
from typing import get_args

import numpy as np

from schemas.importing import ImportOptions, SkipReason
from service.ingest.bugs import words
from service.ingest.bugs.filters import FILTERS, NARROWING, Filters, Unmatched
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.kinds import Kinds, find_kinds
from service.ingest.bugs.names import Mask
from service.ingest.bugs.states import States
from service.ingest.bugs.window import Window


@dataclass(frozen=True)
class Selection:
    """Every array has one entry for each row of the file."""

    kinds: Kinds
    # Neither pull requests nor repeats.
    distinct: Mask
    # Bugs created by as_of that are neither duplicates nor invalid, whatever the other filters say.
    real: Mask
    # Those that pass each filter.
    passes: dict[str, Mask]
    # Created since the file began to hold every issue.
    covered: Mask
    inside: Mask
    counted: Mask
    reasons: dict[SkipReason, Mask]
    unmatched: tuple[Unmatched, ...]

    def passing(self, *options: str) -> Mask:
        """The real bugs that pass these filters."""
        mask: Mask = np.logical_and.reduce([self.real, *(self.passes[option] for option in options)])
        return mask

    @property
    def in_tracker(self) -> Mask:
        """The bugs of every version."""
        return self.passing(*NARROWING) & self.covered

    def skipped(self) -> dict[SkipReason, int]:
        return {reason: count for reason, rows in self.reasons.items() if (count := int(rows.sum()))}


def select_bugs(
    issues: Issues,
    filters: Filters,
    options: ImportOptions,
    states: States,
    repeated: Mask,
    window: Window,
    since: datetime | None,
) -> Selection:
    kinds = find_kinds(issues, options)
    matches = {option: filters.match(option, getattr(options, option)) for option in FILTERS}
    passes = {option: match.mask for option, match in matches.items()}
    in_time = issues.created <= (window.as_of.timestamp() if window.as_of else np.inf)
    covered = issues.created >= (since.timestamp() if since else -np.inf)
    inside = in_time & covered & (issues.created >= (window.start.timestamp() if window.start else -np.inf))
    duplicate, invalid = _dismissed(issues, states)
    tests: dict[SkipReason, Mask] = {
        "pull_request": issues.pull_request,
        "repeated": repeated,
        "not_a_bug": ~(kinds.bug | (passes["type"] & bool(options.type))),
        "filtered": ~np.logical_and.reduce(list(passes.values())),
        "outside_window": ~inside,
        "duplicate": duplicate,
        "invalid": invalid,
    }
    left = np.ones(len(issues), bool)
    reasons = {}
    for reason in get_args(SkipReason):
        reasons[reason], left = left & tests[reason], left & ~tests[reason]
    distinct = ~(tests["pull_request"] | tests["repeated"])
    real = distinct & ~tests["not_a_bug"] & passes["type"] & in_time & ~(duplicate | invalid)
    if not kinds.marked and not options.type and issues.tracker.startswith(("github", "gitlab")):
        # Here the label that the user names is what marks a bug.
        real &= passes["label"]
    unmatched = tuple(each for match in matches.values() for each in match.unmatched)
    return Selection(kinds, distinct, real, passes, covered, inside, left, reasons, unmatched)


def _dismissed(issues: Issues, states: States) -> tuple[Mask, Mask]:
    """The duplicates, and the reports that turned out to be no defect. An open issue is neither."""

    def marked(known: frozenset[str], *roles: str) -> Mask:
        rows = [issues[role].where(lambda name: words.word(name) in known) for role in roles]
        mask: Mask = np.logical_or.reduce(rows)
        return mask

    doubtful = ~marked(words.REAL, "resolution") & ~states.alive
    duplicate = (issues.duplicate & ~states.alive) | (
        doubtful & marked(words.DUPLICATE, "resolution", "status", "label")
    )
    return duplicate, doubtful & marked(words.INVALID, "resolution", "status", "label")
