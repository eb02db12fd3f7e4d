"""Takes a request in: bounds its size, its upload, its wait and its work, and hands it to a worker."""

import asyncio
import time
from contextlib import AbstractAsyncContextManager, AsyncExitStack, suppress

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from schemas.limits import MAX_BODY_BYTES
from service.api.front.budget import Budget
from service.api.limits import RETRY_AFTER_SECONDS, Capacity
from service.api.routing.route import Route
from service.api.workers.jobs import Job, Outcome
from service.api.workers.pool import Computer
from service.api.workers.worker import DeadlineError

CHECK_SECONDS = 0.25


class Intake:
    def __init__(self, computer: Computer, capacity: Capacity) -> None:
        self.in_progress = 0
        self._computer = computer
        self._capacity = capacity
        self._large_bodies = asyncio.Semaphore(capacity.large_bodies)
        self._computing = Budget(capacity.computing_bytes)

    async def answer(self, route: Route, request: Request) -> Outcome:
        if int(request.headers.get("content-length", 0)) > MAX_BODY_BYTES:
            raise _too_large()
        if request.headers.get("content-encoding", "identity").lower() != "identity":
            raise HTTPException(422, "Content-Encoding is not supported. Send the body uncompressed.")
        if self.in_progress >= self._capacity.requests:
            raise _busy()
        self.in_progress += 1
        body = bytearray()
        try:
            async with AsyncExitStack() as held:
                patience = await self._read(request, body, held)
                if len(body) > self._capacity.small_body_bytes:
                    patience -= await _wait_for(self._computing.hold(len(body)), held, patience)
                job = Job(route, body, request.scope["query_string"], request.headers.get("content-type", ""))
                return await self._compute(job, request, patience)
        finally:
            self.in_progress -= 1
            # An error's traceback would keep the bytes until the next full collection.
            with suppress(BufferError):
                body.clear()

    async def _read(self, request: Request, body: bytearray, held: AsyncExitStack) -> float:
        """Fill `body`, and return the seconds that the request may still spend waiting."""
        capacity, waited = self._capacity, 0.0
        deadline = time.monotonic() + capacity.upload_seconds
        while True:
            try:
                async with asyncio.timeout(min(capacity.stall_seconds, deadline + waited - time.monotonic())):
                    message = await request.receive()
            except TimeoutError:
                raise HTTPException(
                    408,
                    f"The upload paused for {capacity.stall_seconds:g} seconds or took more than "
                    f"{capacity.upload_seconds:g}. Send it again.",
                    {"Connection": "close"},
                ) from None
            if message["type"] == "http.disconnect":
                raise ClientDisconnect
            chunk = message.get("body", b"")
            if len(body) + len(chunk) > MAX_BODY_BYTES:
                raise _too_large()
            if len(body) <= capacity.small_body_bytes < len(body) + len(chunk):
                waited = await _wait_for(self._large_bodies, held, capacity.wait_seconds)
            body += chunk
            if not message.get("more_body"):
                return capacity.wait_seconds - waited

    async def _compute(self, job: Job, request: Request, patience: float) -> Outcome:
        deadline = time.monotonic() + patience
        future = self._computer.submit(job)
        result = asyncio.wrap_future(future)
        try:
            while True:
                await asyncio.wait([result], timeout=CHECK_SECONDS)
                if result.done():
                    return result.result()
                # `cancel` succeeds only on a job that no worker has begun.
                if time.monotonic() > deadline and future.cancel():
                    raise _busy()
                if await request.is_disconnected() and future.cancel():
                    raise ClientDisconnect
        except DeadlineError:
            raise HTTPException(
                413,
                f"The work ran past the limit of {self._capacity.compute_seconds:g} seconds. "
                "Ask for less in one request.",
            ) from None
        finally:
            result.cancel()


async def _wait_for(room: AbstractAsyncContextManager[None], held: AsyncExitStack, patience: float) -> float:
    """Add `room` to what the request holds, and return the seconds that it took to come free."""
    began = time.monotonic()
    try:
        async with asyncio.timeout(patience):
            await held.enter_async_context(room)
    except TimeoutError:
        raise _busy() from None
    return time.monotonic() - began


def _too_large() -> HTTPException:
    return HTTPException(
        413, f"The body is past the limit of {MAX_BODY_BYTES >> 20} MB. Send fewer columns or rows."
    )


def _busy() -> HTTPException:
    return HTTPException(
        503,
        f"The queue is full. Try again in {RETRY_AFTER_SECONDS} seconds.",
        {"Retry-After": str(RETRY_AFTER_SECONDS)},
    )
