"""Warm workers that take jobs in order of arrival, and are replaced when they die or overrun.

`ProcessPoolExecutor` can do neither: it cannot stop one job, and one death breaks the whole pool.
pebble 5.2 can stop a job, but an idle worker that is killed, as for want of memory, breaks its pool too:
every later request got a 500. It also pickles each body, and eight of 32 MB sent at once to two workers
took 519 MB of resident memory in all, against 394 MB here.
"""

import logging
import threading
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import Protocol

from service.api.monitoring.logs import WorkerError, log
from service.api.monitoring.metrics import Metrics
from service.api.workers.jobs import Job, Outcome
from service.api.workers.worker import DeadlineError, Program, Worker, WorkerLostError
from service.errors import ShipwhenError

WATCH_SECONDS = 0.5


class Computer(Protocol):
    """Whatever runs jobs away from the event loop."""

    def start(self) -> None: ...

    def submit(self, job: Job) -> Future[Outcome]: ...

    def stop(self) -> None: ...


class Pool:
    """Each worker has a thread here that feeds it, times it and replaces it."""

    def __init__(self, size: int, seconds: float, metrics: Metrics, program: Program | None = None) -> None:
        self._size = size
        self._seconds = seconds
        self._metrics = metrics
        self._program = program or Program()
        self._queue: SimpleQueue[Future[Outcome] | None] = SimpleQueue()
        # Kept apart from the queue, so that a cancelled job's body is freed at once.
        self._jobs: dict[Future[Outcome], Job] = {}
        self._workers: set[Worker] = set()
        self._threads: list[threading.Thread] = []
        self._stopping = threading.Event()

    def start(self) -> None:
        """Return once every worker is warm."""
        workers = [self._spawn() for _ in range(self._size)]
        if not all(map(self._warms_up, workers)):
            for worker in workers:
                self._retire(worker)
            raise ShipwhenError("A worker could not start. Its error, if it gave one, is above.")
        self._threads = [threading.Thread(target=self._tend, args=(each,), daemon=True) for each in workers]
        for thread in self._threads:
            thread.start()

    def submit(self, job: Job) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        self._jobs[future] = job
        future.add_done_callback(self._jobs.pop)
        self._queue.put(future)
        return future

    def stop(self) -> None:
        """End the workers at once. The server has already waited for its requests."""
        self._stopping.set()
        for _ in self._threads:
            self._queue.put(None)
        for worker in self._workers.copy():
            worker.kill()
        for thread in self._threads:
            thread.join()

    def _tend(self, worker: Worker) -> None:
        while not self._stopping.is_set():
            try:
                future = self._queue.get(timeout=WATCH_SECONDS)
            except Empty:
                if not worker.is_alive():
                    worker = self._replace(worker, "died")
                continue
            if future is not None and future.set_running_or_notify_cancel():
                worker = self._run(worker, future)
        self._retire(worker)

    def _run(self, worker: Worker, future: Future[Outcome], *, first_try: bool = True) -> Worker:
        """Settle `future`, and return the worker to go on with."""
        try:
            future.set_result(worker.run(self._jobs[future], self._seconds))
        except WorkerError as error:
            future.set_exception(error)
        except DeadlineError as error:
            future.set_exception(error)
            return self._replace(worker, "deadline")
        except WorkerLostError as error:
            # Jobs change nothing, so a second try is safe. One that ends two workers is itself the cause.
            if first_try:
                return self._run(self._replace(worker, "died"), future, first_try=False)
            future.set_exception(error)
            return self._replace(worker, "died")
        return worker

    def _replace(self, worker: Worker, reason: str) -> Worker:
        self._retire(worker)
        if not self._stopping.is_set():
            log(logging.WARNING, "replacing worker", pid=worker.pid, reason=reason)
            self._metrics.restarts.labels(reason).inc()
            # If the new one fails too, the closed handle stays: it reads as dead, and is replaced again.
            try:
                worker = self._spawn()
            except OSError as error:
                log(logging.ERROR, "cannot start a worker", reason=error.strerror)
            else:
                if not self._warms_up(worker):
                    self._retire(worker)
        return worker

    def _spawn(self) -> Worker:
        worker = Worker(self._program)
        self._workers.add(worker)
        return worker

    def _warms_up(self, worker: Worker) -> bool:
        try:
            worker.wait_until_warm()
        except (WorkerLostError, DeadlineError):
            return False
        return True

    def _retire(self, worker: Worker) -> None:
        self._workers.discard(worker)
        worker.close()
