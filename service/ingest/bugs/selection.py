"""Which issues count as bugs, and the one reason why each of the others does not."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from schemas.importing import ImportOptions, SkipReason
from service.ingest.bugs import words
from service.ingest.bugs.filters import FILTERS, Filters, Unmatched
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.kinds import Kinds, find_kinds
from service.ingest.bugs.names import Mask
from service.ingest.bugs.repeats import repeated


@dataclass(frozen=True)
class Selection:
    """Masks over the rows of the file."""

    kinds: Kinds
    # Neither pull requests nor repeats.
    distinct: Mask
    # Bugs created by as_of that are neither duplicates nor invalid, whatever the other filters say.
    real: Mask
    # Those that pass each filter.
    passes: dict[str, Mask]
    inside: Mask
    counted: Mask
    reasons: dict[SkipReason, Mask]
    unmatched: tuple[Unmatched, ...]

    def passing(self, *options: str) -> Mask:
        """The real bugs that pass these filters."""
        mask: Mask = np.logical_and.reduce([self.real, *(self.passes[option] for option in options)])
        return mask

    def skipped(self) -> dict[SkipReason, int]:
        return {reason: count for reason, rows in self.reasons.items() if (count := int(rows.sum()))}


def select_bugs(issues: Issues, filters: Filters, options: ImportOptions) -> Selection:
    kinds = find_kinds(issues, options)
    matches = {option: filters.match(option, getattr(options, option)) for option in FILTERS}
    passes = {option: match.mask for option, match in matches.items()}
    in_time = issues.created <= (options.as_of.timestamp() if options.as_of else np.inf)
    inside = in_time & (issues.created >= (options.start.timestamp() if options.start else -np.inf))
    duplicate, invalid = _dismissed(issues)
    tests: dict[SkipReason, Mask] = {
        "pull_request": issues.pull_request,
        "repeated": repeated(issues),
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
    return Selection(kinds, distinct, real, passes, inside, left, reasons, unmatched)


def _dismissed(issues: Issues) -> tuple[Mask, Mask]:
    """The duplicates, and the reports that turned out to be no defect."""

    def marked(known: frozenset[str], *roles: str) -> Mask:
        rows = [issues[role].where(lambda name: words.word(name) in known) for role in roles]
        mask: Mask = np.logical_or.reduce(rows)
        return mask

    doubtful = ~marked(words.REAL, "resolution")
    duplicate = issues.duplicate | (doubtful & marked(words.DUPLICATE, "resolution", "status", "label"))
    return duplicate, doubtful & marked(words.INVALID, "resolution", "status", "label")
