"""What `version = "next"` means: every release in flight. And whether a named one has been left behind."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import gt

import numpy as np

from service.ingest.bugs.names import Seconds
from service.releases.names import Number, parse, release_key
from service.releases.timeline import RECENT_RELEASES, padded
from service.releases.versions import NEXT, Versions
from service.releases.work import Work, by_name, by_release
from service.units import DAY, YEAR

LATELY, LONG_AGO = 60 * DAY, 90 * DAY
# A version has had its last fix once it has had none for this long, while later ones had MANY.
# Where other releases have dates, it takes twice as long.
QUIET, MANY = 7 * DAY, 5
# A version with this share of the busiest one's work could as well be the next.
FAIR_SHARE = 1 / 3
# A release is overdue after this many times the longest of the recent waits for one.
OVERDUE = 3
MOST_IN_FLIGHT = 12
# Of the versions with no date, only so many are examined: those with the latest work.
MOST_EXAMINED = 200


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


def _follows(number: Number, other: Number) -> bool:
    """Whether work on `other` moves on to `number`. From a patch it moves only to the next of its line."""
    return number > other and (len(other) <= 2 or number[:2] == other[:2])


class Undated:
    """The product's versions that have no release date, and what the work on them shows."""

    def __init__(self, versions: Versions) -> None:
        self.versions, self.timeline, self.now = versions, versions.timeline, versions.now
        self.top = parse(self.timeline.highest()).number if self.timeline.released else ()
        work = [each for each in by_release(versions) if self.timeline.is_to_come(each.name)]
        work = sorted(work, key=lambda each: -each.latest)[:MOST_EXAMINED]
        self.work = sorted(work, key=lambda each: each.number)

    @cached_property
    def stale(self) -> list[Work]:
        """Where releases have dates: those that seem to have shipped since the last."""
        gone = [each for each in self.work if self.top and each.number > self.top and each.done.size >= MANY]
        shown = any(self._moved_on(each, 2 * QUIET) for each in gone)
        return [each for each in gone if shown and self._moved_on(each, QUIET)]

    @cached_property
    def left(self) -> list[Work]:
        """Those that the team has moved on from. They have shipped, or are about to."""
        if self.top and not self.stale:
            return [each for each in self.work if self._moved_on(each, 2 * QUIET)]
        # With no dates to trust, the last patch of a line may have shipped too.
        return [each for each in self.work if self._moved_on(each, QUIET, gt)]

    @cached_property
    def shipped(self) -> list[Work]:
        """Those left long ago, and the stale ones if there are several. One alone may be awaiting its day."""
        long_ago = [
            each for each in self.left if each.finished < self.now - (LONG_AGO if self.top else LATELY)
        ]
        return long_ago + (self.stale if len(self.stale) > 1 else [])

    @property
    def overdue(self) -> bool:
        """Whether the dates stop long before the bugs do, for a team whose issues name no later version."""
        days = sorted(self.timeline.released.values())[-RECENT_RELEASES:]
        if len(days) < RECENT_RELEASES or any(each.number > self.top for each in self.work):
            return False
        late = days[-1] + max(LATELY / 2, OVERDUE * np.diff(days).max())
        return _count(self.versions.issues.created[self.versions.bugs], late) >= MANY

    def _is_gone(self, work: Work) -> bool:
        """Of one that was left: it has shipped with nothing open, or the one after it has been left too."""
        done = work in self.shipped and not work.open.size
        return done or any(_follows(each.number, work.number) for each in self.left)

    def _moved_on(
        self, work: Work, quiet: float, follows: Callable[[Number, Number], bool] = _follows
    ) -> bool:
        later = [each for each in self.work if follows(each.number, work.number)]
        since = [_count(each.done, work.finished) for each in later]
        if not parse(work.name).is_version:
            # Sprints do not overlap.
            return any(since)
        patched = any(
            count and _is_patch_of(each.number, work.number) for each, count in zip(later, since, strict=True)
        )
        return work.finished < self.now - quiet and (patched or sum(since) >= MANY)

    def in_flight(self) -> list[Candidate]:
        """The likeliest first."""
        since, floor = self.now - LATELY, max([self.top, *(each.number for each in self.left)])
        alive = [each for each in self.work if each not in self.left]
        ahead = [each for each in alive if each.number > floor]
        busy = {each: _count(each.fixed, since) + _count(each.found, since) for each in ahead}
        fair = FAIR_SHARE * max(busy.values(), default=0)
        likely = [each for each in ahead if busy[each] and busy[each] >= fair]
        tested = [each for each in ahead if each in likely or busy[each] >= MANY or _count(each.fixed, since)]
        firsts = [
            *[each for each in ahead if each.is_patch][:1],
            *[each for each in ahead if not each.is_patch][:1],
        ]
        passed = [each for each in ahead if tested and each.number < tested[-1].number and each.open.size]
        rest = [each for each in ahead if each not in tested and (each in firsts or each in passed)]
        behind = [
            each
            for each in alive
            if each not in ahead and max([-np.inf, *each.fixed[-1:], *each.open[-1:]]) > self.now - YEAR
        ]
        return [
            *(Candidate(each.name) for each in dict.fromkeys([*likely, *tested])),
            *map(Candidate, self.timeline.just_tagged()),
            *(Candidate(each.name, bool(each.done.size)) for each in rest),
            *(Candidate(each.name, _count(each.fixed, since) > 0) for each in reversed(behind)),
            *(
                Candidate(each.name, not (each in self.shipped or parse(each.name).is_sprint), doubtful=True)
                for each in reversed(self.left)
                if not self._is_gone(each)
            ),
        ]


def guess_next(undated: Undated) -> Guess:
    versions, found = undated.versions, undated.in_flight()
    named, steps = _otherwise_named(undated, found)
    found += [*named, *(Candidate(name, in_test=False) for name in _not_named_yet(undated, found))]
    found.sort(key=lambda each: (each.doubtful, not each.in_test))
    if (own := versions.found_in([NEXT]) | versions.aimed_at([NEXT])).any():
        # The tracker has a version that is called so.
        first = [each.name for each in found[:1] if each.name]
        busier = own.sum() > (versions.found_in(first) | versions.aimed_at(first)).sum()
        found.insert(0 if busier else 1, Candidate(NEXT, in_test=busier, doubtful=not busier))
    if not found or found[0].doubtful:
        found.insert(0, Candidate(None))
    found += steps
    return Guess(found[0], found[:MOST_IN_FLIGHT], len(found) > MOST_IN_FLIGHT)


def _not_named_yet(undated: Undated, found: list[Candidate]) -> list[str]:
    """No issue names a release until work on it begins. A team may skip a minor, but seldom a patch."""
    ahead = [parts for each in found if (parts := parse(each.name or "")).number > undated.top]
    numbers, has_minor = {each.number for each in ahead}, not all(each.is_patch for each in ahead)
    usual = [] if undated.stale or undated.overdue else undated.timeline.usual_next()
    return [
        name
        for name in usual
        if (parse(name).number not in numbers if parse(name).is_patch else not has_minor)
    ]


def _otherwise_named(undated: Undated, found: list[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
    """Releases that the product's numbers do not put in order; and the current sprint beside its versions."""
    versions, timeline = undated.versions, undated.timeline
    since = min(undated.now - LATELY, max(timeline.released.values(), default=undated.now))
    lately = [each for each in by_name(versions) if each.latest >= since and not timeline.tag_of(each.name)]
    hotfixes, sprints, others = [], [], []
    for each in lately:
        parts, ours = parse(each.name), versions.is_ours(each.name)
        if ours and parts.is_hotfix and _count(each.fixed, undated.now - LATELY):
            hotfixes.append(each)
        elif parts.number and not (ours or parts.is_version):
            sprints.append(each)
        elif timeline.released and not (timeline.is_preview(each.name) or (ours and parts.number)):
            others.append(each)
    # Such as `Lynx` after `Kite`, or 2026.1 after 3.0.
    begun = max(timeline.released.values(), default=since)
    others = sorted(
        (each for each in others if _count(each.done, begun)), key=lambda each: -_count(each.done, begun)
    )
    if numbered := [each for each in found if not each.doubtful]:
        # A name such as `git` or `trunk` says where bugs were found, and is never released.
        others = [each for each in others if each.fixed.size and not any(one.in_test for one in numbered)]
    current = max((each.number for each in sprints if each.fixed.size), default=())
    waiting = sorted(
        (each for each in sprints if each.number >= current and each.open.size), key=lambda each: each.number
    )
    return (
        [Candidate(each.name) for each in (*hotfixes, *others[:1])],
        [Candidate(each.name, in_test=False, doubtful=True) for each in waiting[:1]],
    )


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
    return list(dict.fromkeys([*(each.name for each in undated.in_flight() if each.name), *named]))


def _count(times: Seconds, since: float) -> int:
    return int((times > since).sum())


def _is_patch_of(number: Number, other: Number) -> bool:
    return len(other) <= 2 and padded(number, 2) == padded(other, 2)
