"""The app in process (`client`), and the real command on a loopback port (`server`)."""

import gc
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from benchmarks.server import serving
from service.api.app import create_app
from service.api.settings import Settings
from service.api.workers.jobs import perform


def pytest_configure():
    # Left alone, the collector walks all of scipy, the schemas and the collected tests again and again.
    gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


class OnThread:
    """Computes in this process, where a numpy warning is an error, and keeps each crash for the test."""

    def __init__(self):
        self.crashes = []

    def start(self):
        self.executor = ThreadPoolExecutor(1)

    def submit(self, job):
        return self.executor.submit(self._perform, job)

    def stop(self):
        self.executor.shutdown()

    def _perform(self, job):
        try:
            return perform(job)
        except Exception as error:
            self.crashes.append(error)
            raise

    def raise_crash(self, _response):
        if self.crashes:
            raise self.crashes.pop()


@pytest.fixture(scope="session")
def client():
    computer = OnThread()
    with TestClient(create_app(Settings(), computer=computer)) as client:
        client.event_hooks = {"response": [computer.raise_crash]}
        yield client


@pytest.fixture(scope="session")
def server():
    with serving("--workers", "2") as url:
        yield url


@pytest.fixture(scope="session")
def ask(client):
    """Post to a route and return its reply, which must have the given status."""

    def post(route, status=200, **body):
        response = client.post(f"/{route}", json=body)
        assert response.status_code == status, response.text
        return response.json()

    return post
