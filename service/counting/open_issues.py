"""The issues of any type that are open, or may be, and which of them a rule counts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schemas.gate import OpenIssue
from schemas.importing import ImportOptions
from schemas.policy import Rule
from service.counting.selection import Selection
from service.ingest.bugs import severity, words
from service.ingest.bugs.filters import NARROWING, Filters
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, plain
from service.ingest.bugs.states import State
from service.units import DAY


@dataclass(frozen=True)
class Tally:
    """The open issues that match, by what becomes of them. No issue is in two masks."""

    counted: Mask
    # Would be counted, were it known that they are open.
    unknown: Mask
    waived: Mask
    # From before this cycle, so they have shipped already.
    older: Mask
    # Aimed at a later release.
    deferred: Mask
    # Left out by the import's filters, or by `scope = "version"`.
    filtered: Mask


@dataclass(frozen=True, eq=False)
class OpenIssues:
    """Masks run over every row of the file."""

    _issues: Issues
    _filters: Filters
    _selection: Selection
    _options: ImportOptions
    # At `_now`.
    _state: NDArray[np.int8]
    _now: float

    def tally(self, rule: Rule) -> Tally:
        """A rule that names a severity or a label counts issues of any type. Any other counts bugs."""
        given = (self._filters.match(option, getattr(rule, option)).mask for option in NARROWING)
        any_type = bool(rule.severity or rule.label)
        return self._tally(np.logical_and.reduce(list(given)), any_type, rule.scope, rule.waive)

    def serious(self) -> Tally:
        """The serious bugs, and the other issues that say they block a release."""
        grades = self._filters.severities
        stopper = (grades + self._issues["label"]).where(severity.is_stopper)
        return self._tally(
            stopper | (grades.where(severity.is_serious) & self._selection.real), True, "release"
        )

    def unseen_by(self, rule: Rule) -> tuple[int, list[str]]:
        """Of the bugs that a rule would count but for their severity: how many have none, and odd names."""
        if not rule.severity:
            return 0, []
        rest = self.tally(rule.model_copy(update={"severity": []})).counted & self._selection.real
        rest &= ~self._filters.match("severity", rule.severity).mask
        grades = self._filters.severities
        unfamiliar = sorted(name for name in grades.counts(rest) if severity.grade(name) is None)
        return int((rest & ~grades.filled).sum()), unfamiliar

    def ages(self, rows: Mask) -> NDArray[np.float64]:
        """In days."""
        return (self._now - self._issues.created[rows]) / DAY

    def severities(self, rows: Mask) -> list[str]:
        grades = self._filters.severities
        return ["".join(grades.cells[code]) for code in grades.codes[rows]]

    def named(self, rows: Mask, most: int) -> list[OpenIssue]:
        """The worst first, and of equals the oldest."""
        grades, components, places = self._filters.severities, self._filters.components, np.flatnonzero(rows)
        codes, inverse = np.unique(grades.codes[places], return_inverse=True)
        ranks = np.array([severity.rank("".join(grades.cells[code])) for code in codes], float)
        places = places[np.lexsort((self._issues.created[places], ranks[inverse]))][:most]
        return [
            OpenIssue(
                key=reference.key,
                url=reference.url,
                title=reference.title,
                severity="".join(grades.cells[grades.codes[row]]) or None,
                component=next(iter(components.cells[components.codes[row]]), None),
                age_days=(self._now - self._issues.created[row]) / DAY,
            )
            for row, reference in zip(places, self._issues.references(places), strict=True)
        ]

    def _tally(self, matching: Mask, any_type: bool, scope: str, waive: Sequence[str] = ()) -> Tally:
        selection, release = self._selection, self._selection.release
        matching = matching & (selection.live if any_type else selection.real) & (self._state != State.CLOSED)
        ours = matching & (self._in_product if any_type else selection.passing(*NARROWING))
        wanted = ours & (release.concerns | (scope == "all"))
        if scope == "version":
            wanted = matching & self._as_filtered
        waived = self._with_keys(wanted, waive)
        is_open = self._state == State.OPEN
        rest = matching & ~wanted & is_open
        older, deferred = rest & ours & ~release.concerns & ~release.deferred, rest & ours & release.deferred
        wanted &= ~waived
        return Tally(wanted & is_open, wanted & ~is_open, waived, older, deferred, rest & ~older & ~deferred)

    @cached_property
    def _in_product(self) -> Mask:
        """The import's labels and components say whose issue it is. Its marks of a bug do not."""
        passes, labels = self._selection.passes, self._options.label
        marks_bugs = any(map(words.names_a_bug, labels)) or self._selection.label_marks_bugs
        return (passes["label"] | marks_bugs) & (passes["component"] | ~self._filters.components.filled)

    @cached_property
    def _as_filtered(self) -> Mask:
        """The bugs that pass every filter, with the version and the milestone taken letter for letter."""
        selection, options, release = self._selection, self._options, self._selection.release
        match = self._filters.match
        rows = match("version", options.version).mask & match("milestone", options.milestone).mask
        if release.guess or not rows.any():
            # The file does not spell it so, and a rule that could count nothing would always pass.
            rows = release.concerns
        return rows & selection.passing(*NARROWING) & (selection.inside | (options.start is None))

    def _with_keys(self, rows: Mask, keys: Sequence[str]) -> Mask:
        chosen, wanted = np.zeros(len(rows), bool), set(map(_as_key, keys))
        for row, names in self._keys(rows & bool(keys)):
            chosen[row] = not wanted.isdisjoint(names)
        return chosen

    def unknown_keys(self, keys: Sequence[str]) -> list[str]:
        """Those that no row has. Keys are slow to read, so the closed rows are tried last."""
        for rows in (self._state != State.CLOSED, self._state == State.CLOSED):
            known = {name for _, names in self._keys(rows & bool(keys)) for name in names}
            keys = [key for key in keys if _as_key(key) not in known]
        return list(keys)

    def _keys(self, rows: Mask) -> Iterator[tuple[int, tuple[str, str]]]:
        places = np.flatnonzero(rows).tolist()
        for row, reference in zip(places, self._issues.references(places), strict=True):
            yield row, (_as_key(reference.key), _as_key(reference.url or ""))


def _as_key(name: str) -> str:
    return plain(name).removeprefix("#")
