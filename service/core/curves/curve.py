"""A growth curve with its parameters: expected failures against exposure."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from service.core.curves.family import Family, Shape
from service.core.numerics import Array, quiet

# From F = 1e-8 to 1 - F = 1e-44: outside them a curve has no features left.
LANDMARK_HAZARDS = np.concatenate((np.geomspace(1e-8, 0.02, 14), np.geomspace(0.03, 100, 30)))


@dataclass(frozen=True, eq=False)
class Curve:
    """`log_a` and the shape are numbers, or columns that hold many curves of one family at once."""

    family: Family
    log_a: Any
    shape: Shape
    q: float = 1.0

    @quiet
    def mean(self, exposure: Array) -> Array:
        """μ(e)."""
        return np.asarray(np.exp(self.log_a + self.family.log_mean(exposure, self.shape, self.q)))

    @quiet
    def rate(self, exposure: Array, width: Array | float = 0.0) -> Array:
        """The average of μ′ over the `width` that follows `exposure`; at width 0, μ′ itself."""
        end = exposure + width
        wide = end > exposure
        if not wide.any():
            return self._intensity(exposure)
        average = np.exp(self._log_between(exposure, end) - np.log(end - exposure))
        return np.asarray(average) if wide.all() else np.where(wide, average, self._intensity(exposure))

    @quiet
    def remaining(self, exposure: Array) -> Array:
        """Faults still to be found: μ(∞) - μ(e)."""
        return np.asarray(np.exp(self.log_a - self.q * self.family.hazard(exposure, *self.shape)) / self.q)

    @cached_property
    @quiet
    def landmarks(self) -> Array:
        """Exposures that trace the curve however steep it is. A search grid must include them."""
        low, high = np.full(LANDMARK_HAZARDS.size, -230.0), np.full(LANDMARK_HAZARDS.size, 230.0)
        steps = np.arange(1, 16) / 16
        for _ in range(10):
            width = high - low
            trial = np.exp(low[:, None] + width[:, None] * steps)
            short = self.q * self.family.hazard(trial, *self.shape) < LANDMARK_HAZARDS[:, None]
            low = low + width * short.sum(axis=1) / 16
            high = low + width / 16
        return np.asarray(np.exp(low[np.abs(low) < 229]))

    def _log_between(self, low: Array, high: Array) -> Array:
        edges = np.array((low, high))
        if np.ndim(self.log_a):
            edges = edges[:, None]
        return np.asarray(self.log_a + self.family.log_mass(edges, self.shape, self.q))

    def _intensity(self, exposure: Array) -> Array:
        value = self.family.log_rate(exposure, self.shape, self.q)
        if not exposure.all():
            # At 0 the density may be 0, finite or infinite; two tiny exposures show which.
            near, nearer = (self.family.log_rate(np.array([e]), self.shape, self.q) for e in (1e-200, 1e-300))
            limit = np.where(nearer > near + 1e-6, np.inf, np.where(nearer > near - 1e-6, nearer, -np.inf))
            value = np.where(exposure == 0, limit, value)
        return np.asarray(np.exp(self.log_a + value))
