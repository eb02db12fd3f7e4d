"""Optional API keys."""

import hashlib
import hmac
from collections.abc import Iterable

from starlette.exceptions import HTTPException
from starlette.requests import Request


class RequireKey:
    """A dependency that passes a request bearing any of the keys."""

    def __init__(self, keys: Iterable[str]) -> None:
        # Digests have one length, so comparing them leaks neither a key's text nor its length.
        self._digests = [hashlib.sha256(key.encode()).digest() for key in keys]

    async def __call__(self, request: Request) -> None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        for offer in (token if scheme.lower() == "bearer" else "", request.headers.get("x-api-key", "")):
            digest = hashlib.sha256(offer.strip().encode("latin-1")).digest()
            if any(hmac.compare_digest(digest, known) for known in self._digests):
                return
        raise HTTPException(
            401,
            "The API key is missing or wrong. Send it as `Authorization: Bearer KEY` or `X-API-Key: KEY`.",
            {"WWW-Authenticate": "Bearer"},
        )
