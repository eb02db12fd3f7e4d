"""API keys, CORS, request ids and crashes."""

import logging

import pytest
from fastapi.testclient import TestClient

from service.api.app import create_app
from service.api.monitoring.logs import JsonLines
from service.api.routes import routes
from service.api.settings import Settings
from service.api.workers.cores import usable_cores
from service.errors import InputError
from tests.api.helpers import Held, problem

ORIGIN = "https://grafana.example.com"


class Broken(Held):
    def submit(self, job):
        raise RuntimeError(job.body)


@pytest.fixture(scope="module")
def locked():
    return TestClient(create_app(Settings(("old", "new"), (ORIGIN,)), computer=Broken()))


@pytest.mark.parametrize(
    ("method", "path"), [*((route.method, route.path) for route in routes), ("GET", "/metrics")]
)
def test_a_key_is_required(locked, method, path):
    response = locked.request(method, path)
    problem(response, 401)
    assert response.headers["www-authenticate"] == "Bearer"


@pytest.mark.parametrize("path", ["/health", "/docs", "/docs/swagger-ui.css", "/openapi.json"])
def test_some_routes_are_open(locked, path):
    assert locked.get(path).status_code == 200


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"authorization": "Bearer old"}, 200),
        ({"authorization": "bearer  new"}, 200),
        ({"x-api-key": "new"}, 200),
        ({"authorization": "Basic cHJveHk=", "x-api-key": "new"}, 200),
        ({"authorization": "Basic new"}, 401),
        ({"authorization": "Bearer "}, 401),
        ({"x-api-key": "ne"}, 401),
        ({"x-api-key": "old,new"}, 401),
        ({"x-api-key": b"n\xe9w"}, 401),
    ],
)
def test_which_keys_pass(locked, headers, status):
    assert locked.get("/metrics", headers=headers).status_code == status


def test_cors_allows_only_the_listed_origins(locked, client):
    asking = {"access-control-request-method": "POST", "access-control-request-headers": "authorization"}
    allowed = locked.options("/release", headers={"origin": ORIGIN, **asking})
    assert (allowed.status_code, allowed.headers["access-control-allow-origin"]) == (200, ORIGIN)
    other = locked.options("/release", headers={"origin": "https://other.example.com", **asking})
    assert "access-control-allow-origin" not in other.headers
    assert "access-control-allow-origin" not in client.get("/health", headers={"origin": ORIGIN}).headers


def test_a_crash_is_a_problem_that_a_browser_can_read_and_the_log_can_place(locked, caplog):
    headers = {"x-api-key": "new", "origin": ORIGIN, "x-request-id": "build-42"}
    with caplog.at_level(logging.INFO, "shipwhen"):
        response = locked.post("/fit", content="confidential", headers=headers)
    assert "build-42" in problem(response, 500)["detail"]
    assert response.headers["access-control-allow-origin"] == ORIGIN
    crash, request = (JsonLines().format(record) for record in caplog.records)
    assert '"RuntimeError"' in crash
    assert '"request_id": "build-42"' in crash
    assert '"status": 500' in request
    assert "confidential" not in crash + request + response.text


@pytest.mark.parametrize("given", ["", "two words", "x" * 129])
def test_an_unfit_request_id_is_replaced(client, given):
    ids = {client.get("/health", headers={"x-request-id": given}).headers["x-request-id"] for _ in range(2)}
    assert [len(each) for each in ids] == [32, 32]


def test_settings_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("SHIPWHEN_API_KEYS", " old, new,")
    monkeypatch.setenv("SHIPWHEN_CORS_ORIGINS", f"{ORIGIN}/")
    assert Settings.from_environment() == Settings(("old", "new"), (ORIGIN,))


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("SHIPWHEN_API_KEYS", ","),
        ("SHIPWHEN_CORS_ORIGINS", "grafana.example.com"),
        ("SHIPWHEN_CORS_ORIGINS", f"{ORIGIN}/d/1"),
    ],
)
def test_a_setting_that_cannot_work_is_refused(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(InputError, match=variable):
        Settings.from_environment()


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000"}, 64),
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "10000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
    ],
)
def test_cores_follow_the_container_quota(tmp_path, monkeypatch, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert usable_cores(tmp_path) == cores
