"""A release's learnt field, as the futures that cost, reliability and the verdict read."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import special

from service.core.forecast import prior
from service.core.forecast.auto import CURVES, FACTORS
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import NODES, RateTable
from service.core.forecast.releases.activity import MONTH
from service.core.forecast.releases.history import FieldForecast
from service.core.numerics import Array


def with_field(testing: Outlook, forecast: FieldForecast, day: float = 1.0) -> Outlook:
    """`day` is the exposure in a working day.

    A later release has the activity that its future of testing would leave. Its other fixes keep their
    ratio to the bugs found, up to one each.
    """
    table, activity = testing.source, forecast.activity
    assert isinstance(table, RateTable)
    ahead = (NODES - 1) * table.unit
    found = testing.failures(testing.exposure_now + ahead[:-1], np.diff(ahead))
    found *= testing.factors.mean(axis=1, keepdims=True)
    fixed = found * min(activity.fixed.item() / max(activity.found.item(), 1e-9), 1.0)
    return _at_levels(testing, table, forecast, activity.later(ahead / day, found, fixed).level, day)


def field_alone(forecast: FieldForecast) -> Outlook:
    """Enough for a release today, where no fix reaches its users. It says nothing of testing."""
    table = RateTable(np.zeros((1, NODES.size)), 1.0)
    testing = Outlook(table, np.ones((1, CURVES * FACTORS)), now=1.0)
    return _at_levels(testing, table, forecast, table.log_rates + forecast.activity.level, 1.0)


def _at_levels(
    testing: Outlook, table: RateTable, forecast: FieldForecast, levels: Array, day: float
) -> Outlook:
    first_month = levels + np.log(forecast.experience.mean(MONTH) / MONTH * table.unit / day)
    source = replace(table, log_rates=np.clip(first_month, -300, 60))
    factors = field_factors(forecast, MONTH, testing.factors.shape)
    after = replace(testing, source=source, factors=factors, dispersion=1.0)
    return replace(testing, after_release=after, learnt=forecast)


def field_factors(forecast: FieldForecast, age: float, shape: tuple[int, ...]) -> Array:
    """For each future, its bugs by that age over the mean."""
    return forecast.experience.factors(age, _scores()).reshape(shape)


@cache
def _scores() -> Array:
    """The normal quantiles, dealt evenly among the curves."""
    size = CURVES * FACTORS
    return np.asarray(special.ndtri((prior.spread_points(0, size, 1)[:, 0].argsort().argsort() + 0.5) / size))
