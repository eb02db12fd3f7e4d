"""What a growth model supplies, and what is derived from that.

Every model is a cumulative hazard H(t). With a ceiling, F = 1 - exp(-H) and imperfect debugging gives
μ = (a/q)·(1 - exp(-q·H)). Without one, μ = a·H, which is that same formula as the ceiling recedes, so
debugging leaves such a curve as it is.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from service.core.numerics import Array, log1mexp

Shape = tuple[Any, ...]
Function = Callable[..., Array]
Spikes = tuple[Literal["start", "middle", "end"], ...]
# Below this ratio a difference of hazards is mostly rounding error, and the midpoint rule is exact.
NARROW = 1e-5
UNDERFLOW = 1e-290
LOG_UNDERFLOW = -650


class Frame(NamedTuple):
    """Where the data lies, so that the search runs in units free of the user's clock."""

    centre: Any
    spread: Any
    mean_time: Any
    end: float


@dataclass(frozen=True, eq=False)
class Family:
    name: str
    formula: str
    parameters: tuple[str, ...]
    """Of the shape; `a` comes with every model. All are positive, except one named `location`."""
    hazard: Function
    log_density: Function
    """ln F′, or ln H′ without a ceiling."""
    place: Callable[..., Shape]
    """(frame, u[, v]) to the shape. Any real u, v must be valid, and 0 near a typical optimum."""
    log_mass_below: Function | None = None
    """ln F (ln H without a ceiling) up to an added mass, for where H under- or overflows."""
    limits: Mapping["Family", str] = field(default_factory=dict)
    """The curves reached at infinite parameters, each with the interval ends it leaves open."""
    spikes: Spikes = ("start",)
    """Where in the record the curve can pile all its failures."""
    axis: Literal["linear", "log"] = "log"
    """The scale of time on which the density is smooth, and on which the frame is measured."""
    ceiling: bool = True

    def log_rate(self, time: Array, shape: Shape, q: float) -> Array:
        """ln(μ′/a)."""
        value = self.log_density(time, *shape)
        if q == 1 or not self.ceiling:
            return value
        return np.where(value > -np.inf, value + (1 - q) * self.hazard(time, *shape), -np.inf)

    def log_mean(self, time: Array, shape: Shape, q: float) -> Array:
        """ln(μ/a): `log_mass` from 0, in fewer steps where that is safe."""
        hazard = self.hazard(time, *shape)
        value = self._log_share(hazard, q)
        if np.count_nonzero(np.abs(value) < -LOG_UNDERFLOW) == value.size:
            return value
        times = np.broadcast_to(time, hazard.shape)
        return self.log_mass(np.array((np.zeros_like(times), times)), shape, q)

    def log_mass(self, edges: Array, shape: Shape, q: float) -> Array:
        """ln of μ/a between `edges[0]` and `edges[1]`, accurate far into both tails."""
        hazards = self.hazard(edges, *shape)
        before, after = hazards[0], hazards[1]
        gap = after - before
        value = self._log_share(gap, q)
        if self.ceiling:
            value -= before if q == 1 else q * before
        sound = gap > NARROW * after + UNDERFLOW
        if np.count_nonzero(sound) < sound.size:
            unsound = ~sound
            parts = [part[unsound] for part in np.broadcast_arrays(*edges, after, value, *shape)]
            value[unsound] = self._repaired(parts[0], parts[1], parts[2], parts[3], tuple(parts[4:]), q)
        return np.asarray(value)

    def _log_share(self, hazard: Array, q: float) -> Array:
        if self.ceiling:
            hazard = -np.expm1(-hazard) if q == 1 else np.expm1(-q * hazard) / -q
        value: Array = np.log(hazard)
        return value

    def _repaired(
        self, low: Array, high: Array, hazard: Array, plain: Array, shape: Shape, q: float
    ) -> Array:
        value = self.log_rate((low + high) / 2, shape, q) + np.log(high - low)
        out_of_range = hazard < UNDERFLOW / NARROW
        if self.ceiling:
            value = np.where(hazard == np.inf, plain, value)
        else:
            out_of_range |= hazard == np.inf
        if self.log_mass_below is not None and out_of_range.any():
            upper = self.log_mass_below(high, *shape)
            gap = upper - self.log_mass_below(low, *shape)
            value = np.where(out_of_range & (gap > NARROW), upper + log1mexp(gap), value)
        return np.where(np.isnan(value), -np.inf, value)
