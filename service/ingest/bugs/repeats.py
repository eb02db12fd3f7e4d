"""Rows that list an issue again: pages that overlap, and issues that were moved."""

import numpy as np
from numpy.typing import NDArray

from service.ingest.bugs import severity, words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn, Positions
from service.ingest.bugs.states import States
from service.ingest.trackers import UNKNOWN
from service.units import DAY


def drop_repeats(issues: Issues, states: States) -> tuple[Mask, States]:
    """The rows that another row of the same issue replaces, and the states once that is done.

    The row that was updated last wins. Where the file does not say, the one that most holds a release back.
    """
    first = _first_listed(issues)
    while (first[first] != first).any():
        first = first[first]
    repeated = moved_away(issues)
    rows = np.flatnonzero(np.bincount(first)[first] > 1)
    if not len(rows):
        return repeated, states
    issue = first[rows]
    # A row with no title of its own only continues its bug, though it may say that the bug is open.
    continues = (issues.title[rows] == 0) & (issues.title[issue] != 0)
    updated = issues.updated(rows)
    newest = np.full(len(issues), -np.inf)
    np.maximum.at(newest, issue[~continues], np.nan_to_num(updated[~continues], nan=-np.inf))
    # A date with no time of day stands for all of that day.
    outdated = np.where(updated % DAY == 0, updated + DAY - 1, updated) < newest[issue]
    best_first = (
        issue,
        continues,
        outdated,
        ~states.open[rows],
        states.closed[rows],
        *(grades[rows] for grades in _grades(issues)),
        ~(issues["type"] + issues["label"]).where(words.names_a_bug)[rows],
        -np.array(list(map(len, issues["label"].cells)))[issues["label"].codes[rows]],
        -np.nan_to_num(states.closed_at[rows]),
    )
    order = np.lexsort(best_first[::-1])
    winners = rows[order[np.unique(issue[order], return_index=True)[1]]]
    repeated[np.setdiff1d(rows, winners)] = True
    said_open = continues & ~outdated & states.open[rows] & issues["status"].filled[rows]
    reopened = np.zeros(len(issues), bool)
    reopened[winners] = np.isin(first[winners], issue[said_open])
    return repeated, states.reopened(reopened)


def _grades(issues: Issues) -> list[NDArray[np.float64]]:
    """Each row's own grade, then its worst grade of any kind. Lower is worse."""

    def worst(column: NameColumn) -> NDArray[np.float64]:
        ranks = {name: rank for name in column.names if (rank := severity.rank(name)) is not None}
        cells = [min((ranks.get(name, np.inf) for name in cell), default=np.inf) for cell in column.cells]
        return np.array(cells, float)[column.codes]

    anywhere = np.minimum.reduce([worst(issues[role]) for role in ("severity", "priority", "label")])
    return [worst(severity.severities(issues)), anywhere]


def _first_listed(issues: Issues) -> Positions:
    """For each row, the first row of the same issue: itself, unless it is a repeat."""
    first = np.arange(len(issues))
    if not issues.ids:
        return first
    # Numbers recur from one project to the next, so the moment of creation is part of an issue's identity.
    _, moments, sizes = np.unique(issues.created, return_inverse=True, return_counts=True)
    rows = ~issues.pull_request & np.any(issues.ids, axis=0) & ~moved_away(issues) & (sizes[moments] > 1)
    timed = issues.created % DAY != 0
    # People who keep a list by hand copy an id down, or start again for each module.
    by_hand = issues.created % 60 == 0 if issues.tracker is UNKNOWN else ~timed & issues.lists_bugs
    details = [issues.title, issues["component"].codes, issues["project"].codes]
    first = _first(rows, moments, *issues.ids, *(np.where(by_hand, each, 0) for each in details))
    first = np.minimum(first, _continued(issues, by_hand))
    if issues.tracker.move_keeps_id and len(issues.ids) > 1:
        for ids in issues.ids:
            first = np.minimum(first, _first(rows & ~by_hand & (ids != 0), moments, ids))
    elif issues.tracker.move_keeps_title:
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
