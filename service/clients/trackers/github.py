"""GitHub and GitHub Enterprise."""

import os
import re

import httpx

from service.clients.http.access import base_url, secret
from service.clients.http.paging import PAGE_SIZE, Haul, Issue, linked_pages, trimmed
from service.clients.http.session import Progress, Session
from service.errors import InputError, RemoteError

PLAIN = ("id", "number", "html_url", "repository_url", "title", "state", "state_reason", "created_at")
SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(PLAIN, ()),
    "labels": ("name",),
    "type": ("name",),
    "milestone": ("title",),
    "pull_request": ("url",),
}
ADVICE = {
    401: "GITHUB_TOKEN is wrong or has expired. Set a new one.",
    403: "Set GITHUB_TOKEN to a token that may read this repository's issues.",
    404: "Check the name. A private repository needs GITHUB_TOKEN; on Enterprise Server, "
    "--url ends in /api/v3.",
}


def fetch(
    client: httpx.Client, repository: str, url: str | None, progress: Progress, max_wait: float
) -> list[Issue]:
    """Open and closed issues, and the pull requests that GitHub mixes in."""
    if not re.fullmatch(r"[\w-]+/(?!\.\.?$)[\w.-]+", repository, re.ASCII):
        raise InputError("Name the repository as OWNER/NAME, with no address in front.")
    # In an Enterprise workflow the token belongs to the host in GITHUB_API_URL, not to github.com.
    base = base_url(url or os.environ.get("GITHUB_API_URL") or "https://api.github.com")
    token = secret("GITHUB_TOKEN", "GH_TOKEN")
    session = Session(client, "GitHub", base, token and f"Bearer {token}", ADVICE, progress, max_wait)
    haul = Haul(session, "number", lambda issue: trimmed(issue, SHAPE))
    # Oldest first, so that an issue filed meanwhile lands on the last page and shifts nothing.
    first = session.url(
        f"repos/{repository}/issues", state="all", sort="created", direction="asc", per_page=PAGE_SIZE
    )
    for page in linked_pages(session, first):
        haul.add(page.body)
    issues = haul.complete()
    if all("pull_request" in issue for issue in issues):
        raise RemoteError(
            "GitHub sent pull requests but no issues. Check that the repository has issues "
            "and that the token may read them (`issues: read` in a workflow)."
        )
    return issues
