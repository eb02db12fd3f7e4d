"""The open count and its first passage, against closed forms and a bug-by-bug simulation."""

import numpy as np
import pytest
from scipy import stats

from service.core.closings.counts import Count
from service.core.closings.forecast import OpenForecast
from service.core.closings.futures import FUTURES, Arrivals, closing_rates
from service.core.closings.hazard import EDGES, PRIOR_COVARIANCE, PRIOR_MEAN, Hazard, days_in_bands

FLAT = np.full(EDGES.size, 0.1)
FALLING = 0.5 / (1 + EDGES) ** 0.6


def known(rates, ages, expected=lambda days: 0 * days, dispersion=1.0):
    hazard = Hazard(np.log(rates), 1e-14 * np.eye(EDGES.size))
    arrivals = Arrivals(lambda days: np.repeat(expected(days)[:, None], FUTURES, axis=1), dispersion)
    return OpenForecast(hazard, np.array(ages, dtype=float), arrivals)


def simulated(rates, ages, expected, days, runs=1500):
    """The open count on each of `days`, a row for each run."""
    rng = np.random.default_rng(1)
    knots = np.append(EDGES, 1e6)
    spent, fine = days_in_bands(knots) @ rates, np.linspace(0, days[-1], 2000)
    rows = []
    for _ in range(runs):
        total = expected(fine)
        new = np.interp(rng.uniform(0, total[-1], rng.poisson(total[-1])), total, fine)
        found = np.append(-np.array(ages, dtype=float), new)
        before = np.interp(np.maximum(-found, 0), knots, spent)
        closed = found + np.interp(before + rng.exponential(size=found.size), spent, knots)
        rows.append(np.searchsorted(np.sort(found), days, "right") - np.searchsorted(np.sort(closed), days))
    return np.array(rows)


@pytest.mark.parametrize(("ages", "limit"), [([1, 9], 0), ([0, 2, 5, 20, 40, 90], 3)])
def test_plays_reach_a_limit_as_a_simulation_does(ages, limit):
    days, expected = np.arange(41.0), lambda days: 0.3 * days
    forecast = known(FALLING, ages, expected)
    played = np.vstack([forecast.played(days, seed).reshape(days.size, -1).T for seed in range(4)])
    truth = simulated(FALLING, ages, expected, days)
    assert played.mean(axis=0) == pytest.approx(truth.mean(axis=0), abs=0.15)
    first, true_first = (
        np.maximum.accumulate(each <= limit, axis=1).mean(axis=0) for each in (played, truth)
    )
    assert first == pytest.approx(true_first, abs=0.06)


def test_a_bug_has_the_same_luck_in_every_forecast_and_bugs_of_one_age_their_own():
    days = np.array([0.0, 7.0])
    one, other, both, twins = (known(FLAT, ages).played(days, 0) for ages in ([3], [8], [3, 8], [3, 3]))
    assert (one + other == both).all()
    assert (twins[1] == 0).mean() == pytest.approx((1 - np.exp(-0.7)) ** 2, abs=0.04)


def test_equal_chances_give_a_binomial():
    expected = stats.binom.ppf([0.05, 0.5, 0.95], 60, 1 - np.exp(-0.7))
    assert known(FLAT, np.arange(60)).closed(7, 0.9).tolist() == expected.tolist()


def test_a_steady_flow_settles_at_a_poisson_count():
    forecast = known(FLAT, [3, 9], lambda days: 2 * days)
    assert forecast.open(np.array([0.0, 300.0]), 0.9).T.tolist() == [
        [2, 2, 2],
        stats.poisson.ppf([0.05, 0.5, 0.95], 20).tolist(),
    ]
    assert forecast.within(15, 300) == pytest.approx(stats.poisson.cdf(15, 20), abs=1e-3)


def test_bunched_arrivals_widen_the_range():
    plain, bunched = (
        known(FLAT, [], lambda days: 5 * days, each).open(np.array([200.0]), 0.9) for each in (1, 5)
    )
    # Of a bunch, a share s is open, and the mean of s² over that of s is a half.
    assert np.ptp(bunched) / np.ptp(plain) == pytest.approx((1 + 4 / 2) ** 0.5, rel=0.1)


@pytest.mark.parametrize("chance", [0.05, 0.5, 0.95])
def test_with_no_new_bugs_it_clears_when_the_last_is_closed(chance):
    expected = -np.log(1 - chance ** (1 / 12)) / 0.1
    assert known(FLAT, np.arange(12)).passage(0, 0, 365).by(chance) == pytest.approx(expected, rel=0.02)


def test_bugs_that_are_never_closed_keep_it_from_clearing():
    forecast = known(np.where(EDGES < 512, 1.0, 1e-9), [600, 700], lambda days: days)
    assert forecast.passage(1, 0, 365).chances[-1] < 0.001
    assert forecast.passage(2, 1, 365).chances[-1] > 0.99


@pytest.mark.parametrize(
    ("rates", "ages", "expected", "limit", "first"),
    [
        (FLAT, [1, 2, 5], lambda days: 0.2 * days, 0, 0),
        (FALLING, [1, 2, 5, 40], lambda days: 0.2 * days, 0, 0),
        (FALLING, [1], lambda days: 0.2 * days, 0, 60),
        (FALLING, range(30), lambda days: 60 * -np.expm1(-days / 30), 0, 0),
        (FALLING, range(30), lambda days: 60 * -np.expm1(-days / 30), 5, 0),
        (FLAT, range(12), lambda days: 0.5 * days, 2, 0),
        (FALLING, range(60), lambda days: 4 * days, 20, 0),
    ],
)
def test_first_passage_agrees_with_simulation(rates, ages, expected, limit, first):
    forecast = known(rates, list(ages), expected)
    passage = forecast.passage(limit, first, 365)
    counts = simulated(rates, list(ages), expected, passage.days)
    truth = np.maximum.accumulate(counts <= limit, axis=1).mean(axis=0)
    assert truth[-1] > 0.3
    assert np.abs(passage.chances - truth).max() < 0.05
    ranges = np.quantile(counts, [0.05, 0.5, 0.95], axis=0, method="inverted_cdf")
    assert np.abs(forecast.open(passage.days, 0.9) - ranges).max() <= 1


@pytest.mark.parametrize("seed", range(20))
def test_unequal_chances_are_close_to_the_exact_distribution(seed):
    rng = np.random.default_rng(seed)
    chances, exact = rng.beta(0.4, 0.4, rng.integers(1, 30)), np.ones(1)
    for chance in chances:
        exact = np.convolve(exact, [1 - chance, chance])
    count = Count.of(chances[None, :, None], np.ones(chances.size))
    approximate = [count.at_most(limit).item() for limit in range(exact.size)]
    assert approximate == pytest.approx(np.cumsum(exact), abs=0.04)


def test_the_futures_have_the_mean_and_covariance_asked_for():
    logs = np.log(closing_rates(Hazard(PRIOR_MEAN, PRIOR_COVARIANCE), np.ones(EDGES.size)))
    assert logs.mean(axis=1) == pytest.approx(PRIOR_MEAN)
    assert np.cov(logs, bias=True) == pytest.approx(PRIOR_COVARIANCE, abs=0.3)
