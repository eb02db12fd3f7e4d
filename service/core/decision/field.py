"""After release: field failures, reliability and cost, for any outlook and any way of operating."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from service.core.forecast.outlook import Outlook
from service.core.forecast.releases.activity import MONTH
from service.core.forecast.releases.futures import field_factors
from service.core.forecast.releases.history import FieldForecast
from service.core.numerics import Array, quiet

MOST_CELLS = 100_000
# A goal over the rest of the life cycle is judged over at least this share of the whole.
LAST_OF_LIFE = 0.1


@dataclass(frozen=True)
class Support:
    """Exactly one of `warranty` and `life_cycle` sets the horizon H."""

    warranty: float | None
    life_cycle: float | None = None
    packs: int = 0
    patch_rate: float | tuple[float, ...] = 0.0
    environment: float | None = None
    """None: as the outlook has learnt it, or else 1."""
    mission_time: float | None = None
    """None: the whole horizon."""

    def horizon(self, times: Array) -> Array:
        if self.life_cycle is None:
            return np.full(times.shape, self.warranty, dtype=float)
        return np.maximum(self.life_cycle - times, 0.0)

    @property
    def patch_rates(self) -> Array:
        return np.broadcast_to(np.asarray(self.patch_rate, dtype=float), self.packs + 1)


@dataclass(frozen=True)
class Prices:
    fixed: float = 0.0
    testing_rate: float = 0.0
    fix_in_test: float = 0.0
    fix_in_field: float = 0.0
    field_failure: float = 0.0
    patch: float = 0.0
    service_pack: float = 0.0
    support_rate: float = 0.0


@dataclass(frozen=True)
class Goal:
    reliability: float
    max_failures: int = 0
    confidence: float = 0.9

    @property
    def allowance(self) -> float:
        """The most expected failures at which the goal holds, less a hair against rounding."""
        return float(special.gammainccinv(self.max_failures + 1, self.reliability)) * (1 - 1e-13)

    def passing_limit(self, failures: Array) -> int:
        """The least `max_failures` at which the goal holds, given the expected failures in each future."""
        enough = np.arange(1, failures.size + 1) / failures.size >= self.confidence
        needed = np.sort(failures)[enough.argmax()]
        low, high = -1, int(needed) + 1
        while replace(self, max_failures=high).allowance < needed:
            low, high = high, 2 * high
        while (middle := (low + high) // 2) > low:
            passes = replace(self, max_failures=middle).allowance >= needed
            low, high = (low, middle) if passes else (middle, high)
        return high


@dataclass(frozen=True, eq=False)
class Field:
    """What follows from releasing at each of `times`. Failure counts have a row for each curve.

    With e the exposure at release, uᵢ the field exposure at the start of stretch i and βᵢ its patch rate:

        failuresᵢ = [μ(e + uᵢ + βᵢ·(uᵢ₊₁ - uᵢ)) - μ(e + uᵢ)]/βᵢ      (μ′(e + uᵢ)·(uᵢ₊₁ - uᵢ) at βᵢ = 0)
        patchesᵢ  = βᵢ·[μ(e + uᵢ₊₁) - μ(e + uᵢ)]
    """

    outlook: Outlook
    support: Support
    times: Array

    @cached_property
    def exposure(self) -> Array:
        return self.outlook.clock.exposure(self.times)

    @property
    def period(self) -> float:
        """What the goal covers, for the first of `times`."""
        return self.support.mission_time or float(self.support.horizon(self.times)[0])

    @property
    def learnt(self) -> FieldForecast | None:
        """A coefficient that is given sets aside what was learnt."""
        return self.outlook.learnt if self.support.environment is None else None

    @cached_property
    def in_use(self) -> Outlook:
        """The futures that users meet. Learnt ones are as far apart as they are over the goal's period."""
        after = self.outlook.after_release
        if self.learnt is None or after is None:
            return self.outlook
        period = self.support.mission_time or self.support.horizon(np.array(self.outlook.now)).item()
        return replace(after, factors=field_factors(self.learnt, period, after.factors.shape))

    def exposure_after(self, ages: Array) -> Array:
        """u(x). A learnt field fades, so a later day counts for less than one of the first month."""
        if self.learnt is not None:
            ages = MONTH * self.learnt.experience.mean(ages) / self.learnt.experience.mean(MONTH)
        return self.outlook.clock.in_field(ages) / (self.support.environment or 1.0)

    def stretches(self, until: float | None = None) -> Array:
        """uᵢ, a row for each boundary: to the horizon, or to `until` with the last stretch running on."""
        count = self.support.packs + 1
        ages = np.arange(count + 1)[:, None] / count * self.support.horizon(self.times)
        if until is not None:
            ages = np.minimum(ages, until)
            ages[-1] = until
        return self.exposure_after(ages)

    @cached_property
    def failures(self) -> Array:
        """Over the horizon."""
        return self._summed(self.stretches(), self.support.patch_rates)

    @cached_property
    def mission_failures(self) -> Array:
        mission = self.support.mission_time
        if mission is None or mission == self.support.warranty:
            return self.failures
        return self._summed(self.stretches(mission), self.support.patch_rates)

    @cached_property
    @quiet
    def judged_failures(self) -> Array:
        """Those that the goal is held against. It is no merit that hardly any of the life cycle is left."""
        support = self.support
        if support.life_cycle is None or support.mission_time is not None:
            return self.mission_failures
        left = support.horizon(self.times) / (LAST_OF_LIFE * support.life_cycle)
        late = np.where(self.times > self.outlook.now, np.inf, self.failures / left)
        return np.where(left < 1, late, self.failures)

    def reliabilities(self, max_failures: int) -> Array:
        """A row for each future."""
        failures = self.in_use.draws(self.mission_failures)
        if max_failures == 0:
            return np.exp(-failures)
        return np.where(failures < np.inf, special.pdtr(max_failures, np.minimum(failures, 1e300)), 0.0)

    def probability(self, goal: Goal) -> Array:
        """That the goal holds: 0 or 1 for a single curve."""
        factors = self.in_use.factors
        holds = self.judged_failures[:, None, :] <= (goal.allowance / factors)[:, :, None]
        return np.asarray(holds.sum(axis=(0, 1), dtype=np.int32) / factors.size)

    def meets(self, goal: Goal) -> Array:
        return np.asarray(self.probability(goal) >= goal.confidence)

    @quiet
    def charges(self, prices: Prices) -> tuple[dict[str, Array], dict[str, Array]]:
        """The costs that are known, and those that go with each curve's failures, by term."""
        outlook, support, ones = self.outlook, self.support, np.ones(self.times.shape)
        known = {
            "fixed": prices.fixed * ones,
            "testing": prices.testing_rate * self.exposure / outlook.q,
            "fix_in_test": prices.fix_in_test * (outlook.found or 0) * ones,
            "fix_in_field": 0 * ones,
            "field_failure": 0 * ones,
            "patch": 0 * ones,
            "service_pack": prices.service_pack * support.packs * ones,
            "support": prices.support_rate * support.horizon(self.times),
        }
        amounts: dict[str, tuple[float, Callable[[], Array]]] = {
            "fix_in_test": (prices.fix_in_test, lambda: self._found_in_test),
            "fix_in_field": (prices.fix_in_field, lambda: self._found_in_field),
            "field_failure": (prices.field_failure, lambda: self.failures),
            "patch": (prices.patch if support.patch_rates.any() else 0.0, lambda: self._patches),
        }
        by_curve = {term: price * amount() for term, (price, amount) in amounts.items() if price}
        return known, by_curve

    @quiet
    def cost_terms(self, prices: Prices) -> dict[str, Array]:
        """Expected cost, term by term."""
        known, by_curve = self.charges(prices)
        return known | {
            term: known[term] + self._behind(term).expected(rows) for term, rows in by_curve.items()
        }

    @quiet
    def costs_by_future(self, prices: Prices) -> Array:
        known, by_curve = self.charges(prices)
        parts = (self._behind(term).draws(rows) for term, rows in by_curve.items())
        return np.asarray(sum(parts, np.zeros((self.outlook.factors.size, 1)) + sum(known.values())))

    def _behind(self, term: str) -> Outlook:
        return self.outlook if term == "fix_in_test" else self.in_use

    @cached_property
    def _found_in_test(self) -> Array:
        if self.outlook.found is not None:
            return self.outlook.new_failures(self.times)
        return self.outlook.failures(np.zeros(self.times.shape), self.exposure)

    @cached_property
    def _found_in_field(self) -> Array:
        # What is learnt is bug reports, and each of those is a fault of its own.
        if self.learnt is not None:
            return self.failures
        return self.in_use.failures(self.exposure, self.stretches()[-1])

    @cached_property
    def _patches(self) -> Array:
        rates = self.support.patch_rates
        return self._summed(self.stretches(), np.ones_like(rates), rates)

    @quiet
    def _summed(self, boundaries: Array, removed: Array, weights: Array | None = None) -> Array:
        starts, widths = self.exposure + boundaries[:-1], np.maximum(np.diff(boundaries, axis=0), 0.0)
        curves, size = len(self.outlook.factors), self.times.size
        total = np.zeros((curves, size))
        step = max(1, MOST_CELLS // (curves * size))
        for first in range(0, len(starts), step):
            part = slice(first, first + step)
            shares = np.repeat(removed[part], size)
            rows = self.in_use.failures(starts[part].ravel(), widths[part].ravel(), shares).reshape(
                curves, -1, size
            )
            total += (rows if weights is None else rows * weights[part, None]).sum(axis=1)
        return total
