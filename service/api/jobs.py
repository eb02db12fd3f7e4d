"""One request's work, from bytes to bytes: parse, validate, compute, serialise."""

from pkgutil import resolve_name
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from schemas.base import Reply, Request
from schemas.curves import (
    CostReply,
    CostRequest,
    ForecastReply,
    ForecastRequest,
    ReliabilityReply,
    ReliabilityRequest,
)
from schemas.explore import (
    BatchReply,
    BatchRequest,
    HistoryReply,
    HistoryRequest,
    SensitivityReply,
    SensitivityRequest,
)
from schemas.fit import FitReply, FitRequest
from schemas.importing import LIST_OPTIONS, ImportOptions
from schemas.release import ReleaseReply, ReleaseRequest
from service.answers.wording.problems import problem_from
from service.api.parsing import parse_gate_form, parse_json, parse_query
from service.errors import InputError

# POST /x is answered by service.answers.x.x.
JSON_ROUTES: dict[str, tuple[type[Request], type[Reply]]] = {
    "release": (ReleaseRequest, ReleaseReply),
    "fit": (FitRequest, FitReply),
    "reliability": (ReliabilityRequest, ReliabilityReply),
    "cost": (CostRequest, CostReply),
    "forecast": (ForecastRequest, ForecastReply),
    "sensitivity": (SensitivityRequest, SensitivityReply),
    "history": (HistoryRequest, HistoryReply),
    "batch": (BatchRequest, BatchReply),
}
POST_ROUTES = (*JSON_ROUTES, "import", "gate")
NOT_RELEASED = 409


class Job(NamedTuple):
    route: str
    body: bytes | bytearray = b""
    query: bytes = b""
    content_type: str = ""


class Outcome(NamedTuple):
    status: int
    body: bytes


def warm_up() -> None:
    """Import the computation, so that the first request does not pay for it."""
    for module in (*JSON_ROUTES, "catalogue", "importing", "steps.policy", "gate"):
        resolve_name(f"service.answers.{module}")


def perform(job: Job) -> Outcome:
    """The reply or the refusal. Whatever this raises is a bug."""
    try:
        status, reply = _answer(job)
    except (InputError, ValidationError) as error:
        # A reply that fails its own schema, as with a NaN, is no fault of the caller's.
        if isinstance(error, ValidationError) and error.title in _names_below(Reply):
            raise
        reply = problem = problem_from(error)
        status = problem.status
    return Outcome(status, reply.model_dump_json(by_alias=True).encode())


def _answer(job: Job) -> tuple[int, BaseModel]:
    body = bytes(job.body)
    if job.route == "models":
        return 200, _function("catalogue:catalogue")()
    if job.route == "import":
        options = ImportOptions.model_validate(parse_query(job.query, LIST_OPTIONS))
        return 200, _function("importing:import_export")(body, options)
    # A filter or a cost put in the query would otherwise be dropped without a word.
    for name in parse_query(job.query, ()):
        raise InputError("This route takes no query. Put everything in the body.", name[:100])
    if job.route == "gate":
        export, policy = parse_gate_form(body, job.content_type)
        reply = _function("gate:gate")(export, _function("steps.policy:read_policy")(policy))
        return (200 if reply.verdict == "release" else NOT_RELEASED), reply
    request = JSON_ROUTES[job.route][0].model_validate(parse_json(body))
    return 200, _function(f"{job.route}:{job.route}")(request)


def _function(name: str) -> Any:
    """Found by name, so that the process that serves HTTP never loads numpy or scipy."""
    return resolve_name(f"service.answers.{name}")


def _names_below(base: type) -> set[str]:
    return {base.__name__}.union(*map(_names_below, base.__subclasses__()))
