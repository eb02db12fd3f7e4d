"""One request's work, from bytes to bytes: parse, validate, compute, serialise."""

from importlib import import_module
from pkgutil import walk_packages
from typing import NamedTuple

from service import answers
from service.answers.guards.faults import refusal
from service.api.routing.route import Route, Sent, status_of
from service.wording.refusals import worded


class Job(NamedTuple):
    route: Route
    body: bytes | bytearray = b""
    query: bytes = b""
    content_type: str = ""


class Outcome(NamedTuple):
    status: int
    body: bytes


def warm_up() -> None:
    """Import the routes and every answer, so that the first request does not pay for it."""
    import service.api.routes  # noqa: F401

    for module in walk_packages(answers.__path__, f"{answers.__name__}."):
        import_module(module.name)


def perform(job: Job) -> Outcome:
    """The reply or the refusal. Whatever this raises is a bug."""
    try:
        with worded():
            reply = job.route.respond(Sent(bytes(job.body), job.query, job.content_type))
    except Exception as error:
        if problem := refusal(error):
            return Outcome(problem.status, problem.model_dump_json().encode())
        raise
    return Outcome(status_of(reply), reply.model_dump_json(by_alias=True).encode())
