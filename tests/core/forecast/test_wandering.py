"""The filter for a wandering rate, and the sharing out that feeds it."""

import numpy as np
import pytest
from scipy import stats

from service.core.forecast.wandering import Walk, current_level
from service.core.record import Record

WALK = Walk(0.125, 2.1)
SHARES = np.array([0.05, 0.5, 0.95])


@pytest.mark.parametrize("first", [-30.0, 0.0, 40.0])
def test_sharing_out_gives_each_failure_to_its_neighbours(first):
    random = np.random.default_rng(0)
    times, nodes = np.append(random.uniform(0, 100, 50), [0, 100]), np.linspace(first, 100, 9)
    kept = times[times >= first]
    direct = [np.interp(kept, nodes, own).sum() for own in np.eye(nodes.size)]
    assert Record.of_times(times, 100.0).shared_out(nodes) == pytest.approx(direct)


def test_counts_are_shared_out_as_evenly_spread_failures_would_be():
    ends, counts, nodes = np.array([3.0, 4, 10]), np.array([600, 100, 300]), np.linspace(0, 10, 6)
    times = np.interp(np.arange(1000) + 0.5, np.r_[0, counts.cumsum()], np.r_[0, ends])
    spread = Record.of_times(times, 10.0).shared_out(nodes)
    assert Record.of_counts(counts, ends).shared_out(nodes) == pytest.approx(spread, abs=0.01)


def test_over_a_short_record_the_level_is_near_the_gamma_posterior():
    level = current_level(Record.of_times([3.0, 9, 16], 20.0), 1.0, Walk(0.01, 1.0))
    assert np.exp(level.quantiles(SHARES)) == pytest.approx(stats.gamma.ppf(SHARES, 3.5) / 20, rel=0.25)


@pytest.mark.parametrize("seed", range(5))
def test_bugs_move_it_up_and_quiet_days_down(seed):
    random = np.random.default_rng(seed)
    times = random.uniform(0, 900, int(10 ** random.uniform(1, 3.5)))

    def level(more=(), end=900.0):
        return current_level(Record.of_times([*times, *more], end), 1.0, WALK).quantiles(SHARES)

    assert (level(end=907.0) < level()).all()
    assert (level(random.uniform(860, 900, 10)) > level()).all()
