"""A route reads the raw request, and hands typed values to the function that answers it.

As in FastAPI, the schemas of the request and the reply are that function's annotations.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from inspect import get_annotations
from typing import Literal, NamedTuple

from schemas.base import Reply, Request
from schemas.gate import GateReply
from service.api.routing.parsing import parse_form, parse_json, parse_query
from service.errors import InputError

NOT_RELEASED = 409

# What the answer is called with: nothing, a request, a file's bytes, or the bytes of an export and a policy.
# After bytes, it may take options, which come from the query.
Body = Literal["none", "json", "file", "form"]


class Sent(NamedTuple):
    """A request as it came."""

    body: bytes
    query: bytes
    content_type: str


@dataclass(frozen=True)
class Route:
    path: str
    body: Body
    summary: str
    examples: Mapping[str, object]
    repeatable: Collection[str]  # The options that a query may give more than once.
    answer: Callable[..., Reply]

    @property
    def method(self) -> str:
        return "GET" if self.body == "none" else "POST"

    @property
    def name(self) -> str:
        return self.path.removeprefix("/")

    @property
    def public(self) -> bool:
        """The dashboard's own routes may change, so they stay out of the OpenAPI document."""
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

    def respond(self, sent: Sent) -> Reply:
        """Parse, validate and compute. This runs in a worker."""
        if self.body == "none":
            return self.answer()
        options = self._options(sent.query)
        match self.body:
            case "json":
                return self.answer(self.request.model_validate(parse_json(sent.body)))
            case "file":
                return self.answer(sent.body, *options)
            case "form":
                return self.answer(*parse_form(sent.body, sent.content_type), *options)

    def _options(self, query: bytes) -> list[Request]:
        """The answer's `options` argument. Without one, a query is refused rather than silently ignored."""
        given = parse_query(query, self.repeatable)
        if "options" in get_annotations(self.answer):
            return [self.request.model_validate(given)]
        for name in given:
            raise InputError("This route takes no query. Put everything in the body.", name[:100])
        return []


def status_of(reply: Reply) -> int:
    """The gate's status gives its verdict, so that `curl --fail` can stop a pipeline."""
    return NOT_RELEASED if isinstance(reply, GateReply) and reply.verdict != "release" else 200
