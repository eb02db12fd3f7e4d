"""Addresses and secrets, checked before anything is sent."""

import os
from base64 import b64encode

import httpx

from service.errors import InputError

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def base_url(text: str, flag: str = "--url") -> httpx.URL:
    """`text` as a root that relative paths can be joined to. Errors never repeat it: it may hold a secret."""
    try:
        url = httpx.URL(text.strip())
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host or (url.port or 0) > 65535:
        raise InputError("Give a full address, starting with https:// or http://.", flag)
    if url.userinfo:
        raise InputError("Take the name and password out. Secrets are read from the environment.", flag)
    if url.query or url.fragment:
        raise InputError("Give the address without the part from ? or # onwards.", flag)
    return url.copy_with(raw_path=url.raw_path.rstrip(b"?/") + b"/")


def origin(url: httpx.URL) -> str:
    return f"{url.scheme}://{url.netloc.decode()}"


def in_the_clear(url: httpx.URL) -> bool:
    return url.scheme == "http" and url.host not in LOOPBACK


def basic(name: str, password: str) -> str:
    return f"Basic {b64encode(f'{name}:{password}'.encode()).decode()}"


def secret(*variables: str) -> str | None:
    """The first of these environment variables that is set and not blank."""
    for variable in variables:
        if value := os.environ.get(variable, "").strip():
            # Left to httpx, a bad header value would be printed in the error.
            if not (value.isascii() and value.isprintable()):
                raise InputError("This holds a line break or a non-ASCII character. Set it again.", variable)
            return value
    return None
