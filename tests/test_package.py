"""`import shipwhen`: the same answers as the routes, from a notebook's own types."""

import inspect
import json
import re
import subprocess
import sys
from datetime import date
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest

import shipwhen
from service.api.examples import DATA, EXPORT, POLICY
from service.api.routes import routes

ROOT = Path(__file__).parents[1]
EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)[1]
ROUTES = [each for each in routes if each.name in ("fit", "release", "reliability", "cost", "forecast")]
DAYS = ["2026-03-02", "2026-03-03", "2026-03-05", "2026-03-09", "2026-03-20", "2026-04-11"]


def python(code, cwd):
    return subprocess.run([sys.executable, "-c", code], cwd=cwd, capture_output=True, text=True)


def as_json(reply):
    return json.loads(reply.model_dump_json())


def test_the_public_names():
    functions = ["cost", "fit", "forecast", "gate", "read", "release", "reliability"]
    assert shipwhen.__all__ == dir(shipwhen) == ["InputError", "LimitError", "ShipwhenError", *functions]
    assert all(getattr(shipwhen, name).__name__ == name for name in shipwhen.__all__)
    assert not hasattr(shipwhen, "serve")


def test_importing_it_loads_nothing_else(tmp_path):
    code = "import sys; before = set(sys.modules); import shipwhen; print(*set(sys.modules) - before)"
    assert python(code, tmp_path).stdout.split() == ["shipwhen"]


def test_the_manuals_example_runs_without_a_server():
    done = python(f"{EXAMPLE}import sys; assert not {{'fastapi', 'uvicorn'}} & set(sys.modules)", ROOT)
    assert (done.returncode, done.stderr) == (0, "")
    verdict, time, _ = done.stdout.splitlines()[1].split(maxsplit=2)
    assert (verdict, float(time) > 0, len(EXAMPLE.splitlines()) <= 10) == ("keep_testing", True, True)


@pytest.mark.parametrize("file", ["service.py", "schemas/__init__.py"])
def test_a_module_that_hides_ours_is_named(tmp_path, file):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).touch()
    last = python("import shipwhen; shipwhen.fit", tmp_path).stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / file}")


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.name)
def test_a_function_is_its_route(client, route):
    function = getattr(shipwhen, route.name)
    [keywords] = get_args(inspect.signature(function).parameters["fields"].annotation)
    assert {"data", *keywords.__annotations__} == set(route.request.model_fields)
    for example in route.examples.values():
        assert as_json(function(**example)) == client.post(route.path, json=example).json()


def test_read_and_gate_are_their_routes(client, tmp_path):
    (export := tmp_path / "bugs.csv").write_text(EXPORT)
    (policy := tmp_path / "policy.toml").write_text(POLICY)
    imported = client.post("/import?as_of=2027-01-01", content=EXPORT).json()
    assert as_json(shipwhen.read(export, as_of=date(2027, 1, 1))) == imported
    judged = client.post("/gate", files={"export": EXPORT.encode(), "policy": POLICY.encode()}).json()
    assert as_json(shipwhen.gate(str(export), policy)) == judged
    assert as_json(shipwhen.gate(EXPORT.encode(), POLICY.encode())) == judged
    rules = {"version": 1, "rules": [{"name": "Any", "max_open": np.int64(10**6)}]}
    assert shipwhen.gate(export, rules).rules[0].max_open == 10**6


@pytest.mark.parametrize(
    "kind", [tuple, np.array, np.float32, pd.Series, pd.Index, lambda x: pd.Series(x, dtype="Int64")]
)
def test_numbers_may_come_in_any_column(kind):
    models = np.array(["goel_okumoto"])
    expected = shipwhen.fit({"counts": DATA["counts"]}, models=["goel_okumoto"])
    assert shipwhen.fit({"counts": kind(DATA["counts"])}, models=models) == expected


@pytest.mark.parametrize(
    "data",
    [
        {"timestamps": [date.fromisoformat(day) for day in DAYS]},
        {"timestamps": np.array(DAYS, "datetime64[ns]")},
        {"timestamps": list(np.array(DAYS, "datetime64[D]"))},
        {"timestamps": pd.Series(pd.to_datetime(DAYS, utc=True)).dt.tz_convert("Asia/Seoul")},
        pd.DataFrame({"timestamps": pd.to_datetime(DAYS)}),
    ],
)
def test_dates_may_come_in_any_column(data):
    assert shipwhen.fit(data) == shipwhen.fit({"timestamps": DAYS})


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: shipwhen.fit({"counts": pd.Series([3, None])}), "data.counts[1]"),
        (lambda: shipwhen.fit({"counts": pd.Series([3, None], dtype="Int64")}), "data.counts[1]"),
        (lambda: shipwhen.fit({"counts": np.array([True])}), "data.counts[0]"),
        (lambda: shipwhen.fit({"timestamps": pd.to_datetime([DAYS[0], None])}), "data.timestamps[1]"),
        (lambda: shipwhen.fit({"gaps": np.array([5, 7], "timedelta64[ns]")}), "data.gaps[0]"),
        (lambda: shipwhen.fit(pd.DataFrame([[1, 2]], columns=["counts", "counts"])), None),
        (lambda: shipwhen.fit([3, 2, 1]), "data"),
        (lambda: shipwhen.fit(DATA, model="gamma"), "model"),
        (lambda: shipwhen.release(DATA), "target"),
        (lambda: shipwhen.read("absent.csv"), "file"),
        (lambda: shipwhen.read(pd.DataFrame()), "file"),
        (lambda: shipwhen.read(EXPORT.encode(), verison="3.0"), "verison"),
        (lambda: shipwhen.gate(EXPORT.encode(), b"version = 2"), "version"),
    ],
)
def test_bad_input_raises_our_error(call, field):
    with pytest.raises(shipwhen.InputError) as caught:
        call()
    assert caught.value.field == field


def test_a_limit_raises_its_own_error():
    with pytest.raises(shipwhen.LimitError):
        shipwhen.fit({"counts": np.ones(20_001)})


@pytest.mark.parametrize("counts", [pd.Series([1, 2, 2, 3, 3, 3]).value_counts(), {5, 3, 2}])
def test_counts_that_are_not_in_time_order_are_refused(counts):
    with pytest.raises(shipwhen.InputError) as refusal:
        shipwhen.fit({"counts": counts})
    assert refusal.value.field == "data.counts"


def test_phase_type_needs_as_many_failures_as_parameters():
    reply = shipwhen.fit({"gaps": [3, 2, 1, 2, 1, 3], "observed_until": 20}, models=["phase_type_5"])
    assert reply.fits[0].status == "not_applicable"


def test_an_overflow_is_not_the_end_of_an_interval():
    data = {"counts": [9, 7, 5, 4, 3, 3, 8], "covariates": {"x": [0, 0, 0, 0, 0, 0, 1]}}
    fits = shipwhen.fit(data, models=["cloglog", "logit"]).fits
    assert [each.intervals["beta_x"].upper for each in fits] == [None, None]
