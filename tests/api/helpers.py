"""Checks and stand-ins that several API tests share."""

import math
import os
import time
from concurrent.futures import Future
from pathlib import Path

from service.api.examples import KNOWN_CURVE
from service.api.workers.jobs import Outcome

QUICK = {"model": KNOWN_CURVE, "target": {"reliability": 0.7, "mission_time": 30}}
# Goel-Okumoto with nothing fixed in the field: ln(a b x / ln(1 / R)) / b.
QUICK_TIME = math.log(34 * 0.00579 * 30 / math.log(1 / 0.7)) / 0.00579


def problem(response, status):
    """The body of `response`, once it is known to be an RFC 9457 problem of that status."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.headers["x-request-id"]
    body = response.json()
    assert set(body) == {"type", "title", "status", "detail", "errors"}
    assert body["status"] == status
    return body


def eventually(condition):
    """Wait for a state that another process is bound to reach. The deadline only keeps a failure finite."""
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)
    return result


class Held:
    """A computer whose jobs wait until the test settles them."""

    def __init__(self):
        self.jobs = []
        self.futures = []

    def start(self):
        pass

    def stop(self):
        pass

    def submit(self, job):
        self.jobs.append(job)
        self.futures.append(Future())
        return self.futures[-1]


def do_nothing():
    pass


def fail_to_start():
    os._exit(1)


def obey(job):
    """A worker's program that misbehaves as the job's route says."""
    if job.route == "hang":
        Path(job.body.decode()).write_text(str(os.getpid()))
        while True:
            pass
    if job.route == "die":
        os._exit(1)
    if job.route == "die_once" and not (marker := Path(job.body.decode())).exists():
        marker.touch()
        os._exit(1)
    if job.route == "raise":
        raise ValueError(job.body)
    return Outcome(os.getpid(), job.body)
