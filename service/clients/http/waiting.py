"""How long a tracker asks us to wait.

Trackers send `Retry-After` with some refusals and not with others. Failing that, GitHub gives
`X-RateLimit-Reset` in epoch seconds, GitLab `RateLimit-Reset` likewise, and Jira Cloud
`X-RateLimit-Reset` in ISO 8601, and Linear a reset time in epoch milliseconds for each of its quotas.
GitHub's advice when there is none is a minute or more.
"""

import math
import time
from contextlib import suppress
from datetime import datetime
from email.utils import parsedate_to_datetime

import httpx

LINEAR_QUOTAS = ("x-ratelimit-requests", "x-ratelimit-endpoint-requests", "x-ratelimit-complexity")


def is_throttled(response: httpx.Response) -> bool:
    """GitHub throttles with 403 as well as 429, and also uses 403 for a lack of permission."""
    if response.status_code in (200, 400) and response.request.method == "POST":
        # Linear says so only in the body.
        with suppress(ValueError, RecursionError, LookupError, TypeError):
            return bool(response.json()["errors"][0]["extensions"]["code"] == "RATELIMITED")
    if response.status_code != 403:
        return response.status_code == 429
    # Jira Data Center puts `Retry-After: 0` on replies that are not throttled at all.
    return (
        response.headers.get("retry-after", "0") != "0"
        or response.headers.get("x-ratelimit-remaining") == "0"
        or "rate limit" in response.text.lower()
    )


def wait_asked(response: httpx.Response) -> float | None:
    """Seconds, at least 1; None if the reply does not say."""
    headers = response.headers
    # The tracker's own clock, since a runner's may be minutes off.
    now = _epoch(headers.get("date", "")) or time.time()
    retry_after = headers.get("retry-after", "")
    if (seconds := _number(retry_after)) is not None:
        return max(seconds, 1) if seconds > 0 or is_throttled(response) else None
    until = _epoch(retry_after)
    for prefix in ("x-ratelimit", "ratelimit"):
        # With quota left, some other limit was hit, and this reset time is not about it.
        if until is None and is_throttled(response) and headers.get(f"{prefix}-remaining", "0") == "0":
            until = _epoch(headers.get(f"{prefix}-reset", ""))
    if until is None and is_throttled(response):
        spent = (quota for quota in LINEAR_QUOTAS if headers.get(f"{quota}-remaining") == "0")
        resets = filter(None, (_number(headers.get(f"{quota}-reset", "")) for quota in spent))
        until = max((reset / 1000 for reset in resets), default=None)
    return None if until is None else max(until - now, 0) + 1


def _number(text: str) -> float | None:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return None


def _epoch(text: str) -> float | None:
    if (number := _number(text)) is not None:
        return number
    with suppress(ValueError, OverflowError):
        return datetime.fromisoformat(text).timestamp()
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(text).timestamp()
    return None
