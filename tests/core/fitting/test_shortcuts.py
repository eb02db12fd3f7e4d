"""The shortcuts that buy speed, against the long way round."""

import numpy as np
import pytest

from service.core.curves.catalogue import FAMILIES
from service.core.fitting.fitter import Fitter
from service.core.numerics import gauss_rule
from service.core.record import Record
from tests import oracle


def test_a_gauss_rule_keeps_the_moments():
    random = np.random.default_rng(0)
    points, weights = random.normal(size=500), random.integers(1, 5, 500).astype(float)
    nodes, shares = gauss_rule(points, weights, 6)
    for power in range(12):
        assert nodes**power @ shares == pytest.approx(points**power @ weights)


@pytest.mark.parametrize("name", ["goel_okumoto", "gamma", "pareto", "frechet", "truncated_gumbel_max"])
@pytest.mark.parametrize("intervals", [None, 3000])
def test_a_fit_to_much_data_is_the_maximum_of_all_of_it(name, intervals):
    data = oracle.sample(name, 0, scale=200)
    record = Record.of_times(data["failure_times"], 150.0)
    if intervals:
        data = oracle.grouped(data, intervals)
        record = Record.of_counts(data["counts"], data["interval_ends"])
    fit = Fitter(record).fit(FAMILIES[name])
    assert fit.log_likelihood == pytest.approx(oracle.log_likelihood(name, fit.parameters, data), abs=1e-5)
    for parameter, value in fit.parameters.items():
        for factor in (1 - 1e-4, 1 + 1e-4):
            moved = fit.parameters | {parameter: value * factor}
            assert oracle.log_likelihood(name, moved, data) < fit.log_likelihood
