"""A short, seeded part of `python -m benchmarks.fuzz`."""

import pytest

from benchmarks.fuzz import POST_ROUTES, from_schema, with_extremes


def faults(trials):
    return [(trial.fault, trial.request) for trial in trials if trial.fault]


@pytest.mark.parametrize("route", POST_ROUTES)
def test_schemathesis_finds_no_fault(server, route):
    trials = from_schema(server, route, count=20, seed=0)
    assert len(trials) == 20
    assert faults(trials) == []


def test_extreme_numbers_reach_the_computation_and_find_no_fault(server):
    trials = with_extremes(server, count=120, seed=0, quick=True)
    assert faults(trials) == []
    assert sum(trial.status == 200 for trial in trials) > 60
