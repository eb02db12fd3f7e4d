"""Whether each issue was open or closed at a given moment, and since when."""

import re
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Positions, Seconds
from service.ingest.grid.headers import fold, folded

# A closing date without a time of day, or in another zone, can fall this far before the creation.
_SLACK = 86_400
_YES = folded("true, yes, y, ja, oui, sí, sim, да")
_NO = folded("false, no, n, nein, non, não, нет")
# Some workflows begin with these, and others end with them.
_OPEN_OR_FINAL = folded("accepted, approved, committed, deferred, postponed")
_PARTS = re.compile(r"\s*[(/:&]\s*| - | and ")


class State(IntEnum):
    OPEN = 0
    CLOSED = 1
    UNKNOWN = 2


@dataclass(frozen=True)
class States:
    """As the file has them, on the day that it was exported. A row in neither mask is unknown."""

    open: Mask
    closed: Mask
    # nan but for closed rows with a date.
    closed_at: Seconds

    def at(self, as_of: float, file_goes_on: bool) -> tuple[NDArray[np.int8], Seconds]:
        """Each row's state, and its closing time: inf if it was open, nan if the file does not say."""
        still_open = self.open | (self.closed_at > as_of)
        closed = self.closed & ~still_open & ~(np.isnan(self.closed_at) & file_goes_on)
        state = np.select([still_open, closed], [State.OPEN, State.CLOSED], State.UNKNOWN)
        return state.astype(np.int8), np.where(still_open, np.inf, self.closed_at)


def read_states(issues: Issues, first_listed: Positions) -> States:
    """The first sign that a row has decides, so a status outweighs a closing date left from before."""
    status, resolution = issues["status"], issues["resolution"]
    dated = ~np.isnan(issues.closing)
    unresolved = ~resolution.where(lambda name: words.word(name) not in words.UNRESOLVED)
    # Elsewhere the column may hold remarks, or Azure's reasons for any change of state.
    strict = "resolution" in issues.roles and issues.tracker.startswith(("jira", "bugzilla"))
    resolved = ~unresolved if strict else resolution.where(_means_closed)
    # Where closed issues carry a date or a resolution, one that has neither is open.
    lacks_mark = (unresolved & ("resolution" in issues.roles)) | ("closed" in issues.roles)
    lacks_mark &= ~issues.closing_text.where(lambda text: any(map(str.isdigit, text)))
    finished = status.where(lambda name: words.word(name) in _OPEN_OR_FINAL) & resolved & dated
    reopened = resolution.where(lambda name: words.word(name) == "reopened")
    signs = [
        (issues["status_category"].where(_means_open), False),
        (issues["status_category"].where(_means_closed), True),
        ((status.where(_means_open) & ~finished) | reopened, False),
        (_awaits_a_check(issues), False),
        (status.where(_means_closed), True),
        (unresolved & strict & bool(resolved.any()), False),
        (dated | resolved | issues.closing_text.where(lambda text: fold(text) in _YES), True),
        (lacks_mark | issues.closing_text.where(lambda text: fold(text) in _NO), False),
    ]
    said = np.select([rows for rows, _ in signs], [int(closed) for _, closed in signs], -1)
    # Nothing says which copy of an issue is the newer, so one that is open decides.
    said[first_listed[(said == 0) & status.filled]] = 0
    usable = (said == 1) & (issues.closing > issues.created - _SLACK)
    return States(said == 0, said == 1, np.where(usable, np.maximum(issues.closing, issues.created), np.nan))


def _awaits_a_check(issues: Issues) -> Mask:
    """Redmine lists a resolved issue as open, and so does Azure DevOps unless it has a date for it."""
    resolved = issues["status"].where(lambda name: words.word(name) in words.RESOLVED)
    undated = np.isnan(issues.closing)
    if issues.tracker.startswith("redmine"):
        return resolved & undated
    return resolved & undated & (issues.tracker.startswith("azure") and "closed" in issues.roles)


def _means_open(name: str) -> bool:
    return _said(name, words.OPEN)


def _means_closed(name: str) -> bool:
    return _said(name, words.CLOSED) and not _means_open(name)


def _said(name: str, known: frozenset[str]) -> bool:
    """`Closed - Won't Fix`, `4. Done` and `RESOLVED FIXED` count; `Fixed in dev` does not."""
    if len(name) > words.LONGEST_WORD:
        return False
    name = name.lstrip("0123456789.-) ") or name
    first, *rest = _PARTS.split(name)
    if words.word(name) in known or words.word(first) in known:
        return True
    if known is words.OPEN:
        return any(words.word(part) in known for part in rest)
    return all(words.word(part) in known for part in name.split())
