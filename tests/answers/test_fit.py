"""/fit against reference likelihoods, independent formulas and awkward data."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats

from benchmarks.musa import musa
from tests import oracle

REFERENCE = json.loads((Path(__file__).parents[1] / "reference" / "musa_log_likelihood.json").read_text())
NTDS = {"failure_times": oracle.NTDS}


@pytest.fixture(scope="session")
def fits(ask):
    return lambda data, **more: {fit["model"]: fit for fit in ask("fit", data=data, **more)["fits"]}


@pytest.mark.parametrize("name", REFERENCE)
def test_musa_likelihoods_are_reached_and_real(fits, name):
    found = fits(musa()[name])
    for model, best in REFERENCE[name].items():
        assert found[model]["log_likelihood"] >= best - 0.01, model
    for model, fit in found.items():
        if fit["status"] == "converged":
            independent = oracle.log_likelihood(model, fit["parameters"], musa()[name])
            assert fit["log_likelihood"] == pytest.approx(independent, abs=1e-5), model
        else:
            assert (fit["parameters"], fit["remaining_faults"], fit["rank"]) == (None, None, None)


@pytest.mark.parametrize(
    ("name", "model", "limit", "near"),
    [
        ("ss1b", "frechet", "power_law", lambda b: stats.gumbel_r(math.log(b * 1e5) * 1e5, 1e5)),
        ("sys5g", "log_normal", "power_law", lambda b: stats.norm(b * 1e6, 1e3)),
    ],
)
def test_a_supremum_far_above_the_reference_is_approached(fits, name, model, limit, near):
    """The reference search stopped short here. Finite parameters near the limit do reach our value."""
    data, found = musa()[name], fits(musa()[name])
    law = near(found[limit]["parameters"]["b"])
    if "counts" in data:
        below = law.logcdf(np.log(data["interval_ends"]))
        value = stats.poisson.logpmf(
            data["counts"], sum(data["counts"]) * np.diff(np.exp(below - below[-1]), prepend=0)
        ).sum()
    else:
        logs, n = np.log(data["failure_times"]), len(data["failure_times"])
        value = (
            (law.logpdf(logs) - logs - law.logcdf(math.log(data["observed_until"]))).sum()
            + n * math.log(n)
            - n
        )
    assert found[model]["status"] == "no_finite_estimate"
    assert found[model]["log_likelihood"] == pytest.approx(value, abs=0.01)
    assert value > REFERENCE[name][model] + 3


def free(parameters):
    return np.array([value if name == "location" else math.log(value) for name, value in parameters.items()])


def bound(names, values):
    return {
        name: value if name == "location" else math.exp(value)
        for name, value in zip(names, values, strict=True)
    }


@pytest.mark.parametrize("name", oracle.EXAMPLES)
@pytest.mark.parametrize(("intervals", "q"), [(None, 1), (25, 1), (None, 0.6)])
def test_each_family_is_at_a_stationary_point(fits, name, intervals, q):
    data = oracle.sample(name, 1, scale=5)
    data = oracle.grouped(data, intervals) if intervals else data
    fit = fits(data, models=[name], debugging={"removal_efficiency": q})[name]
    assert fit["status"] == "converged"
    names, best = list(fit["parameters"]), free(fit["parameters"])
    assert fit["log_likelihood"] == pytest.approx(oracle.log_likelihood(name, fit["parameters"], data, q))
    for step in np.vstack((np.eye(best.size), -np.eye(best.size))) * 1e-3:
        assert oracle.log_likelihood(name, bound(names, best + step), data, q) < fit["log_likelihood"]
    if q == 1:
        assert fit["log_likelihood"] >= oracle.log_likelihood(name, oracle.EXAMPLES[name], data)


@pytest.mark.parametrize("name", ["goel_okumoto", "power_law", "weibull", "truncated_logistic"])
def test_interval_ends_lie_on_the_profile_likelihood(fits, name):
    data = oracle.sample(name, 2)
    fit = fits(data, models=[name], level=0.9)[name]
    for held, interval in fit["intervals"].items():
        others = {key: value for key, value in fit["parameters"].items() if key != held}
        assert interval["lower"] < fit["parameters"][held] < interval["upper"]
        for end in interval.values():

            def loss(values, fixed={held: end}, names=tuple(others)):  # noqa: B006
                return -oracle.log_likelihood(name, bound(names, values) | fixed, data)

            profile = -optimize.minimize(
                loss, free(others), method="Nelder-Mead", options={"xatol": 1e-3}
            ).fun
            assert fit["log_likelihood"] - profile == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=0.02)


def test_an_end_is_open_where_a_constant_rate_fits_nearly_as_well(fits):
    intervals = fits({"failure_times": [1, 2, 4, 5, 7, 10, 14, 19], "observed_until": 22})["goel_okumoto"][
        "intervals"
    ]
    assert (intervals["a"]["upper"], intervals["b"]["lower"]) == (None, None)
    assert intervals["a"]["lower"] > 0
    assert intervals["b"]["upper"] > 0


def test_the_summary_of_a_fit(ask):
    reply = ask("fit", data=NTDS, models=["goel_okumoto", "inflection_s"])
    fit, times = reply["fits"][0], np.array(oracle.NTDS, dtype=float)
    mean, rate = oracle.curve("goel_okumoto", fit["parameters"])
    error = np.square(mean(times) - np.arange(1, 27)).sum()
    assert (fit["aic"], fit["bic"]) == pytest.approx(
        np.array([4, 2 * math.log(26)]) - 2 * fit["log_likelihood"]
    )
    assert (fit["squared_error"], fit["mean_squared_error"]) == pytest.approx((error, error / 24))
    assert (fit["intensity"], fit["mean_time_to_failure"]) == pytest.approx((rate(250.0), 1 / rate(250.0)))
    assert fit["remaining_faults"] == pytest.approx(fit["parameters"]["a"] - 26)
    assert [row["goel_okumoto"] for row in reply["fitted"]] == pytest.approx(mean(times))
    assert [row["observed"] for row in reply["fitted"]] == list(range(1, 27))
    assert reply["fits"][1]["model"] == "truncated_logistic"
    assert reply["best"] == min(reply["fits"], key=lambda each: each["aic"])["model"]


@pytest.mark.parametrize(
    ("end", "status"), [(10.2, "converged"), (10, "no_finite_estimate"), (9.8, "no_finite_estimate")]
)
def test_goel_okumoto_is_finite_only_if_the_mean_is_below_half(fits, end, status):
    fit = fits({"failure_times": [1, 3, 5, 7, 9], "observed_until": end})["goel_okumoto"]
    assert fit["status"] == status
    assert fit["log_likelihood"] == pytest.approx(
        5 * math.log(5 / end) - 5, abs=4e-3 if status == "converged" else 1e-9
    )


def test_models_side_by_side_match_release(ask, fits):
    question = {
        "operation": {"warranty": 50, "patch_rate": 1},
        "costs": {"testing_rate": 1, "fix_in_field": 300},
    }
    for name, fit in fits(
        NTDS, models=["goel_okumoto", "inverse_exponential", "inverse_rayleigh"], **question
    ).items():
        alone = ask("release", data=NTDS, model={"name": name}, **question)
        assert fit["release"].pop("reason")
        assert fit["release"].items() <= alone.items()


def test_logarithmic_detection_is_fitted_only_when_named(ask):
    data = {"failure_times": [3 * time for time in oracle.NTDS]}
    assert "logarithmic_detection" not in str(ask("fit", data=data))
    reply = ask("fit", data=data, models=["logarithmic_detection", "constant_rate"])
    assert (reply["best"], reply["fits"][0]["rank"]) == ("constant_rate", None)
    assert "depends_on_time_unit" in str(reply["warnings"])
    assert ask("fit", data=NTDS, models=["logarithmic_detection"])["fits"][0]["status"] == "not_applicable"


def test_logarithmic_detection_predicts_from_the_last_gap(ask):
    times = np.cumsum([2, 3, 2, 4, 3, 5, 4, 8, 9, 15, 30, 60])
    request = {"data": {"failure_times": times.tolist()}, "model": {"name": "logarithmic_detection"}}
    fit = ask("fit", data=request["data"], models=["logarithmic_detection"])["fits"][0]
    a, rates = fit["parameters"]["a"], fit["parameters"]["b"] * np.log(np.diff(times, prepend=0))
    likelihood = (np.log(a * rates) - rates * times).sum() + a * math.expm1(-rates[-1] * times[-1])
    assert fit["log_likelihood"] == pytest.approx(likelihood)
    expected = a * (math.exp(-rates[-1] * times[-1]) - math.exp(-rates[-1] * 200))
    assert ask("forecast", **request, times=[200])["forecast"][0]["mean"] == pytest.approx(expected)


def test_laplace_factor_and_its_series(ask):
    def factor(times, end):
        return (np.mean(times) - end / 2) / (end / math.sqrt(12 * len(times)))

    trend = ask("fit", data=NTDS | {"observed_until": 300}, models=["constant_rate"])["trend"]
    expected = [factor(oracle.NTDS[:i], oracle.NTDS[i]) for i in range(1, 26)] + [factor(oracle.NTDS, 300)]
    assert [row["laplace"] for row in trend["series"]] == pytest.approx(expected)
    assert (trend["laplace"], trend["direction"]) == (pytest.approx(expected[-1]), "improving")
    counts = np.array([1, 3, 2, 6, 9, 12])
    trend = ask("fit", data={"counts": counts.tolist()}, models=["constant_rate"])["trend"]
    assert trend["laplace"] == pytest.approx((np.arange(6) @ counts - 2.5 * 33) / math.sqrt(35 / 12 * 33))
    assert trend["direction"] == "worsening"


def test_kolmogorov_smirnov_is_seeded_and_tells_fits_apart(fits):
    data = oracle.sample("weibull", 4)
    request = {"models": ["weibull", "goel_okumoto"], "goodness_of_fit": True}
    found = fits(data, **request)
    assert found == fits(data, **request)
    mean = oracle.curve("weibull", found["weibull"]["parameters"])[0]
    statistic = stats.kstest(data["failure_times"], lambda t: mean(t) / mean(150.0)).statistic
    assert found["weibull"]["goodness_of_fit"]["statistic"] == pytest.approx(statistic)
    assert (
        found["weibull"]["goodness_of_fit"]["p_value"]
        > 0.05
        > found["goel_okumoto"]["goodness_of_fit"]["p_value"]
    )


@pytest.mark.parametrize("intervals", [None, 12])
def test_kolmogorov_smirnov_p_values_are_uniform_under_the_true_model(fits, intervals):
    """With the textbook table, which ignores that b was estimated, these would average about 0.7."""
    values = []
    for seed in range(24):
        data = oracle.sample("goel_okumoto", seed)
        data = oracle.grouped(data, intervals) if intervals else data
        fit = fits(data, models=["goel_okumoto"], goodness_of_fit=True, seed=seed)["goel_okumoto"]
        values.append(fit["goodness_of_fit"]["p_value"])
    assert np.mean(values) == pytest.approx(0.5, abs=0.14)


def test_the_catalogue_names_the_parameters_that_fits_use(client):
    listed = {model["name"]: model for model in client.get("/models").json()["models"]}
    assert {name: list(parameters) for name, parameters in oracle.EXAMPLES.items()} == {
        name: model["parameters"] for name, model in listed.items() if model["ranked"]
    }
