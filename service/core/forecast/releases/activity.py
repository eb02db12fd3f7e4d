"""How busy a release is on some day: the bugs lately found and fixed in it, and those of the whole product.

Each rate is a weighted count, so one more bug can only raise it, and it is cheap to carry to a later day.
"""

from dataclasses import dataclass

import numpy as np

from service.core.numerics import Array

MONTH = 30.0
# The days in which a bug's weight halves.
FOUND_HALF_LIFE = 10.0
FIXED_HALF_LIFE = 20.0
PRODUCT_HALF_LIFE = 250.0
# A bug that is fixed in the release counts as this much of one that is found in it.
FIX_WEIGHT = 0.7
# Users find bugs even where nobody has yet, so a release's rate gains the product's, up to this many a month.
RELEASE_FLOOR = 2.0
# Data that covers less is taken to cover this many days.
SHORTEST_SPAN = 7.0


class Events:
    """Days on which something happened, counted from the start of the data."""

    def __init__(self, days: Array) -> None:
        self.days = np.sort(days)
        self._log_sums: dict[float, Array] = {}

    def count(self, until: Array | float) -> Array:
        return np.asarray(np.searchsorted(self.days, until, side="right"))

    def rate(self, on: Array | float, half_life: float) -> Array:
        """Events a month, from those up to each day."""
        decay = np.log(2) / half_life
        if half_life not in self._log_sums:
            self._log_sums[half_life] = np.logaddexp.accumulate(np.append(-np.inf, decay * self.days))
        return np.asarray(np.exp(self._log_sums[half_life][self.count(on)] - decay * on) / _months(on, decay))


@dataclass(frozen=True, eq=False)
class Activity:
    """Rates are bugs a month. The fields are arrays that broadcast, for many days or many futures."""

    day: Array
    """Working days since the start of the data."""
    found: Array
    fixed: Array
    own: Array
    """This release's part of the product's rate."""
    others: Array
    """The rest of it: the bugs found in other versions."""
    others_lately: Array
    """The same, with the short memory of the fixes."""

    @classmethod
    def on(cls, day: Array | float, found: Events, fixed: Events, product: Events) -> "Activity":
        """`product` holds the bugs that were found in any version, this one among them."""
        own = found.rate(day, PRODUCT_HALF_LIFE)
        others = np.maximum(product.rate(day, PRODUCT_HALF_LIFE) - own, 0.0)
        lately = found.rate(day, FOUND_HALF_LIFE), fixed.rate(day, FIXED_HALF_LIFE)
        others_lately = np.maximum(product.rate(day, FIXED_HALF_LIFE) - found.rate(day, FIXED_HALF_LIFE), 0.0)
        return cls(np.asarray(day), *lately, own, others, others_lately)

    @property
    def release_rate(self) -> Array:
        return np.asarray(self.found + FIX_WEIGHT * self.fixed)

    @property
    def mostly_fixes(self) -> bool:
        return bool(FIX_WEIGHT * self.fixed > self.found)

    @property
    def level(self) -> Array:
        return level(self.day, self.release_rate, self.own + self.others)

    def later(self, days: Array, found: Array, fixed: Array) -> "Activity":
        """From one day's activity to that on each of `days` later, which rise from 0.

        The last axis of `found` and `fixed` holds the bugs between each of those days and the next. They are
        spread evenly over it, and need not be whole. Other versions' bugs go on at their present rate.
        """
        then = self.day + days

        def carried(rate: Array, counts: Array, half_life: float) -> Array:
            decay = np.log(2) / half_life
            steps, since = np.maximum(decay * np.diff(days), 1e-12), days - days[1:, None]
            kept = np.exp(-decay * np.abs(since)) * (-np.expm1(-steps) / steps)[:, None]
            added = counts @ np.triu(np.where(kept > 1e-30, kept, 0.0), 1)
            before = rate * _months(self.day, decay) * np.exp(-decay * days)
            return np.asarray((before + added) / _months(then, decay))

        return Activity(
            then,
            carried(self.found, found, FOUND_HALF_LIFE),
            carried(self.fixed, fixed, FIXED_HALF_LIFE),
            carried(self.own, found, PRODUCT_HALF_LIFE),
            carried(self.others, self.others_lately * np.diff(days) / MONTH, PRODUCT_HALF_LIFE),
            self.others_lately,
        )


def level(day: Array, release_rate: Array, product_rate: Array) -> Array:
    """ln of the geometric mean of the two rates. On real trackers a release's field bugs follow it."""
    # Jeffreys's half a bug, so that a product with none still has a rate.
    product = product_rate + 0.5 / _months(day, np.log(2) / PRODUCT_HALF_LIFE)
    return np.asarray(np.log((release_rate + np.minimum(product, RELEASE_FLOOR)) * product) / 2)


def _months(span: Array | float, decay: float) -> Array:
    """The length of the data, weighted as its events are."""
    return np.asarray(-np.expm1(-decay * np.maximum(span, SHORTEST_SPAN)) / decay / MONTH)
