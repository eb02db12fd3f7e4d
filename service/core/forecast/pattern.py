"""What a record shows before any curve is laid over it: bursts, a fall, a surge.

Each is a matter of degree, measured through smooth windows, so that no answer jumps with one more bug or day.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from service.core.numerics import Array
from service.core.record import Record

# The record, scaled to a length of 1, is shared out among these points.
POINTS = np.linspace(0.0, 1.0, 41)
AGES = 1 - POINTS
WIDTHS = np.r_[0.5, np.ones(39), 0.5] / 40
FINE_POINTS = np.linspace(0.0, 1.0, 161)
# A peak starts to count as a burst this many standard deviations above its surroundings, and is wholly one
# at the second figure.
BURST = (5.0, 9.0)
# At these ages, this much of a sharp burst is over and done with.
SPENT = ((0.02, 0.08, 0.18), (0.0, 0.8, 0.94))
# The variance, for each month, by which ln(rate) moves in a team that is not converging on anything.
DRIFT = 0.03
SURGE_LENGTHS = (0.04, 0.08, 0.16)


class Surge(NamedTuple):
    length: float
    """As a share of the record."""
    credence: float
    rate: float
    """In failures per record length."""


@dataclass(frozen=True, eq=False)
class Pattern:
    record: Record
    """It must cover some time."""
    day: float | None = None
    """The exposure in a day, if the record is dated."""

    @cached_property
    def counts(self) -> Array:
        return self.record.shared_out(POINTS * self.record.end)

    @cached_property
    def bursts(self) -> Array:
        """The part of `counts` that came in short peaks, such as a bug bash or an import."""
        sharp = _coarsening() @ self._sharp
        return np.asarray(sharp + _peaks(np.maximum(self.counts - sharp, 0.0), 6))

    @cached_property
    def spent_bursts(self) -> Record:
        """The part of each sharp burst that is over and says little of what comes next."""
        over = np.interp(1 - FINE_POINTS, *SPENT)
        return Record(FINE_POINTS * self.record.end, over * self._sharp, self.record.end, False)

    @cached_property
    def _lasting(self) -> Array:
        return np.asarray(np.maximum(self.counts - _coarsening() @ self.spent_bursts.counts, 0.0))

    @cached_property
    def _sharp(self) -> Array:
        return _peaks(self.record.shared_out(FINE_POINTS * self.record.end), 12)

    @cached_property
    def ordinary(self) -> Array:
        return np.asarray(np.maximum(self.counts - self.bursts, 0.0))

    @cached_property
    def growth(self) -> float:
        """The credence, from 0 to 1, that growth curves describe the record better than a wandering rate."""
        if self.day is None:
            # With no calendar this is one test campaign, unless there is too little to lay a curve over.
            return float(np.clip((self.counts @ np.clip((AGES - 0.2) / 0.15, 0, 1) - 2) / 6, 0, 1))
        # An old burst is no peak to have fallen from, but a recent one does tell against a fall.
        counts = self.ordinary + np.maximum(self._lasting - self.ordinary, 0) * np.clip(
            (0.35 - AGES) / 0.15, 0, 1
        )
        earlier, recent, apart = _fall_windows()
        before, after = (np.sqrt((each @ counts + 0.2) / (each @ WIDTHS)) for each in (earlier, recent))
        drift = DRIFT * self.record.end / self.day / 30 * apart * (before + after) ** 2 / 4
        fall = 2 * (before - after) / np.sqrt(_variance(earlier) + _variance(recent) + drift)
        # The ends are reached, so that most records need only one of the two views.
        return float(np.interp(special.ndtr((fall.max() - 1.5) / 0.5), (0.06, 0.99), (0.0, 1.0)))

    @cached_property
    def surges(self) -> list[Surge]:
        """For each late stretch, whether it runs well above the time before it."""
        late, earlier = _surge_windows()
        rates, before = late @ self._lasting / (late @ WIDTHS), earlier @ self.ordinary / (earlier @ WIDTHS)
        rise = 2 * (np.sqrt(rates + 1) - np.sqrt(1.05 * before + 1))
        credences = special.ndtr((rise / np.sqrt(_variance(late) + _variance(earlier)) - 2.8) / 0.9)
        return list(map(Surge, SURGE_LENGTHS, credences.tolist(), rates.tolist()))


def _bell(distance: Array, width: Array | float) -> Array:
    return np.asarray(np.exp(-0.5 * (distance / width) ** 2))


def _variance(windows: Array) -> Array:
    """Of twice the root of each window's mean rate, under Poisson scatter."""
    return np.asarray(windows**2 @ WIDTHS / (windows @ WIDTHS) ** 2)


@cache
def _fall_windows() -> tuple[Array, Array, Array]:
    """Pairs of an earlier and a recent window, and how far apart. No earlier one reaches the last fifth."""
    widths = np.array([0.15] * 5 + [0.3] * 3)[:, None]
    centres = np.array([0, 0.15, 0.3, 0.45, 0.6, 0, 0.15, 0.3])
    earlier = _bell(POINTS - centres[:, None], 0.8 * widths) * np.clip((AGES - 0.2) / 0.15, 0, 1)
    return earlier, _bell(AGES, widths), 1 - centres


@cache
def _surge_windows() -> tuple[Array, Array]:
    """Late windows, and for each an earlier one, which stays clear of the newest failures."""
    lengths = np.array(SURGE_LENGTHS)[:, None]
    late = _bell(AGES, lengths)
    clear = (1 - late) ** 4 * np.clip((AGES - 0.15) / 0.15, 0, 1)
    return late, _bell(AGES - 2 * lengths - 0.14, 0.12) * clear


@cache
def _coarsening() -> Array:
    return np.asarray(np.maximum(1 - np.abs(POINTS[:, None] - FINE_POINTS) / POINTS[1], 0.0))


@cache
def _neighbours(size: int, reach: int) -> Array:
    """Each point's neighbours, mirrored at the ends."""
    index = np.abs(np.arange(size)[:, None] + np.arange(-reach, reach + 1))
    return np.asarray(np.minimum(index, 2 * (size - 1) - index))


def _peaks(counts: Array, reach: int) -> Array:
    """What stands far above the running median of `reach` points on either side."""
    widths = np.ones(counts.size)
    widths[[0, -1]] = 0.5
    rates = counts / widths
    smooth = rates[_neighbours(counts.size, 1)] @ np.array([0.25, 0.5, 0.25])
    usual = np.sort(smooth[_neighbours(counts.size, reach)], axis=1)[:, reach]
    # A steep start is no burst.
    bar, half = usual.copy(), reach // 2
    bar[:half] = np.maximum(bar[:half], 2 * smooth[half : 2 * half])
    score = (smooth - bar) / np.sqrt(0.375 * (bar + 1) / widths + (0.2 * bar) ** 2)
    share = np.interp(score, BURST, (0.0, 1.0))[_neighbours(counts.size, 1)].max(axis=1)
    return np.asarray(share * np.maximum(rates - usual, 0.0) * widths)
