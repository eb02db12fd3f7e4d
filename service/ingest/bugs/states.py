"""Whether each issue was open or closed at a given moment, and since when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Seconds, plain
from service.ingest.grid.headers import fold, folded
from service.units import DAY

# A closing date without a time of day, or in another zone, can fall this far before the creation.
_SLACK = DAY
_YES = folded("true, yes, y, ja, oui, sí, sim, да")
_NO = folded("false, no, n, nein, non, não, нет")
# Some workflows begin with these, and others end with them.
_OPEN_OR_FINAL = folded("accepted, approved, committed, deferred, postponed")
# These end some workflows, and in others mean that work goes on. A closing date or a resolution tells which.
_FINAL_IF_MARKED = folded("finished, in production")
_INCOMPLETE = folded("incomplete, неполная")
_FIXED = folded("fixed, исправлена, исправлен, исправлено")
# Issues pass through most statuses and pile up in the last. An unfamiliar one is taken for the last if nearly
# all its rows are marked as closed, and it holds either the most such rows or a large share of many.
_NEARLY_ALL = 0.9
_FEWEST_IF_COMMONEST = 3
_FEWEST_OTHERWISE, _LARGE_SHARE = 20, 0.2


class State(IntEnum):
    OPEN = 0
    CLOSED = 1
    UNKNOWN = 2


@dataclass(frozen=True)
class States:
    """As the file has them, on the day that it was exported. A row in neither mask is unknown."""

    open: Mask
    closed: Mask
    # nan unless the row is closed and has a closing date.
    closed_at: Seconds
    # Unknown, since a resolution or a closing date stands beside an unfamiliar status.
    disputed: Mask
    # Closed, on the guess that their unfamiliar status ends the workflow.
    assumed: Mask
    # Not known to be closed, in a row that has a state. No resolution, label or link can dismiss these.
    alive: Mask

    def reopened(self, rows: Mask) -> "States":
        return replace(
            self,
            open=self.open | rows,
            closed=self.closed & ~rows,
            closed_at=np.where(rows, np.nan, self.closed_at),
            disputed=self.disputed & ~rows,
            assumed=self.assumed & ~rows,
            alive=self.alive | rows,
        )

    def at(self, as_of: float, file_goes_on: bool) -> tuple[NDArray[np.int8], Seconds]:
        """Each row's state, and its closing time: inf if it was open, nan if the file does not say."""
        still_open = self.open | (self.closed_at > as_of)
        closed = self.closed & ~still_open & ~(np.isnan(self.closed_at) & file_goes_on)
        state = np.select([still_open, closed], [State.OPEN, State.CLOSED], State.UNKNOWN)
        return state.astype(np.int8), np.where(still_open, np.inf, self.closed_at)


def read_states(issues: Issues, closed_statuses: Sequence[str]) -> States:
    """The first sign that a row has decides, so a status outweighs a closing date left from before."""
    status, resolution = issues["status"], issues["resolution"]
    dated = ~np.isnan(issues.closing)
    unresolved = ~resolution.where(lambda name: words.word(name) not in words.UNRESOLVED)
    strict = "resolution" in issues.roles and issues.tracker.resolution_closes
    resolved = ~unresolved if strict else resolution.where(words.means_closed)
    # Where closed issues carry a date or a resolution, one that has neither is open.
    lacks_mark = (unresolved & ("resolution" in issues.roles)) | ("closed" in issues.roles)
    lacks_mark &= ~issues.closing_text.where(lambda text: any(map(str.isdigit, text)))
    finished = status.where(lambda name: words.word(name) in _OPEN_OR_FINAL) & resolved & dated
    reopened = resolution.where(lambda name: words.word(name) == "reopened")
    marked = dated | resolved
    named = set(map(plain, closed_statuses))
    unfamiliar = status.where(_is_unfamiliar)
    settled = resolved & status.where(str.isupper) & issues.tracker.resolution_outranks_capital_status
    doubted = unfamiliar & marked & ~settled
    final = _FINAL_IF_MARKED | (_INCOMPLETE if issues.tracker.incomplete_is_final else frozenset())
    incomplete = status.where(lambda name: words.word(name) in _INCOMPLETE) & _has_youtracks_states(issues)
    signs = {
        "named": (status.where(lambda name: plain(name) in named), State.CLOSED),
        "open category": (issues["status_category"].where(words.means_open), State.OPEN),
        "closed category": (issues["status_category"].where(words.means_closed), State.CLOSED),
        "flagged open": (issues["is_open"].where(lambda text: fold(text) in {*_YES, "1"}), State.OPEN),
        "open status": ((status.where(words.means_open) & ~finished) | reopened, State.OPEN),
        "flagged closed": (issues["is_open"].where(lambda text: fold(text) in {*_NO, "0"}), State.CLOSED),
        "awaits a check": (_awaits_a_check(issues), State.OPEN),
        "closed status": (status.where(words.means_closed), State.CLOSED),
        "not named": (unfamiliar & bool(named), State.OPEN),
        "unresolved": (unresolved & strict & bool(resolved.any()), State.OPEN),
        "ticked": (issues.closing_text.where(lambda text: fold(text) in _YES), State.CLOSED),
        "final": (status.where(lambda name: words.word(name) in final) & marked, State.CLOSED),
        "assumed": (doubted & (incomplete | _in_final_status(issues, marked)), State.CLOSED),
        "disputed": (doubted, State.UNKNOWN),
        "marked": (marked, State.CLOSED),
        "unmarked": (lacks_mark | issues.closing_text.where(lambda text: fold(text) in _NO), State.OPEN),
        "silent": (np.ones(len(issues), bool), State.UNKNOWN),
    }
    sign = np.argmax([rows for rows, _ in signs.values()], axis=0)
    said = np.array([state for _, state in signs.values()], np.int8)[sign]
    closed = said == State.CLOSED
    usable = closed & (issues.closing > issues.created - _SLACK)
    stated = status.filled | issues["status_category"].filled | issues["is_open"].filled
    stated |= reopened | ("closed" in issues.roles)
    return States(
        open=said == State.OPEN,
        closed=closed,
        closed_at=np.where(usable, np.maximum(issues.closing, issues.created), np.nan),
        disputed=sign == list(signs).index("disputed"),
        assumed=sign == list(signs).index("assumed"),
        alive=stated & ~closed,
    )


def _has_youtracks_states(issues: Issues) -> bool:
    """YouTrack's CSV has no telltale header. It shows in a status Fixed and no resolution column."""
    ends_fixed = any(words.word(name) in _FIXED for name in issues["status"].names)
    return ends_fixed and "resolution" not in issues.roles


def _is_unfamiliar(name: str) -> bool:
    return not (words.means_open(name) or words.means_closed(name) or words.word(name) in words.BLANK)


def _in_final_status(issues: Issues, marked: Mask) -> Mask:
    status = issues["status"]
    totals, counts = status.counts(), status.counts(marked)
    first, second = [*(count for _, count in counts.most_common(2)), 0, 0][:2]
    enough = max(_FEWEST_OTHERWISE, _LARGE_SHARE * counts.total())
    if first > second:
        enough = min(enough, max(first, _FEWEST_IF_COMMONEST))
    return status.where(lambda name: counts[name] >= max(enough, _NEARLY_ALL * totals[name]))


def _awaits_a_check(issues: Issues) -> Mask:
    """Some trackers keep a resolved issue open until someone has verified the fix."""
    tracker, has_dates = issues.tracker, "closed" in issues.roles
    stays_open = tracker.resolved_is_open or (tracker.resolved_is_open_if_others_dated and has_dates)
    resolved = issues["status"].where(lambda name: words.word(name) in words.RESOLVED)
    return resolved & np.isnan(issues.closing) & stays_open
