"""/sensitivity, /history and /batch."""

import math
import tracemalloc

import pytest

from service.core.fitting import fitter as fitting
from tests import oracle
from tests.test_papers import CASES

LEE, PARK = (
    next(case["request"] for case in CASES if case["name"] == name)
    for name in ("Lee 2004, section 4", "Park 2007, section 4")
)
DATA = oracle.sample("goel_okumoto", 5) | {"start": "2026-01-01"}
TARGET = {"reliability": 0.8, "mission_time": 10, "max_failures": 3}


def value_at(request, path):
    for name in path.split("."):
        request = request[name]
    return request


@pytest.mark.parametrize(
    ("base", "prefix", "axes", "printed"),
    [
        (LEE, "Lee 2004, table 2", {"model.parameters.a": [5, 10, 20, 40, 80, 160]}, 6),
        (LEE, "Lee 2004, table 3", {"model.parameters.b": [0.002, 0.004, 0.008, 0.016, 0.032, 0.064]}, 6),
        (
            PARK,
            "Park",
            {
                "operation.patch_rate": [0.1, 0.15, 0.2, 0.5, 0.8],
                "operation.environment_coefficient": [0.3, 0.9],
            },
            5,
        ),
        (
            PARK,
            "Park",
            {"operation.patch_rate": [0.1, 0.5, 0.9], "operation.service_packs": list(range(15))},
            4,
        ),
        (
            PARK,
            "Park",
            {"operation.warranty": [200, 600, 1200, 2000], "operation.environment_coefficient": [0.3, 0.9]},
            2,
        ),
    ],
    ids=["Lee table 2", "Lee table 3", "Park figure 7", "Park figure 8", "Park figure 9"],
)
def test_one_call_reproduces_a_table_or_figure(ask, base, prefix, axes, printed):
    rows = ask(
        "sensitivity", **base, sweep=[{"input": path, "values": values} for path, values in axes.items()]
    )["rows"]
    assert len(rows) == math.prod(map(len, axes.values()))
    matched = 0
    for case in (case for case in CASES if case["name"].startswith(prefix)):
        held = {f"operation.{name}" for name in base["operation"]} - set(axes)
        if any(value_at(case["request"], path) != value_at(base, path) for path in held):
            continue
        for row in rows:
            if [row["value"], row["second_value"]][: len(axes)] == [
                value_at(case["request"], path) for path in axes
            ]:
                matched += 1
                assert row["binding_constraint"] == case["expect"]["binding_constraint"]
                for name in ("release_time", "expected_cost"):
                    assert row[name] == pytest.approx(case["expect"][name], rel=1e-4)
    assert matched == printed


@pytest.mark.parametrize("name", ["auto", "weibull"])
@pytest.mark.parametrize(
    ("path", "change"),
    [
        ("target.reliability", {"target": TARGET | {"reliability": 0.6}}),
        ("costs.field_failure", {"costs": {"testing_rate": 1, "field_failure": 0.6}}),
        ("model.debugging.removal_efficiency", {"debugging": {"removal_efficiency": 0.6}}),
    ],
)
def test_a_row_is_what_release_would_say(ask, name, path, change):
    base = {"data": DATA, "model": {"name": name}, "target": TARGET, "costs": {"testing_rate": 1}}
    row = ask("sensitivity", **base, sweep=[{"input": path, "values": [0.6]}])["rows"][0]
    alone = ask("release", **base | ({"model": {"name": name} | change} if "debugging" in change else change))
    assert (row["release_time"], row["expected_cost"]) == (alone["release_time"], alone["expected_cost"])


def test_a_sweep_fits_once(ask, monkeypatch):
    fitted, maximise = [], fitting._maximise
    monkeypatch.setattr(
        fitting, "_maximise", lambda family, *rest: fitted.append(family.name) or maximise(family, *rest)
    )
    sweep = [
        {"input": "costs.testing_rate", "values": [1, 2, 3]},
        {"input": "model.parameters.a", "values": [90, 200]},
    ]
    rows = ask("sensitivity", data=DATA, model={"name": "goel_okumoto"}, target=TARGET, sweep=sweep)["rows"]
    assert fitted.count("goel_okumoto") == 1
    assert rows[0]["reliability_now"] > rows[1]["reliability_now"]


@pytest.mark.parametrize("path", ["model.debugging.removal_efficiency", "model.effort.parameters.rate"])
def test_a_sweep_keeps_no_copy_of_the_data_for_each_value(ask, path):
    effort = {"curve": "exponential", "parameters": {"total": 300, "rate": 0.005}}
    model = {"name": "goel_okumoto", "effort": effort}
    body = {"data": oracle.sample("goel_okumoto", 5, scale=200), "model": model, "target": TARGET}

    def peak(points):
        values = [0.01 - step * 1e-5 for step in range(points)]
        tracemalloc.start()
        try:
            ask("sensitivity", **body, sweep=[{"input": path, "values": values}])
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(12) < 1.5 * peak(2)


def test_ranking_and_frontier(ask):
    reply = ask("sensitivity", **LEE)
    effects = {row["input"]: row for row in reply["ranking"]}
    assert reply["ranking"][0]["input"] == "model.parameters.b"
    assert effects["model.parameters.a"]["time_effect"] == pytest.approx(math.log(1.2 / 0.8) / 0.00579)
    assert effects["costs.service_pack"]["cost_effect"] == pytest.approx(5 * 160)
    steps = {row["target_reliability"]: row for row in reply["frontier"]}
    assert steps[0.7]["expected_cost"] == reply["base"]["expected_cost"]
    assert steps[0.9]["extra_time"] == pytest.approx(math.log(math.log(0.8) / math.log(0.9)) / 0.00579)
    assert steps[0.9]["extra_cost"] == pytest.approx(
        steps[0.9]["expected_cost"] - steps[0.8]["expected_cost"]
    )


@pytest.mark.parametrize(
    ("axis", "mend"),
    [
        ({"input": "costs.testing", "values": [1]}, "Did you mean costs.testing_rate?"),
        ({"input": "operation.service_packs", "values": [1.5]}, "whole number"),
        ({"input": "model.parameters.b", "values": [-1]}, "greater than 0"),
    ],
)
def test_a_bad_sweep_is_refused(ask, axis, mend):
    assert mend in ask("sensitivity", 422, **LEE, sweep=[axis])["detail"]


def test_history_uses_only_what_was_known_each_week(ask):
    rows = ask("history", data=DATA, target=TARGET)["history"]
    assert [row["time"] for row in rows] == list(range(3, 151, 7))
    assert (rows[0]["date"], rows[0]["release_time"]) == ("2026-01-04T00:00:00Z", None)
    for row in rows[::7]:
        known = [time for time in DATA["failure_times"] if time <= row["time"]]
        alone = ask(
            "release", data=DATA | {"failure_times": known, "observed_until": row["time"]}, target=TARGET
        )
        assert row["failures"] == len(known)
        assert all(row[key] == alone[key] for key in ("verdict", "release_date", "probability_now"))


def test_history_of_counts_never_splits_an_interval(ask):
    rows = ask("history", data={"counts": [9, 6, 3, 1], "effort": [4, 4, 3, 2]}, target=TARGET)["history"]
    assert [(row["time"], row["failures"]) for row in rows] == [(1, 9), (2, 15), (3, 18), (4, 19)]
    assert rows[0]["verdict"] == "inconclusive"


def test_one_bad_item_does_not_fail_a_batch(ask):
    items = [
        {"id": "lee", "request": LEE},
        {"id": "bad data", "request": LEE | {"data": {"counts": [-1]}}},
        {"id": "bad model", "request": LEE | {"model": {"name": "nope"}}},
        {"id": "bad route", "route": "batch", "request": {}},
        "not an item",
        {"route": "forecast", "request": {"data": DATA}},
    ]
    reply = ask("batch", items=items)
    assert [result["status"] for result in reply["results"]] == [200, 422, 422, 422, 422, 200]
    assert [result["id"] for result in reply["results"]] == [
        "lee",
        "bad data",
        "bad model",
        "bad route",
        None,
        None,
    ]
    assert (reply["succeeded"], reply["failed"]) == (2, 4)
    assert reply["results"][0]["reply"] == ask("release", **LEE)
    assert reply["results"][1]["error"]["errors"][0]["field"] == "data.counts[0]"
    assert reply["results"][5]["reply"] == ask("forecast", data=DATA)
