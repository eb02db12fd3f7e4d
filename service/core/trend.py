"""Are failures thinning out, or straying from a curve? Tests that need no fitted model."""

import numpy as np
from scipy import special

from service.core.numerics import Array, quiet
from service.core.record import Record

SIGNIFICANT = 1.96
BINS = 40
# Late stretches, as shares of the record: where growth may have begun.
LATE_STARTS = (0.5, 0.7)


@quiet
def laplace_series(record: Record) -> tuple[Array, Array]:
    """Times, and the Laplace factor of the data up to each. Negative means growth."""
    times, counts, seen = record.times, record.counts, record.cumulative
    scaled = times / record.end
    if record.grouped:
        widths = np.diff(scaled, prepend=0.0)
        middles = scaled - widths / 2
        variance = (scaled**2 - np.cumsum(widths**3) / scaled) / 12
        factors = (np.cumsum(counts * middles) - seen * scaled / 2) / np.sqrt(seen * variance)
        factors[:1] = np.nan
    else:
        # Data that stops at a failure leaves that failure out, since it only marks the end.
        total, used = np.cumsum(counts * scaled) - scaled, seen - 1
        if times.size and record.end > times[-1]:
            total, used = np.append(total, total[-1] + scaled[-1]), np.append(used, seen[-1])
            times, scaled = np.append(times, record.end), np.append(scaled, 1.0)
        factors = (total / scaled - used / 2) / np.sqrt(used / 12)
    known = np.isfinite(factors)
    return times[known], factors[known]


def laplace(record: Record) -> float | None:
    factors = laplace_series(record)[1]
    return factors[-1].item() if factors.size else None


def shows_growth(record: Record) -> bool:
    """Growth over the whole record, or late in it: an S-shaped record has none overall."""
    if (laplace(record) or 0.0) < -SIGNIFICANT:
        return True
    edges, counts = record.binned(BINS)
    for start in LATE_STARTS:
        first = int(np.abs(edges[:-1] - start).argmin())
        late = Record.of_counts(counts[first:], edges[first + 1 :] - edges[first])
        # Extra looks at the same data need a stricter threshold.
        if (laplace(late) or 0.0) < -2.33:
            return True
    return False


def dispersion(observed: Array, expected: Array, parameters: int) -> tuple[float, float]:
    """Pearson's ratio of scatter to Poisson scatter, shrunk towards 1, and its p-value.

    Half a failure is added to each variance, so that one failure in a quiet stretch cannot dominate.
    """
    statistic = float((np.square(observed - expected) / (expected + 0.5)).sum())
    freedom = max(float((expected / (expected + 0.5)).sum()) - parameters, 0.0) + 2
    return (statistic + 2) / freedom, float(special.chdtrc(freedom, statistic))
