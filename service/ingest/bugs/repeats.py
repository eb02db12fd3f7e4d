"""Rows that list an issue again: pages that overlap, and issues that were moved."""

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask

_DAY = 86_400


def repeated(issues: Issues) -> Mask:
    """Numbers recur from one project to the next, so the date is part of an issue's identity."""
    if not issues.ids:
        return np.zeros(len(issues), bool)
    rows = ~issues.pull_request & np.any(issues.ids, axis=0)
    moved = (issues.moved_to != 0) & np.isin(issues.moved_to, issues.ids[0])
    # Only rows that share their moment with another can be repeats.
    _, moments, sizes = np.unique(issues.created, return_inverse=True, return_counts=True)
    rows &= ~moved & (sizes[moments] > 1)
    # People who keep a list by hand copy an id down, or start again for each module.
    by_hand = (issues.created % _DAY == 0) & (issues.tracker == "dated_table")
    details = [issues.title, issues["component"].codes, issues["project"].codes]
    again = _seen_before(rows, moments, *issues.ids, *(np.where(by_hand, each, 0) for each in details))
    if issues.tracker.startswith(("jira", "youtrack")):
        # A move changes the key and keeps the id.
        for ids in issues.ids:
            again |= _seen_before(rows & (ids != 0), moments, ids)
    # A transfer to another repository keeps only the title and the second of creation.
    if issues.tracker.startswith("github"):
        exact = rows & (issues.title != 0) & (issues.created % 60 != 0)
        again |= _seen_before(exact, moments, issues.title)
    return again | moved


def _seen_before(rows: Mask, *keys: NDArray[np.int64]) -> Mask:
    """Which of `rows` agree in every key with an earlier one."""
    places = np.flatnonzero(rows)
    table = np.array([key[places] for key in keys])
    order = np.lexsort(table)
    same = (table[:, order[1:]] == table[:, order[:-1]]).all(axis=0)
    again = np.zeros(len(rows), bool)
    again[places[order[1:][same]]] = True
    return again
