"""Fixtures for the tests of the commands, the trackers and the examples."""

import io
import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass

import httpx
import pytest

from shipwhen.__main__ import main
from tests.clients.fakes import hosting

SETTINGS = (
    "GITHUB_",
    "GH_",
    "GITLAB_",
    "CI_SERVER_",
    "JIRA_",
    "SHIPWHEN_",
    "REDMINE_",
    "LINEAR_",
    "AZURE_DEVOPS_",
    "SSL_CERT_",
)


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def offline(monkeypatch):
    """No real token, tracker or proxy from the developer's environment, and no host but this one."""
    for name in list(os.environ):
        if name.startswith(SETTINGS) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    send = httpx.HTTPTransport.handle_request

    def send_locally(transport, request):
        if request.url.host != "127.0.0.1":
            pytest.fail(f"A test tried to call {request.url.host}.")
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", send_locally)


@pytest.fixture
def pauses(monkeypatch):
    """The seconds that would have been slept."""
    taken = []
    monkeypatch.setattr("service.clients.http.session.sleep", taken.append)
    monkeypatch.setattr("service.clients.server.sleep", taken.append)
    return taken


@pytest.fixture
def host():
    with ExitStack() as stack:
        yield lambda respond: stack.enter_context(hosting(respond))


@pytest.fixture
def shipwhen(offline, pauses, capsys, monkeypatch, tmp_path):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        code = main([str(word) for word in words])
        return Outcome(code, *capsys.readouterr())

    return run
