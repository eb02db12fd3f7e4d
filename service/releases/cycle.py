"""The release in question, and how each row bears on it: found in it, fixed in it, or standing against it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.bugs.names import Mask, plain
from service.releases.faults import ReleaseFault
from service.releases.names import parse, without_preview
from service.releases.next_release import Guess, guess_next, superseded_by, unreleased_first
from service.releases.undated import Undated
from service.releases.versions import NEXT, Versions
from service.units import DAY

# A team records where bugs were found if this share of its latest bugs name a version.
RECORDED = 0.1
# The share is taken over the cycle's bugs, and at least this many.
FEWEST_TO_TELL = 100
# It also does if this share name the release in question.
MOST = 0.5
MOST_OFFERED = 8
# That an issue has shipped before excuses it only once it is this old. Some teams tag every day.
EXCUSED_AFTER = 30 * DAY


@dataclass(frozen=True)
class Release:
    """Masks run over every row of the file. Times are POSIX seconds."""

    # As the policy gives them, or as the tracker spells the next release. Empty for the whole tracker.
    names: list[str]
    # Every name by which the file knows it.
    spellings: list[str]
    found: Mask
    aimed: Mask
    fixed: Mask
    # If open, these stand against it. Of the others, those not `deferred` shipped in earlier releases.
    concerns: Mask
    deferred: Mask
    cycle_start: float = -np.inf
    previous: str | None = None
    guess: Guess | None = None
    # False where the team does not say which version a bug was found in, so that `found` is the whole cycle.
    recorded: bool = True
    # It is out, and this newer version is in test.
    superseded_by: str | None = None
    # Names beside a good one that no row carries, and that could not be the next release.
    unknown_names: tuple[str, ...] = ()
    # None unless the release dates look stale. It holds any versions that seem to have shipped since.
    undated: Sequence[str] | None = None
    # Whether it has a release date itself.
    is_dated: bool = False


class Cycle(NamedTuple):
    previous: str | None
    start: float
    concerns: Mask
    # Aimed only at later releases.
    later: Mask


def find_release(
    versions: Versions, options: ImportOptions, start: float | None, guess: Guess | None
) -> Release:
    """`start` is the user's own. With no `guess`, `next` is taken as the likeliest release in flight."""
    created, asked = versions.issues.created, list(dict.fromkeys(options.version + options.milestone))
    if not asked:
        every, since = np.ones(len(created), bool), -np.inf if start is None else start
        return Release([], [], every, ~every, ~every, created >= since, ~every, since)
    undated, given = Undated(versions), [name for name in asked if plain(name) != NEXT]
    guess = guess or (guess_next(undated) if len(given) < len(asked) else None)
    unknown = tuple(name for name in given if not versions.could_be(name))
    if not guess and len(unknown) == len(given):
        raise _no_such_release(undated, unknown, "version" if options.version else "milestone")
    judged = [*(name for name in given if name not in unknown), *([guess.chosen.name] if guess else [])]
    names = list(dict.fromkeys(filter(None, judged)))
    found, aimed = versions.found_in(names), versions.aimed_at(names)
    cycles = [_cycle(versions, name, start) for name in judged]
    concerns = np.logical_or.reduce([each.concerns for each in cycles])
    later = np.logical_and.reduce([each.later for each in cycles])
    previous, begun, *_ = min(cycles[: len(names) or 1], key=lambda each: each.start)
    in_cycle = created >= begun
    # No bug says that it was found in a sprint, whatever the team does for versions.
    sprint = bool(names) and not (found.any() or any(parse(name).is_version for name in names))
    if not (recorded := not sprint and _is_recorded(versions, in_cycle, found, bool(previous))):
        found = found | in_cycle
    return Release(
        names or [NEXT],
        versions.spellings(names),
        found,
        aimed,
        aimed & versions.closed,
        concerns,
        later & ~concerns,
        begun,
        previous,
        guess,
        recorded,
        None if guess else superseded_by(undated, names),
        unknown,
        [each.name for each in undated.stale] or ([] if guess and undated.overdue else None),
        any(map(versions.timeline.tag_of, names)),
    )


def _cycle(versions: Versions, name: str | None, start: float | None) -> Cycle:
    """`name` is None for a next release that has none yet."""
    issues, previous = versions.issues, versions.timeline.previous(name)
    # A preview ships what its release has so far, so it has the same blockers.
    names = [without_preview(name)] if name else []
    begun = versions.timeline.released[previous] if previous else start or _estimated_start(versions, names)
    later = versions.aimed_only_after(name)
    since = min(begun, versions.now - EXCUSED_AFTER)
    # A closing date on an open issue shows that it was reopened since.
    came_up = (issues.created >= since) | (issues.closing >= since) & ~versions.closed
    due = versions.aimed_at(names) | versions.aimed_since(previous, name)
    return Cycle(previous, begun, versions.found_in(names) | (came_up | due) & ~later, later)


def _estimated_start(versions: Versions, names: list[str]) -> float:
    """With no date for the release before, the earliest sign that this one had begun."""
    created, before = versions.issues.created, versions.highest_below(names)
    fixed = versions.bugs & (versions.closed_at <= versions.now)
    own_fixes, its_fixes = (
        np.sort(versions.closed_at[fixed & versions.aimed_at(each)]) for each in (names, before)
    )
    times = [*its_fixes[-1:], *np.sort(created[versions.bugs & versions.found_in(names)])[:1]]
    # An old bug can be fixed in any release, so the filing of one is the last resort.
    for rows in (versions.aimed_at(names), versions.found_in(before)):
        times = times or [*np.sort(created[versions.bugs & rows])[:1]]
    return float(min([*times, *own_fixes[:1]], default=-np.inf))


def _is_recorded(versions: Versions, in_cycle: Mask, found: Mask, dated: bool) -> bool:
    """Whether the team says where bugs were found. A few that name this release must not hide the rest."""

    def share(marked: Mask, among: Mask) -> float:
        rows = np.flatnonzero(among)
        newest = rows[np.argsort(-versions.issues.created[rows])][: max(FEWEST_TO_TELL, in_cycle[rows].sum())]
        return float(marked[newest].mean()) if newest.size else 0.0

    # Where the cycle has a date, the team's habit is that of the time before it, whatever is filed now.
    others = versions.bugs & ~found
    earlier = others & ~in_cycle
    habit = earlier if dated and earlier.sum() >= FEWEST_TO_TELL else others
    return share(versions.found.filled, habit) >= RECORDED or share(found, versions.bugs) >= MOST


def _no_such_release(undated: Undated, names: tuple[str, ...], option: str) -> Refusal:
    versions, coming = undated.versions, unreleased_first(undated)[:MOST_OFFERED]
    taken = {each for name in coming for each in versions.catalogue.matching(name)}
    others = [name for name in versions.newest_first() if name not in taken][:MOST_OFFERED]
    dated = bool(versions.timeline.released)
    return Refusal(
        ReleaseFault.NO_SUCH_RELEASE,
        None,
        [f"import.{option}"],
        option=option,
        names=names,
        coming=coming,
        others=others,
        dated=dated,
    )
