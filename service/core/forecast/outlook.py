"""What we believe about failures to come: one curve, or many weighted by the data."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from service.core.clock import Clock
from service.core.curves.curve import Curve
from service.core.forecast.rate_table import RateTable
from service.core.forecast.releases.history import FieldForecast
from service.core.numerics import Array


@dataclass(frozen=True, eq=False)
class Outlook:
    """Equally likely futures: future (k, j) is curve k multiplied by `factors[k, j]`.

    Methods return one row for each curve. A named model is the case of one curve and one factor.
    """

    source: Curve | RateTable
    factors: Array = field(default_factory=lambda: np.ones((1, 1)))
    dispersion: float = 1.0
    """Variance over mean of a count, given its future."""
    found: int | None = None
    """Failures so far, where the curves describe only what comes after now."""
    now: float = 0.0
    clock: Clock = field(default_factory=Clock)
    q: float = 1.0
    scatter: float = 1.0
    """How far the past strayed from the growth curves, over what chance explains."""
    after_release: "Outlook | None" = None
    """Where the field is learnt: for a release at each exposure, the rate of its first month."""
    learnt: FieldForecast | None = None
    """What `after_release` was made from. It also says how the rate fades after that month."""

    @property
    def certain(self) -> bool:
        return isinstance(self.source, Curve)

    @property
    def curve(self) -> Curve:
        """Of an outlook that is certain."""
        assert isinstance(self.source, Curve)
        return self.source

    @cached_property
    def exposure_now(self) -> float:
        return float(self.clock.exposure(np.array(self.now)))

    def rate(self, exposure: Array, width: Array | float = 0.0) -> Array:
        return np.atleast_2d(self.source.rate(exposure, width))

    def new_failures(self, times: Array) -> Array:
        """Between now and each time, if testing goes on."""
        return self.failures(
            np.full(times.shape, self.exposure_now), self.clock.exposure(times) - self.exposure_now
        )

    def failures(self, exposure: Array, width: Array, share: Array | float = 1.0) -> Array:
        """Over `width` of exposure, when only a `share` of the faults met is removed."""
        rate = self.rate(exposure, share * width)
        return np.asarray(np.multiply(rate, width, out=np.zeros_like(rate), where=width > 0))

    def expected(self, rows: Array) -> Array:
        return np.asarray(self._weights @ rows)

    def draws(self, rows: Array) -> Array:
        """One row for each future."""
        return np.asarray(self.factors[:, :, None] * rows[:, None, :]).reshape(self.factors.size, -1)

    @cached_property
    def _weights(self) -> Array:
        return np.asarray(self.factors.sum(axis=1) / self.factors.size)
