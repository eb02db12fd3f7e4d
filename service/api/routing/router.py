"""The decorators that declare routes. Each lets mypy check that the function suits its kind of route."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeVar

from schemas.base import Reply
from schemas.gate import GateReply
from service.api.routing.route import FileRoute, FormRoute, GateRoute, GetRoute, JsonRoute, RawRoute, Route

Examples = Mapping[str, object]
Answer = TypeVar("Answer")
Get = TypeVar("Get", bound=Callable[[], Reply])
Json = TypeVar("Json", bound=Callable[[Any], Reply])
File = TypeVar("File", bound=Callable[[bytes, Any], Reply])
Raw = TypeVar("Raw", bound=Callable[[bytes], Reply])
Form = TypeVar("Form", bound=Callable[[bytes, bytes, Any], Reply])
Gate = TypeVar("Gate", bound=Callable[[bytes, bytes], GateReply])


class Router:
    def __init__(self) -> None:
        self._routes: list[Route] = []

    def __iter__(self) -> Iterator[Route]:
        return iter(self._routes)

    def get(self, path: str, summary: str) -> Callable[[Get], Get]:
        return lambda answer: self._add(GetRoute(path, summary, answer=answer), answer)

    def json(self, path: str, summary: str, examples: Examples) -> Callable[[Json], Json]:
        return lambda answer: self._add(JsonRoute(path, summary, examples, answer=answer), answer)

    def file(
        self, path: str, summary: str, examples: Examples, *, repeatable: Collection[str]
    ) -> Callable[[File], File]:
        return lambda answer: self._add(
            FileRoute(path, summary, examples, answer=answer, repeatable=repeatable), answer
        )

    def raw(self, path: str, summary: str) -> Callable[[Raw], Raw]:
        return lambda answer: self._add(RawRoute(path, summary, answer=answer), answer)

    def form(self, path: str, summary: str) -> Callable[[Form], Form]:
        return lambda answer: self._add(FormRoute(path, summary, answer=answer), answer)

    def gate(self, path: str, summary: str, examples: Examples) -> Callable[[Gate], Gate]:
        return lambda answer: self._add(GateRoute(path, summary, examples, answer=answer), answer)

    def _add(self, route: Route, answer: Answer) -> Answer:
        self._routes.append(route)
        return answer
