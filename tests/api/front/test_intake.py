"""The bounds on queueing and uploads, shrunk so that a test can reach them."""

import asyncio

import httpx
import pytest

from service.api.app import create_app
from service.api.limits import Capacity
from service.api.settings import Settings
from service.api.workers.jobs import Outcome
from service.api.workers.worker import DeadlineError
from tests.api.helpers import Held, problem

pytestmark = pytest.mark.anyio
DONE = Outcome(200, b"{}")


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
def held():
    return Held()


def connect(held, **capacity):
    app = create_app(Settings(), capacity=Capacity(**capacity), computer=held)
    return httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://shipwhen")


async def submitted(held, count):
    async with asyncio.timeout(60):
        while len(held.futures) < count:
            await asyncio.sleep(0.001)


async def test_a_full_queue_refuses_work_but_not_health_and_then_recovers(held):
    client = connect(held, requests=2)
    waiting = [asyncio.create_task(client.post("/fit")) for _ in range(2)]
    await submitted(held, 2)
    refused = await client.post("/fit")
    problem(refused, 503)
    assert refused.headers["retry-after"] == "2"
    assert (await client.get("/health")).status_code == 200
    assert "shipwhen_requests_in_progress 2.0" in (await client.get("/metrics")).text
    for future in held.futures:
        future.set_result(DONE)
    assert [(await each).status_code for each in waiting] == [200, 200]
    assert "shipwhen_requests_in_progress 0.0" in (await client.get("/metrics")).text


async def test_a_wait_is_bounded_but_a_job_that_has_begun_is_finished(held):
    client = connect(held, wait_seconds=0)
    begun = asyncio.create_task(client.post("/fit"))
    await submitted(held, 1)
    held.futures[0].set_running_or_notify_cancel()
    problem(await client.post("/fit"), 503)
    assert held.futures[1].cancelled()
    held.futures[0].set_result(DONE)
    assert (await begun).status_code == 200


async def test_large_bodies_take_turns_while_small_ones_pass(held):
    client = connect(held, large_bodies=1, small_body_bytes=4)
    bodies = [b"first large", b"second large", b"tiny"]
    calls = [asyncio.create_task(client.post("/fit", content=body)) for body in bodies]
    await submitted(held, 2)
    assert [job.body for job in held.jobs] == [b"first large", b"tiny"]
    held.futures[0].set_result(DONE)
    await submitted(held, 3)
    assert held.jobs[2].body == b"second large"
    for future in held.futures[1:]:
        future.set_result(DONE)
    assert [(await call).status_code for call in calls] == [200] * 3


async def test_workers_hold_only_so_many_bytes_and_the_largest_body_keeps_its_turn(held):
    client = connect(held, small_body_bytes=2, computing_bytes=10)
    calls = [asyncio.create_task(client.post("/fit", content=b"x" * size)) for size in (5, 10, 5, 1)]
    await submitted(held, 2)
    assert [len(job.body) for job in held.jobs] == [5, 1]
    held.futures[0].set_result(DONE)
    await submitted(held, 3)
    assert [len(job.body) for job in held.jobs[2:]] == [10]
    held.futures[2].set_result(DONE)
    await submitted(held, 4)
    for future in held.futures[1::2]:
        future.set_result(DONE)
    assert [(await call).status_code for call in calls] == [200] * 4


async def test_a_large_body_does_not_wait_for_ever(held):
    client = connect(held, large_bodies=0, small_body_bytes=4, wait_seconds=0.01)
    problem(await client.post("/fit", content=b"too large"), 503)


@pytest.mark.parametrize(
    ("pause", "capacity"), [(3600, {"stall_seconds": 0.05}), (0.001, {"upload_seconds": 0.05})]
)
async def test_a_stalled_or_endless_upload_is_cut_off(held, pause, capacity):
    async def drip():
        while True:
            yield b" "
            await asyncio.sleep(pause)

    response = await connect(held, **capacity).post("/fit", content=drip())
    problem(response, 408)
    assert response.headers["connection"] == "close"
    assert held.jobs == []


async def test_work_past_the_deadline_is_refused_as_too_large(held):
    call = asyncio.create_task(connect(held).post("/fit"))
    await submitted(held, 1)
    held.futures[0].set_exception(DeadlineError())
    assert "60 seconds" in problem(await call, 413)["detail"]


async def test_a_waiting_job_is_dropped_when_its_caller_leaves(held):
    messages = [{"type": "http.disconnect"}, {"type": "http.request", "body": b"{}"}]
    sent = []

    async def receive():
        return messages.pop()

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "POST", "path": "/fit", "headers": [], "query_string": b""}
    await create_app(Settings(), computer=held)(scope, receive, send)
    assert held.futures[0].cancelled()
    assert sent[0]["status"] == 499
