"""The kinds of route. Each reads the raw request in its own way, and hands typed values to its answer.

As in FastAPI, the schemas of the request and the reply are the annotations of the function that answers.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from inspect import get_annotations
from typing import Any, ClassVar, NamedTuple

from schemas.base import Reply, Request
from schemas.gate import GateReply
from service.api.routing.parsing import parse_form, parse_json, parse_query
from service.errors import InputError

NOT_RELEASED = 409


class Sent(NamedTuple):
    """A request as it came."""

    body: bytes
    query: bytes
    content_type: str


@dataclass(frozen=True)
class Route(ABC):
    method: ClassVar[str] = "POST"

    path: str
    summary: str
    examples: Mapping[str, object] = field(default_factory=dict)
    _: KW_ONLY
    answer: Callable[..., Reply]

    @property
    def name(self) -> str:
        return self.path.removeprefix("/")

    @property
    def public(self) -> bool:
        """The dashboard's own routes are no promise to anyone, and stay out of the OpenAPI document."""
        return not self.path.startswith("/page/")

    @property
    def reply(self) -> type[Reply]:
        schema: type[Reply] = get_annotations(self.answer)["return"]
        return schema

    @property
    def request(self) -> type[Request]:
        """The schema of the answer's last parameter: the JSON body, or the options in the query."""
        schema: type[Request] = list(get_annotations(self.answer).values())[-2]
        return schema

    @abstractmethod
    def respond(self, sent: Sent) -> Reply:
        """Parse, validate and compute. This runs in a worker."""

    def status(self, reply: Reply) -> int:
        return 200


@dataclass(frozen=True, kw_only=True)
class GetRoute(Route):
    method = "GET"

    answer: Callable[[], Reply]

    def respond(self, sent: Sent) -> Reply:
        return self.answer()


@dataclass(frozen=True, kw_only=True)
class JsonRoute(Route):
    answer: Callable[[Any], Reply]

    def respond(self, sent: Sent) -> Reply:
        _refuse_query(sent)
        return self.answer(self.request.model_validate(parse_json(sent.body)))


@dataclass(frozen=True, kw_only=True)
class FileRoute(Route):
    """The body is a file, and the query holds the options."""

    answer: Callable[[bytes, Any], Reply]
    repeatable: Collection[str]

    def respond(self, sent: Sent) -> Reply:
        return self.answer(sent.body, self.request.model_validate(parse_query(sent.query, self.repeatable)))


@dataclass(frozen=True, kw_only=True)
class RawRoute(Route):
    """The body is a file, and there are no options."""

    answer: Callable[[bytes], Reply]

    def respond(self, sent: Sent) -> Reply:
        _refuse_query(sent)
        return self.answer(sent.body)


@dataclass(frozen=True, kw_only=True)
class FormRoute(Route):
    """The body is a form with an export and a policy, and the query holds the options."""

    answer: Callable[[bytes, bytes, Any], Reply]

    def respond(self, sent: Sent) -> Reply:
        options = self.request.model_validate(parse_query(sent.query, ()))
        return self.answer(*parse_form(sent.body, sent.content_type), options)


@dataclass(frozen=True, kw_only=True)
class GateRoute(Route):
    """The same form with no options. The status tells the verdict."""

    answer: Callable[[bytes, bytes], GateReply]

    def respond(self, sent: Sent) -> GateReply:
        _refuse_query(sent)
        return self.answer(*parse_form(sent.body, sent.content_type))

    def status(self, reply: Reply) -> int:
        assert isinstance(reply, GateReply)
        return 200 if reply.verdict == "release" else NOT_RELEASED


def _refuse_query(sent: Sent) -> None:
    """A filter or a cost put in the query would otherwise be dropped without a word."""
    for name in parse_query(sent.query, ()):
        raise InputError("This route takes no query. Put everything in the body.", name[:100])
