"""One compute process: the parent's handle on it, and the loop that it runs."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from service.api.monitoring.logs import WorkerError, configure_logging, describe
from service.api.workers import jobs
from service.api.workers.jobs import Job, Outcome
from service.api.workers.memory import release_memory

START_SECONDS = 120
# A job past either of these may have taken much memory.
LARGE_BYTES = 2**20
LONG_SECONDS = 0.25


class Program(NamedTuple):
    """What a worker runs. Both must be importable by name."""

    warm_up: Callable[[], None] = jobs.warm_up
    perform: Callable[[Job], Outcome] = jobs.perform


class WorkerLostError(Exception):
    """The process ended before it answered."""


class DeadlineError(Exception):
    """The process did not answer in time."""


class Worker:
    """Its methods block, so they are for a thread of the pool and never for the event loop."""

    def __init__(self, program: Program) -> None:
        # A fork would inherit the listening socket, the clients' connections and other threads' locks.
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_main, args=(theirs, program), daemon=True)
        with theirs:
            self._process.start()
        self.pid = self._process.pid

    def wait_until_warm(self) -> None:
        self._receive(START_SECONDS)

    def is_alive(self) -> bool:
        # An idle worker says nothing, so anything to read is the end of the pipe.
        try:
            return not self._pipe.poll()
        except OSError:
            return False

    def run(self, job: Job, seconds: float) -> Outcome:
        try:
            # The body goes apart, since pickling would copy it.
            self._pipe.send(job._replace(body=b""))
            self._pipe.send_bytes(job.body)
        except OSError:
            raise WorkerLostError from None
        outcome = self._receive(seconds)
        assert isinstance(outcome, Outcome)
        return outcome

    def _receive(self, seconds: float) -> object:
        try:
            if not self._pipe.poll(seconds):
                raise DeadlineError
            message = self._pipe.recv()
        except (EOFError, OSError):
            raise WorkerLostError from None
        if isinstance(message, WorkerError):
            raise message
        return message

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _main(pipe: Connection, program: Program) -> None:
    # Ctrl-C reaches the whole process group, and the parent decides when the work is done.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    configure_logging()
    gc.disable()  # Imports leave next to no garbage.
    program.warm_up()
    gc.freeze()  # Spares each full collection a walk over all of scipy.
    gc.enable()
    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            job = pipe.recv()._replace(body=pipe.recv_bytes())
            began, large = time.monotonic(), len(job.body) > LARGE_BYTES
            answer = _attempt(program, job)
            del job
            if large or time.monotonic() - began > LONG_SECONDS:
                release_memory()
            pipe.send(answer)


def _attempt(program: Program, job: Job) -> Outcome | WorkerError:
    try:
        return program.perform(job)
    except Exception as error:
        return WorkerError(describe(error))


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
