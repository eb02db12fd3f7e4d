"""Data that has broken other tools, and changes to the input that must change no answer."""

import math

import numpy as np
import pytest

from tests import oracle

TARGET = {"reliability": 0.8, "mission_time": 2, "max_failures": 1}
AWKWARD = {
    "tied": {"failure_times": [10, 10, 10]},
    "one": {"failure_times": [10], "observed_until": 100},
    "none": {"failure_times": [], "observed_until": 100},
    "no counts": {"counts": [0, 0, 0, 0]},
    "one interval": {"counts": [30]},
    "only at zero": {"failure_times": [0, 0], "observed_until": 5},
    "no time": {"timestamps": ["2026-03-02"]},
    "first interval": {"counts": [40] + [0] * 11},
    "last interval": {"counts": [0] * 11 + [40]},
    "empty third": {"counts": [9, 7, 0, 8, 5, 0, 4, 4, 0, 2, 1, 0]},
    "twelve orders": {"failure_times": np.geomspace(1e-6, 1e6, 40).tolist()},
    "silence": {"failure_times": np.linspace(0.05, 1, 20).tolist(), "observed_until": 30_000},
    "rising": {"failure_times": (100 * np.linspace(0.01, 1, 100) ** 0.4).tolist()},
    "zero gaps": {"gaps": [0, 0, 1, 0, 2, 1, 0, 3, 5, 0, 8, 20], "observed_until": 60},
    "tight cluster": {
        "failure_times": (1000 + np.random.default_rng(0).normal(0, 0.01, 50)).tolist(),
        "observed_until": 1500,
    },
}


def fits(ask, case):
    return {fit["model"]: fit for fit in ask("fit", data=AWKWARD[case])["fits"]}


def verdict(ask, case):
    return ask("release", data=AWKWARD[case], target=TARGET)


@pytest.mark.parametrize("case", AWKWARD)
def test_every_model_answers_and_claims_no_more_than_it_knows(ask, case):
    reply = ask(
        "fit", data=AWKWARD[case], target=TARGET, costs={"testing_rate": 1, "field_failure": 9}, backtest=True
    )
    assert len(reply["fits"]) == 17
    for fit in reply["fits"]:
        if fit["status"] == "converged":
            assert fit["parameters"]["a"] > 0
        else:
            assert fit["reason"]
            assert (fit["parameters"], fit["remaining_faults"]) == (None, None)


@pytest.mark.parametrize("case", ["tied", "no counts", "one interval", "only at zero", "no time"])
@pytest.mark.parametrize("model", ["auto", "goel_okumoto"])
def test_too_little_evidence_is_inconclusive(ask, case, model):
    assert (
        ask("release", data=AWKWARD[case], target=TARGET, model={"name": model})["verdict"] == "inconclusive"
    )


def test_all_times_tied(ask):
    found = fits(ask, "tied")
    assert (found["weibull"]["status"], found["weibull"]["log_likelihood"]) == ("no_finite_estimate", None)
    assert found["goel_okumoto"]["log_likelihood"] == pytest.approx(3 * math.log(0.3) - 3)


def test_one_failure_and_none(ask):
    assert fits(ask, "one")["constant_rate"]["parameters"]["a"] == pytest.approx(0.01)
    assert {fit["status"] for fit in fits(ask, "none").values()} == {"not_applicable"}
    assert ask("forecast", data=AWKWARD["none"], times=[200])["forecast"][0]["lower"] == 0


def test_all_in_the_first_interval(ask):
    fit = fits(ask, "first interval")["goel_okumoto"]
    assert fit["status"] == "no_finite_estimate"
    assert fit["log_likelihood"] == pytest.approx(40 * math.log(40) - 40 - math.lgamma(41))
    assert verdict(ask, "first interval")["verdict"] == "inconclusive"
    assert verdict(ask, "last interval")["verdict"] == "inconclusive"


@pytest.mark.parametrize("case", ["empty third", "twelve orders", "silence", "tight cluster"])
def test_converged_fits_have_the_likelihood_they_claim(ask, case):
    converged = {name: fit for name, fit in fits(ask, case).items() if fit["status"] == "converged"}
    assert len(converged) >= 8
    for name in converged.keys() - {"inverse_rayleigh"}:  # whose density underflows in scipy.stats
        independent = oracle.log_likelihood(name, converged[name]["parameters"], AWKWARD[case])
        assert converged[name]["log_likelihood"] == pytest.approx(independent, abs=1e-3), name


def test_a_long_silence(ask):
    assert fits(ask, "silence")["goel_okumoto"]["parameters"] == pytest.approx({"a": 20, "b": 1 / 0.525})
    assert verdict(ask, "silence")["verdict"] == "release"


def test_a_rising_rate(ask):
    assert fits(ask, "rising")["goel_okumoto"]["status"] == "no_finite_estimate"
    for model in ("auto", "goel_okumoto"):
        reply = ask("release", data=AWKWARD["rising"], target=TARGET, model={"name": model})
        assert (reply["verdict"], reply["release_time"]) == ("keep_testing", None)


def test_failures_at_time_zero(ask):
    reply = ask("fit", data=AWKWARD["zero gaps"])
    assert "not_applicable" not in {fit["status"] for fit in reply["fits"]}
    assert "failure_at_zero" in str(reply["warnings"])
    data = {"failure_times": np.cumsum(AWKWARD["zero gaps"]["gaps"]), "observed_until": 60}
    fit = reply["fits"][0]
    assert fit["log_likelihood"] == pytest.approx(
        oracle.log_likelihood("goel_okumoto", fit["parameters"], data)
    )


def answers(ask, data, unit):
    """Every figure that should not depend on the form of the data, in the original unit."""
    fit = ask("fit", data=data)
    jacobian = 0 if "counts" in data else fit["failures"] * math.log(unit)
    figures = {"best": fit["best"], "laplace": fit["trend"]["laplace"]}
    for each in fit["fits"]:
        name = each["model"]
        figures |= {
            (name, "status"): each["status"],
            (name, "likelihood"): each["log_likelihood"] + jacobian,
            (name, "remaining"): each["remaining_faults"],
            (name, "intensity"): each["intensity"] * unit,
        }
    question = {
        "target": TARGET | {"mission_time": 10 * unit},
        "costs": {"testing_rate": 1 / unit, "field_failure": 50},
    }
    for model in ("auto", "weibull"):
        reply = ask("release", data=data, model={"name": model}, **question)
        time = reply["release_time"]
        figures |= {(model, "time"): time and time / unit, (model, "cost"): reply["expected_cost"]}
    row = ask("forecast", data=data, times=[200 * unit])["forecast"][0]
    return figures | {key: row[key] for key in ("lower", "median", "upper", "mean")}


def assert_same(first, second):
    for key, value in first.items():
        assert second[key] == (pytest.approx(value, rel=1e-3) if isinstance(value, float) else value), key


@pytest.mark.parametrize(("seed", "name"), list(enumerate(oracle.EXAMPLES)))
def test_unit_order_and_form_change_no_answer(ask, seed, name):
    random = np.random.default_rng(seed)
    data, unit = oracle.sample(name, seed), 10 ** random.uniform(-9, 9)
    times = np.array(data["failure_times"])
    if seed % 3 == 0:
        times = np.floor(times)  # ties, and often a failure at time 0
    base = answers(ask, {"failure_times": times.tolist(), "observed_until": 150}, 1)
    assert base == answers(
        ask, {"failure_times": random.permutation(times).tolist(), "observed_until": 150}, 1
    )
    gaps = {"gaps": (np.diff(times, prepend=0) * unit).tolist(), "observed_until": 150 * unit}
    assert_same(base, answers(ask, gaps, unit))
    counts = oracle.grouped(data, int(random.integers(8, 120)))
    rescaled = counts | {"interval_ends": [end * unit for end in counts["interval_ends"]]}
    assert_same(answers(ask, counts, 1), answers(ask, rescaled, unit))
