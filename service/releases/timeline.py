"""One product's dated releases: which are out, and which one each follows. Times are POSIX seconds."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from copy import copy
from datetime import datetime
from functools import cached_property, partial
from itertools import pairwise
from statistics import median

from service.releases.names import Catalogue, Number, parse, stepped
from service.units import DAY

# A tag is often made just ahead of the pipeline that judges it, so for this long a release is not yet out.
# For a team that releases often, it is this share of the time between releases.
SETTLING, SETTLING_SHARE = 7 * DAY, 0.25
# The team's habits are read from this many of its latest releases.
RECENT_RELEASES = 6
# An older line is maintained for this long after a backport.
MAINTAINED = 180 * DAY


class Timeline:
    """As it stands at `now`. `tracker` holds the names that issues use, and `asked` those in question."""

    def __init__(
        self, dates: Mapping[str, datetime], tracker: Catalogue, asked: Sequence[str], now: float = math.inf
    ) -> None:
        self.dates = {name: day.timestamp() for name, day in of_one_product(dates, tracker, asked).items()}
        # To ask about a sprint is to say that sprints are the releases.
        used = Catalogue(asked) if any(parse(name).is_sprint for name in asked) else tracker
        self.is_preview = partial(Catalogue(dates).is_preview, tracker=used)
        self._tracker, self._tags = tracker, Catalogue(self.dates)
        self._full = {name: day for name, day in self.dates.items() if not self.is_preview(name)}
        self._highest_so_far = self._running_highest()
        self.now = now

    def as_of(self, now: float) -> "Timeline":
        then = copy(self)
        then.now = now
        for cached in ("released", "_highest_in_line"):
            vars(then).pop(cached, None)
        return then

    @cached_property
    def released(self) -> dict[str, float]:
        """The full releases so far, with their dates. The latest may not be out yet."""
        return {name: day for name, day in self._full.items() if day <= self.now}

    def tag_of(self, name: str) -> str | None:
        """What this release is listed as, if it has been made."""
        tags = (each for each in self._tags.matching(name) if each in self.released)
        return min(tags, key=self.released.__getitem__, default=None)

    def date_of(self, name: str) -> float:
        """Infinite if it has not been released."""
        return self.released[tag] if (tag := self.tag_of(name)) else math.inf

    def is_out(self, name: str) -> bool:
        """Whether users have had it for a while."""
        gaps = [after - before for before, after in pairwise(sorted(set(self.released.values())))]
        recent = gaps[1 - RECENT_RELEASES :]
        settling = min(SETTLING, SETTLING_SHARE * median(recent)) if len(recent) > 1 else SETTLING
        # Nobody tags a sprint ahead of its end.
        return self.date_of(name) <= self.now - (0 if parse(name).is_sprint else settling)

    def just_tagged(self) -> list[str]:
        """The releases that are made but not yet out, the newest first."""
        recent = [name for name, day in self.released.items() if day > self.now - SETTLING]
        return sorted(
            (name for name in recent if not self.is_out(name)), key=lambda name: -self.released[name]
        )

    def is_to_come(self, name: str) -> bool:
        """Whether nothing as high in its line is released. After 2.3, 1.9.4 may come, but not 2.2."""
        number = parse(name).number
        line = padded(number, max(2, len(number)))[:-1]
        return self.tag_of(name) is None and number > self._highest_in_line.get(line, ())

    @cached_property
    def _highest_in_line(self) -> dict[Number, Number]:
        numbers = sorted(parse(name).number for name in self.released)
        return {padded(number, depth): number for number in numbers for depth in (1, 2, 3)}

    def usual_next(self, line: Number = ()) -> list[str]:
        """What would follow by the team's usual steps, the commoner first. `line` counts as maintained."""
        if not self.released:
            return []
        highest, newest = self.highest(), sorted(self.released, key=self.released.__getitem__)
        ours = [
            name for name in newest if self._tags.comparable(name, highest) and parse(name).can_be_stepped
        ]
        if highest not in ours:
            return []
        recent, names = [parse(name) for name in ours[-RECENT_RELEASES:]], []
        if len(recent) > 1:
            patches = sum(each.is_patch for each in recent)
            levels = [min(1, max(len(each.number) for each in recent) - 1), *[2] * bool(patches)]
            names = [stepped(highest, level) for level in levels[:: -1 if 2 * patches > len(recent) else 1]]
        for each, name in {
            padded(parse(name).number, 2): name for name in ours if parse(name).dotted
        }.items():
            day = self.released[name]
            if each == line or (
                day > self.now - MAINTAINED and parse(name).is_patch and self.is_backport(name, day)
            ):
                names.append(stepped(name, 2))
        return list(dict.fromkeys(names))

    def highest(self) -> str:
        """Of those released. A tag far above any that the issues name follows another scheme."""
        numbers = {name: parse(name).number for name in self.released}
        named = [number[0] for name, number in numbers.items() if number and self._tracker.matching(name)]
        near = [name for name, number in numbers.items() if not named or number[:1] <= (max(named) + 1,)]
        return max(near, key=lambda name: (numbers[name], self.released[name]))

    def previous(self, name: str | None) -> str | None:
        """The release that this one follows. 3.0 follows 2.5, though 2.5.1 came between."""
        own = self.date_of(name) if name else math.inf
        dates = {each: day for each, day in self.released.items() if day < own}
        tags, newest = Catalogue(dates), sorted(dates, key=dates.__getitem__)[-RECENT_RELEASES:]
        if name is None or not any(tags.comparable(name, each) for each in dates):
            minor = [each for each in newest if 0 < len(parse(each).number) <= 2]
            return (minor or newest)[-1] if newest else None
        lower = {each: parse(each).number for each in dates if tags.is_later(name, each)}
        depth = max(2, len(parse(name).number))
        line = padded(max(lower.values(), default=()), depth)
        in_line = (each for each, number in lower.items() if padded(number, depth) == line)
        return min(in_line, key=dates.__getitem__, default=None)

    def is_backport(self, name: str, day: float) -> bool:
        """Whether a higher version came before that day."""
        for (_, named), highest in self._highest_so_far.items():
            top = next((top for since, top in reversed(highest) if (since, top) < (day, name)), None)
            # A higher tag that no issue names may be a mistake, so it makes only a patch a backport.
            if top and (named or parse(name).is_patch) and self._tags.is_later(top, name):
                return True
        return False

    def _running_highest(self) -> dict[tuple[str, bool], list[tuple[float, str]]]:
        """Each release that was the highest on its day: by product, and by whether any issue names it."""
        series: dict[tuple[str, bool], list[tuple[float, str]]] = defaultdict(list)
        for day, name in sorted((day, name) for name, day in self._full.items() if parse(name).is_version):
            highest = series[parse(name).product, bool(self._tracker.matching(name))]
            if not (highest and self._tags.is_later(highest[-1][1], name)):
                highest.append((day, name))
        return series


def padded(number: Number, depth: int) -> Number:
    return (number + (0,) * depth)[:depth]


def of_one_product(
    dates: Mapping[str, datetime], tracker: Catalogue, asked: Sequence[str] = ()
) -> dict[str, datetime]:
    """The releases of the product that is asked for, or else of the one that the tracker names most."""
    series: dict[str, list[str]] = defaultdict(list)
    for name in sorted(dates, key=dates.__getitem__):
        series[parse(name).product if parse(name).number else ""].append(name)
    if len(series) < 2:
        return dict(dates)
    named = {
        product: sum(bool(tracker.matching(name)) for name in names) for product, names in series.items()
    }
    products = {parse(name).product for name in asked if parse(name).number}

    def claim(product: str) -> tuple[bool, bool, int, int]:
        """Sprints outnumber the versions that they lead to, so they count only where no version is named."""
        has_versions = named[product] > 0 and any(parse(name).is_version for name in series[product])
        return bool(product) and product in products, has_versions, named[product], len(series[product])

    main = max(series, key=claim)
    first, last = dates[series[main][0]], dates[series[main][-1]]

    def belongs(product: str) -> bool:
        """Whether these are the same product's: under code names, or a name that it had at other times."""
        names = series[product]
        overlaps = dates[names[0]] <= last and dates[names[-1]] >= first
        return product == main or (
            not overlaps
            and (named[product] > 1 or (bool(main) and all(" " in each for each in (*names, *series[main]))))
        )

    kept = {name for product in filter(belongs, series) for name in series[product]}
    return {name: date for name, date in dates.items() if name in kept}
