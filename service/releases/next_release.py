"""What `version = "next"` means: every release in flight. And whether a named one has been left behind."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from service.releases.names import Number, parse, release_key
from service.releases.timeline import padded
from service.releases.undated import LATELY, MANY, QUIET, Undated, count_since
from service.releases.versions import NEXT, Versions
from service.releases.work import Work
from service.units import YEAR

# A version with this share of the busiest one's work could as well be the next.
FAIR_SHARE = 1 / 3
MOST_IN_FLIGHT = 12


@dataclass(frozen=True)
class Candidate:
    """A release that may be in flight. `name` is None where nothing suggests one."""

    name: str | None
    in_test: bool = True
    # It may have shipped, or be only a step towards a release. So it can hold one back, but is never ready.
    doubtful: bool = False


@dataclass(frozen=True)
class Guess:
    """`candidates` has the likeliest first, and `chosen` is the one being judged."""

    chosen: Candidate
    candidates: list[Candidate]
    # There were more than MOST_IN_FLIGHT.
    cut_short: bool = False
    # Such as (1, 9), where only the releases of one line are wanted.
    line: Number = ()


def guess_next(undated: Undated, line: Number = ()) -> Guess:
    """With a `line`, such as (1, 9), only the releases of that line."""
    found = _numbered(undated)
    found += _not_in_order(undated, found)
    found += [Candidate(name, in_test=False) for name in _not_named_yet(undated, found, line)]
    found += _steps(undated)
    if line:
        found = [each for each in found if padded(parse(each.name or "").number, len(line)) == line]
    found = sorted(dict.fromkeys(found), key=lambda each: (each.doubtful, not each.in_test))
    versions = undated.versions
    if not line and (own := versions.found_in([NEXT]) | versions.aimed_at([NEXT])).any():
        # The tracker has a version that is called so.
        first = [each.name for each in found[:1] if each.name]
        busier = own.sum() > (versions.found_in(first) | versions.aimed_at(first)).sum()
        found.insert(0 if busier else 1, Candidate(NEXT, in_test=busier, doubtful=not busier))
    if not found or (found[0].doubtful and not line):
        found.insert(0, Candidate(None))
    return Guess(found[0], found[:MOST_IN_FLIGHT], len(found) > MOST_IN_FLIGHT, line)


def _numbered(undated: Undated) -> list[Candidate]:
    """Those that issues name in the product's own numbers, the likeliest first."""
    now, floor = undated.now, max([undated.top, *(each.number for each in undated.left)])
    alive = [each for each in undated.work if each not in undated.left]
    found = _ahead(undated, [each for each in alive if each.number > floor])
    found += map(Candidate, undated.timeline.just_tagged())
    for older_line in reversed([each for each in alive if each.number <= floor]):
        if count_since(older_line.fixed, now - YEAR) or count_since(older_line.open, now - YEAR):
            found.append(Candidate(older_line.name, count_since(older_line.fixed, now - LATELY) > 0))
    for left in reversed(undated.left):
        if not undated.is_gone(left):
            may_be_waiting = parse(left.name).is_version and left not in undated.shipped
            found.append(Candidate(left.name, in_test=may_be_waiting, doubtful=True))
    return found


def _ahead(undated: Undated, ahead: list[Work]) -> list[Candidate]:
    """Of the versions above all that have shipped: the next patch and minor, and any being worked on."""
    since = undated.now - LATELY
    busy = {each: count_since(each.fixed, since) + count_since(each.found, since) for each in ahead}
    likely = [each for each in ahead if busy[each] >= max(1, FAIR_SHARE * max(busy.values()))]
    # Without dates, the lowest of them may have shipped this week.
    likely.sort(key=lambda each: not undated.top_is_current and undated.moved_on(each, 0))
    patches, minors = ([each for each in ahead if each.is_patch == kind] for kind in (True, False))
    found = [Candidate(each.name) for each in likely]
    for each in (each for each in ahead if each not in likely):
        is_near = each in patches[:2] or each in minors[:2]
        # One that the likely ones have overtaken may only have gone quiet.
        is_overtaken = each.open.size and any(each.number < other.number for other in likely)
        if busy[each] >= MANY or (is_near and count_since(each.fixed, since)):
            found.append(Candidate(each.name))
        elif each in patches[:1] or each in minors[:1] or is_overtaken:
            found.append(Candidate(each.name, in_test=bool(each.done.size)))
    return found


def _not_in_order(undated: Undated, numbered: list[Candidate]) -> list[Candidate]:
    """Hotfixes such as `2.3-hotfix`. And a name such as `Lynx` after `Kite`, or 2026.1 after 3.0."""
    versions, timeline, found, others = undated.versions, undated.timeline, [], []
    begun = max(timeline.released.values(), default=np.inf)
    for each in undated.spellings:
        parts, ours = parse(each.name), versions.is_ours(each.name)
        if ours and parts.is_hotfix:
            fixes = count_since(each.fixed, undated.now - LATELY)
            # Without dates, one that has gone quiet may have shipped.
            quiet = not undated.top_is_current and not count_since(each.fixed, undated.now - QUIET)
            if fixes or each.open.size:
                found.append(Candidate(each.name, in_test=fixes > 0, doubtful=quiet))
        elif not (timeline.is_preview(each.name) or (ours and parts.number) or _is_step(versions, each.name)):
            others.append(each)
    if live := [each for each in numbered if not each.doubtful]:
        # A name such as `git` or `trunk` only says where bugs were found.
        others = [] if any(each.in_test for each in live) else [each for each in others if each.fixed.size]
    busiest = max(others, key=lambda each: count_since(each.done, begun), default=None)
    return [*found, Candidate(busiest.name)] if busiest and count_since(busiest.done, begun) else found


def _not_named_yet(undated: Undated, found: list[Candidate], line: Number) -> list[str]:
    """No issue names a release until work on it begins. A team may skip a minor, but seldom a patch."""
    named = [parse(each.name or "") for each in found]
    if (
        undated.stale
        or undated.overdue
        or not all(map(undated.versions.is_ours, filter(None, (each.name for each in found))))
    ):
        return []
    has_minor = any(each.number > undated.top and not each.is_patch for each in named)
    return [
        name
        for name in undated.timeline.usual_next(line)
        if (
            all(parse(name).number != each.number for each in named)
            if parse(name).is_patch
            else not has_minor
        )
    ]


def _is_step(versions: Versions, name: str) -> bool:
    """Whether it is a sprint, a quarter or the like, for a team that releases versions."""
    parts = parse(name)
    return bool(parts.number) and versions.has_versions and not parts.is_version


def _steps(undated: Undated) -> list[Candidate]:
    """What is worked on beside the releases: the current sprint, a line's `1.9.x`, another package."""
    versions, series = undated.versions, defaultdict(list)
    for each in undated.spellings:
        parts = parse(each.name)
        if parts.variant == "x" and parts.number <= undated.top and each.fixed.size:
            series[each.name].append(each)
        elif _is_step(versions, each.name) or (
            parts.is_version and not versions.is_ours(each.name) and each.fixed.size
        ):
            series[parts.product].append(each)
    found = []
    for steps in series.values():
        current = max((each.number for each in steps if each.fixed.size), default=())
        waiting = sorted(
            (each for each in steps if each.number >= current and each.open.size),
            key=lambda each: each.number,
        )
        found += [Candidate(each.name, in_test=False, doubtful=True) for each in waiting[:1]]
    return found


def superseded_by(undated: Undated, names: list[str]) -> str | None:
    """The version that the team has moved on to, if all of `names` are out."""
    versions, timeline = undated.versions, undated.timeline
    keys = {release_key(each.name) for each in undated.shipped}
    if not all(timeline.is_out(name) or release_key(name) in keys for name in names):
        return None
    coming = [each.name for each in guess_next(undated).candidates if each.name and not each.doubtful]
    coming = [name for name in coming if versions.spellings([name]) or timeline.tag_of(name)]
    number = max(parse(name).number for name in names)
    coming.sort(key=lambda name: parse(name).number < number)
    if undated.top > number:
        coming.append(timeline.highest())
    return next((name for name in coming if release_key(name) not in map(release_key, names)), None)


def unreleased_first(undated: Undated) -> list[str]:
    """For a message that offers names."""
    named = [each.name for each in undated.work if each.number > undated.top][:: 1 if undated.top else -1]
    return list(dict.fromkeys([*(each.name for each in _numbered(undated) if each.name), *named]))
