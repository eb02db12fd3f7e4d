"""/reliability, /cost and /forecast for one named curve, and effort curves."""

import numpy as np
import pytest
from scipy import stats

from tests import oracle

TIMES = [0.5, 20, 60, 200]
OPERATION = {"warranty": 90, "service_packs": 2, "patch_rate": [0, 0.4, 1], "environment_coefficient": 0.8}
EFFORTS = {
    "exponential": ({"total": 300, "rate": 0.03}, lambda t: 300 * (1 - np.exp(-0.03 * t))),
    "rayleigh": ({"total": 300, "rate": 0.002}, lambda t: 300 * (1 - np.exp(-0.002 * t**2 / 2))),
    "weibull": ({"total": 300, "rate": 0.005, "shape": 1.5}, lambda t: 300 * (1 - np.exp(-0.005 * t**1.5))),
    "logistic": ({"total": 300, "rate": 0.15, "offset": 13}, lambda t: 300 / (1 + 13 * np.exp(-0.15 * t))),
}


@pytest.fixture(params=oracle.EXAMPLES)
def model(request):
    return {"name": request.param, "parameters": oracle.EXAMPLES[request.param]}


@pytest.mark.parametrize("mission", [10, 45, 90, 150])
def test_reliability_rows(ask, model, mission):
    rows = ask("reliability", model=model, operation=OPERATION, mission_time=mission, times=TIMES)["curve"]
    mean, rate = oracle.curve(**model)
    _, failures = oracle.field(model, OPERATION, {}, mission, np.array(TIMES))
    assert [row["expected_field_failures"] for row in rows] == pytest.approx(failures, rel=1e-8, abs=1e-10)
    assert [row["reliability"] for row in rows] == pytest.approx(np.exp(-failures), rel=1e-7)
    assert [row["intensity"] for row in rows] == pytest.approx(rate(np.array(TIMES)), rel=1e-9)
    remaining = None if model["name"] in oracle.NO_CEILING else pytest.approx(120 - mean(20.0))
    assert rows[1]["remaining_faults"] == remaining


@pytest.mark.parametrize(
    ("price", "term"),
    [("testing_rate", "testing"), ("support_rate", "support")]
    + [
        (name, name)
        for name in ("fixed", "fix_in_test", "fix_in_field", "field_failure", "patch", "service_pack")
    ],
)
def test_each_cost_term(ask, price, term):
    model = {"name": "weibull", "parameters": oracle.EXAMPLES["weibull"]}
    rows = ask("cost", model=model, operation=OPERATION, costs={price: 7}, times=TIMES)["curve"]
    expected = np.broadcast_to(oracle.field(model, OPERATION, {price: 7}, None, np.array(TIMES))[0], 4)
    assert [row[term] for row in rows] == [row["total"] for row in rows] == pytest.approx(expected, abs=1e-9)


def test_the_default_grid_holds_the_minimum(ask, model):
    reply = ask("cost", model=model, operation=OPERATION, costs={"testing_rate": 10, "field_failure": 100})
    assert reply["minimum"]["total"] == pytest.approx(min(row["total"] for row in reply["curve"]))


def test_a_named_forecast_is_poisson(ask, model):
    data = {"failure_times": [5, 30], "observed_until": 40}
    rows = ask("forecast", model=model, data=data, times=[40, 55, 400], level=0.8)["forecast"]
    mean = oracle.curve(**model)[0]
    for row in rows:
        expected = mean(row["time"]) - mean(40.0)
        assert row["mean"] == pytest.approx(expected)
        assert [row["lower"], row["median"], row["upper"]] == stats.poisson.ppf(
            [0.1, 0.5, 0.9], expected
        ).tolist()


def test_a_count_beyond_the_ceiling(ask):
    request = {"data": {"failure_times": oracle.NTDS}, "model": {"name": "goel_okumoto"}}
    assert ask("forecast", **request, times=[1e25])["forecast"][0]["mean"] == pytest.approx(
        33.9935 - 26, rel=1e-4
    )
    target = {"reliability": 0.99, "mission_time": 100, "max_failures": 10**6}
    assert ask("release", **request, target=target)["release_time"] == 250


def test_an_unbounded_rate_at_time_zero_is_null(ask):
    model = {"name": "power_law", "parameters": {"a": 1, "b": 0.5}}
    row = ask("reliability", model=model, mission_time=1, times=[0])["curve"][0]
    assert (row["intensity"], row["expected_field_failures"], row["reliability"]) == (None, None, 0)


def with_effort(name):
    spent = EFFORTS[name][1](np.arange(41.0))
    spent -= spent[0]
    counts = np.random.default_rng(3).poisson(np.diff(400 * -np.expm1(-0.015 * spent)))
    return {"counts": counts.tolist(), "effort": np.diff(spent).tolist()}, spent


@pytest.mark.parametrize("name", EFFORTS)
def test_recorded_effort_is_fitted_and_used(ask, name):
    data, spent = with_effort(name)
    reply = ask("fit", data=data, models=["goel_okumoto"])
    assert reply["effort"]["curve"] == name
    assert reply["effort"]["parameters"] == pytest.approx(EFFORTS[name][0], rel=1e-5)
    assert [row["time"] for row in reply["fitted"]] == pytest.approx(range(1, 41))
    on_effort = ask(
        "fit", data={"counts": data["counts"], "interval_ends": spent[1:].tolist()}, models=["goel_okumoto"]
    )
    parameters = on_effort["fits"][0]["parameters"]
    assert reply["fits"][0]["parameters"] == pytest.approx(parameters)

    question = {"target": {"reliability": 0.2, "mission_time": 0.5}, "costs": {"testing_rate": 1}}
    fitted = ask("release", data=data, model={"name": "goel_okumoto", "effort": {"curve": name}}, **question)
    given = {
        "name": "goel_okumoto",
        "parameters": parameters,
        "effort": {"curve": name, "parameters": EFFORTS[name][0]},
    }
    assert fitted["reliability_now"] == pytest.approx(
        ask("release", data=data, model=given, **question)["reliability_now"], rel=1e-4
    )


def test_auto_forecasts_follow_the_effort_left(ask):
    data, spent = with_effort("rayleigh")
    row = ask("forecast", data=data, model={"effort": {"curve": "rayleigh"}}, times=[1000])["forecast"][0]
    assert row["lower"] <= 400 * (np.exp(-0.015 * spent[-1]) - np.exp(-0.015 * 300)) <= row["upper"] < 40


def test_steady_effort_and_idle_intervals(ask):
    data = {"counts": [0, 30, 20, 0, 12, 9, 5, 3], "effort": [0, 8, 8, 0, 8, 8, 8, 8]}
    plain = ask("fit", data={"counts": [30, 20, 12, 9, 5, 3], "effort": [8] * 6}, models=["goel_okumoto"])
    assert (
        ask("fit", data=data, models=["goel_okumoto"])["fits"][0]["parameters"]
        == plain["fits"][0]["parameters"]
    )
    assert plain["effort"]["pace"] == 8
    named = ask(
        "fit", data=data | {"effort": [8] * 8}, models=["goel_okumoto"], effort={"curve": "exponential"}
    )
    assert "effort_not_winding_down" in str(named["warnings"])


def test_a_date_for_undated_data_is_refused_under_its_own_field(ask):
    request = {"data": {"counts": [9, 7, 5, 3, 2, 1]}, "mission_time": 1, "release_time": "2026-01-01"}
    assert ask("reliability", 422, **request)["errors"][0]["field"] == "release_time"
