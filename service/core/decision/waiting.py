"""What it is worth to test on and ask again. See docs/forecasts.md.

A release cannot be taken back, while a wait can be followed by a release. So releasing now is weighed against
testing for one more stretch, learning from it which future holds, and stopping at that future's best time.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.core.decision.field import Field, Prices, Support
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.numerics import Array, quiet

# The stretch that tells the futures apart: this share of the record, and on dated data within these days.
STRETCH = 0.15
STRETCH_DAYS = (7.0, 60.0)
# The times to stop at, in stretches from now.
STOPS = np.append(0.0, np.geomspace(1, 60, 14))
# Where the fall of the rate is followed, likewise.
AHEAD = np.append(0.0, np.geomspace(0.05, 6000, 48))
# The share of the curves on which it must have fallen, so that the verdict is then more likely than not.
FALLEN_IN = 0.7


@dataclass(frozen=True, eq=False)
class Waiting:
    """For an outlook of many futures."""

    outlook: Outlook
    support: Support
    prices: Prices
    improving: bool
    """Whether the data shows that failures are thinning out."""
    day: float | None
    """The exposure in a day, if the record is dated."""

    @cached_property
    def gain(self) -> float:
        """What waiting is expected to save. It pays if this is above 0."""
        saved, spent = self._stops
        return float((saved - spent).max(axis=1).mean())

    @cached_property
    @quiet
    def break_even_multiple(self) -> float:
        """How many times as fast failures would have to come for waiting to save just what it costs."""
        saved, spent = self._stops
        if spent.min() <= 0:
            return 0.0 if self.gain > 0 else np.inf
        # Dinkelbach's method, which rises to the most that any choice of stops saves for each unit spent.
        ratio = float(self.gain > 0)
        for _ in range(5):
            best = (saved - ratio * spent).argmax(axis=1)
            ratio = saved[np.arange(best.size), best].mean() / spent[best].mean()
        return float(1 / ratio) if ratio > 0 else np.inf

    @cached_property
    @quiet
    def until(self) -> float:
        """When the rate should have fallen by that multiple. Infinite if failures are not thinning out."""
        outlook = self.outlook
        if self.gain <= 0:
            return outlook.now
        if not self.improving:
            return np.inf
        times = self._times(AHEAD)
        rates = np.quantile(outlook.rate(outlook.clock.exposure(times)), FALLEN_IN, axis=0)
        day, first = self._times(np.array([(self.day or 0.0) / self._stretch, 1.0])).tolist()
        excess, stretch = np.log(rates / rates[0] / self.break_even_multiple), first - outlook.now
        # If it never does, waiting pays until the life cycle ends. With none, one stretch settles it.
        time = self.support.life_cycle or first
        if after := (excess < 0).argmax():
            time = float(np.interp(0.0, excess[[after, after - 1]], times[[after, after - 1]]))
        # In the last stretch of a life cycle there is no time left to use what is learnt.
        return float(min(max(time, day), (self.support.life_cycle or np.inf) - stretch))

    @property
    def _stretch(self) -> float:
        table = self.outlook.source
        assert isinstance(table, RateTable)
        shortest, longest = (self.day * days for days in STRETCH_DAYS) if self.day else (0.0, np.inf)
        return min(max(STRETCH * table.unit, shortest), longest)

    def _times(self, stretches: Array) -> Array:
        """When so many stretches of work will have been done, or the life cycle ends."""
        times = self.outlook.clock.later(self.outlook.now, self._stretch * stretches)
        return np.minimum(times, self.support.life_cycle or np.inf)

    @cached_property
    @quiet
    def _stops(self) -> tuple[Array, Array]:
        """Against releasing now: what each stop saves in each future, and what it costs to get there."""
        outlook, prices = self.outlook, self.prices
        field = Field(outlook, self.support, self._times(STOPS))
        known, by_curve = field.charges(prices)
        found = outlook.draws(outlook.new_failures(field.times[1:]))
        rows = sum(
            (each for term, each in by_curve.items() if term != "fix_in_test"),
            np.zeros((len(outlook.factors), STOPS.size)),
        )
        users = field.in_use
        if field.learnt is not None:
            # No testing tells how many users a release will have.
            users = replace(users, factors=np.full_like(users.factors, users.factors.mean()))
        in_field = users.draws(rows)
        saved = in_field[:, :1] - in_field[:, 1:]
        if not self.improving:
            # At best each bug found is one fewer in the field, until none is left there.
            each = prices.fix_in_field + prices.field_failure + prices.patch * self.support.patch_rates.mean()
            saved = np.minimum(each * found, in_field[:, :1])
        spent = known["testing"] + known["support"]
        return saved - prices.fix_in_test * found, spent[1:] - spent[0]
