"""Which versions are in test: what `version = "next"` means, and whether a named one has been left behind."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from service.ingest.bugs.versions import Versions
from service.ingest.release_names import Number, parse, without_preview

DAY = 86_400
# A tag is often made just ahead of the pipeline that judges it, so for this long a release is not yet out.
# For a team that releases often, it is this share of the time between releases.
SETTLING, SETTLING_SHARE = 7 * DAY, 0.25
LATELY = 30 * DAY
# A version with this share of the busiest one's work could as well be the next release.
RIVAL = 1 / 3
FEWEST_BUGS = 2


@dataclass(frozen=True)
class Guess:
    """`name` is None where no issue names a version after the last release."""

    name: str | None
    # Others that the team could be about to release. Their issues stand against it too.
    rivals: list[str] = field(default_factory=list)


def out_by(versions: Versions) -> float:
    """The releases dated up to this moment have been in users' hands for a while."""
    gaps = np.diff(sorted(set(versions.released.values()))[-6:])
    return versions.now - min(
        SETTLING, SETTLING_SHARE * float(np.median(gaps)) if gaps.size > 1 else SETTLING
    )


def in_test(versions: Versions, after: Number, since: float) -> list[str]:
    """The versions above `after` with a fair share of the bugs found or fixed since then, lowest first."""
    fixes = _by_release(versions, versions.fixed_since(since), after)
    work = _by_release(versions, versions.found_since(since) + versions.fixed_since(since), after)
    # One whose fixes have stopped, while those of a higher one go on, is out though it has no date.
    fixing, ever = (
        {parse(name).number for name in each}
        for each in (fixes, _by_release(versions, versions.fixed_since(-np.inf), after))
    )
    out = {number for number in ever - fixing if number < max(fixing, default=())}
    counts = {name: count for name, count in work.items() if parse(name).number not in out}
    busy = [name for name, count in counts.items() if count >= RIVAL * max(counts.values())]
    return sorted(busy, key=lambda name: parse(name).number)


def guess_next(versions: Versions) -> Guess:
    if not versions.released:
        return _without_dates(versions)
    settled, highest = out_by(versions), _highest_released(versions)
    top, day = parse(highest).number, versions.released[highest]
    fresh = [name for name, time in versions.released.items() if time > settled]
    busy = in_test(versions, top, max(day, versions.now - LATELY))
    if fresh and not busy:
        return Guess(max(fresh, key=versions.released.__getitem__), _planned(versions, top)[:1])
    candidates = busy or in_test(versions, top, day) or _planned(versions, top)[:1]
    return Guess(candidates[0], candidates[1:] + fresh) if candidates else Guess(None)


def _highest_released(versions: Versions) -> str:
    """A tag far above any that the issues name follows another scheme."""
    numbers = {name: parse(name).number for name in versions.released}
    named = [number[0] for name, number in numbers.items() if number and versions.catalogue.matching(name)]
    near = [name for name, number in numbers.items() if not named or number[:1] <= (max(named) + 1,)]
    return max(near, key=lambda name: (numbers[name], versions.released[name]))


def _without_dates(versions: Versions) -> Guess:
    """Fixes go only into versions that are not out. Without any, the highest in use is the best guess."""
    since = versions.now - LATELY
    if fixes := _by_release(versions, versions.fixed_since(since), ()):
        name = max(fixes, key=fixes.__getitem__)
        return Guess(name, in_test(versions, parse(name).number, since))
    found = _by_release(versions, versions.found_since(since) or versions.found_since(-np.inf), ())
    used = [name for name, count in found.items() if count >= FEWEST_BUGS] or [*found]
    return Guess(max(used, key=lambda name: parse(name).number, default=None))


def _planned(versions: Versions, after: Number) -> list[str]:
    """The unreleased versions that any issue names, the lowest first."""
    named = _by_release(versions, Counter(versions.catalogue.names), after)
    return sorted(named, key=lambda name: parse(name).number)


def unreleased_first(versions: Versions) -> list[str]:
    """For a message that offers names."""
    top = max((parse(name).number for name in versions.released), default=())
    guess = guess_next(versions)
    planned = _planned(versions, top)[:: 1 if versions.released else -1]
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
