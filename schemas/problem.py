"""The one shape of every error (RFC 9457)."""

from pydantic import Field

from schemas.base import Reply, Settings


class FieldError(Reply):
    field: str | None = Field(description="A dotted path into the request, or a row and column of a file.")
    message: str
    settings: Settings = []


class Problem(Reply):
    type: str = "about:blank"
    title: str
    status: int
    detail: str = Field(description="The cause and what to do.")
    errors: list[FieldError]
