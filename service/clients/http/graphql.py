"""GraphQL, where an error comes with HTTP 200 and half an answer."""

import re
from collections.abc import Iterator
from typing import Any

import httpx

from service.clients.http.paging import dig, endless
from service.clients.http.session import Session
from service.errors import RemoteError

UNKNOWN_TO_SCHEMA = ("undefinedField", "argumentNotAccepted", "undefinedType")
# A timeout has no code. GitLab words it "Timeout on Type.field" or "Request timed out".
TIMEOUT = re.compile(r"^Timeout on |\btimed out\b")


class QueryError(RemoteError):
    """The reply holds errors. `codes` has the code of each, or None."""

    def __init__(self, message: str, codes: list[Any]) -> None:
        super().__init__(message)
        self.codes = codes


class SchemaError(QueryError):
    """The query names something that this server's version does not have."""


def ask(session: Session, url: httpx.URL, query: str, **variables: object) -> Any:
    body = session.send("POST", url, {"query": query, "variables": variables}, timed_out=_timed_out).body
    if dig(body, "errors"):
        message = f"{session.name} refused the query{session.quote(body)}."
        codes = [dig(error, "extensions", "code") for error in _errors(body)]
        if any(code in UNKNOWN_TO_SCHEMA for code in codes):
            raise SchemaError(message, codes)
        advice = (
            session.advice.get(401) if "AUTHENTICATION_ERROR" in codes else "Check the token, or try again."
        )
        raise QueryError(f"{message} {advice}", codes)
    return dig(body, "data")


def _errors(body: Any) -> list[Any]:
    return errors if isinstance(errors := dig(body, "errors"), list) else []


def _timed_out(body: Any) -> bool:
    return any(TIMEOUT.search(str(dig(error, "message"))) for error in _errors(body))


def node_pages(
    session: Session, url: httpx.URL, query: str, path: tuple[str, ...], /, **variables: object
) -> Iterator[Any]:
    """The `nodes` of each page of the connection at `path`. The query takes its cursor as `$after`."""
    cursors: list[str | None] = [None]
    while True:
        connection = dig(ask(session, url, query, after=cursors[-1], **variables), *path)
        more, cursor = (dig(connection, "pageInfo", key) for key in ("hasNextPage", "endCursor"))
        if not isinstance(more, bool):
            raise RemoteError(
                f"{session.name} sent no list of {path[-1]}. Check the address, and what the token may read."
            )
        yield connection.get("nodes")
        if not more:
            return
        if not cursor or cursor in cursors:
            raise endless(session)
        cursors.append(cursor)
