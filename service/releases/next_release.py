"""Which versions are in test: what `version = "next"` means, and whether a named one has been left behind."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from service.releases.names import Number, parse, release_key, without_preview
from service.releases.versions import NEXT, Versions
from service.units import DAY

LATELY = 60 * DAY
# A version with this share of the busiest one's work could as well be the next release.
RIVAL = 1 / 3
MOST_RIVALS = 20
FEWEST_BUGS, MANY_FIXES = 2, 5


@dataclass(frozen=True)
class Guess:
    """`name` is None where no issue names a version after the last release."""

    name: str | None
    # Others that the team could be about to release. Their issues stand against it too.
    rivals: list[str] = field(default_factory=list)


def in_test(versions: Versions, after: Number, since: float) -> list[str]:
    """The versions above `after` with a fair share of the bugs found or fixed since then, lowest first."""
    work = _by_release(versions, versions.found_since(since) + versions.fixed_since(since), after)
    counts = {name: count for name, count in work.most_common(MOST_RIVALS) if not _looks_out(versions, name)}
    busy = [name for name, count in counts.items() if count >= RIVAL * max(counts.values())]
    return sorted(busy, key=lambda name: parse(name).number)


def _looks_out(versions: Versions, name: str) -> bool:
    """Though it has no date: the bugs found in it are now fixed only in later versions."""
    lately = versions.bugs & versions.closed & (versions.closed_at >= versions.now - LATELY)
    fixed_later = lately & versions.found_in([name]) & versions.aimed_only_after(name)
    return fixed_later.sum() >= FEWEST_BUGS and not (lately & versions.aimed_at([name])).any()


def guess_next(versions: Versions) -> Guess:
    guess = _with_dates(versions) if versions.timeline.released else _without_dates(versions)
    # The tracker may have a version that is called so.
    if (own := versions.found_in([NEXT]) | versions.aimed_at([NEXT])).any():
        guessed = [guess.name] if guess.name else []
        if own.sum() > (versions.found_in(guessed) | versions.aimed_at(guessed)).sum():
            return Guess(NEXT, guessed + guess.rivals)
    return guess


def _with_dates(versions: Versions) -> Guess:
    highest = versions.timeline.highest()
    top, day = parse(highest).number, versions.timeline.released[highest]
    fresh = [name for name in versions.timeline.released if not versions.timeline.is_out(name)]
    busy, planned = in_test(versions, top, max(day, versions.now - LATELY)), _planned(versions, top)
    tagged = [max(fresh, key=versions.timeline.released.__getitem__)] if fresh else []
    candidates = busy or tagged or in_test(versions, top, day) or _of_another_scheme(versions) or planned[:1]
    if not candidates:
        return Guess(None)
    name, still_open = candidates[0], _by_release(versions, versions.open_now(), top)
    below = [each for each in still_open if parse(each).number < parse(name).number]
    # A patch may be next, or the release that it is a patch beside.
    minor = [each for each in planned if len(parse(each).number) <= 2][
        : len(parse(name).number) > 2 or not busy
    ]
    rivals = {release_key(each): each for each in (*candidates, *below, *minor, *fresh)}
    return Guess(name, [each for key, each in rivals.items() if key != release_key(name)][:MOST_RIVALS])


def _of_another_scheme(versions: Versions) -> list[str]:
    """The busiest unreleased version that no number puts in order, such as `Lynx` after `Kite`."""
    since = max(versions.timeline.released.values())
    work = versions.found_since(since) + versions.fixed_since(since)
    return [
        name
        for name, _ in work.most_common(MOST_RIVALS)
        if not (versions.timeline.is_preview(name) or (versions.is_ours(name) and parse(name).is_version))
        and versions.timeline.tag_of(name) is None
    ][:1]


def superseded_by(versions: Versions, names: list[str]) -> str | None:
    """The version that the team has moved on to, if all of `names` are out."""
    top, since = max(parse(name).number for name in names), versions.now - LATELY
    if not versions.timeline.released:
        rows = versions.found_in(names) | versions.aimed_at(names)
        touched = np.fmax(versions.issues.created, versions.closed_at)[rows & versions.bugs]
        left = touched.size and touched.max() < since and len(versions.fixed_since(since)) > 0
        out = all(parse(name).number for name in names) and (
            left or all(_looks_out(versions, name) for name in names)
        )
        fixes = _by_release(versions, versions.fixed_since(since), top) if out else Counter()
        return next((name for name, count in fixes.most_common(1) if count >= MANY_FIXES), None)
    if not all(map(versions.timeline.is_out, names)):
        return None
    highest = versions.timeline.highest()
    coming = guess_next(versions).name or (highest if parse(highest).number > top else None)
    return coming if coming and release_key(coming) not in map(release_key, names) else None


def _without_dates(versions: Versions) -> Guess:
    """Fixes go only into versions that are not out. Without any, the highest in use is the best guess."""
    since = versions.now - LATELY
    if fixes := _by_release(versions, versions.fixed_since(since), ()):
        name = max(fixes, key=fixes.__getitem__)
        others = [
            *in_test(versions, (), since),
            *_planned(versions, parse(name).number)[: len(parse(name).number) > 2],
        ]
        # The one before may only have gone quiet.
        before = [each for each in versions.highest_below([name]) if not _looks_out(versions, each)]
        waiting = [each for each in before if (versions.aimed_at([each]) & ~versions.closed).any()]
        higher = [each for each in others if parse(each).number > parse(name).number]
        return Guess(name, list(dict.fromkeys([*waiting, *higher])))
    found = _by_release(versions, versions.found_since(since) or versions.found_since(-np.inf), ())
    used = [name for name, count in found.items() if count >= FEWEST_BUGS] or [*found]
    return Guess(max(used, key=lambda name: parse(name).number, default=None))


def _planned(versions: Versions, after: Number) -> list[str]:
    """The unreleased versions that any issue names, the lowest first."""
    named = _by_release(versions, Counter(versions.catalogue.names), after)
    return sorted(named, key=lambda name: parse(name).number)


def unreleased_first(versions: Versions) -> list[str]:
    """For a message that offers names."""
    top = max((parse(name).number for name in versions.timeline.released), default=())
    guess = guess_next(versions)
    planned = _planned(versions, top)[:: 1 if versions.timeline.released else -1]
    return list(dict.fromkeys(filter(None, [guess.name, *guess.rivals, *planned])))


def _by_release(versions: Versions, counts: Counter[str], after: Number) -> Counter[str]:
    """The counts of our product's versions above `after`, each release under one name, previews included."""
    totals: Counter[str] = Counter()
    names: dict[Number, str] = {}
    for name, count in counts.most_common():
        parts = parse(name)
        if parts.number > after and not parts.variant and versions.is_ours(name):
            totals[names.setdefault(parts.number, without_preview(name))] += count
    return totals
