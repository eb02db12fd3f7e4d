"""Many curves from now on, tabulated so that one numpy call evaluates them all."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.core.numerics import Array, quiet

# Exposures, as multiples of the exposure so far. They hold μ′ to about half a percent, and to a few
# percent where it is collapsing: far finer than it is known.
NODES = 1 + np.append(0.0, np.geomspace(2e-3, 1e3, 140))


@dataclass(frozen=True, eq=False)
class RateTable:
    """ln μ′ is linear between the nodes, and level after the last."""

    log_rates: Array
    """A row for each curve and a column for each node, per `unit` of exposure."""
    unit: float
    before: float = 0.0
    """The exposure that `unit` holds from before the record's own start."""

    @quiet
    def rate(self, exposure: Array, width: Array | float = 0.0) -> Array:
        """For each curve, the average of μ′ over the `width` that follows `exposure`."""
        start, span = np.broadcast_arrays((exposure + self.before) / self.unit, width / self.unit)
        wide = span > 1e-5 * start
        rates = np.empty((start.size, len(self.log_rates)))
        if not wide.all():
            node, past = _locate((start + span / 2)[~wide])
            rates[~wide] = self._rates[node] * np.exp(self._slopes[node] * past)
        if wide.any():
            found = self._cumulative((start + span)[wide]) - self._cumulative(start[wide])
            rates[wide] = np.maximum(found, 0.0) / span[wide, None]
        return np.asarray(rates.T / self.unit)

    def _cumulative(self, scaled: Array) -> Array:
        node, past = _locate(scaled)
        return np.asarray(self._at_nodes[node] + self._scales[node] * np.expm1(self._slopes[node] * past))

    @cached_property
    def _rates(self) -> Array:
        return np.ascontiguousarray(np.exp(self.log_rates.T))

    @cached_property
    def _slopes(self) -> Array:
        slopes = (
            np.diff(self.log_rates.T, axis=0, append=self.log_rates.T[-1:])
            / np.diff(NODES, append=np.inf)[:, None]
        )
        # A slope too small to matter spares the level case a formula of its own.
        return np.ascontiguousarray(np.where(slopes == 0, -1e-150, slopes))

    @cached_property
    def _scales(self) -> Array:
        return np.asarray(self._rates / self._slopes)

    @cached_property
    def _at_nodes(self) -> Array:
        pieces = self._scales[:-1] * np.expm1(self._slopes[:-1] * np.diff(NODES)[:, None])
        return np.vstack((np.zeros(len(self.log_rates)), np.cumsum(pieces, axis=0)))


def _locate(scaled: Array) -> tuple[Array, Array]:
    """The node at or before each exposure, and the distance past it as a column."""
    node = np.maximum(np.searchsorted(NODES, scaled, side="right") - 1, 0)
    return node, (scaled - NODES[node])[:, None]
