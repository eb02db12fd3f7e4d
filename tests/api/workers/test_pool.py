import os
import signal
from contextlib import contextmanager

import psutil
import pytest

from service.api.monitoring.logs import WorkerError, describe
from service.api.monitoring.metrics import Metrics
from service.api.workers.jobs import Job
from service.api.workers.pool import Pool
from service.api.workers.worker import DeadlineError, Program, WorkerLostError
from service.errors import ShipwhenError
from tests.api.helpers import do_nothing, eventually, fail_to_start, obey


@contextmanager
def started(size=1, seconds=120):
    metrics = Metrics(size)
    pool = Pool(size, seconds, metrics, Program(do_nothing, obey))
    pool.start()
    try:
        yield pool, lambda reason: restarts(metrics, reason)
    finally:
        pool.stop()


def restarts(metrics, reason):
    return metrics.registry.get_sample_value("shipwhen_worker_restarts_total", {"reason": reason})


def pid_of(pool):
    return pool.submit(Job("echo")).result().status


def test_each_job_gets_its_own_reply():
    bodies = [b"", *(b"%d" % number for number in range(50)), bytearray(b"x" * 3_000_000)]
    with started(size=2) as (pool, _):
        futures = [pool.submit(Job("echo", body)) for body in bodies]
        assert [future.result().body for future in futures] == bodies


def test_a_stuck_worker_does_not_hold_up_the_other(tmp_path):
    marker = tmp_path / "pid"
    with started(size=2) as (pool, _):
        stuck = pool.submit(Job("hang", bytes(marker)))
        busy = int(eventually(lambda: marker.exists() and marker.read_text()))
        assert pid_of(pool) != busy
    assert isinstance(stuck.exception(), WorkerLostError)
    assert not psutil.pid_exists(busy)


def test_a_job_past_its_deadline_is_killed_and_the_next_is_served(tmp_path):
    with started(seconds=1) as (pool, restarted):
        before = pid_of(pool)
        assert isinstance(pool.submit(Job("hang", bytes(tmp_path / "pid"))).exception(), DeadlineError)
        assert pid_of(pool) != before
        assert not psutil.pid_exists(before)
        assert (restarted("deadline"), restarted("died")) == (1, 0)


def test_an_idle_worker_that_is_killed_is_replaced_unprompted():
    with started() as (pool, restarted):
        before = pid_of(pool)
        os.kill(before, signal.SIGKILL)
        eventually(lambda: restarted("died") == 1)
        assert pid_of(pool) != before


def test_a_job_outlives_one_worker_but_not_two(tmp_path):
    with started() as (pool, restarted):
        marker = bytes(tmp_path / "died")
        assert pool.submit(Job("die_once", marker)).result().body == marker
        assert isinstance(pool.submit(Job("die")).exception(), WorkerLostError)
        assert pool.submit(Job("echo", b"fine")).result().body == b"fine"
        assert restarted("died") == 3


def test_a_bug_keeps_the_worker_and_is_described_without_the_body():
    with started() as (pool, _):
        before = pid_of(pool)
        error = pool.submit(Job("raise", b"confidential")).exception()
        assert pid_of(pool) == before
    assert isinstance(error, WorkerError)
    *_, frame, kind = describe(error)
    assert (frame.split()[-1], kind) == ("obey", "ValueError")
    assert "confidential" not in repr(error)


def test_a_worker_that_cannot_start_stops_the_start():
    with pytest.raises(ShipwhenError, match="could not start"):
        Pool(1, 120, Metrics(1), Program(fail_to_start, obey)).start()
