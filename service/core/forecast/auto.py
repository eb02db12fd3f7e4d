"""`auto`: a predictive distribution over the shapes of all families. docs/forecasts.md gives the method."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from service.core.forecast import prior
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import RateTable
from service.core.numerics import Array, quiet
from service.core.record import Record
from service.core.trend import BINS, dispersion, surge_start

CURVES = 240
FACTORS = 16
# The half-life, as a share of the record, for a process that behaves as one curve says it should.
LONG_MEMORY = 0.5
# The prior: odds of a constant rate; the weight of a family with a longer than exponential tail; and how
# fast weight falls with the slope of ln(rate) per record length, above 0 and below STEEP.
STEADY = 0.05
LONG_TAIL = 0.15
DAMPING = 1.5
STEEP = -4.0
STEEP_IF_STABLE = -6.0
# The mean fall in ln(failures) when testing winds down.
WIND_DOWN_DEPTH = 1.5


@dataclass(frozen=True)
class Settings:
    """The constants chosen by `make tune`."""

    short_memory: float = 0.15
    """The half-life for a process that scatters more than chance explains."""
    spread: float = 0.1
    """The standard deviation of the log of a change in the process."""
    wind_down: float = 0.07
    """The chance that failures drop off sharply, as when a test campaign runs out."""
    carry: float = 0.6
    """Future counts scatter by this power of the past's dispersion, some of which was change, not noise."""


@dataclass(frozen=True)
class Combination:
    outlook: Outlook
    """On the record's own clock."""
    scatter: tuple[float, float]
    """Dispersion about the best single shape, and its p-value."""


@quiet
def combine(record: Record, settings: Settings | None = None) -> Combination:
    """The record must cover some time."""
    settings = settings or Settings()
    edges, counts = record.binned(BINS)
    mass, log_mass = prior.masses(tuple(edges.round(12)))
    best = np.argmax(log_mass @ counts - counts.sum() * np.log(mass.sum(axis=1)))
    scatter = dispersion(counts, counts.sum() * mass[best], 3)
    noise = max(1.0, scatter[0])

    ages = 1 - (edges[1:] + edges[:-1]) / 2
    shapes = prior.shapes()
    # Each view of the past: its share of the draws, its weights on the intervals, and its prior.
    views = [
        (noise**-3, 0.5 ** (ages / LONG_MEMORY) / noise, _log_prior(shapes, STEADY, STEEP_IF_STABLE)),
        (1 - noise**-3, 0.5 ** (ages / settings.short_memory) / noise, _log_prior(shapes, STEADY, STEEP)),
    ]
    if (surge := surge_start(record)) is not None:
        # What came before a surge says little, and most likely the new rate is here to stay.
        views.append((2.0, (ages < 1 - surge) * 1.0, _log_prior(shapes, 1.0, STEEP)))
    whole = sum(view[0] for view in views)
    parts = [
        _sample(weights, counts, mass, log_mass, log_odds, size)
        for share, weights, log_odds in views
        if (size := round(CURVES * share / whole))
    ]
    picks, levels, sizes = (np.concatenate(part) for part in zip(*parts, strict=True))
    bundle = RateTable(np.clip(shapes.log_rates[picks] + np.log(levels)[:, None], -300, 60), record.end)
    outlook = Outlook(bundle, _factors(sizes, settings), noise**settings.carry, record.failures, record.end)
    return Combination(outlook, scatter)


def _log_prior(shapes: prior.Shapes, steady_odds: float, steep: float) -> Array:
    excess = 2 * np.maximum(shapes.slope, 0) + np.clip(steep - shapes.slope, 0, 10)
    value = np.log(LONG_TAIL) * shapes.long_tail - DAMPING * excess
    return np.asarray(np.where(shapes.steady, np.log(steady_odds * value.size), value))


def _sample(
    weights: Array, counts: Array, mass: Array, log_mass: Array, log_prior: Array, size: int
) -> tuple[Array, Array, Array]:
    """Shapes drawn from the weighted posterior, each with the mean and the gamma shape of its `a`."""
    evidence, exposure = float(weights @ counts), mass @ weights
    log_posterior = log_prior + log_mass @ (weights * counts) - evidence * np.log(exposure)
    # With no recent failures this is Jeffreys's half a failure; with many it adds nothing.
    gamma_shape = float(np.hypot(evidence, 0.5))
    order = np.argsort(prior.shapes().log_rates[:, 0] - np.log(exposure), kind="stable")
    cumulative = np.cumsum(np.exp(log_posterior - log_posterior.max())[order])
    picks = order[np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])]
    return picks, gamma_shape / exposure[picks], np.full(size, gamma_shape)


def _factors(gamma_shapes: Array, settings: Settings) -> Array:
    """Draws of the error in `a` times the change in the process, FACTORS for each curve."""
    level, change, drop = prior.spread_points(0, gamma_shapes.size * FACTORS, 3).T.reshape(3, -1, FACTORS)
    scores = np.linspace(-4, 4, 65)
    log_factor = settings.spread * special.ndtri(change)
    if settings.wind_down:
        log_factor += WIND_DOWN_DEPTH * np.minimum(np.log(drop / settings.wind_down), 0)
    for shape in np.unique(gamma_shapes):
        rows = gamma_shapes == shape
        table = np.log(special.gammaincinv(shape, special.ndtr(scores)) / shape)
        log_factor[rows] += np.interp(special.ndtri(level[rows]), scores, table)
    return np.asarray(np.exp(log_factor))
