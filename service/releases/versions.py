"""The versions that a file's issues were found in or aimed at."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property

import numpy as np

from service.ingest.bugs import words
from service.ingest.bugs.issue_file import IssueFile
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn, Seconds
from service.releases.names import Catalogue, parse
from service.releases.timeline import Timeline
from service.units import YEAR

NEXT = "next"
# Names for whatever ships next.
_COMING = re.compile(
    r"\b(?:v?next|upcoming|unreleased|current|trunk|master|main|head|develop)\b", re.IGNORECASE
)


# One milestone for releases that ship side by side, as `1.11/2.1`.
_TWO_LINES = re.compile(r"\d+(?:\.\d+)+ ?/ ?\d+(?:\.\d+)+")


def found_in(issues: Issues) -> NameColumn:
    return _each_version(issues["version"]) + issues["label"].renamed(words.version_in)


def aimed_at(issues: Issues) -> NameColumn:
    """The fix versions and milestones."""
    return _each_version(issues["fix_version"] + issues["milestone"])


def _each_version(column: NameColumn) -> NameColumn:
    column = column.keeping(lambda name: words.word(name) not in words.BLANK)
    if not (pairs := {name: name.split("/") for name in column.names if _TWO_LINES.fullmatch(name)}):
        return column
    cells = [
        tuple(part.strip() for name in cell for part in pairs.get(name, [name])) for cell in column.cells
    ]
    return NameColumn(column.codes, cells)


class Versions:
    """Masks run over every row of the file, and `bugs` are the real ones. Times are POSIX seconds."""

    def __init__(
        self, file: IssueFile, bugs: Mask, now: float, dates: Mapping[str, datetime], asked: Sequence[str]
    ) -> None:
        issues, states = file.issues, file.states
        self.issues, self._filters, self.bugs, self.now = issues, file.filters, bugs, now
        self.closed, self.closed_at = states.closed & ~(states.closed_at > now), states.closed_at
        self.found, self.aimed = found_in(issues), aimed_at(issues)
        so_far = issues.created <= now
        self.uses = self.found.counts(so_far) + self.aimed.counts(so_far)
        self.catalogue = Catalogue(self.uses)
        self.timeline = Timeline(dates, self.catalogue, asked, now)

    def found_in(self, names: Iterable[str]) -> Mask:
        names = list(names)
        # Any label can name a version, if the user says so.
        labels = [each for name in names for each in self._filters.names_for("version", name)]
        return self.found.holding(self.spellings(names)) | self.issues["label"].holding(labels)

    def aimed_at(self, names: Iterable[str]) -> Mask:
        return self.aimed.holding(self.spellings(names))

    def spellings(self, names: Iterable[str]) -> list[str]:
        """What the file calls these releases."""
        exactly = self._filters.names_for
        return [
            each
            for name in names
            for each in (
                *self.catalogue.matching(name),
                *exactly("version", name),
                *exactly("milestone", name),
            )
        ]

    def aimed_only_after(self, name: str | None) -> Mask:
        """The rows whose every aim is a later release of this product. `iOS 4.0` is not later than 3.0."""
        ours = {"", *(parse(each).product for each in ([name, *self.spellings([name])] if name else ()))}
        later = {
            each
            for each in self.aimed.names
            if name and parse(each).product in ours and self.catalogue.is_later(each, name)
        }
        return self.aimed.holding(later) & ~self.aimed.holding(self.aimed.names.keys() - later)

    def aimed_since(self, previous: str | None, name: str | None) -> Mask:
        """The rows aimed at an unreleased version after `previous`, at `name`'s line, or at `vNext`."""
        number = parse(name or previous or "").number

        def unshipped(each: str) -> bool:
            if _COMING.search(self.catalogue.without_product(each)) or (
                parse(each).variant == "x" and parse(each).number == (*number, 0)[: len(parse(each).number)]
            ):
                return True
            return (
                bool(previous and self.catalogue.is_later(each, previous))
                and self.timeline.tag_of(each) is None
            )

        return self.aimed.where(unshipped)

    def highest_below(self, names: Sequence[str]) -> list[str]:
        """The version before these, if the file names one."""
        lower = [
            each
            for each in self.catalogue.names
            if names and all(self.catalogue.is_later(name, each) for name in names)
        ]
        lower = [each for each in lower if not parse(each).preview and not parse(each).variant]
        return sorted(lower, key=lambda name: parse(name).number)[-1:]

    def could_be(self, name: str) -> bool:
        """Whether a row or a release has this name, or it could be the next, or no version is known."""
        known = Catalogue([*self.catalogue.names, *self.timeline.dates])
        return bool(
            self.spellings([name]) or known.matching(name) or known.could_follow(name) or not known.names
        )

    def is_ours(self, name: str) -> bool:
        """Whether it is numbered as the product's releases are, and not as a sprint or another product."""
        return self._typical is None or self.catalogue.comparable(name, self._typical)

    @property
    def has_versions(self) -> bool:
        """False for a team whose releases are sprints, months or code names."""
        return self._typical is not None and parse(self._typical).is_version

    @cached_property
    def _typical(self) -> str | None:
        released = self.timeline.released
        out = [
            each
            for name in sorted(released, key=released.__getitem__)
            for each in self.catalogue.matching(name)
        ]
        recent = self.bugs & (self.issues.created >= self.now - YEAR)
        used = self.found.counts(recent) + self.aimed.counts(recent & self.closed) or self.uses
        names = [*reversed(out), *(name for name, _ in used.most_common() if parse(name).is_version)]
        return next((name for name in names if parse(name).number), None)

    def newest_first(self) -> list[str]:
        return [name for name, _ in newest_first(self.found + self.aimed, self.issues.created, self.bugs)]


def newest_first(versions: NameColumn, created: Seconds, rows: Mask) -> list[tuple[str, int]]:
    """Each version and its number of bugs, by their mean date: names follow no one order."""
    cells = len(versions.cells)
    sums = np.bincount(versions.codes[rows], created[rows], cells).tolist()
    counts = versions.counts(rows)
    return sorted(
        counts.items(), key=lambda item: -sum(sums[code] for code in versions.names[item[0]]) / item[1]
    )
