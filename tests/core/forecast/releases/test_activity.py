"""A release's activity, against sums written out."""

import numpy as np
import pytest

from service.core.forecast.releases.activity import FOUND_HALF_LIFE, Activity, Events


def test_a_rate_is_a_weighted_count_over_the_weighted_time():
    days, moments = np.array([3.0, 20, 38, 39, 55]), np.linspace(0, 40, 40_001)
    count = (0.5 ** ((40 - days[:4]) / FOUND_HALF_LIFE)).sum()
    time = np.trapezoid(0.5 ** ((40 - moments) / FOUND_HALF_LIFE), moments)
    assert Events(days).rate(40.0, FOUND_HALF_LIFE) == pytest.approx(30 * count / time)


@pytest.mark.parametrize("span", [20, 400, 20_000])
def test_a_steady_stream_has_its_rate_however_long_the_data(span):
    steady = Events(np.arange(0.05, span, 0.1))
    assert [steady.rate(float(span), days) for days in (10, 250)] == pytest.approx([300, 300], rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_carrying_it_on_gives_what_asking_later_would(seed):
    random, edges = np.random.default_rng(seed), np.array([0.0, 1, 7, 30, 60])
    found, fixed = random.uniform(0, 90, (2, 40))
    counts = random.integers(200, 900, (2, 4))
    more = [
        np.concatenate(
            [
                90 + a + (np.arange(n) + 0.5) / n * (b - a)
                for a, b, n in zip(edges, edges[1:], row, strict=False)
            ]
        )
        for row in counts
    ]
    found, fixed, others = np.append(found, more[0]), np.append(fixed, more[1]), np.arange(0.05, 150, 0.1)
    events = Events(found), Events(fixed), Events(np.append(found, others))
    carried, asked = Activity.on(90.0, *events).later(edges, *counts), Activity.on(90 + edges, *events)
    assert carried.level == pytest.approx(asked.level, abs=1e-3)
