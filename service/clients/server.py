"""`shipwhen gate --url`: the same question, put to a server's POST /gate."""

from time import sleep

import httpx
from pydantic import ValidationError

from schemas.gate import GateReply
from schemas.policy import Policy
from schemas.problem import Problem
from service.clients.http.access import base_url, in_the_clear, origin, secret
from service.clients.http.network import NO_REPLY, cause_of, open_client
from service.clients.http.session import Progress
from service.clients.http.waiting import wait_asked
from service.errors import RemoteError

ATTEMPTS = 4
LONGEST_PAUSE = 30
BUSY = (429, 503)
TIMEOUT = httpx.Timeout(300, connect=15)


def ask_server(address: str, export: bytes, policy: Policy, say: Progress) -> GateReply:
    url = base_url(address).join("gate")
    headers = {}
    if key := secret("SHIPWHEN_API_KEY"):
        headers["Authorization"] = f"Bearer {key}"
        if in_the_clear(url):
            say(f"warning: the API key goes to {origin(url)} unencrypted. Use https.")
    # Defaults are left out, so that a server need only know the settings in use.
    settings = policy.model_dump_json(by_alias=True, exclude_defaults=True).encode()
    parts = {"export": ("export", export), "policy": ("policy.json", settings)}
    for attempt in range(1, ATTEMPTS + 1):
        try:
            with open_client(url) as client:
                response = client.post(url, files=parts, headers=headers, timeout=TIMEOUT)
        except NO_REPLY as error:
            cause = cause_of(error, url)
            raise RemoteError(
                f"No reply from {url} ({cause}). Check --url, or leave it out to decide without a server."
            ) from None
        if response.status_code not in BUSY or attempt == ATTEMPTS:
            break
        wait = min(wait_asked(response) or 2**attempt, LONGEST_PAUSE)
        say(f"the server is busy; trying again in {wait:.0f} s")
        sleep(wait)
    return _verdict(response)


def _verdict(response: httpx.Response) -> GateReply:
    """A bare 200, from a sign-in page say, must never pass for `release`."""
    status = response.status_code
    answered = f"{response.url} answered HTTP {status}"
    try:
        if status in (200, 409):
            reply = GateReply.model_validate_json(response.content)
            if (reply.verdict == "release") == (status == 200):
                return reply
            raise RemoteError(f"{answered} with the verdict {reply.verdict}. Check any proxy in between.")
        if status == 401:
            raise RemoteError(f"{answered}. Set SHIPWHEN_API_KEY to a key that the server accepts.")
        if response.is_redirect:
            raise RemoteError(f"{answered}, a redirect, which was not followed. Give the final address.")
        raise RemoteError(f"{answered}: {Problem.model_validate_json(response.content).detail}")
    except ValidationError:
        raise RemoteError(
            f"{answered}, but not with a reply that this shipwhen can read. "
            "Check that --url is the root of a running shipwhen server of the same version."
        ) from None
