"""The models that /fit takes by name only: covariates, Jelinski-Moranda, geometric and phase type."""

import numpy as np
import pytest
from scipy import linalg, optimize, stats

import shipwhen
from benchmarks.peer_models import CASES, data_of, table, table_path
from tests.oracle import NTDS

LINKS = {"logit": stats.logistic, "probit": stats.norm, "cloglog": stats.gumbel_l}
STEPPED = ["jelinski_moranda", "geometric"]
PHASE_TYPES = [f"phase_type_{phases}" for phases in range(2, 6)]
DROP = stats.chi2.ppf(0.95, 1) / 2
TARGET = {"reliability": 0.8, "mission_time": 2}
TIMES = {"failure_times": NTDS, "observed_until": 330}
COUNTS = {"counts": [5, 14, 22, 19, 21, 13, 9, 11, 6, 4, 5, 1, 2, 0, 1], "interval_ends": [*range(1, 15), 17]}


def fit(model, data, **fields):
    return shipwhen.fit(data, models=[model], **fields).fits[0]


def codes(reply):
    return {each.code for each in reply.warnings}


def simulated(seed, link="logit", size=25):
    """Running tests finds bugs, and meetings do not."""
    random = np.random.default_rng(seed)
    covariates = {"tests": random.uniform(0, 40, size), "meetings": random.normal(0, 1, size)}
    law = LINKS[link]
    chances = law.cdf(law.ppf(0.05) + 0.035 * covariates["tests"])
    return {"counts": random.poisson(400 * found_shares(chances)), "covariates": covariates}


def found_shares(chances):
    return chances * np.append(1, np.cumprod(1 - chances)[:-1])


def log_likelihood(model, data, parameters):
    """Restated from the manual. It shares no code with the service."""
    a, *rest = parameters
    if model in LINKS:
        linear = rest[0] + np.dot(rest[1:], list(data["covariates"].values()))
        return stats.poisson.logpmf(data["counts"], a * found_shares(LINKS[model].cdf(linear))).sum()
    if model in STEPPED:
        gaps = np.diff([0, *data["failure_times"], data["observed_until"]])
        found = np.arange(gaps.size)
        rates = a * rest[0] ** found if model == "geometric" else rest[0] * (a - found)
        return np.log(rates[:-1]).sum() - rates @ gaps if rates.min() >= 0 else -np.inf
    if "counts" in data:
        hidden = phase_type(rest, [0, *data["interval_ends"]])[0]
        return stats.poisson.logpmf(data["counts"], -a * np.diff(hidden)).sum()
    hidden, density = phase_type(rest, [*data["failure_times"], data["observed_until"]])
    return np.log(a * density[:-1]).sum() - a * (1 - hidden[-1])


def phase_type(shape, times):
    """1 - F and F′."""
    rates, alphas = np.split(np.array(shape), [(len(shape) + 1) // 2])
    generator = np.diag(rates[:-1], 1) - np.diag(rates)
    # Rates that nearly tie trouble scipy's shortcut for triangular matrices, so turn the matrix first.
    turn = stats.ortho_group.rvs(rates.size, random_state=0)
    start = np.append(1 - alphas.sum(), alphas) @ turn
    states = np.array([start @ linalg.expm(turn.T @ generator @ turn * time) @ turn.T for time in times])
    return states.sum(axis=1), states[:, -1] * rates[-1]


def profile(model, data, estimates, index, value):
    """The best log-likelihood with one parameter held."""

    def loss(others):
        with np.errstate(all="ignore"):
            found = log_likelihood(model, data, np.insert(others * np.delete(estimates, index), index, value))
        return -found if np.isfinite(found) else 1e9

    return -optimize.minimize(loss, np.ones(len(estimates) - 1), method="Nelder-Mead").fun


@pytest.mark.parametrize("model", sorted({case["model"] for case in CASES}))
def test_every_reference_likelihood_is_reached(model):
    for case in (case for case in CASES if case["model"] == model):
        assert fit(model, data_of(case)).log_likelihood >= case["log_likelihood"] - 0.001, case


@pytest.mark.parametrize(
    ("model", "data"),
    [
        *((link, simulated(1, link)) for link in LINKS),
        *((model, TIMES) for model in (*STEPPED, "phase_type_2", "phase_type_3")),
        *((model, COUNTS) for model in PHASE_TYPES[:3]),
    ],
)
def test_the_likelihood_is_that_of_the_parameters(client, model, data):
    found = fit(model, data)
    assert found.log_likelihood == pytest.approx(log_likelihood(model, data, found.parameters.values()))
    assert found.aic == pytest.approx(2 * len(found.parameters) - 2 * found.log_likelihood)
    [listed] = (each for each in client.get("/models").json()["models"] if each["name"] == model)
    betas = [f"beta_{name}" for name in data.get("covariates", ())]
    assert (list(found.parameters), listed["ranked"]) == (listed["parameters"] + betas, False)


@pytest.mark.parametrize(
    ("model", "data"), [*((link, simulated(2, link)) for link in LINKS), *((each, TIMES) for each in STEPPED)]
)
def test_intervals_end_where_the_profile_has_fallen(model, data):
    found = fit(model, data)
    estimates = list(found.parameters.values())
    for index, (name, interval) in enumerate(found.intervals.items()):
        assert interval.lower < estimates[index] < interval.upper
        for end in (interval.lower, interval.upper):
            fall = found.log_likelihood - profile(model, data, estimates, index, end)
            # There cannot be fewer faults than were found.
            assert fall == pytest.approx(DROP, abs=0.02) or (end == len(NTDS) and fall < DROP), name


def test_the_intervals_show_which_activity_finds_bugs():
    intervals = [fit("logit", simulated(seed)).intervals for seed in range(60)]
    assert all(each["beta_tests"].lower > 0 for each in intervals)
    for name, truth in (("beta_tests", 0.035), ("beta_meetings", 0)):
        assert sum(each[name].lower < truth < each[name].upper for each in intervals) >= 53


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("seed", range(10))
def test_no_unit_or_origin_of_a_covariate_changes_a_fit(link, seed):
    random, data = np.random.default_rng(seed), simulated(seed, link, size=8 + 3 * seed)
    scale, origin = random.choice([-1, 1]) * 10 ** random.uniform(-20, 20), random.uniform(-1e5, 1e5)
    changed = {name: (values + origin) * scale for name, values in reversed(data["covariates"].items())}
    before, after = fit(link, data), fit(link, data | {"covariates": changed})
    assert after.status == before.status
    assert after.log_likelihood == pytest.approx(before.log_likelihood, abs=1e-6)
    if before.parameters:
        assert after.parameters["beta_tests"] * scale == pytest.approx(before.parameters["beta_tests"], 1e-3)


def test_cloglog_without_an_effect_is_goel_okumoto():
    counts = [64, 32, 16, 8, 4, 2]
    data = {"counts": counts, "covariates": {"x": [3, 1, 4, 1, 5, 9]}}
    reply = shipwhen.fit(data, models=["cloglog", "goel_okumoto"])
    assert [each.parameters["a"] for each in reply.fits] == pytest.approx([128, 128], 1e-4)
    assert [row.cloglog for row in reply.fitted] == pytest.approx(np.cumsum(counts), 1e-4)
    assert [each.rank for each in reply.fits] == [2, 1]


@pytest.mark.parametrize("link", LINKS)
def test_counts_in_step_with_a_covariate_show_no_ceiling(link):
    counts = [2, 4, 2, 8, 4, 8, 16, 8]
    found = fit(link, {"counts": counts, "covariates": {"x": np.log(counts)}})
    assert (found.status, found.parameters, found.remaining_faults) == ("no_finite_estimate", None, None)
    assert found.log_likelihood == pytest.approx(stats.poisson.logpmf(counts, counts).sum())


@pytest.mark.parametrize("link", LINKS)
def test_a_covariate_that_marks_the_empty_intervals_has_no_estimate(link):
    data = {"counts": [30, 0, 18, 9, 0, 6, 2, 1], "covariates": {"holiday": [0, 1, 0, 0, 1, 0, 0, 0]}}
    assert fit(link, data).status == "no_finite_estimate"


def test_without_growth_the_rate_never_steps_down():
    data = {"gaps": [9, 8, 7, 6, 5, 4]}
    level, endless, geometric = shipwhen.fit(data, models=["constant_rate", *STEPPED]).fits
    assert (endless.status, geometric.parameters["k"]) == ("no_finite_estimate", 1)
    assert [endless.log_likelihood, geometric.log_likelihood] == pytest.approx([level.log_likelihood] * 2)


@pytest.mark.parametrize(
    ("model", "data", "fields"),
    [
        ("logit", COUNTS, {}),
        ("logit", {"counts": [5, 3, 2, 1], "covariates": {"x": [7, 7, 7, 7]}}, {}),
        ("logit", {"counts": [5, 3, 2, 1], "covariates": {"x": [1, 5, 2, 3], "y": [3, 11, 5, 7]}}, {}),
        ("logit", {"counts": [5, 3], "covariates": {"x": [1, 2]}}, {}),
        ("logit", {"counts": [0, 0, 0], "covariates": {"x": [1, 2, 4]}}, {}),
        ("logit", {"counts": [34, 15, 7], "covariates": {"x": [0, 1e-310, 2e-310]}}, {}),
        ("phase_type_2", {"gaps": [33, 3], "observed_until": 1e17}, {}),
        ("geometric", COUNTS, {}),
        ("geometric", {"gaps": [3]}, {}),
        ("phase_type_5", {"counts": [5, 3, 2, 1]}, {}),
        *(
            (each, TIMES, {"debugging": {"removal_efficiency": 0.8}})
            for each in ("geometric", "phase_type_2")
        ),
    ],
)
def test_a_model_that_does_not_apply_says_why(model, data, fields):
    found = fit(model, data, **fields)
    assert (found.status, found.log_likelihood, bool(found.reason)) == ("not_applicable", None, True)


@pytest.mark.parametrize("model", [*LINKS, *STEPPED])
def test_a_model_with_no_release_time_says_why(model):
    data = simulated(1) if model in LINKS else TIMES
    release = fit(model, data, target=TARGET, goodness_of_fit=True, backtest=True).release
    assert (release.verdict, release.release_time) == ("inconclusive", None)
    with pytest.raises(shipwhen.InputError) as caught:
        shipwhen.release(data, model={"name": model}, target=TARGET)
    assert (caught.value.field, release.reason in caught.value.message) == ("model.name", True)


def test_a_phase_type_curve_gives_a_release_time():
    found = fit("phase_type_3", COUNTS, target=TARGET)
    a, *shape = found.parameters.values()
    rate = a * phase_type(shape, [found.release.release_time])[1].item()
    assert np.exp(-rate * TARGET["mission_time"]) == pytest.approx(TARGET["reliability"])
    for model in ({}, {"parameters": found.parameters}):
        answer = shipwhen.release(COUNTS, model={"name": "phase_type_3", **model}, target=TARGET)
        assert answer.release_time == pytest.approx(found.release.release_time)


def test_tied_phases_are_a_gamma_curve_far_into_both_tails():
    def rates(name, **parameters):
        model = {"name": name, "parameters": {"a": 50, **parameters}}
        reply = shipwhen.reliability(model=model, mission_time=1, times=[1e-9, 0.1, 3, 40, 900])
        return [row.intensity for row in reply.curve]

    tied = {"rate_1": 0.5, "rate_2": 0.5, "rate_3": 0.5, "alpha_2": 0, "alpha_3": 0}
    assert rates("phase_type_3", **tied) == pytest.approx(rates("gamma", shape=3, rate=0.5), rel=1e-9, abs=0)
    with pytest.raises(shipwhen.InputError):
        rates("phase_type_3", **tied | {"alpha_2": 0.7, "alpha_3": 0.7})


def test_more_phases_fit_no_worse_on_much_data():
    random = np.random.default_rng(0)
    times = random.exponential(10, 3000) + random.exponential(2, 3000)
    data = {"failure_times": times[times < 40], "observed_until": 40}
    fits = shipwhen.fit(data, models=["goel_okumoto", *PHASE_TYPES[:2]]).fits
    assert (np.diff([each.log_likelihood for each in fits]) > -0.01).all()
    assert list(fits[1].parameters.values()) == pytest.approx([3000, 0.1, 0.5, 0], rel=0.2, abs=0.02)


def test_covariates_are_not_passed_over_in_silence():
    data = simulated(1)
    by_default = shipwhen.fit(data)
    assert not {each.model for each in by_default.fits} & {*LINKS, *STEPPED, *PHASE_TYPES}
    assert "covariates_unused" in codes(by_default) & codes(shipwhen.release(data, target=TARGET))
    assert not {"covariates_unused", "uneven_intervals"} & codes(shipwhen.fit(data, models=["logit"]))
    uneven = data | {"interval_ends": np.arange(1, 26) ** 2}
    assert "uneven_intervals" in codes(shipwhen.fit(uneven, models=["logit"]))


def test_covariates_stay_with_their_intervals_over_a_break():
    data = simulated(1)
    plain = shipwhen.fit(data, models=["logit"])
    idle = data | {"start": "2026-03-01", "idle": ["2026-03-04/2026-03-05"]}
    reply = shipwhen.fit(idle, models=["logit", "gamma"])
    assert reply.fits[0].log_likelihood == plain.fits[0].log_likelihood
    # The curve's likelihood is of fewer, merged counts.
    assert [each.rank for each in reply.fits] == [None, 1]
    expected = {row.observed: row.logit for row in plain.fitted[:10]}
    assert [row.logit for row in reply.fitted[:6]] == [expected[row.observed] for row in reply.fitted[:6]]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({"counts": [3, 2], "covariates": {"x": [1]}}, "data.covariates.x"),
        ({"gaps": [3, 2], "covariates": {"x": [1, 2]}}, "data.covariates"),
    ],
)
def test_covariates_go_with_counts(ask, data, field):
    assert ask("fit", 422, data=data)["errors"][0]["field"] == field


def test_a_peers_table_is_read_with_its_covariates():
    columns, names = table("dmetrics1"), ["day", "tc", "cov"]
    data = shipwhen.read(table_path("dmetrics1"), covariates=names).data
    assert (data.counts, data.covariates) == (columns["fault"], {name: columns[name] for name in names})


def test_sensitivity_never_moves_the_shares_of_a_phase_type_past_1(ask):
    parameters = {"a": 50, "rate_1": 0.1, "rate_2": 0.5, "alpha_2": 0.9}
    reply = ask("sensitivity", model={"name": "phase_type_2", "parameters": parameters}, target=TARGET)
    [moved] = (each for each in reply["ranking"] if each["input"] == "model.parameters.alpha_2")
    assert (moved["low"], moved["high"]) == pytest.approx((0.72, 0.9))
