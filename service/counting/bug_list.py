"""Every real bug of an export, as columns, for the rules and forecasts that need more than dates."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from schemas.importing import ImportOptions
from service.counting.open_issues import OpenIssues
from service.counting.selection import Selection
from service.ingest.bugs.filters import Filters, Match
from service.ingest.bugs.issue_file import IssueFile
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn, Positions, Seconds
from service.ingest.bugs.references import Reference
from service.ingest.bugs.severity import is_serious
from service.ingest.bugs.states import State
from service.ingest.trackers import Profile
from service.releases.cycle import Release

__all__ = ["BugList", "State", "list_bugs"]


@dataclass(frozen=True)
class BugList:
    """The bugs created by `as_of`, oldest first. Times are POSIX seconds.

    Pull requests, repeats, other types of issue, duplicates and invalid reports are not among them.
    """

    as_of: float
    found: Seconds
    # inf for a bug that was open at `as_of`, even if it was closed later; nan where the file gives no date.
    closed: Seconds
    # The `State` of each at `as_of`.
    state: NDArray[np.int8]
    # Found in the release, within the filters and the window: these are `data.timestamps`, in order.
    counted: Mask
    # The same, for every release: these are `data.tracker.timestamps`, in the same order.
    in_tracker: Mask
    # Not aimed at a later release. All False unless a release is judged by the version that bugs name.
    not_deferred: Mask
    # False for bugs older than `pull --since`, of which the file has only those that were open on that day.
    covered: Mask
    # The severity, else the priority, else a label that gives one, as the file spells it; else "".
    severity: NDArray[np.object_]
    serious: Mask
    release: Release
    # These are of any type, so they have masks of their own.
    open_issues: OpenIssues
    _live: Mask = field(repr=False)
    _issues: Issues = field(repr=False)
    _filters: Filters = field(repr=False)
    _rows: Positions = field(repr=False)

    def __len__(self) -> int:
        return len(self.found)

    @property
    def has_states(self) -> bool:
        """Whether the file tells the state of any bug."""
        return bool((self.state != State.UNKNOWN).any())

    @property
    def tracker(self) -> Profile:
        return self._issues.tracker

    def grades_in_use(self) -> list[str]:
        """The bugs' severities, and the serious ones of other issues."""
        others = filter(is_serious, self._filters.severities.counts(self._live))
        return [name for name in dict.fromkeys([*self.severity, *others]) if name]

    @property
    def components(self) -> NameColumn:
        """For every row of the file."""
        return self._filters.components

    def rows(self, chosen: Mask) -> Mask:
        """The chosen bugs, as a mask over every row of the file."""
        rows = np.zeros(len(self._issues), bool)
        rows[self._rows[chosen]] = True
        return rows

    def references(self, chosen: Mask | Positions) -> list[Reference]:
        """The key, link and title of each of the chosen bugs."""
        return self._issues.references(self._rows[chosen])

    def matching(
        self, severity: Sequence[str] = (), label: Sequence[str] = (), component: Sequence[str] = ()
    ) -> Match:
        """The bugs that match one value of each filter given, as the import's filters of these names do."""
        given = {"label": label, "severity": severity, "component": component}
        matches = [self._filters.match(option, list(values)) for option, values in given.items()]
        mask = np.logical_and.reduce([match.mask for match in matches])
        return Match(mask[self._rows], tuple(each for match in matches for each in match.unmatched))


def list_bugs(file: IssueFile, selection: Selection, options: ImportOptions, as_of: float) -> BugList:
    issues, filters, created = file.issues, file.filters, file.issues.created
    rows = oldest_first(created, selection.real)
    file_goes_on = bool((created > as_of).any() or (file.states.closed_at > as_of).any())
    state, closed = file.states.at(as_of, file_goes_on)
    grades, release = filters.severities, selection.release
    return BugList(
        as_of=as_of,
        found=created[rows],
        closed=closed[rows],
        state=state[rows],
        counted=selection.counted[rows],
        in_tracker=selection.in_tracker[rows],
        not_deferred=~release.deferred[rows] & (bool(release.names) and release.recorded),
        covered=selection.covered[rows],
        severity=np.array(["".join(names) for names in grades.cells], object)[grades.codes[rows]],
        serious=grades.where(is_serious)[rows],
        open_issues=OpenIssues(issues, filters, selection, options, state, as_of),
        release=release,
        _live=selection.live,
        _issues=issues,
        _filters=filters,
        _rows=rows,
    )


def oldest_first(created: Seconds, mask: Mask) -> Positions:
    rows = np.flatnonzero(mask)
    return rows[np.argsort(created[rows], kind="stable")]
