"""`auto`: equally likely futures, from growth curves and a wandering rate. See docs/forecasts.md."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from scipy import special

from service.core.forecast import prior
from service.core.forecast.growth import GrowthView
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import AGES, WIDTHS, Pattern
from service.core.forecast.rate_table import NODES, RateTable
from service.core.forecast.wandering import Walk, current_level
from service.core.numerics import Array, quiet

CURVES = 240
FACTORS = 16
# The mean fall in ln(failures) when testing winds down.
WIND_DOWN_DEPTH = 1.5
# The half-life, as a share of the record, of what a burst adds to the rate.
BURST_MEMORY = 0.1
# The share of futures in which a sure surge lasts, and the fastest that it fades, per record length.
SURGE_LASTS = 0.75
SURGE_FADES = 6.0
# A record with no dates is taken to be about this many days long, where the rate wanders.
UNDATED_DAYS = 100.0
# How ln(rate) spreads in the wandering futures: at once, and by the root of the months ahead up to two years.
WANDER_SPREAD = 0.11
WANDER_DRIFT = 0.25


@dataclass(frozen=True)
class Settings:
    """The constants that `make tune` varies."""

    short_memory: float = 0.17
    """The half-life for a process that scatters more than chance explains."""
    spread: float = 0.1
    """The standard deviation of the log of a change in the process."""
    wind_down: float = 0.07
    """The chance that failures drop off sharply, as when a test campaign runs out."""
    carry: float = 0.5
    """Future counts scatter by this power of the past's dispersion, some of which was change, not noise."""
    walk: Walk = field(default_factory=lambda: Walk(0.125, 2.1))


@quiet
def auto_outlook(pattern: Pattern, settings: Settings | None = None) -> Outlook:
    """On the record's own clock."""
    settings, record = settings or Settings(), pattern.record
    growing, parts, scatter = round(CURVES * pattern.growth), [], 1.0
    if growing:
        view = GrowthView(pattern)
        log_rates, gamma_shapes = view.draw(growing, settings.short_memory)
        parts.append((_with_bursts(log_rates, pattern), _growth_factors(gamma_shapes, settings)))
        scatter = view.dispersion ** (growing / CURVES)
    if growing < CURVES:
        parts.append(_wandering(pattern, CURVES - growing, settings.walk))
    log_rates, log_factors = (np.concatenate(part) for part in zip(*parts, strict=True))
    table = RateTable(np.clip(_with_surges(log_rates, pattern), -300, 60), record.end)
    return Outlook(
        table, np.exp(log_factors), scatter**settings.carry, record.failures, record.end, scatter=scatter
    )


@cache
def _uniforms() -> Array:
    """Three evenly spread numbers for each future."""
    return np.asarray(prior.spread_points(0, CURVES * FACTORS, 3).T.reshape(3, CURVES, FACTORS))


@cache
def _scores() -> Array:
    return np.asarray(special.ndtri(_uniforms()))


def _growth_factors(gamma_shapes: Array, settings: Settings) -> Array:
    """ln of the error in `a` times the change in the process, FACTORS for each curve."""
    level, change, _ = _scores()[:, : gamma_shapes.size]
    logs = settings.spread * change
    if settings.wind_down:
        logs += WIND_DOWN_DEPTH * np.minimum(np.log(_uniforms()[2, : len(logs)] / settings.wind_down), 0)
    scores = np.linspace(-4, 4, 65)
    for shape in np.unique(gamma_shapes):
        table = np.log(special.gammaincinv(shape, special.ndtr(scores)) / shape)
        logs[gamma_shapes == shape] += np.interp(level[gamma_shapes == shape], scores, table)
    return np.asarray(logs)


def _wandering(pattern: Pattern, size: int, walk: Walk) -> tuple[Array, Array]:
    """ln of the curves and of their factors. Some rise and some fall, so waiting gains nothing."""
    day = pattern.day or pattern.record.end / UNDATED_DAYS
    days, (drift, change, _) = pattern.record.end / day, _scores()[:, :size]
    shares = (np.arange(size * FACTORS).reshape(size, FACTORS) + 0.5) / (size * FACTORS)
    levels = (
        current_level(pattern.record, day, walk, pattern.spent_bursts).quantiles(shares)
        + WANDER_SPREAD * change
    )
    middle = levels.mean(axis=1, keepdims=True)
    months = np.minimum((NODES - 1) * days, 730) / 30
    spread = WANDER_DRIFT * (np.sqrt(months + 1) - 1)
    steps = spread * drift[:, :1]
    # The mean rate stays level.
    return middle + np.log(days) + steps - spread**2 / 2, levels - middle


def _with_bursts(log_rates: Array, pattern: Pattern) -> Array:
    """The curves are fitted without the bursts, which then only add to the rate."""
    weights = 0.5 ** (AGES / BURST_MEMORY)
    if not (added := weights @ pattern.bursts / (weights @ WIDTHS)):
        return log_rates
    return np.asarray(np.logaddexp(log_rates, np.log(added) - (NODES - 1) * np.log(2) / BURST_MEMORY))


def _with_surges(log_rates: Array, pattern: Pattern) -> Array:
    """A surge lifts some futures to its own rate, and lowers none."""
    chance, level, fading = prior.spread_points(7, CURVES, 3).T
    for surge in pattern.surges:
        if (hit := chance < SURGE_LASTS * surge.credence).any():
            start = np.log(surge.rate) + 0.15 * special.ndtri(level[hit, None])
            log_rates[hit] = np.maximum(log_rates[hit], start - SURGE_FADES * fading[hit, None] * (NODES - 1))
    return log_rates
