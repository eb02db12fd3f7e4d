"""Requests to one tracker: retried, throttled, and never sent anywhere else."""

from base64 import b64decode
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from time import sleep
from typing import Any

import httpx

from service.clients.http.access import in_the_clear, origin
from service.clients.http.network import NO_REPLY, cause_of, open_client
from service.clients.http.waiting import is_throttled, wait_asked
from service.errors import RemoteError

ATTEMPTS = 5
MOST_REDIRECTS = 5
TIMEOUT = httpx.Timeout(60, connect=15)
PASSING_TROUBLE = (408, 500, 502, 503, 504)

Progress = Callable[[str], None]


class RefusedError(RemoteError):
    """The tracker answered with an error that trying again would not fix."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class _TryAgainError(Exception):
    def __init__(self, cause: str, wait: float | None = None, *, throttled: bool = False) -> None:
        super().__init__(cause)
        self.wait = wait
        self.throttled = throttled


@dataclass(frozen=True)
class Page:
    body: Any
    response: httpx.Response


@dataclass
class Session:
    """`advice` says what to do about an HTTP status. `max_wait` bounds the sum of all pauses, in seconds."""

    name: str
    base: httpx.URL
    authorization: str | None = field(repr=False)
    advice: dict[int, str]
    progress: Progress
    max_wait: float
    headers: dict[str, str] = field(default_factory=dict)
    authorization_header: str = "Authorization"
    waited: float = 0
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.client = open_client(self.base)
        if self.authorization and in_the_clear(self.base):
            self.progress(f"warning: the token goes to {origin(self.base)} unencrypted. Use https.")

    def close(self) -> None:
        self.client.close()

    def warn_incomplete(self, cause: str) -> None:
        """Report something that may have left out issues or fields. `pull` passes it on to the gate."""
        self.warnings.append(cause)
        self.progress(f"warning: {cause}")

    def url(self, path: str, **query: str | int) -> httpx.URL:
        return self.base.join(path).copy_merge_params(query)

    def get(self, url: httpx.URL) -> Page:
        return self.send("GET", url)

    def send(
        self,
        method: str,
        url: httpx.URL,
        body: object = None,
        *,
        repeatable: bool = True,
        timed_out: Callable[[Any], bool] | None = None,
    ) -> Page:
        """What is not `repeatable` is sent again only when a rate limit shows that it was not carried out.

        `timed_out` tells from a reply's body that the server ran out of time, though it answered HTTP 200.
        """
        attempt = 0
        while True:
            attempt += 1
            try:
                page = self._send_once(method, url, body)
                if timed_out and timed_out(page.body):
                    raise _TryAgainError(f"ran out of time{self.quote(page.body)}")
                return page
            except _TryAgainError as trouble:
                if not (repeatable or trouble.throttled):
                    raise RemoteError(
                        f"{self.name} {trouble}. It may have taken the request, so it was not sent again."
                    ) from None
                self._pause(trouble, attempt)

    def quote(self, body: Any) -> str:
        """The tracker's own words for an error, in brackets, less the token if it repeats it."""
        keys = ("message", "errorMessages", "errors", "error_description", "error")
        said = next(filter(None, map(body.get, keys)), "") if isinstance(body, dict) else ""
        parts = said if isinstance(said, list) else [said]
        text = " ".join(str(each.get("message", each) if isinstance(each, dict) else each) for each in parts)
        if self.authorization:
            scheme, _, token = self.authorization.rpartition(" ")
            password = b64decode(token).decode().partition(":")[2] if scheme == "Basic" else token
            text = text.replace(token, "***").replace(password, "***")
        return f" ({text[:300]})" if text else ""

    def _pause(self, trouble: _TryAgainError, attempt: int) -> None:
        if attempt == ATTEMPTS:
            raise RemoteError(f"{self.name} {trouble}. Gave up after {ATTEMPTS} tries; try again later.")
        wait = trouble.wait or (60 if trouble.throttled else 1) * 2 ** (attempt - 1)
        if self.waited + wait > self.max_wait:
            advice = self.advice.get(429, "Try again later, or raise --max-wait.")
            if trouble.throttled and not self.authorization:
                advice += " A token brings a larger quota."
            raise RemoteError(
                f"{self.name} {trouble}. Waiting {wait:.0f} s more would pass the limit of "
                f"{self.max_wait:g} s. {advice}"
            )
        self.progress(f"{self.name} {trouble}; trying again in {wait:.0f} s")
        self.waited += wait
        sleep(wait)

    def _send_once(self, method: str, url: httpx.URL, body: object) -> Page:
        response = self._follow(method, url, body)
        status = response.status_code
        if is_throttled(response):
            raise _TryAgainError("is limiting the rate of requests", wait_asked(response), throttled=True)
        if status in PASSING_TROUBLE:
            raise _TryAgainError(f"answered HTTP {status}", wait_asked(response))
        try:
            reply = response.json()
        except (ValueError, RecursionError):
            reply = None
        if status not in ((200,) if method == "GET" else (200, 201, 204)):
            parts = (f"{self.name} answered HTTP {status}{self.quote(reply)}.", self.advice.get(status))
            raise RefusedError(" ".join(filter(None, parts)), status)
        if reply is not None or (method == "PUT" and not response.content.strip()):
            return Page(reply, response)
        if response.text.lstrip().startswith("<"):
            raise RemoteError(
                f"{origin(url)} answered with a web page, not JSON. It may be a sign-in page, "
                f"or not {self.name}'s API. Check the address and the token."
            )
        raise _TryAgainError("sent a reply that is cut short or not JSON")

    def _follow(self, method: str, url: httpx.URL, body: object) -> httpx.Response:
        headers = {"Accept": "application/json", "User-Agent": f"shipwhen/{version('shipwhen')}"}
        headers |= self.headers
        if self.authorization:
            headers[self.authorization_header] = self.authorization
        for _ in range(MOST_REDIRECTS + 1):
            # Dropping the token and going on would be no better: anonymous callers get shorter lists.
            if origin(url) != origin(self.base):
                raise RemoteError(
                    f"{self.name} at {origin(self.base)} pointed to {origin(url)}, which was not followed. "
                    "If the tracker lives there, give that address. If it is a sign-in page, check the token."
                )
            try:
                response = self.client.request(method, url, json=body, headers=headers, timeout=TIMEOUT)
            except NO_REPLY as error:
                raise _TryAgainError(
                    f"at {origin(url)} gave no complete reply ({cause_of(error, url)})"
                ) from None
            if response.next_request is None:
                return response
            # The method is kept: turned into a GET, as a browser would, a write would seem to succeed.
            url = response.next_request.url
        raise RemoteError(f"{self.name} keeps redirecting. Check the address and the token.")
