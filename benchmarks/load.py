"""Throughput, latency and memory under load on loopback: python -m benchmarks.load"""

import argparse
import http.client
import json
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import NamedTuple

from benchmarks.server import memory_samples, running
from benchmarks.table import print_table
from service.api.examples import A_YEAR, CLOSINGS, DATA, QUESTION

CLIENTS = 16
MOST_CALLS = 5_000
LOADS = (("/fit", {"data": DATA}), ("/release", QUESTION))
# Only under the full load.
OTHERS = (("/propose", {"data": A_YEAR}), ("/backlog", CLOSINGS))


class Call(NamedTuple):
    began: float
    seconds: float
    status: int  # 0 when the connection failed.
    digest: int


def keep_calling(url: str, path: str, request: object, seconds: float, pause: float = 0) -> list[Call]:
    """One client on one connection, which never retries. With no request it sends GET."""
    method, body = ("GET", None) if request is None else ("POST", json.dumps(request).encode())
    calls: list[Call] = []
    deadline = time.perf_counter() + seconds
    # http.client costs a fraction of what httpx does, and the clients share the cores with the server.
    with closing(http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)) as connection:
        while len(calls) < MOST_CALLS and (began := time.perf_counter()) < deadline:
            try:
                connection.request(method, path, body)
                response = connection.getresponse()
                status, reply = response.status, response.read()
            except (OSError, http.client.HTTPException):
                connection.close()
                status, reply = 0, b""
            calls.append(Call(began, time.perf_counter() - began, status, hash(reply)))
            time.sleep(pause)
    return calls


def load(url: str, path: str, request: object, seconds: float, clients: int = CLIENTS) -> list[Call]:
    with ThreadPoolExecutor(clients) as threads:
        each = [threads.submit(keep_calling, url, path, request, seconds) for _ in range(clients)]
    return [call for client in each for call in client.result()]


def milliseconds(calls: list[Call], share: float) -> str:
    ordered = sorted(call.seconds for call in calls)
    return f"{1000 * ordered[math.ceil(share * len(ordered)) - 1]:.1f}"


def measure(workers: int, clients: int, path: str, request: object, seconds: float) -> list[object]:
    with running("--workers", str(workers)) as server, ThreadPoolExecutor(1) as probe:
        with memory_samples(server) as memory:
            probing = probe.submit(keep_calling, server.url, "/health", None, seconds, 0.05)
            calls = load(server.url, path, request, seconds, clients)
        health = probing.result()
    elapsed = max(call.began + call.seconds for call in calls) - min(call.began for call in calls)
    return [
        f"`{path}`",
        workers,
        clients,
        f"{len(calls):,}",
        sum(call.status != 200 for call in calls + health),
        f"{len(calls) / elapsed:.0f}",
        milliseconds(calls, 0.5),
        milliseconds(calls, 0.99),
        milliseconds(health, 1),
        f"{max(memory):.0f}",
    ]


def rows(seconds: float) -> Iterator[list[object]]:
    for path, request in LOADS:
        for workers, clients in ((1, 1), (1, CLIENTS), (2, CLIENTS)):
            yield measure(workers, clients, path, request, seconds)
    for path, request in OTHERS:
        yield measure(2, CLIENTS, path, request, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each row (default: 10)")
    header = "Route,Workers,Clients,Requests,Failed,Per second,p50 ms,p99 ms,Slowest `/health` ms,Peak MB"
    print_table(header.split(","), rows(parser.parse_args().seconds))


if __name__ == "__main__":
    main()
