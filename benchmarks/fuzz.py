"""Generated requests against a real server, looking for a 500, a NaN or a hang: python -m benchmarks.fuzz

Each fault is written to standard error with the request that caused it.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import httpx
import hypothesis
import schemathesis
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from benchmarks.extremes import Extremes
from benchmarks.server import running
from benchmarks.table import print_table
from service.api.limits import Capacity
from service.api.openapi import PUBLIC, specification

POST_ROUTES = [route.name for route in PUBLIC if route.method == "POST"]
JSON_ROUTES = [route.name for route in PUBLIC if route.body == "json"]
SCHEMA = schemathesis.openapi.from_dict(specification())
# Left out: that every request the schema allows is accepted, since rules between fields refuse many;
# and that every other one is refused, since numbers may come as strings.
CHECKS = [checks.status_code_conformance, checks.content_type_conformance, checks.response_schema_conformance]
SCHEMATHESIS_SHARE = 0.3
TIMEOUT = Capacity().longest_request_seconds


class Trial(NamedTuple):
    status: int
    seconds: float
    fault: str | None
    request: str


def from_schema(url: str, route: str, count: int, seed: int) -> list[Trial]:
    """Schemathesis's requests: some that follow the OpenAPI file and some that break it."""
    operation = SCHEMA[f"/{route}"]["POST"]
    modes = [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
    cases: list[schemathesis.Case[Any]] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(hypothesis.strategies.one_of(modes))
    def collect(case: schemathesis.Case[Any]) -> None:
        cases.append(case)

    collect()
    trials = []
    for case in cases:
        response = case.call(url, timeout=TIMEOUT)
        fault = _fault(case, response.status_code, response.text, response)
        trials.append(
            Trial(response.status_code, response.elapsed, fault, f"/{route} {case.query} {case.body!r}")
        )
    return trials


def with_extremes(url: str, count: int, seed: int, *, quick: bool = False) -> list[Trial]:
    """Requests that pass validation, with numbers from 5e-324 to 1e30."""
    with (
        httpx.Client(base_url=url, timeout=TIMEOUT, trust_env=False) as client,
        ThreadPoolExecutor(2) as both,
    ):
        extremes = Extremes(seed, client.get("/models").json(), quick)
        routes = ([*JSON_ROUTES, "gate"] * count)[:count]
        requests = [extremes.request(route) for route in routes]

        def send(route: str, request: dict[str, Any]) -> Trial:
            if route == "gate":
                response = client.post("/gate", files={name: text.encode() for name, text in request.items()})
                response.request.read()  # Schemathesis looks at what was sent.
            else:
                response = client.post(f"/{route}", json=request)
            fault = _fault(SCHEMA[f"/{route}"]["POST"].Case(), response.status_code, response.text, response)
            seconds = response.elapsed.total_seconds()
            return Trial(response.status_code, seconds, fault, f"/{route} {json.dumps(request)}")

        return list(both.map(send, routes, requests))


def _fault(case: schemathesis.Case[Any], status: int, text: str, response: Any) -> str | None:
    if status >= 500:
        return f"{status}: {text}"
    constants: list[str] = []
    reply = json.loads(text, parse_constant=constants.append)
    if constants:
        return f"{constants[0]} in the reply"
    if "ran past the limit" in reply.get("detail", ""):
        return "stopped at the deadline"
    if any(result["status"] >= 500 for result in reply.get("results", [])):
        return "500 inside the batch"
    try:
        case.validate_response(response, checks=CHECKS)
    except FailureGroup as failures:
        return f"not as documented: {failures.exceptions[0]}"
    return None


def _row(name: str, trials: list[Trial]) -> list[object]:
    for trial in trials:
        if trial.fault:
            print(f"{trial.fault}\n  {trial.request}", file=sys.stderr)
    return [
        name,
        f"{len(trials):,}",
        f"{sum(trial.status in (200, 409) for trial in trials):,}",
        f"{sum(trial.status in (413, 422) for trial in trials):,}",
        sum(trial.fault is not None for trial in trials),
        f"{max(trial.seconds for trial in trials):.2f}",
    ]


def rows(count: int, seed: int) -> Iterator[list[object]]:
    with running("--workers", "2") as server:
        each = max(1, round(count * SCHEMATHESIS_SHARE / len(POST_ROUTES)))
        trials = [trial for route in POST_ROUTES for trial in from_schema(server.url, route, each, seed)]
        yield _row("Schemathesis", trials)
        yield _row("Extreme numbers", with_extremes(server.url, max(1, count - len(trials)), seed))
        for entry in server.log():
            if entry["level"] != "info":
                print(json.dumps(entry), file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    header = ["Generator", "Requests", "Answered", "Refused", "Faults", "Slowest s"]
    print_table(header, rows(arguments.requests, arguments.seed))


if __name__ == "__main__":
    main()
