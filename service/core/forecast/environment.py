"""What users will find in a version, learnt from releases. docs/forecasts.md has the method and its checks.

On real trackers, ln(a version's bugs in its first month) is near the mean of two logs: its own rate on the
day of release, and the whole tracker's. A team's past releases show how far it lies off that line.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from service.core.forecast import prior
from service.core.forecast.auto import CURVES, FACTORS, Settings
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import NODES, RateTable
from service.core.forecast.wandering import Walk, current_level
from service.core.numerics import Array
from service.core.record import Record

MONTH = 30.0
# A version's rate moves much faster than a tracker's.
VERSION_WALK = Walk(0.6, 1.5)
SHORTEST_DAYS = 7.0
LEAST_RATE = 0.1
# A past release's weight halves in this many days, and is this much where only one of the two is a preview.
MEMORY = 1500.0
OTHER_KIND = 0.3
# The public releases count as this many of the team's own, in judging how much releases differ.
SPREAD_EVIDENCE = 6.0


@dataclass(frozen=True)
class Constants:
    """In ln(bugs). `make tune` fits them to public releases."""

    offset: float = -0.61
    preview: float = -0.55
    """Added for a release candidate, milestone or the like, which has fewer users."""
    spread: float = 0.27
    """Between one team's releases."""
    spread_if_few: float = 2.15
    """Further spread, over the root of one plus the version's bugs."""
    team_spread: float = 0.44


class Standing(NamedTuple):
    """A version on some day. Rates are bugs a month. The fields may be arrays, for many versions."""

    day: float
    rate: float
    tracker_rate: float
    bugs: int
    preview: bool


class FirstMonth(NamedTuple):
    """ln(expected bugs in the first month) is normal."""

    centre: float
    spread: float
    releases: int


def standing(version: Record, tracker: Record | None, day: float, preview: bool) -> Standing:
    """The records are in days, and end on `day`. With no tracker, the version is all there is."""
    own, whole = _padded(version), _padded(tracker or version)
    rates = (current_level(own, 1.0, VERSION_WALK).mean, current_level(whole, 1.0, Settings().walk).mean)
    return Standing(day, MONTH * rates[0], MONTH * rates[1], version.failures, preview)


def _padded(record: Record) -> Record:
    if (missing := SHORTEST_DAYS - record.end) <= 0 or record.grouped:
        return record
    return replace(record, times=record.times + missing, end=SHORTEST_DAYS)


class Experience:
    """A team's past releases: how each stood on its day, and the bugs of its first month."""

    def __init__(self, past: Sequence[Standing], found: Sequence[int], constants: Constants | None = None):
        self._constants = constants or Constants()
        self._past = Standing(*np.array(past, dtype=float).reshape(-1, len(Standing._fields)).T)
        centres, variances = self._typical(self._past)
        counts = np.array(found, dtype=float)
        self._errors = np.log(counts + 0.5) - centres
        self._precisions = 1 / (variances + 2 / (np.exp(centres) + counts + 1))

    def first_month(self, version: Standing) -> FirstMonth:
        """From the releases whose first month was over by the version's day."""
        ages = np.asarray(version.day - self._past.day)
        known = (ages >= MONTH) & (self._past.bugs > 0)
        relevance = known * 0.5 ** (np.abs(ages) / MEMORY)
        relevance *= np.where(self._past.preview == version.preview, 1.0, OTHER_KIND)
        weights, prior_weight = relevance * self._precisions, self._constants.team_spread**-2
        precision = weights.sum() + prior_weight
        shift = weights @ self._errors / precision
        scatter = weights @ (self._errors - shift) ** 2 + prior_weight * shift**2
        scale = (scatter + SPREAD_EVIDENCE) / (relevance.sum() + SPREAD_EVIDENCE)
        centre, variance = self._typical(version)
        spread = np.sqrt(scale * (variance + 1 / precision))
        return FirstMonth(float(centre + shift), float(spread), int(known.sum()))

    def _typical(self, version: Standing) -> tuple[Array, Array]:
        constants = self._constants
        line = np.log((version.rate + LEAST_RATE) * (version.tracker_rate + LEAST_RATE)) / 2
        centre = line + constants.offset + constants.preview * version.preview
        # A version that few bugs name may yet take any share of the tracker's, but hardly more than all.
        room = np.maximum(np.log(version.tracker_rate + LEAST_RATE) - centre, 0.0) / 2 + 0.2
        unknown = np.minimum(constants.spread_if_few / np.sqrt(version.bugs + 1), room)
        return np.asarray(centre), np.asarray(constants.spread**2 + unknown**2)


def field_outlook(testing: Outlook | None, version: Standing, month: FirstMonth, day: float = 1.0) -> Outlook:
    """The futures in the field. More testing lowers the version's rate, but not the rest of the tracker's.

    `day` is the exposure in a day. With no `testing`, the rate stays as it is now.
    """
    change, unit = np.zeros((1, NODES.size)), 1.0
    if testing is not None:
        assert isinstance(testing.source, RateTable)
        own, unit = testing.source.log_rates - testing.source.log_rates[:, :1], testing.source.unit
        share = min(version.rate / version.tracker_rate, 1.0)
        change = (own + np.log(share * np.exp(own) + (1 - share))) / 2
    table = RateTable(np.clip(month.centre + np.log(unit / day / MONTH) + change, -300, 60), unit)
    factors = np.exp(month.spread * _scores()).reshape(len(change), -1)
    return (
        Outlook(table, factors)
        if testing is None
        else replace(testing, source=table, factors=factors, dispersion=1.0)
    )


@cache
def _scores() -> Array:
    """The normal quantiles, dealt evenly among the curves."""
    size = CURVES * FACTORS
    return np.asarray(special.ndtri((prior.spread_points(0, size, 1)[:, 0].argsort().argsort() + 0.5) / size))
