"""When bugs were found and fixed in each version. Times are POSIX seconds, in order."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.ingest.bugs.names import Seconds
from service.releases.names import Number, parse, without_preview
from service.releases.versions import Versions
from service.units import YEAR


@dataclass(frozen=True, eq=False)
class Work:
    name: str
    found: Seconds
    fixed: Seconds
    # When the open issues that are aimed at it were created.
    open: Seconds

    @cached_property
    def number(self) -> Number:
        return parse(self.name).number

    @property
    def is_patch(self) -> bool:
        return parse(self.name).is_patch

    @property
    def done(self) -> Seconds:
        """Its fixes; or the bugs found in it, where no fix names it."""
        return self.fixed if self.fixed.size else self.found

    @cached_property
    def finished(self) -> float:
        """Its last fix. Users go on finding bugs, so without fixes it is the middle one of those."""
        if self.fixed.size:
            return float(self.fixed[-1])
        return float(np.median(self.found)) if self.found.size else np.inf

    @property
    def latest(self) -> float:
        return float(max([-np.inf, *self.found[-1:], *self.fixed[-1:], *self.open[-1:]]))


def by_name(versions: Versions) -> list[Work]:
    """Each spelling apart."""
    return _gathered(versions, {name: [name] for name in versions.catalogue.names})


def by_release(versions: Versions) -> list[Work]:
    """The product's numbered releases, each under its commonest name and with its previews."""
    spellings: dict[Number, list[str]] = defaultdict(list)
    for name, _ in versions.uses.most_common():
        if (parts := parse(name)).number and not parts.variant and versions.is_ours(name):
            spellings[parts.number].append(name)
    return _gathered(versions, {without_preview(names[0]): names for names in spellings.values()})


def _gathered(versions: Versions, spellings: dict[str, list[str]]) -> list[Work]:
    created = versions.issues.created
    closed = np.where(np.isnan(versions.closed_at), created, versions.closed_at)
    # Old bugs that are closed in bulk say nothing of what is being worked on.
    fixed = versions.bugs & versions.closed & (closed - created < YEAR)
    columns = []
    for column, mask, times in (
        (versions.found, versions.bugs, created),
        (versions.aimed, fixed, closed),
        (versions.aimed, ~versions.closed & (created <= versions.now), created),
    ):
        rows = np.flatnonzero(mask)
        places, times = column.positions(rows), times[rows]
        columns.append(
            [
                np.sort(times[list({at for name in names for at in places.get(name, ())})])
                for names in spellings.values()
            ]
        )
    return list(map(Work, spellings, *columns))
