"""GET requests to one tracker: retried, throttled, and never sent anywhere else."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from time import sleep
from typing import Any

import httpx

from service.clients.http.access import in_the_clear, origin
from service.clients.http.waiting import is_throttled, wait_asked
from service.errors import RemoteError

ATTEMPTS = 5
MOST_REDIRECTS = 5
TIMEOUT = httpx.Timeout(60, connect=15)
PASSING_TROUBLE = (408, 500, 502, 503, 504)

Progress = Callable[[str], None]


class RefusedError(RemoteError):
    """The tracker answered with an error that trying again would not mend."""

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
    """`advice` gives the mend for an HTTP status. `max_wait` bounds the sum of all pauses, in seconds."""

    client: httpx.Client
    name: str
    base: httpx.URL
    authorization: str | None
    advice: dict[int, str]
    progress: Progress
    max_wait: float
    waited: float = 0

    def __post_init__(self) -> None:
        if self.authorization and in_the_clear(self.base):
            self.progress(f"warning: the token goes to {origin(self.base)} unencrypted. Use https.")

    def url(self, path: str, **query: str | int) -> httpx.URL:
        return self.base.join(path).copy_merge_params(query)

    def get(self, url: httpx.URL) -> Page:
        attempt = 0
        while True:
            attempt += 1
            try:
                return self._get_once(url)
            except _TryAgainError as trouble:
                self._pause(trouble, attempt)

    def _pause(self, trouble: _TryAgainError, attempt: int) -> None:
        if attempt == ATTEMPTS:
            raise RemoteError(f"{self.name} {trouble}. Gave up after {ATTEMPTS} tries; try again later.")
        wait = trouble.wait or (60 if trouble.throttled else 1) * 2 ** (attempt - 1)
        if self.waited + wait > self.max_wait:
            mend = "Try again later, or raise --max-wait."
            if trouble.throttled and not self.authorization:
                mend += " A token brings a larger quota."
            raise RemoteError(
                f"{self.name} {trouble}. Waiting {wait:.0f} s more would pass the limit of "
                f"{self.max_wait:g} s. {mend}"
            )
        self.progress(f"{self.name} {trouble}; trying again in {wait:.0f} s")
        self.waited += wait
        sleep(wait)

    def _get_once(self, url: httpx.URL) -> Page:
        response = self._follow(url)
        status = response.status_code
        if is_throttled(response):
            raise _TryAgainError("is limiting the rate of requests", wait_asked(response), throttled=True)
        if status in PASSING_TROUBLE:
            raise _TryAgainError(f"answered HTTP {status}", wait_asked(response))
        if status != 200:
            parts = (f"{self.name} answered HTTP {status}{self._quote(response)}.", self.advice.get(status))
            raise RefusedError(" ".join(filter(None, parts)), status)
        try:
            return Page(response.json(), response)
        except (ValueError, RecursionError):
            if response.text.lstrip().startswith("<"):
                raise RemoteError(
                    f"{origin(url)} answered with a web page, not JSON. It may be a sign-in page, "
                    f"or not {self.name}'s API. Check --url and the token."
                ) from None
            raise _TryAgainError("sent a reply that is cut short or not JSON") from None

    def _follow(self, url: httpx.URL) -> httpx.Response:
        headers = {"Accept": "application/json", "User-Agent": f"shipwhen/{version('shipwhen')}"}
        if self.authorization:
            headers["Authorization"] = self.authorization
        for _ in range(MOST_REDIRECTS + 1):
            # Dropping the token and going on would be no better: anonymous callers get shorter lists.
            if origin(url) != origin(self.base):
                raise RemoteError(
                    f"{self.name} at {origin(self.base)} pointed to {origin(url)}, which was not followed. "
                    "If the tracker lives there, give that address as --url."
                )
            try:
                response = self.client.get(url, headers=headers, timeout=TIMEOUT, follow_redirects=False)
            except httpx.RequestError as error:
                cause = str(error).rstrip(".") or type(error).__name__
                if "CERTIFICATE_VERIFY_FAILED" in cause:
                    raise RemoteError(
                        f"The certificate of {origin(url)} is not trusted ({cause}). "
                        "For a private authority, set SSL_CERT_FILE to its certificate."
                    ) from None
                raise _TryAgainError(f"at {origin(url)} gave no complete reply ({cause})") from None
            if response.next_request is None:
                return response
            url = response.next_request.url
        raise RemoteError(f"{self.name} keeps redirecting. Check --url and the token.")

    def _quote(self, response: httpx.Response) -> str:
        """The tracker's own words for an error, less the token if it repeats it."""
        try:
            body = response.json()
            said = body.get("message") or body.get("errorMessages") or body.get("error_description")
            said = said or body.get("error")
        except (ValueError, RecursionError, AttributeError):
            return ""
        text = " ".join(map(str, said)) if isinstance(said, list) else str(said or "")
        if self.authorization:
            text = text.replace(self.authorization.partition(" ")[2], "***")
        return f" ({text[:300]})" if text else ""
