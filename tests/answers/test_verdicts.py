"""Ordinary projects that once drew a wrong verdict, and others of the same kinds."""

import json
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from benchmarks.efforts import EFFORTS, effort_trials
from benchmarks.stability import wrong_moves
from tests.decide.support import no_date

START = datetime(2026, 1, 5)
TARGET = {"max_failures": 3, "mission_time": 30, "reliability": 0.8}


def case(name):
    return json.loads((Path(__file__).parent / "verdicts" / f"{name}.json").read_text())


def dated(days, end, **more):
    moments = [(START + timedelta(float(day))).isoformat() for day in (*days, end)]
    return {"timestamps": moments[:-1], "as_of": moments[-1], **more}


def warnings(reply):
    return {each["code"]: each["message"] for each in reply["warnings"]}


def test_after_a_ramp_the_field_runs_at_the_recent_pace(ask):
    reply = ask("release", **case("effort_ramp"))
    assert (reply["verdict"], reply["model"]["effort"]["working_pace"]) == (
        "keep_testing",
        pytest.approx(160 / 7),
    )
    assert reply["if_released_now"]["lower"] <= 11 * 30 / 7 <= reply["if_released_now"]["upper"]


def test_a_named_curve_that_flatters_the_field_is_warned_of(ask):
    reply = ask("release", **case("effort_ramp"), model={"effort": {"curve": "logistic"}})
    assert "repeats the start of testing" in warnings(reply)["effort_flatters_field"]


def test_a_pace_that_has_fallen_is_warned_of(ask):
    data = {"counts": [30, 25, 20, 18, 15, 1, 1, 0, 1], "effort": [40] * 5 + [4] * 4}
    assert "to 0.1." in warnings(ask("release", data=data, target=TARGET))["effort_flatters_field"]


@pytest.mark.parametrize(("name", "weekly"), [("effort_runs_out", 116 / 3), ("effort_holiday", 40)])
def test_a_short_week_or_a_break_does_not_end_the_effort(ask, name, weekly):
    reply = ask("release", **case(name))
    assert reply["model"]["effort"]["pace"] == pytest.approx(weekly / 7)
    assert (reply["verdict"], bool(reply["release_date"])) == ("keep_testing", True)


def test_weekends_are_part_of_the_pace(ask):
    data = {"start": "2026-01-05", "counts": [2, 1, 2, 1, 1, 0, 0] * 6, "effort": [7, 7, 7, 7, 7, 0, 0] * 6}
    assert ask("release", data=data, target=TARGET)["model"]["effort"]["pace"] == pytest.approx(5)


def test_twice_the_pace_halves_the_wait_and_leaves_the_field_alone(ask):
    usual = ask("release", **case("effort_runs_out"))
    pace = 2 * usual["model"]["effort"]["pace"]
    faster = ask("release", **case("effort_runs_out"), model={"effort": {"pace": pace}})
    assert faster["remaining_test_time"] == pytest.approx(usual["remaining_test_time"] / 2, rel=0.01)
    assert faster["if_released_now"] == usual["if_released_now"]
    sweep = [{"input": "model.effort.pace", "values": [pace]}]
    (row,) = ask("sensitivity", **case("effort_runs_out"), sweep=sweep)["rows"]
    assert row["release_time"] == faster["release_time"]


@pytest.mark.parametrize("kind", EFFORTS)
def test_forecasts_on_recorded_effort_come_true(kind):
    coverage, unready, ready = effort_trials(kind, 12)
    assert (coverage >= 0.75, unready < 0.1, ready >= 0.3) == (True, True, True)


def test_an_idle_period_is_as_if_it_had_not_been(ask):
    days = np.sort(np.random.default_rng(1).exponential(25, 90))
    days = days[days < 70]
    plain = ask("release", data=dated(days, 70, start="2026-01-05"), target=TARGET)
    idle = ["2026-02-14/2026-02-20", "2026-02-18/2026-02-27", "2026-03-30/2026-04-19"]
    broken = dated(days + 14 * (days >= 40), 105, start="2026-01-05")
    marked = ask("release", data=broken | {"idle": idle}, target=TARGET)
    assert marked["probability_now"] == pytest.approx(plain["probability_now"], abs=0.002)
    assert marked["remaining_test_time"] == pytest.approx(plain["remaining_test_time"], rel=0.01)
    assert ask("release", data=broken, target=TARGET)["probability_now"] > marked["probability_now"] + 0.3
    planned = ask("release", data=broken | {"idle": [*idle, "2026-04-22/2026-05-01"]}, target=TARGET)
    assert planned["release_time"] == pytest.approx(marked["release_time"] + 10, abs=0.5)


def test_quiet_days_only_add_confidence(ask):
    question = case("quiet_day_flip")
    counts = question["data"]["counts"] + [0] * 12
    sure = [
        ask("release", data=question["data"] | {"counts": counts[:days]}, target=TARGET)["probability_now"]
        for days in range(62, len(counts))
    ]
    assert np.diff(sure).min() > -0.005
    assert sure[-1] > 0.9


def test_small_changes_move_the_answer_the_right_way():
    moves = wrong_moves(80)
    assert moves[:, :5].max() <= 0.02
    assert np.mean(moves[:, 5] <= 0.1) >= 0.95


def test_a_bug_bash_makes_us_no_surer(ask):
    question = case("bug_bash")
    calm = question["data"] | {
        "counts": [0 if count == 60 else count for count in question["data"]["counts"]]
    }
    with_bash, without = ask("release", **question), ask("release", data=calm, target=TARGET)
    assert with_bash["probability_now"] <= without["probability_now"]
    assert with_bash["if_released_now"]["median"] > without["if_released_now"]["median"]


@pytest.mark.parametrize(
    "data",
    [
        dated(np.linspace(0, 0.01, 150), 90),
        dated([*np.linspace(20, 22, 80), 50], 200, start="2026-01-05"),
        {"start": "2026-01-05", "counts": [120, 0, 1, 0, 0, 0, 0, 0], "interval_ends": list(range(7, 57, 7))},
    ],
)
def test_a_batch_does_not_release(ask, data):
    reply = ask("release", data=data, target=TARGET)
    assert (reply["verdict"], "bulk_entry" in warnings(reply)) == ("inconclusive", True)


def test_four_bugs_and_a_long_quiet_pass(ask):
    question = case("four_bugs")
    reply = ask("release", **question)
    assert (reply["verdict"], {each["status"] for each in reply["conditions"]}) == ("release", {"passed"})
    fifth = ask("release", data=question["data"] | {"failure_times": [3, 10, 25, 40, 180]}, target=TARGET)
    assert fifth["probability_now"] <= reply["probability_now"]


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        ({"failure_times": [], "observed_until": 180}, "release"),
        ({"counts": [0] * 26, "interval_ends": list(range(7, 183, 7)), "effort": [40] * 26}, "release"),
        (dated([], 180, start="2026-01-05", other_bugs=60), "release"),
        (dated([], 180, start="2026-01-05", other_bugs=60, version=["2.0"]), "release"),
        (dated([], 180, start="2026-01-05"), "inconclusive"),
        (dated([0], 180), "inconclusive"),
        (dated([], 10, start="2026-01-05", other_bugs=60), "inconclusive"),
        (dated([0, 3, 6], 10), "inconclusive"),
    ],
)
def test_few_bugs_pass_only_after_long_and_known_testing(ask, data, verdict):
    reply = ask("release", data=data, target=TARGET)
    assert (reply["verdict"], reply["release_time"] is None) == (verdict, verdict != "release")


def test_a_stray_old_bug_names_the_start_to_set(ask):
    question = case("old_bug")
    assert "set start to 2026-01-05" in warnings(ask("release", **question))["stray_early_bugs"]
    mended = question["data"] | {"timestamps": question["data"]["timestamps"][1:]}
    reply = ask("release", data=mended, target=TARGET)
    assert (reply["verdict"], "stray_early_bugs" in warnings(reply)) == ("release", False)


def test_optimal_packs_finds_the_second_dip(ask):
    question = case("optimal_packs")
    best = ask("release", **question)
    for packs in (1, 25, best["service_packs"] - 1, best["service_packs"] + 1):
        fixed = ask("release", **question | {"operation": {"warranty": 365, "service_packs": packs}})
        assert best["expected_cost"] <= fixed["expected_cost"]


def test_costs_alone_give_no_date_without_growth(ask):
    question = case("flat_cost_only")
    reply = ask("release", **question)
    assert (reply["verdict"], reply["release_time"], reply["cost_optimal_time"]) == (
        "keep_testing",
        None,
        None,
    )
    assert ask("cost", **question)["minimum"] is None
    dear = question | {"costs": question["costs"] | {"testing_rate": 1e6}}
    assert ask("release", **dear)["verdict"] == "release"


@pytest.mark.parametrize("model", [None, {"name": "constant_rate"}, {"name": "musa_okumoto"}])
def test_the_end_of_the_life_cycle_meets_no_target(ask, model):
    reply = ask("release", **case("life_cycle_end"), model=model)
    assert (reply["verdict"], reply["release_time"]) == ("keep_testing", None)
    assert no_date(**case("life_cycle_end"), model=model) == "life_ends"


def test_steady_development_is_told_what_would_pass(ask):
    days = np.random.default_rng(2).uniform(0, 1500, 1200)
    reply = ask("release", data=dated(days, 1500), target=TARGET)
    bugs = reply["if_released_now"]
    assert bugs["lower"] < 24 < bugs["upper"]
    assert (no_date(data=dated(days, 1500), target=TARGET), bugs["passing_limit"] > 24) == ("no_growth", True)
    assert (reply["release_date"], reply["release_time_interval"]) == (None, None)


def test_no_date_is_named_past_the_horizon(ask):
    question = case("effort_ramp")
    near, far = ask("release", **question), ask("release", **question, horizon=3000)
    assert (near["release_date"], near["reliability_date"], near["release_time_interval"]["upper"]) == (
        None,
    ) * 3
    assert no_date(**question) == "too_far"
    assert 365 < far["remaining_test_time"] < 3000
    assert date.fromisoformat(far["release_date"][:10]) > date(2027, 4, 27)
