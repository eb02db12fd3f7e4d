"""The failure rate that users meet after a release: it falls with each patch, and drops at each pack."""

from typing import NamedTuple

import numpy as np

from service.core.decision.field import Field
from service.core.numerics import Array, quiet

ROWS = 48


class RateInUse(NamedTuple):
    ages: Array
    packs: Array
    """Shipped by each age. A stretch has rows at both its ends, so two rows share the age of a pack."""
    rates: Array
    """Per unit of time, a row for each curve."""


@quiet
def rate_in_use(field: Field) -> RateInUse:
    """For a field of one release time. In stretch i it is μ′(e + uᵢ + βᵢ·(u(x) - uᵢ))·u′(x)."""
    support = field.support
    length = support.horizon(field.times).item() / (support.packs + 1)
    steps = np.linspace(0, 1, max(2, ROWS // (support.packs + 1) + 1))
    packs = np.repeat(np.arange(support.packs + 1), steps.size)
    ages = (packs + np.tile(steps, support.packs + 1)) * length
    start, reached = field.exposure_after(packs * length), field.exposure_after(ages)
    before, after = np.maximum(ages - 1e-6 * length, 0.0), ages + 1e-6 * length
    pace = (field.exposure_after(after) - field.exposure_after(before)) / (after - before)
    exposures = field.exposure + start + support.patch_rates[packs] * (reached - start)
    return RateInUse(ages, packs, field.in_use.rate(exposures) * pace)
