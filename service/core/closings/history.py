"""When each bug was found and closed."""

from dataclasses import dataclass

import numpy as np

from service.core.numerics import Array


@dataclass(frozen=True, eq=False)
class History:
    """Parallel arrays, in days from the start. A bug that is neither open nor unknown is closed."""

    found: Array
    closed: Array
    """When. NaN for a bug that is not closed, or is closed with no date."""
    open: Array
    unknown: Array
    now: float

    def only(self, chosen: Array) -> "History":
        return History(
            self.found[chosen], self.closed[chosen], self.open[chosen], self.unknown[chosen], self.now
        )

    @property
    def dated(self) -> Array:
        return np.asarray(~np.isnan(self.closed))

    @property
    def undated(self) -> Array:
        """Closed, at a time that is not known."""
        return np.asarray(np.isnan(self.closed) & ~self.open & ~self.unknown)

    @property
    def open_ages(self) -> Array:
        return np.asarray(self.now - self.found[self.open])

    def totals(self, times: Array) -> tuple[Array, Array, Array]:
        """At times up to now: the bugs found, those known to be closed, and those that may be either."""

        def by_then(moments: Array) -> Array:
            return np.searchsorted(np.sort(moments), times, side="right")

        undated, at_end = by_then(self.found[self.undated]), times >= self.now
        closed = by_then(self.closed[self.dated]) + undated * at_end
        return by_then(self.found), closed, by_then(self.found[self.unknown]) + undated * ~at_end
