"""How bodies, queries and forms are read, and how each kind of mistake is refused."""

import json

import pytest

from schemas.limits import MAX_BODY_BYTES, MAX_NESTING
from schemas.release import TimeInterval
from service.api.examples import EXPORT, POLICY
from service.api.limits import MAX_JSON_VALUES
from service.api.routing.parsing import parse_json
from service.errors import LimitError
from tests.api.helpers import QUICK, QUICK_TIME, problem

TEXT = json.dumps(QUICK)


@pytest.mark.parametrize(
    "kind", ["application/x-www-form-urlencoded", "text/plain", "multipart/form-data", ""]
)
def test_json_is_read_whatever_its_content_type(client, kind):
    response = client.post("/release", content=TEXT, headers={"content-type": kind})
    assert response.headers["content-type"] == "application/json"
    assert response.json()["release_time"] == pytest.approx(QUICK_TIME)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_from_windows_is_read(client, encoding):
    reply = client.post("/release", content=TEXT.encode(encoding)).json()
    assert reply["release_time"] == pytest.approx(QUICK_TIME)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (b"", "empty"),
        (b'{"data": }', "line 1 column 10"),
        (b"[]", "Give an object"),
        (b'{"costs": {"patch": 1, "patch": 2}}', 'duplicate key "patch"'),
        (b'{"data": {"gaps": [1, NaN]}}', "data.gaps[1]: Give a finite number"),
        (b'{"data": {"gaps": [1e999]}}', "data.gaps[0]: Give a finite number"),
        (b'{"data": {"counts": [' + b"9" * 5000 + b"]}}", "out of range"),
        (b'{"\\ud800": 1}', "not valid JSON"),
        (b'{"\xff": 1}', "not valid JSON"),
        (b"\xff\xfe{", "not valid JSON"),
        (b'{"cost": {}}', "Did you mean costs?"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_json_is_explained(client, body, said):
    assert said in problem(client.post("/release", content=body), 422)["detail"]


def test_a_query_on_a_json_route_is_refused_rather_than_ignored(client):
    errors = problem(client.post("/release?warranty=5", json=QUICK), 422)["errors"]
    assert errors[0]["field"] == "warranty"


def test_a_compressed_body_is_refused(client):
    response = client.post("/release", content=b"\x1f\x8b", headers={"content-encoding": "gzip"})
    assert "uncompressed" in problem(response, 422)["detail"]


def test_unknown_routes_and_methods(client):
    assert "/docs" in problem(client.get("/nowhere"), 404)["detail"]
    response = client.get("/release")
    assert problem(response, 405)["detail"] == "This route takes POST, not GET."
    assert response.headers["allow"] == "POST"


def test_the_body_limit_is_exact(client):
    body = TEXT.encode().ljust(MAX_BODY_BYTES)
    assert client.post("/release", content=body).status_code == 200
    assert "32 MB" in problem(client.post("/release", content=body + b" "), 413)["detail"]
    assert "32 MB" in problem(client.post("/release", content=iter([body, b" "])), 413)["detail"]


@pytest.mark.parametrize(("opening", "closing"), [(b"[", b"]"), (b'{"a":', b"}")])
def test_the_nesting_limit_is_exact(opening, closing):
    assert parse_json(opening * MAX_NESTING + b'"[[["' + closing * MAX_NESTING)
    for depth in (MAX_NESTING + 1, 100_000):
        with pytest.raises(LimitError, match="64 levels"):
            parse_json(opening * depth + b"0" + closing * depth)


def test_the_limit_on_values_is_exact():
    assert len(parse_json(json.dumps([0] * (MAX_JSON_VALUES - 1)).encode())) == MAX_JSON_VALUES - 1
    with pytest.raises(LimitError, match="1,000,000 values"):
        parse_json(json.dumps([0] * MAX_JSON_VALUES).encode())


def test_a_nan_in_a_reply_is_a_bug_and_not_blamed_on_the_caller(client, monkeypatch):
    def broken(_):
        return TimeInterval(level=0.9, lower=float("nan"), upper=None, lower_date=None, upper_date=None)

    monkeypatch.setattr("service.answers.release.release", broken)
    with pytest.raises(ValueError, match="finite number"):
        client.post("/release", json=QUICK)


def test_a_bug_in_one_item_of_a_batch_is_logged_and_is_that_items_500(client, monkeypatch, caplog):
    def broken(_):
        return TimeInterval(level="high")

    monkeypatch.setattr("service.answers.release.release", broken)
    items = [{"request": QUICK}, {"request": {"modle": {}}}, {"route": "reliability", "request": QUICK}]
    results = client.post("/batch", json={"items": items}).json()["results"]
    assert [result["status"] for result in results] == [500, 422, 200]
    assert [(record.message, record.exc_info[1].title) for record in caplog.records] == [
        ("crash", "TimeInterval")
    ]


def test_import_takes_repeated_filters(client):
    export = "Issue key,Issue Type,Priority,Created\n" + "".join(
        f"A-{day},Bug,{priority},2026-03-0{day} 10:00\n"
        for day, priority in enumerate(["High", "Low", "Très haut", "High"], start=1)
    )
    reply = client.post("/import", params={"severity": ["High", "Très haut"]}, content=export).json()
    assert (reply["rows"], reply["counted"], reply["skipped"]["filtered"]) == (4, 3, 1)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("lable=x", "Did you mean label?"),
        ("sheet=a&sheet=b", "sheet: This takes one"),
        ("label=%FF", "UTF-8"),
    ],
)
def test_import_refuses_a_bad_query(client, query, said):
    assert said in problem(client.post(f"/import?{query}", content=EXPORT), 422)["detail"]


@pytest.mark.parametrize("name", ["export", "file"])
@pytest.mark.parametrize("filename", ["bugs.csv", None])
def test_gate_takes_files_or_fields(client, name, filename):
    reply = client.post("/gate", files={name: (filename, EXPORT), "policy": (filename, POLICY)}).json()
    assert reply["counted"] == 86


@pytest.mark.parametrize(("allowed", "status", "verdict"), [(50, 200, "release"), (0, 409, "keep_testing")])
def test_gate_tells_the_verdict_by_its_status(client, allowed, status, verdict):
    policy = {"version": 1, "target": {"reliability": 0.9, "mission_time": 7, "max_failures": allowed}}
    response = client.post("/gate", files={"export": EXPORT.encode(), "policy": json.dumps(policy).encode()})
    assert (response.status_code, response.json()["verdict"]) == (status, verdict)
    assert response.headers["content-type"] == "application/json"


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (["export"], "policy: This part is missing"),
        (["export", "file", "policy"], "export: This part came twice"),
        (["export", "polcy"], "polcy: Unknown part"),
    ],
)
def test_gate_names_the_wrong_part(client, names, said):
    assert said in problem(client.post("/gate", files=[(name, b"x") for name in names]), 422)["detail"]


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("application/json", b"{}"),
        ("multipart/form-data", b"--b--"),
        ("multipart/form-data; boundary=b", b"not a form"),
        ("multipart/form-data; boundary=b", b"--b\r\n\r\nnameless\r\n--b--"),
        ("multipart/form-data; boundary=" + "b" * 5000, b"--b--"),
        (
            "multipart/form-data; boundary=b",
            b"--b\r\nContent-Disposition: form-data; name=export\r\n"
            b"Content-Transfer-Encoding: base64\r\n\r\nA\r\n--b--",
        ),
    ],
    ids=range(6),
)
def test_gate_explains_a_body_that_is_not_a_form(client, kind, body):
    response = client.post("/gate", content=body, headers={"content-type": kind})
    assert "curl -F" in problem(response, 422)["detail"]


def test_gate_never_judges_an_export_that_was_cut_short(client):
    request = client.build_request(
        "POST", "/gate", files={"policy": POLICY.encode(), "export": EXPORT.encode()}
    )
    headers = {"content-type": request.headers["content-type"]}
    response = client.post("/gate", content=request.read()[:-500], headers=headers)
    assert "cut short" in problem(response, 422)["detail"]
