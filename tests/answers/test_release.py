"""The optimiser against closed forms, brute force and simulation."""

import math

import numpy as np
import pytest
from scipy import stats

from tests import oracle
from tests.decide.support import no_date

LEE = {
    "model": {"name": "goel_okumoto", "parameters": {"a": 34, "b": 0.00579}},
    "operation": {"warranty": 400, "service_packs": 5},
    "costs": {
        "testing_rate": 10,
        "fix_in_test": 200,
        "fix_in_field": 200,
        "field_failure": 1500,
        "service_pack": 400,
        "support_rate": 1,
    },
    "target": {"reliability": 0.7},
}


def log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def random_costs(random):
    names = ("fixed", "fix_in_test", "patch", "service_pack", "support_rate")
    dear = {name: log_uniform(random, 100, 5000) for name in ("fix_in_field", "field_failure")}
    return (
        {name: log_uniform(random, 1, 300) for name in names}
        | dear
        | {"testing_rate": log_uniform(random, 1, 300)}
    )


def assert_later_of(reply, cheapest, reliable):
    cheapest, reliable = max(cheapest, 0), max(reliable, 0)
    assert reply["cost_optimal_time"] == pytest.approx(cheapest, rel=1e-5, abs=1e-4)
    assert reply["reliability_time"] == pytest.approx(reliable, rel=1e-8)
    assert reply["release_time"] == pytest.approx(max(cheapest, reliable), rel=1e-5, abs=1e-4)
    assert reply["binding_constraint"] == ("reliability" if reliable > cheapest else "cost")


@pytest.mark.parametrize("paper", ["Lee", "Park"])
@pytest.mark.parametrize("seed", range(25))
def test_closed_form_of_lee_and_park(ask, paper, seed):
    random = np.random.default_rng(seed)
    a, b, warranty = (
        log_uniform(random, 5, 2000),
        log_uniform(random, 1e-3, 0.1),
        log_uniform(random, 20, 2000),
    )
    packs, costs, target = int(random.integers(0, 9)), random_costs(random), random.uniform(0.3, 0.99)
    alpha, rates = (random.uniform(0.2, 2), random.uniform(0.05, 1, packs + 1)) if paper == "Park" else (1, 0)
    x = b * warranty / (packs + 1) / alpha
    left = np.exp(-x * np.arange(packs + 1))
    patches = (rates * left * -np.expm1(-x)).sum()
    failures = (left * -np.expm1(-x * rates) / rates).sum() if paper == "Park" else x * left.sum()
    saving = costs["fix_in_field"] * -math.expm1(-b * warranty / alpha) - costs["fix_in_test"]
    saving += costs["patch"] * patches + costs["field_failure"] * failures
    operation = {"warranty": warranty, "service_packs": packs, "environment_coefficient": alpha}
    reply = ask(
        "release",
        model={"name": "goel_okumoto", "parameters": {"a": a, "b": b}},
        operation=operation | {"patch_rate": np.asarray(rates).tolist()},
        costs=costs,
        target={"reliability": target},
    )
    cheapest = math.log(a * b * saving / costs["testing_rate"]) / b if saving > 0 else 0
    assert_later_of(reply, cheapest, math.log(a * failures / -math.log(target)) / b)


@pytest.mark.parametrize("seed", range(25))
def test_closed_form_of_che(ask, seed):
    random = np.random.default_rng(seed)
    a, b, p, beta = (
        log_uniform(random, 20, 500),
        random.uniform(0.05, 0.3),
        random.uniform(0.5, 1),
        random.uniform(0, 0.2),
    )
    testing, early, late = random.uniform(20, 300), random.uniform(50, 300), random.uniform(400, 3000)
    target, mission, q = random.uniform(0.5, 0.99), log_uniform(random, 0.05, 5), p - beta
    reply = ask(
        "release",
        model={
            "name": "goel_okumoto",
            "parameters": {"a": a, "b": b},
            "debugging": {"removal_efficiency": p, "introduction_rate": beta},
        },
        operation={"life_cycle": 5000, "patch_rate": 1},
        costs={"testing_rate": testing, "fix_in_test": early, "fix_in_field": late},
        target={"reliability": target, "mission_time": mission},
    )
    cheapest = math.log(a * b * (late - early) * q / testing) / (q * b)
    assert_later_of(
        reply, cheapest, math.log(a / q * -math.expm1(-q * b * mission) / -math.log(target)) / (q * b)
    )


def assert_no_better_time(reply, model, operation, costs, target, times):
    def evaluate(at):
        cost, failures = oracle.field(model, operation, costs, target.get("mission_time"), at)
        return cost, stats.poisson.cdf(target.get("max_failures", 0), failures)

    cost, reliability = evaluate(times)
    allowed = reliability >= target["reliability"]
    if reply["release_time"] is None:
        assert not allowed.any() or cost[allowed].argmin() == allowed.sum() - 1
        return
    own_cost, own_reliability = evaluate(np.array([max(reply["release_time"], 1e-12)]))
    assert reply["expected_cost"] == pytest.approx(own_cost[0], rel=1e-6)
    assert reply["reliability"] == pytest.approx(own_reliability[0], rel=1e-6)
    assert reply["reliability"] >= target["reliability"]
    assert reply["expected_cost"] <= cost[allowed].min(initial=np.inf) * (1 + 1e-9)


@pytest.mark.parametrize("name", oracle.EXAMPLES)
@pytest.mark.parametrize("seed", range(6))
def test_no_point_of_a_dense_grid_is_better(ask, name, seed):
    random = np.random.default_rng([seed, len(name)])
    model = {"name": name, "parameters": oracle.EXAMPLES[name]}
    if seed % 2 and name not in oracle.NO_CEILING:
        model["debugging"] = {"removal_efficiency": random.uniform(0.7, 1), "introduction_rate": 0.05}
    operation = {"life_cycle": 900} if seed == 5 else {"warranty": log_uniform(random, 2, 200)}
    operation |= {
        "service_packs": int(random.integers(0, 4)),
        "patch_rate": float(random.choice([0, 0.3, 1])),
        "environment_coefficient": random.uniform(0.5, 1.5),
    }
    target = {"reliability": random.uniform(0.3, 0.95), "max_failures": int(random.integers(0, 6))}
    target |= {"mission_time": log_uniform(random, 1, 50)} if seed % 3 else {}
    costs = random_costs(random)
    reply = ask("release", model=model, operation=operation, costs=costs, target=target)
    assert_no_better_time(reply, model, operation, costs, target, np.linspace(1e-9, 900, 9001))


def test_a_steep_curve_is_traced_through_each_stretch(ask):
    model = {"name": "truncated_normal", "parameters": {"a": 50, "location": 1000, "scale": 0.5}}
    operation = {"warranty": 1500, "service_packs": 2, "patch_rate": 0.9}
    costs, target = {"testing_rate": 1, "fix_in_test": 1}, {"reliability": 0.9}
    reply = ask("release", model=model, operation=operation, costs=costs, target=target)
    assert_no_better_time(reply, model, operation, costs, target, np.linspace(1e-9, 1100, 110_001))
    assert 0 < reply["release_time"] < 50
    assert "rate_still_rising" in [warning["code"] for warning in reply["warnings"]]


@pytest.mark.parametrize(
    ("packs", "rates", "alpha"), [(0, [0], 1), (0, [1], 1), (5, [0] * 6, 1), (2, [0.8, 0.3, 0.5], 0.7)]
)
def test_simulated_faults_packs_and_patches(ask, packs, rates, alpha):
    """A fault fails at rate b/α, and is patched at once with chance β or else recurs until the pack."""
    a, b, release, warranty, runs = 34, 0.00579, 200, 400, 20_000
    random = np.random.default_rng(7)
    owner = np.repeat(np.arange(runs), random.poisson(a, runs))
    owner = owner[random.exponential(1 / b, owner.size) > release]
    failures, patches = np.zeros(runs), np.zeros(runs)
    for rate in rates:
        hits = random.poisson(b / alpha * warranty / (packs + 1), owner.size)
        failures += np.bincount(
            owner, np.minimum(hits, random.geometric(rate, owner.size)) if rate else hits, runs
        )
        patches += np.bincount(owner, (hits > 0) & (random.random(owner.size) < rate), runs)
        owner = owner[hits == 0]
    operation = {
        "warranty": warranty,
        "service_packs": packs,
        "patch_rate": rates,
        "environment_coefficient": alpha,
    }
    reply = ask(
        "cost",
        model=LEE["model"],
        operation=operation,
        costs={"field_failure": 1, "patch": 1},
        times=[release],
    )
    for term, simulated in (("field_failure", failures), ("patch", patches)):
        assert abs(reply["curve"][0][term] - simulated.mean()) <= 3.5 * simulated.std() / math.sqrt(runs)


def test_one_pack_beats_the_five_of_lee(ask):
    reply = ask("release", **LEE | {"operation": {"warranty": 400, "service_packs": "optimal"}})
    assert (reply["service_packs"], round(reply["expected_cost"])) == (1, 16726)
    assert sum(reply["cost_terms"].values()) == pytest.approx(reply["expected_cost"])


@pytest.mark.parametrize("price", [0.3, 2, 30])
def test_optimal_packs_match_trying_every_number(ask, price):
    request = LEE | {"costs": LEE["costs"] | {"service_pack": price}}
    sweep = [{"input": "operation.service_packs", "values": list(range(101))}]
    best = min(ask("sensitivity", **request, sweep=sweep)["rows"], key=lambda row: row["expected_cost"])
    reply = ask("release", **request | {"operation": {"warranty": 400, "service_packs": "optimal"}})
    assert reply["service_packs"] == best["value"]
    assert ("service_packs_at_limit" in str(reply["warnings"])) == (best["value"] == 100)


@pytest.mark.parametrize("name", ["goel_okumoto", "weibull", "truncated_normal"])
@pytest.mark.parametrize("target", [None, {"reliability": 0.7}])
def test_free_testing_is_said_plainly(ask, name, target):
    model = {"name": name, "parameters": oracle.EXAMPLES[name]}
    request = {
        "model": model,
        "operation": {"warranty": 400, "patch_rate": 1},
        "costs": {"fix_in_test": 1, "fix_in_field": 9},
    }
    reply = ask("release", **request, target=target)
    assert (reply["release_time"], reply["cost_optimal_time"], reply["verdict"]) == (
        None,
        None,
        "keep_testing",
    )
    assert no_date(**request, target=target) == "free_testing"
    assert (reply["reliability_time"] is not None) == (target is not None)
    assert ask("cost", **request)["minimum"] is None


def test_the_end_of_the_life_cycle_is_no_release_date(ask):
    model = {"name": "constant_rate", "parameters": {"a": 1}}
    request = {"operation": {"life_cycle": 100}, "costs": {"testing_rate": 1, "field_failure": 5}}
    assert ask("release", model=model, **request)["release_time"] is None
    assert no_date(model=model, **request) == "life_ends"


def test_a_target_out_of_reach_is_said_plainly(ask):
    request = LEE | {"model": {"name": "constant_rate", "parameters": {"a": 1}}}
    reply = ask("release", **request)
    assert (reply["release_time"], reply["binding_constraint"], reply["verdict"]) == (
        None,
        None,
        "keep_testing",
    )
    assert no_date(**request) == "never"


def test_a_target_alone_gives_the_first_time_it_is_met(ask):
    reply = ask(
        "release", model=LEE["model"], target={"reliability": 0.9, "mission_time": 30, "max_failures": 2}
    )
    failures = 34 * 0.00579 * math.exp(-0.00579 * reply["release_time"]) * 30
    assert stats.poisson.cdf(2, failures) == pytest.approx(0.9)
    assert (reply["binding_constraint"], reply["expected_cost"]) == ("reliability", None)


def test_the_four_forms_of_data_agree_and_dates_follow(ask):
    start = np.datetime64("2026-01-01")
    request = LEE | {"model": {"name": "goel_okumoto"}}
    stamps = {"timestamps": [f"{start + day}T02:00:00+02:00" for day in oracle.NTDS], "start": str(start)}
    counts = {"counts": np.bincount(oracle.NTDS)[1:].tolist()}
    gaps = {"gaps": np.diff(oracle.NTDS, prepend=0).tolist()}
    dated, daily, gapped = (ask("release", **request, data=data) for data in (stamps, counts, gaps))
    assert dated["release_time"] == gapped["release_time"] == pytest.approx(801.3646)
    assert daily["release_time"] == pytest.approx(801.3646, rel=0.02)
    assert (dated["now_date"], dated["release_date"][:10]) == (f"{start + 250}T00:00:00Z", str(start + 801))
    assert str(start + 801) in dated["reason"]
    assert gapped["release_date"] is None


def test_a_time_already_past_means_release_now(ask):
    reply = ask("release", **LEE, data={"failure_times": oracle.NTDS, "observed_until": 900})
    assert (reply["verdict"], reply["release_time"], reply["remaining_test_time"]) == ("release", 900, 0)
    assert {row["status"] for row in reply["conditions"]} == {"passed"}
