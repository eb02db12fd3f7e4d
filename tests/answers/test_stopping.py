"""Costs: when to stop under `auto`, and what is said of them."""

import math

import numpy as np
import pytest

from benchmarks import stopping
from benchmarks.closings_teams import day
from tests import oracle
from tests.decide import support

NTDS = {"failure_times": [9, 21, 32, 36, 43, 45, 50, 58, 63, 70, 71, 77, 78, 87, 91, 92, 95, 98, 104, 105]}
NTDS["failure_times"] += [116, 149, 156, 247, 249, 250]
CURVE = {"name": "goel_okumoto", "parameters": {"a": 100, "b": 0.02}}
# With every fault patched and none left at the end, this is cheapest where 9·μ′ = 2.
TEXTBOOK = {
    "model": CURVE,
    "operation": {"life_cycle": 5000, "patch_rate": 1},
    "costs": {"fixed": 500, "testing_rate": 2, "fix_in_test": 1, "fix_in_field": 10},
}
CHEAPEST = math.log(9 * 100 * 0.02 / 2) / 0.02


def at(now):
    return {"failure_times": [1], "observed_until": now}


def cost_check(reply):
    return next(each for each in reply["conditions"] if each["name"] == "cost")


def warnings(reply):
    return {each["code"]: each["message"] for each in reply["warnings"]}


def fading(now):
    """Just as many failures as the curve expects, by each time."""
    times = -np.log1p(-np.arange(0.5, 150) / 150) / 0.02
    return {"failure_times": times[times < now].tolist(), "observed_until": now}


def test_following_the_verdict_costs_little_more_than_the_best_stop():
    found = stopping.regrets(stopping.campaigns()["Musa"][::5], None)
    assert found.mean() < 0.12
    assert found.max() < 0.6


def test_every_route_names_the_same_time_past_the_low_point(ask):
    question = {
        "data": fading(70),
        "operation": {"life_cycle": 400, "patch_rate": 1},
        "costs": {"testing_rate": 7, "fix_in_test": 1, "fix_in_field": 10},
    }
    reply, curve = ask("release", **question), ask("cost", **question, times=[70, 71, 75, 80, 100])
    assert min(row["total"] for row in curve["curve"]) < curve["minimum"]["total"]
    assert (reply["verdict"], reply["binding_constraint"]) == ("keep_testing", "cost")
    time, check = reply["release_time"], cost_check(reply)
    assert 70 < time == reply["cost_optimal_time"] == curve["minimum"]["time"]
    assert reply["expected_cost"] == pytest.approx(curve["minimum"]["total"])
    assert ask("history", **question, step=35)["history"][-1]["release_time"] == time
    assert ask("sensitivity", **question)["base"]["release_time"] == time
    assert (check["status"], check["threshold"] < check["actual"]) == ("failed", True)
    assert "lowest" not in reply["reason"] + curve["reason"]


@pytest.mark.parametrize("testing_rate", [1.5, 3, 5])
def test_the_gate_passes_on_the_time_that_it_named(ask, testing_rate):
    question = {
        "operation": {"warranty": 300, "patch_rate": 1},
        "costs": {"testing_rate": testing_rate, "fix_in_test": 1, "fix_in_field": 10},
    }
    time = ask("release", data=fading(80), **question)["release_time"]
    assert ask("release", data=fading(80), **question, deadline=time)["deadline"]["chance_of_passing"] > 0.45
    assert ask("release", data=fading(time), **question)["verdict"] == "release"


@pytest.mark.parametrize(("cycle", "a_day"), [(20, 1.5), (40, 2), (56, 3)])
def test_testing_does_not_pay_where_a_few_days_of_it_cost_more_than_all_field_bugs(cycle, a_day):
    random, rows = np.random.default_rng(cycle), []
    ends = support.NOW - cycle * np.arange(2, -1, -1)
    for number, end in enumerate(ends):
        found = end - np.arange(0.2, cycle, 1 / a_day)
        later = end + random.uniform(1, 18, 3 * (end < support.NOW))
        rows += [support.bug(time, time + 0.1, version=f"2.{number}") for time in (*found, *later)]
    settings = {
        "target": None,
        "operation": {"warranty": 30},
        "options": {"version": ["2.2"]},
        "releases": {"2.0": day(ends[0]), "2.1": day(ends[1])},
    }

    def reply(testing_rate):
        return support.ask(rows, costs={"testing_rate": testing_rate, "fix_in_field": 1000}, **settings)

    cheap = reply(1)
    assert (cheap.verdict, cheap.release_time) == ("keep_testing", None)
    # A day's bugs would be worth a day's testing, were each one fewer in the field.
    price = 1000 * cheap.if_released_now.median / 5
    assert price < 1000 * a_day
    assert reply(price).verdict == "release"


def test_cost_is_told_from_today_on(ask):
    def ahead(time):
        return 2 * (time - 50) + 100 * (math.exp(-1) + 9 * math.exp(-0.02 * time))

    check = cost_check(ask("release", data=at(50), **TEXTBOOK))
    assert f"costs {ahead(50):.4g} from here" in check["description"]
    assert f"would save {ahead(50) - ahead(CHEAPEST):.4g}" in check["description"]
    assert check["actual"] == pytest.approx(500 + 2 * 50 + 100 * (1 - math.exp(-1)) + ahead(50))


def test_a_cheapest_time_that_has_passed_is_named(ask):
    said = f"cost was lowest at time {CHEAPEST:.4g}."
    assert said in cost_check(ask("release", data=at(200), **TEXTBOOK))["description"]
    assert said in ask("cost", data=at(200), **TEXTBOOK)["reason"]
    assert "was" not in ask("cost", data=at(100), **TEXTBOOK)["reason"]


@pytest.mark.parametrize("route", ["release", "cost", "fit"])
def test_costs_with_no_effect_get_one_warning(ask, route):
    def said(**operation):
        costs = {"testing_rate": 1, "fix_in_field": 9, "patch": 5, "service_pack": 5}
        more = {"models": ["goel_okumoto"]} if route == "fit" else {}
        reply = ask(route, data=NTDS, costs=costs, operation={"warranty": 100, **operation}, **more)
        return [each["message"] for each in reply["warnings"] if each["code"] == "costs_unused"]

    (both,), (one,) = said(), said(patch_rate=0.5)
    assert "costs.patch" in both
    assert "costs.service_pack" in both
    assert "costs.patch" not in one
    assert not said(patch_rate=0.5, service_packs=1)


def test_auto_with_no_date_points_to_a_named_model(ask):
    question = {
        "data": NTDS,
        "operation": {"warranty": 400, "service_packs": 5},
        "costs": {"testing_rate": 10, "fix_in_test": 200, "field_failure": 1500},
        "target": {"reliability": 0.7},
    }
    assert "naming a model" in ask("release", **question)["reason"]
    assert "naming a model" not in ask("release", **question, model={"name": "constant_rate"})["reason"]


def test_best_is_not_named_in_silence_beside_a_far_better_limit(ask):
    models = ["goel_okumoto", "inverse_exponential"]
    level = ask("fit", data={"failure_times": (np.arange(1, 31) * 0.6).tolist()}, models=models)
    limit, best = level["fits"]
    assert (level["best"], limit["status"]) == ("inverse_exponential", "no_finite_estimate")
    assert f"AIC {limit['aic']:.1f} against {best['aic']:.1f}" in warnings(level)["better_limit"]
    assert "better_limit" not in warnings(ask("fit", data=oracle.sample("goel_okumoto", 5), models=models))


@pytest.mark.parametrize("data", [None, at(1)])
@pytest.mark.parametrize(
    ("curve", "rate", "warned"), [("rayleigh", 1e-5, True), ("exponential", 1e-6, False)]
)
def test_ready_only_because_effort_starts_slowly_is_not_said_in_silence(ask, data, curve, rate, warned):
    model = CURVE | {"effort": {"curve": curve, "parameters": {"total": 100, "rate": rate}}}
    reply = ask("release", data=data, model=model, target={"reliability": 0.9, "mission_time": 2})
    assert (reply["verdict"], "effort_flatters_field" in warnings(reply)) == ("release", warned)


@pytest.mark.parametrize(("patch_rate", "said"), [(0, "about 2,000 failures"), (1, "about 100 new bugs")])
def test_faults_that_fail_again_are_not_called_new_bugs(ask, patch_rate, said):
    operation = {"warranty": 1000, "patch_rate": patch_rate}
    assert said in ask("release", model=CURVE, operation=operation, costs={"testing_rate": 1})["reason"]
