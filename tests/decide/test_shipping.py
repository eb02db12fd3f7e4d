"""What shipping on a given day means, against closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

CURVE = {"name": "goel_okumoto", "parameters": {"a": 200, "b": 0.02}}
DATA = {"start": "2026-01-05", "counts": [41, 33, 22, 19, 13, 9, 8, 4, 4, 2, 1, 1]}
DATA["interval_ends"] = list(range(7, 85, 7))
TARGET = {"max_failures": 3, "mission_time": 30, "reliability": 0.8}
COSTS = {"testing_rate": 100, "fix_in_test": 200, "fix_in_field": 2000, "field_failure": 500}


def test_a_known_curve_gives_poisson_bounds(ask):
    bugs = ask("release", data=DATA, model=CURVE, target=TARGET)["if_released_now"]
    lower, median, upper, limit = stats.poisson.ppf([0.05, 0.5, 0.95, 0.8], 30 * 4 * math.exp(-0.02 * 84))
    assert bugs == {
        "period": 30,
        "level": 0.9,
        "lower": lower,
        "median": median,
        "upper": upper,
        "passing_limit": limit,
        "usual": None,
        "times_usual": None,
    }


@pytest.mark.parametrize("seed", range(8))
def test_the_passing_limit_is_the_least_that_passes(ask, seed):
    random = np.random.default_rng(seed)
    data = DATA | {"counts": random.poisson(np.geomspace(60, random.uniform(1, 60), 12)).tolist()}
    target = TARGET | {"reliability": random.uniform(0.3, 0.99), "confidence": random.uniform(0.5, 0.97)}
    question = {
        "data": data | ({"version": ["1.0"]} if seed % 2 else {}),
        "operation": {"patch_rate": seed / 8},
    }
    limit = ask("release", **question, target=target)["if_released_now"]["passing_limit"]
    verdicts = [
        ask("release", **question, target=target | {"max_failures": n})["verdict"] for n in (limit - 1, limit)
    ]
    assert verdicts == ["keep_testing", "release"]


def test_a_deadline_agrees_with_the_curves(ask):
    question = {"data": DATA, "target": TARGET, "operation": {"warranty": 200}}
    reply = ask("release", **question, costs=COSTS, deadline="2026-04-09")
    deadline, (row,) = reply["deadline"], ask("reliability", **question, times=["2026-04-09"])["curve"]
    assert (deadline["time"], deadline["probability"]) == (94, row["probability"])
    cost = ask("cost", **question, costs=COSTS, times=[94])["curve"][0]["total"]
    assert deadline["expected_cost"] == pytest.approx(cost)
    assert deadline["extra_cost"] == pytest.approx(cost - reply["expected_cost"])
    assert deadline["new_bugs"]["passing_limit"] < reply["if_released_now"]["passing_limit"]


def test_a_deadline_that_has_passed_is_now(ask):
    reply = ask("release", data=DATA, target=TARGET, deadline="2026-02-01")
    assert (reply["deadline"]["time"], reply["deadline"]["new_bugs"]) == (84, reply["if_released_now"])
    assert "has passed" in reply["deadline"]["reason"]


def test_dates_and_times_are_one(ask):
    by_date = ask("forecast", data=DATA, times=["2026-04-04", "100", "2026-05-05T12:00:00+12:00"])
    assert by_date == ask("forecast", data=DATA, times=[89, 100, 120])


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"data": {"counts": DATA["counts"]}, "times": ["2026-04-04"]}, "times[0]", "needs dated data"),
        ({"data": DATA, "times": [90, "2026-02-01"]}, "times[1]", "from 2026-03-30 on"),
        ({"data": DATA, "times": ["next week"]}, "times[0]", "ISO 8601"),
        ({"data": DATA | {"idle": ["2026-02-09/2026-02-01"]}}, "data.idle[0]", "ends before"),
        ({"data": {"counts": [1], "idle": ["2026-02-09"]}}, "data.idle", "needs dated data"),
        ({"data": DATA, "model": {"effort": {"pace": 3}}}, "model.effort.pace", "data.effort"),
    ],
)
def test_refusals(ask, body, field, words):
    (error,) = ask("forecast", 422, **body)["errors"]
    assert (error["field"], words in error["message"]) == (field, True)


@pytest.mark.parametrize("patch_rate", [0, 0.6])
def test_the_rate_after_release_steps_down_at_each_pack(ask, patch_rate):
    operation = {"warranty": 90, "service_packs": 2, "patch_rate": patch_rate, "environment_coefficient": 0.5}
    reply = ask("reliability", model=CURVE, operation=operation, release_time=50, times=[50])
    rows = reply["after_release"]
    for row in rows:
        start = 30 * row["packs_shipped"]
        exposure = 50 + 2 * (start + patch_rate * (row["since_release"] - start))
        assert row["rate"] == pytest.approx(2 * 4 * math.exp(-0.02 * exposure))
    assert [row["packs_shipped"] for row in rows if row["time"] == pytest.approx(80)] == [0, 1]
    area = np.trapezoid([row["rate"] for row in rows], [row["time"] for row in rows])
    assert area == pytest.approx(reply["curve"][0]["expected_field_failures"], rel=1e-3)
