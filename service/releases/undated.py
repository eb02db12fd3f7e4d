"""The versions that have no release date, and which of them the work shows to have shipped."""

from collections.abc import Callable
from functools import cached_property
from operator import gt

import numpy as np

from service.ingest.bugs.names import Seconds
from service.releases.names import Number, parse
from service.releases.timeline import RECENT_RELEASES, padded
from service.releases.versions import Versions
from service.releases.work import Work, by_name, by_release
from service.units import DAY

LATELY, LONG_AGO = 60 * DAY, 90 * DAY
# The team has moved on from a version that has had no fix for this long, while later ones had MANY.
# Where other releases have dates, it takes twice as long.
QUIET, MANY = 7 * DAY, 5
# A release is overdue after this many times the longest of the recent waits for one.
OVERDUE = 3
# Only so many are examined: those with the latest work.
MOST_EXAMINED = 200


def _follows(number: Number, other: Number) -> bool:
    """Whether work on `other` moves on to `number`. From a patch it moves only to the next of its line."""
    return number > other and (len(other) <= 2 or number[:2] == other[:2])


class Undated:
    """`work` holds them, the lowest first. `top` is the number of the highest release that has a date."""

    def __init__(self, versions: Versions) -> None:
        self.versions, self.timeline, self.now = versions, versions.timeline, versions.now
        self.top = parse(self.timeline.highest()).number if self.timeline.released else ()
        work = [each for each in by_release(versions) if self.timeline.is_to_come(each.name)]
        work = sorted(work, key=lambda each: -each.latest)[:MOST_EXAMINED]
        self.work = sorted(work, key=lambda each: each.number)

    @cached_property
    def spellings(self) -> list[Work]:
        """Every name with no date and with recent work, whatever its product or scheme."""
        since = min(self.now - LATELY, max(self.timeline.released.values(), default=self.now))
        return [
            each
            for each in by_name(self.versions)
            if each.latest >= since and not self.timeline.tag_of(each.name)
        ]

    @property
    def top_is_current(self) -> bool:
        """Whether there are dates, and nothing shows that a release is missing from them."""
        return bool(self.top) and not self.stale

    @cached_property
    def stale(self) -> list[Work]:
        """Where releases have dates: those that seem to have shipped since the last."""
        newer = [each for each in self.work if self.top and each.number > self.top]
        # A version with next to no work may only have been renamed or skipped.
        shown = sum(each.done.size for each in newer if self.moved_on(each, 2 * QUIET)) >= MANY
        return [each for each in newer if shown and each.done.size > 1 and self.moved_on(each, QUIET)]

    @cached_property
    def left(self) -> list[Work]:
        """Those that the team has moved on from. They have shipped, or are about to."""
        if self.top_is_current:
            return [each for each in self.work if self.moved_on(each, 2 * QUIET)]
        # With no dates to trust, the last patch of a line may have shipped too.
        return [each for each in self.work if self.moved_on(each, QUIET, gt)]

    @cached_property
    def shipped(self) -> list[Work]:
        """Those left long ago, and the stale ones if there are several. One alone may be awaiting its day.

        Only fixes show it: bugs are found in a version both before its release and after.
        """
        worked_on = [each for each in self.left if each.fixed.size >= MANY]
        long_ago = self.now - (LONG_AGO if self.top else LATELY)
        stale = [each for each in worked_on if each in self.stale and each.finished < self.now - 2 * QUIET]
        return [each for each in worked_on if each.finished < long_ago or (each in stale and len(stale) > 1)]

    @property
    def overdue(self) -> bool:
        """Whether the dates stop long before the bugs do, for a team whose issues name no later version."""
        days = sorted(self.timeline.released.values())[-RECENT_RELEASES:]
        if len(days) < RECENT_RELEASES or any(each.number > self.top for each in self.work):
            return False
        late = days[-1] + max(LATELY / 2, OVERDUE * np.diff(days).max())
        return count_since(self.versions.issues.created[self.versions.bugs], late) >= MANY

    def is_gone(self, work: Work) -> bool:
        """Of one that was left: it is long over with nothing open, or the one after it has been left too."""
        done = (work in self.shipped or work.finished < self.now - LONG_AGO) and not work.open.size
        after = (each for each in self.left if each.finished > work.finished)
        return done or any(_follows(each.number, work.number) for each in after)

    def moved_on(
        self, work: Work, quiet: float, follows: Callable[[Number, Number], bool] = _follows
    ) -> bool:
        later = [each for each in self.work if follows(each.number, work.number)]
        since = [count_since(each.done, work.finished) for each in later]
        if not parse(work.name).is_version:
            # Sprints do not overlap.
            return any(since)
        patched = any(
            count and _is_patch_of(each.number, work.number) for each, count in zip(later, since, strict=True)
        )
        return work.finished < self.now - quiet and (patched or sum(since) >= MANY)


def count_since(times: Seconds, since: float) -> int:
    return int((times > since).sum())


def _is_patch_of(number: Number, other: Number) -> bool:
    return len(other) <= 2 and padded(number, 2) == padded(other, 2)
