"""Which issues count as bugs, and the one reason why each of the others does not."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import get_args

import numpy as np

from schemas.importing import ImportOptions, SkipReason
from service.ingest.bugs import words
from service.ingest.bugs.filters import FILTERS, NARROWING, Unmatched
from service.ingest.bugs.issue_file import IssueFile
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.kinds import Kinds
from service.ingest.bugs.names import Mask
from service.ingest.bugs.states import States
from service.releases.cycle import Release, find_release
from service.releases.next_release import Guess
from service.releases.refs import release_of
from service.releases.versions import NEXT, Versions


@dataclass(frozen=True)
class Selection:
    """Every array has one entry for each row of the file."""

    kinds: Kinds
    # Nothing else marks a bug, so the label that the user names does.
    label_marks_bugs: bool
    # With the `version` that `ref` names, if it names one.
    options: ImportOptions
    named_by_ref: str | None
    release: Release
    # Neither pull requests nor repeats.
    distinct: Mask
    # Of those, the issues created by as_of that are neither duplicates nor invalid.
    live: Mask
    # Of those, the bugs, whatever the other filters say.
    real: Mask
    # The rows that pass each filter; under `release`, those found in it.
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
    file: IssueFile, options: ImportOptions, dates: Mapping[str, datetime], now: float, guess: Guess | None
) -> Selection:
    issues, filters, states = file.issues, file.filters, file.states
    kinds, repeated = file.kinds, file.repeated
    since, start = (each.timestamp() if each else None for each in (file.since, file.window.start))
    matches = {option: filters.match(option, getattr(options, option)) for option in FILTERS}
    passes = {option: match.mask for option, match in matches.items()}
    in_time = issues.created <= now
    covered = issues.created >= (-np.inf if since is None else since)
    inside = in_time & covered & (issues.created >= (-np.inf if start is None else start))
    duplicate, invalid = _dismissed(issues, states)
    distinct = ~(issues.pull_request | repeated)
    live = distinct & in_time & ~(duplicate | invalid)
    is_bug = kinds.bug | (passes["type"] & bool(options.type))
    label_marks_bugs = not (kinds.marked or options.type) and issues.tracker.labels_mark_bugs
    real = live & is_bug & passes["type"] & (passes["label"] | (not label_marks_bugs))
    versions = Versions(file, real, now, dates, options.version)
    if named := release_of(options.ref, versions) if options.ref else None:
        options = options.model_copy(
            update={"version": [NEXT if named.guess else named.name], "milestone": []}
        )
        versions, guess = Versions(file, real, now, dates, options.version), guess or named.guess
    release = find_release(versions, options, start, guess)
    passes["release"] = release.found
    tests: dict[SkipReason, Mask] = {
        "pull_request": issues.pull_request,
        "repeated": repeated,
        "not_a_bug": ~is_bug,
        "filtered": ~np.logical_and.reduce(list(passes.values())),
        "outside_window": ~inside,
        "duplicate": duplicate,
        "invalid": invalid,
    }
    left = np.ones(len(issues), bool)
    reasons = {}
    for reason in get_args(SkipReason):
        reasons[reason], left = left & tests[reason], left & ~tests[reason]
    unmatched = tuple(each for match in matches.values() for each in match.unmatched)
    return Selection(
        kinds,
        label_marks_bugs,
        options,
        named.name if named else None,
        release,
        distinct,
        live,
        real,
        passes,
        covered,
        inside,
        left,
        reasons,
        unmatched,
    )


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
