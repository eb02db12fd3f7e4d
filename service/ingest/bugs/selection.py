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
from service.ingest.bugs.names import Mask, Positions
from service.ingest.bugs.repeats import first_listed, moved_away


@dataclass(frozen=True)
class Selection:
    """Every array has one entry for each row of the file."""

    kinds: Kinds
    # For each row, the first row of the same issue.
    first: Positions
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
    issues: Issues, filters: Filters, options: ImportOptions, since: datetime | None
) -> Selection:
    kinds = find_kinds(issues, options)
    matches = {option: filters.match(option, getattr(options, option)) for option in FILTERS}
    passes = {option: match.mask for option, match in matches.items()}
    in_time = issues.created <= (options.as_of.timestamp() if options.as_of else np.inf)
    covered = issues.created >= (since.timestamp() if since else -np.inf)
    inside = in_time & covered & (issues.created >= (options.start.timestamp() if options.start else -np.inf))
    duplicate, invalid = _dismissed(issues)
    first = first_listed(issues)
    tests: dict[SkipReason, Mask] = {
        "pull_request": issues.pull_request,
        "repeated": (first != np.arange(len(issues))) | moved_away(issues),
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
    return Selection(kinds, first, distinct, real, passes, covered, inside, left, reasons, unmatched)


def _dismissed(issues: Issues) -> tuple[Mask, Mask]:
    """The duplicates, and the reports that turned out to be no defect."""

    def marked(known: frozenset[str], *roles: str) -> Mask:
        rows = [issues[role].where(lambda name: words.word(name) in known) for role in roles]
        mask: Mask = np.logical_or.reduce(rows)
        return mask

    doubtful = ~marked(words.REAL, "resolution")
    duplicate = issues.duplicate | (doubtful & marked(words.DUPLICATE, "resolution", "status", "label"))
    return duplicate, doubtful & marked(words.INVALID, "resolution", "status", "label")
