"""The dashboard's page and assets. They need no API key."""

import hashlib
from functools import cache

from fastapi import APIRouter, HTTPException, Request, Response

from service.web import assets, scripts

POLICY = (
    f"{assets.LOCKED_DOWN}; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'self'"
)
ENTRY = "page/page.js"
MEDIA_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "csv": "text/csv"}

router = APIRouter(include_in_schema=False)


# Not `async`, so that the first read of each file happens off the event loop.
@router.api_route("/", methods=["GET", "HEAD"])
def page(request: Request) -> Response:
    return _respond(request, "page/index.html")


@router.get("/static/{name:path}")
def asset(request: Request, name: str) -> Response:
    if name not in assets.names() or name.endswith(".html"):
        raise HTTPException(404)
    return _respond(request, name)


@cache
def _content(name: str) -> tuple[bytes, str]:
    body = (scripts.joined(name) if name == ENTRY else assets.read(name)).encode()
    return body, f'"{hashlib.sha256(body).hexdigest()[:32]}"'


def _respond(request: Request, name: str) -> Response:
    """Browsers ask again on every visit, so that an upgrade never mixes old scripts with new."""
    body, tag = _content(name)
    headers = {"ETag": tag, "Cache-Control": "no-cache", "Content-Security-Policy": POLICY}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(body, headers=headers, media_type=MEDIA_TYPES[name.rpartition(".")[2]])
