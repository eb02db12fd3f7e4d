"""Rows that list an issue again: pages that overlap, and issues that were moved."""

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, Positions

_DAY = 86_400


def first_listed(issues: Issues) -> Positions:
    """For each row, the first row of the same issue: itself, unless it is a repeat."""
    first = np.arange(len(issues))
    if not issues.ids:
        return first
    # Numbers recur from one project to the next, so the moment of creation is part of an issue's identity.
    _, moments, sizes = np.unique(issues.created, return_inverse=True, return_counts=True)
    rows = ~issues.pull_request & np.any(issues.ids, axis=0) & ~moved_away(issues) & (sizes[moments] > 1)
    timed = issues.created % _DAY != 0
    # People who keep a list by hand copy an id down, or start again for each module.
    by_hand = issues.created % 60 == 0 if issues.tracker == "dated_table" else ~timed & issues.lists_bugs
    details = [issues.title, issues["component"].codes, issues["project"].codes]
    first = _first(rows, moments, *issues.ids, *(np.where(by_hand, each, 0) for each in details))
    first = np.minimum(first, _continued(issues, by_hand))
    keyed = issues.tracker.startswith(("jira", "youtrack"))
    if keyed and len(issues.ids) > 1:
        # A move changes the key and keeps the id.
        for ids in issues.ids:
            first = np.minimum(first, _first(rows & ~by_hand & (ids != 0), moments, ids))
    elif keyed or issues.tracker.startswith(("github", "gitlab")):
        # Here it keeps only the title and the moment.
        same = _first(rows & timed & (issues.title != 0), moments, issues.title)
        first = np.where(issues.home[same] != issues.home, same, first)
    return first


def _continued(issues: Issues, by_hand: Mask) -> Positions:
    """A further row of steps may repeat its bug's date and id, but it has no title of its own."""
    places = np.arange(len(issues))
    titled = issues.title != 0
    owner = np.maximum.accumulate(np.where(titled, places, 0))
    same_id = np.all([ids == ids[owner] for ids in issues.ids], axis=0)
    facts = np.any(
        [issues[role].filled for role in ("type", "status", "severity", "priority", "label")], axis=0
    )
    numbered = np.any(issues.ids, axis=0)
    belongs = np.where(numbered, same_id, ~facts) & numbered[owner] & titled[owner]
    return np.where(by_hand & belongs & (issues.created == issues.created[owner]), owner, places)


def moved_away(issues: Issues) -> Mask:
    """GitLab leaves a closed copy behind, which points to the new issue."""
    moved: Mask = issues.moved_to != 0
    return moved & np.isin(issues.moved_to, issues.ids[0] if issues.ids and moved.any() else [])


def _first(rows: Mask, *keys: NDArray[np.int64]) -> Positions:
    """For each of `rows`, the first of them that agrees in every key; for any other row, itself."""
    places = np.flatnonzero(rows)
    places = places[np.lexsort([key[places] for key in keys])]
    table = np.array([key[places] for key in keys])
    starts = np.ones(len(places), bool)
    starts[1:] = (table[:, 1:] != table[:, :-1]).any(axis=0)
    first = np.arange(len(rows))
    first[places] = places[starts][np.cumsum(starts) - 1]
    return first
