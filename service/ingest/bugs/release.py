"""The release in question, and how each row bears on it: found in it, fixed in it, or standing against it."""

from dataclasses import dataclass

import numpy as np

from schemas.importing import ImportOptions
from service.errors import InputError
from service.ingest.bugs.names import Mask
from service.ingest.bugs.next_release import Guess, guess_next, in_test, out_by, unreleased_first
from service.ingest.bugs.versions import NEXT, Versions
from service.ingest.release_names import Catalogue, parse

# A team records where its bugs were found if this share of the cycle's bugs say so, or of this many, if more.
RECORDED, FEWEST_TO_TELL = 0.1, 100
MOST_OFFERED = 8


@dataclass(frozen=True)
class Release:
    """Masks run over every row of the file. Times are POSIX seconds."""

    # As the policy gives them, or as the tracker spells the next release. Empty for the whole tracker.
    names: list[str]
    # Every name by which the file knows it.
    spellings: list[str]
    found: Mask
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


def find_release(versions: Versions, options: ImportOptions, start: float | None) -> Release:
    """`start` is the user's own."""
    created = versions.issues.created
    if not (options.version or options.milestone):
        every, since = np.ones(len(created), bool), -np.inf if start is None else start
        return Release([], [], every, ~every, created >= since, ~every, since)
    asked = list(dict.fromkeys(options.version + options.milestone))
    guess = guess_next(versions) if any(versions.means_next(name) for name in asked) else None
    given = [name for name in asked if not versions.means_next(name)]
    unknown = tuple(name for name in given if not versions.could_be(name))
    if not guess and len(unknown) == len(given):
        raise _no_such_release(versions, unknown, "version" if options.version else "milestone")
    names = [name for name in given if name not in unknown] + ([guess.name] if guess and guess.name else [])
    judged = names + (guess.rivals if guess else [])
    found, aimed = versions.found_in(names), versions.aimed_at(names)
    previous = _previous(versions, judged)
    begun = versions.released[previous] if previous else start or _estimated_start(versions, judged)
    in_cycle = created >= begun
    later = versions.aimed_only_after(judged)
    # A closing date on an open issue shows that it was reopened since.
    came_up = in_cycle | (versions.issues.closing >= begun) & ~versions.closed
    concerns = versions.found_in(judged) | versions.aimed_at(judged) | (came_up & ~later)
    # No bug says that it was found in a sprint, whatever the team does for versions.
    sprint = bool(names) and not (found.any() or any(parse(name).is_version for name in names))
    if not (recorded := not sprint and _is_recorded(versions, in_cycle, found)):
        found = found | in_cycle
    return Release(
        names or [NEXT],
        versions.spellings(names),
        found,
        aimed & versions.closed,
        concerns,
        later & ~concerns,
        begun,
        previous,
        guess,
        recorded,
        None if guess else _superseded_by(versions, names),
        unknown,
    )


def _previous(versions: Versions, names: list[str]) -> str | None:
    """The dated release that this one follows. 3.0 follows 2.5, though 2.5.1 came between."""
    own, numbers = versions.release_date(names), [parse(name).number for name in names]
    dates = {name: day for name, day in versions.released.items() if day < own}
    if not (numbers and all(numbers)):
        return max(dates, key=dates.__getitem__, default=None)
    lowest, tags = min(names, key=lambda name: parse(name).number), Catalogue(dates)
    lower = {name: parse(name).number for name in dates if tags.is_later(lowest, name)}
    if not lower:
        return None
    depth = max(2, len(min(numbers)))
    line = _padded(max(lower.values()), depth)
    return min(
        (name for name, number in lower.items() if _padded(number, depth) == line), key=dates.__getitem__
    )


def _padded(number: tuple[int, ...], depth: int) -> tuple[int, ...]:
    return (number + (0,) * depth)[:depth]


def _estimated_start(versions: Versions, names: list[str]) -> float:
    """With no date for the release before, the cycle runs from its last fix or from this one's first bug."""
    issues, bugs = versions.issues, versions.bugs
    before = versions.highest_below(names)
    last_fix = versions.closed_at[bugs & versions.aimed_at(before)]
    times = [
        *np.sort(last_fix[last_fix <= versions.now])[-1:],
        *np.sort(issues.created[bugs & versions.found_in(names)])[:1],
    ]
    for rows in (versions.aimed_at(names), versions.found_in(before)):
        times = times or [*np.sort(issues.created[bugs & rows])[:1]]
    return float(min(times, default=-np.inf))


def _is_recorded(versions: Versions, in_cycle: Mask, found: Mask) -> bool:
    rows = np.flatnonzero(versions.bugs)
    newest = rows[np.argsort(-versions.issues.created[rows])][: max(FEWEST_TO_TELL, in_cycle[rows].sum())]
    says = (versions.found.filled | found)[newest]
    return bool(says.size and says.mean() >= RECORDED)


def _superseded_by(versions: Versions, names: list[str]) -> str | None:
    days = [versions.release_date([name]) for name in names]
    if max(days) > out_by(versions) or not all(parse(name).number for name in names):
        return None
    top, coming = max(parse(name).number for name in names), guess_next(versions).name
    newer = in_test(versions, top, max(days))
    return None if not newer else coming if coming and parse(coming).number > top else newer[0]


def _no_such_release(versions: Versions, names: tuple[str, ...], option: str) -> InputError:
    coming = unreleased_first(versions)[:MOST_OFFERED]
    taken = {each for name in coming for each in versions.catalogue.matching(name)}
    others = [name for name in versions.newest_first() if name not in taken][:MOST_OFFERED]
    offers = [
        f" {title}: {', '.join(name[:60] for name in offered)}."
        for title, offered in (
            ("Not released yet" if versions.released else "The newest", coming),
            ("Others", others),
        )
        if offered
    ]
    return InputError(
        f"No row has the {option} {' or '.join(map(repr, names))}, and it does not look like the next one."
        f'{"".join(offers)} Use one of these, or "{NEXT}" for the next release.',
        settings=[f"import.{option}"],
    )
