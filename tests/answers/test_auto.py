"""The calibrated combination: its forecasts, verdicts and warnings."""

import httpx
import numpy as np
import pytest

from benchmarks.backtest import gate_shares, run
from benchmarks.musa import musa, musa_record
from benchmarks.projects import KINDS
from service.core.forecast.backtest import auto, score
from tests import oracle

GROWING = oracle.sample("goel_okumoto", 5, scale=3)
STEADY = {"counts": [10, 12, 9, 11, 10, 8, 12, 11, 9, 10, 12, 9]}
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 3}
COSTS = {"testing_rate": 20, "fix_in_test": 10, "fix_in_field": 100, "field_failure": 300}


def codes(reply):
    return {warning["code"] for warning in reply["warnings"]}


def test_forecasts_on_musa_come_true():
    result = score(run([musa_record(name) for name in musa()], auto, 0.9), 0.9)
    assert result.forecasts == 96
    assert 0.86 <= result.coverage <= 0.95
    assert result.interval_score <= 2.7
    assert result.median_error <= 0.57


@pytest.mark.parametrize("days", [None, 120])
def test_the_gate_is_safe_and_still_opens(days):
    missing, _, comfortable = np.mean([gate_shares(kind, 6, days=days) for kind in KINDS], axis=0)
    assert missing <= 0.1
    assert comfortable >= 0.7


def test_another_process_gives_the_same_reply(ask, server):
    body = {"data": GROWING, "target": TARGET, "costs": COSTS}
    assert (
        httpx.post(f"{server}/release", json=body, trust_env=False).json()
        == ask("release", **body)
        == ask("release", **body)
    )


def test_release_agrees_with_the_reliability_and_cost_curves(ask):
    question = {"data": GROWING, "target": TARGET, "operation": {"warranty": 100, "service_packs": 1}}
    reply = ask("release", **question, costs=COSTS)
    time, interval = reply["release_time"], reply["release_time_interval"]
    now, before, then = ask("reliability", **question, times=[150, reply["reliability_time"] * 0.99, time])[
        "curve"
    ]
    assert now["probability"] == reply["probability_now"] < before["probability"] < 0.9 <= then["probability"]
    assert then["reliability_lower"] < then["reliability"] == pytest.approx(reply["reliability"])
    assert now["remaining_faults"] is None
    assert 150 <= interval["lower"] <= interval["median"] <= time <= (interval["upper"] or np.inf)
    curve = ask("cost", **question, costs=COSTS, times=np.linspace(150, 2 * time, 400).tolist())
    assert reply["expected_cost"] <= min(row["total"] for row in curve["curve"] if row["meets_target"])
    assert curve["minimum"]["total"] <= min(row["total"] for row in curve["curve"]) * (1 + 1e-6)
    assert curve["curve"][0]["fix_in_test"] == 10 * len(GROWING["failure_times"])
    assert [(row["name"], row["status"]) for row in reply["conditions"]][:2] == [
        ("enough_evidence", "passed"),
        ("confidence", "failed"),
    ]


def test_more_confidence_takes_longer(ask):
    times = [
        ask("release", data=GROWING, target=TARGET | {"confidence": c})["release_time"]
        for c in (0.5, 0.7, 0.9)
    ]
    assert times[0] < times[1] < times[2]
    # The true rate is 7.2·exp(-0.02·t), and the target allows 2.297 failures in 30.
    assert times[0] == pytest.approx(np.log(7.2 * 30 / 2.297) / 0.02, rel=0.25)


def test_forecasts_grow_with_time_and_level(ask):
    narrow, wide = (ask("forecast", data=GROWING, level=level)["forecast"] for level in (0.5, 0.95))
    for column in ("lower", "median", "upper", "mean"):
        assert [row[column] for row in wide] == sorted(row[column] for row in wide)
    assert wide[0]["upper"] == 0
    assert (
        wide[-1]["lower"]
        < narrow[-1]["lower"]
        < narrow[-1]["median"]
        < narrow[-1]["upper"]
        < wide[-1]["upper"]
    )


def test_no_growth_gives_no_date_unless_the_target_already_holds(ask):
    reply = ask("release", data=STEADY, target=TARGET | {"confidence": 0.1}, costs=COSTS)
    assert (reply["verdict"], reply["release_time"], reply["binding_constraint"]) == (
        "keep_testing",
        None,
        None,
    )
    assert codes(reply) == {"no_growth"}
    assert ask("release", data=STEADY, target=TARGET | {"mission_time": 0.05})["verdict"] == "release"


def test_growth_after_a_peak_counts(ask):
    assert "no_growth" not in codes(ask("forecast", data={"counts": [1, 3, 8, 15, 24, 30, 25, 16, 9, 4, 2]}))


def test_a_surge_is_warned_of_and_closes_the_gate(ask):
    counts = [40, 30, 22, 17, 12, 9, 7, 5, 4, 3, 2, 2, 1, 1, 1, 0, 1, 0, 0]
    target = TARGET | {"mission_time": 1}
    calm, surging = (ask("release", data={"counts": [*counts, last]}, target=target) for last in (0, 8))
    assert (calm["verdict"], codes(calm)) == ("release", set())
    assert surging["verdict"] == "keep_testing"
    assert "recent_surge" in codes(surging)


@pytest.mark.parametrize(
    ("data", "model", "code"),
    [
        ({"counts": [40, 2, 35, 1, 1, 28, 0, 15, 1, 0, 9, 0]}, "auto", "poor_fit"),
        (oracle.sample("weibull", 1, scale=3), "goel_okumoto", "poor_fit"),
        ({"counts": [4, 2, 1, 1, 0]}, "auto", "too_few_failures"),
        (GROWING, "goel_okumoto", "ignores_uncertainty"),
        (STEADY, "delayed_s", "no_growth"),
        ({"counts": [5, 7, 9, 12]}, "goel_okumoto", "no_finite_estimate"),
    ],
)
def test_warnings(ask, data, model, code):
    assert code in codes(ask("release", data=data, model={"name": model}, target=TARGET))


def test_the_backtest_sees_only_the_past(ask):
    result = ask("fit", data=GROWING, models=["goel_okumoto"], backtest=True)["backtest"]
    assert [(row["model"], row["forecasts"]) for row in result["scores"]] == [("auto", 5), ("best_aic", 5)]
    for row in result["rows"]:
        times = [time for time in GROWING["failure_times"] if time <= row["time"]]
        model = {"name": "auto" if row["model"] == "auto" else "goel_okumoto"}
        past = {"failure_times": times, "observed_until": row["time"]}
        forecast = ask("forecast", data=past, model=model, times=[150])["forecast"][0]
        assert [row[key] for key in ("lower", "median", "upper")] == [
            forecast[key] for key in ("lower", "median", "upper")
        ]
        assert row["actual"] == len(GROWING["failure_times"]) - len(times)


def test_warnings_about_the_question(ask):
    assert "beyond_calibration" in codes(ask("release", data=GROWING, target=TARGET | {"confidence": 0.999}))
    assert "beyond_calibration" in codes(ask("forecast", data=GROWING, level=0.999))
    assert "far_extrapolation" in codes(ask("forecast", data=GROWING, times=[1000]))
    assert "no_field_cost" in codes(ask("release", data=GROWING, costs={}, operation={"warranty": 30}))
