"""Records that are not what they seem: bugs entered in one batch, and stray old ones."""

from typing import NamedTuple

import numpy as np

from service.core.record import Record

LEAST_BATCH = 5


class Batch(NamedTuple):
    time: float
    failures: int


def largest_batch(record: Record, dated: bool) -> Batch | None:
    """The failures of a few days or one interval, if they are most of all and dwarf any other such."""
    if record.failures < LEAST_BATCH:
        return None
    # With no calendar there is no telling a short stretch from a long one, so only ties are a batch.
    reach = min(3.0, record.end / 15) * (1 - 1e-9) * dated
    ends = np.searchsorted(record.times, record.times + reach, side="right")
    sizes = record.cumulative[ends - 1] - record.cumulative + record.counts
    first = int(sizes.argmax())
    others = np.concatenate((record.counts[:first], sizes[ends[first] :]))
    if sizes[first] < max(LEAST_BATCH, record.failures / 2, 8 * others.max(initial=0)):
        return None
    return Batch(record.starts[first].item(), int(sizes[first]))


def after_strays(record: Record) -> float | None:
    """When the failures really began, if a few came long before all the others."""
    held = record.counts > 0
    times, starts, seen = record.times[held], record.starts[held], record.cumulative[held]
    few = int(np.searchsorted(seen, min(5, max(1, record.failures / 20)), side="right"))
    for index in range(min(few, times.size - 3), 0, -1):
        quiet, following = starts[index] - times[index - 1], times[index : index + 10]
        usual = (following[-1] - starts[index]) / (following.size - 1)
        if quiet > max(0.25 * (record.end - starts[index]), 15 * usual):
            return float(starts[index])
    return None
