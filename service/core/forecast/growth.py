"""The view in which the failures follow a growth curve: a posterior over the shapes of all families."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.core.forecast import prior
from service.core.forecast.pattern import AGES, POINTS, WIDTHS, Pattern
from service.core.forecast.rate_table import NODES
from service.core.numerics import Array

# The half-life, as a share of the record, for a process that behaves as one curve says it should.
LONG_MEMORY = 0.7
# The prior: odds of a constant rate; the weight of a family with a longer than exponential tail; and how
# fast weight falls with the slope of ln(rate) per record length, above 0 and below STEEP.
STEADY = 0.05
LONG_TAIL = 0.12
DAMPING = 1.5
STEEP = -3.3
STEEP_IF_STABLE = -7.0
# Faults are finite, and no record shows a tail for longer than its own length. Past that, a long tail
# falls at up to this further rate per record length.
EXHAUSTION = 0.6
# Straying from the curve is judged over this share of the record, and over this many days at least, so that
# timestamps and weekly counts show the same.
BLUR = 0.04
BLUR_DAYS = 4.5
# The newest failures hardly count, or one that happened to fill a gap would make us surer.
JUDGED = WIDTHS * np.interp(AGES, (0.1, 0.4), (0.1, 1.2))
# From that straying, over what chance explains, to the dispersion. It sets in gently, since it is noisy.
DISPERSION = ((0.5, 1.2, 2.0, 1e9), (1.0, 1.45, 2.15, 1e9))


class Draws(NamedTuple):
    log_rates: Array
    """A row for each curve, as a RateTable holds them."""
    gamma_shapes: Array
    """Of the error in each curve's `a`."""


class GrowthView:
    def __init__(self, pattern: Pattern) -> None:
        self._pattern, self._counts, record = pattern, pattern.ordinary, pattern.record
        coarse = record.grouped and record.times.size < prior.CELLS.size
        self._mass, self._log_mass = prior.masses(tuple((record.times / record.end).round(12)) * coarse)

    @cached_property
    def dispersion(self) -> float:
        """How far the counts stray from the best shapes, over what chance explains. At least 1."""
        counts, record, day = self._counts, self._pattern.record, self._pattern.day
        fit = self._log_mass @ counts
        weights = np.exp((fit - fit.max()) / 2)
        expected = counts.sum() * (weights @ self._mass) / weights.sum()
        blur = max(BLUR, BLUR_DAYS * (day or 0.0) / record.end) ** 2
        # Grouping has blurred the counts already.
        grouping = (np.diff(record.times / record.end, prepend=0.0) ** 3).sum() / 8.5 * record.grouped
        added, distances = max(blur - grouping, blur / 4), (POINTS[:, None] - POINTS) ** 2
        strays = np.exp(-distances / added / 2) @ (counts - expected) * np.sqrt(blur / added)
        variances = np.exp(-distances / (added + grouping)) @ expected * blur / (added + grouping)
        # Two failures on each variance keep one in a quiet stretch from dominating. Fitting takes up about
        # three tenths of the scatter, and the ratio is shrunk towards 1.
        seen, by_chance = (JUDGED @ (each / (variances + 2)) for each in (strays**2, 0.7 * variances))
        return float(np.interp((seen + 0.15) / (by_chance + 0.15), *DISPERSION))

    def draw(self, size: int, short_memory: float) -> Draws:
        """A process that keeps to a curve is trusted further back."""
        trusting = round(size * self.dispersion**-2.2)
        views = ((trusting, LONG_MEMORY, STEEP_IF_STABLE), (size - trusting, short_memory, STEEP))
        parts = [self._sample(*view) for view in views if view[0]]
        return Draws(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def _sample(self, size: int, memory: float, steep: float) -> Draws:
        """From the posterior in which the past is weighted down by age, with `a` integrated out."""
        shapes, weights = prior.shapes(), 0.5 ** (AGES / memory) / self.dispersion
        evidence, exposure = float(weights @ self._counts), self._mass @ weights
        log_posterior = self._log_mass @ (weights * self._counts) - evidence * np.log(exposure)
        log_posterior += _log_prior(shapes, steep)
        order = np.argsort(shapes.log_rates[:, 0] - np.log(exposure), kind="stable")
        cumulative = np.cumsum(np.exp(log_posterior - log_posterior.max())[order])
        picks = order[np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])]
        # With no recent failures this is Jeffreys's half a failure; with many it adds nothing.
        gamma_shape = float(np.hypot(evidence, 0.5))
        levels = np.log(gamma_shape / exposure[picks])
        decay = EXHAUSTION * prior.spread_points(0, size, 1) * shapes.long_tail[picks, None]
        log_rates = shapes.log_rates[picks] + levels[:, None] - decay * np.maximum(NODES - 2, 0)
        return Draws(log_rates, np.full(size, gamma_shape))


def _log_prior(shapes: prior.Shapes, steep: float) -> Array:
    excess = 2 * np.maximum(shapes.slope, 0) + np.clip(steep - shapes.slope, 0, 10)
    value = np.log(LONG_TAIL) * shapes.long_tail - DAMPING * excess
    return np.asarray(np.where(shapes.steady, np.log(STEADY * value.size), value))
