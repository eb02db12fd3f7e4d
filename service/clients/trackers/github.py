"""GitHub and GitHub Enterprise."""

import os
import re
from datetime import date
from itertools import islice

from service.clients.http.access import base_url, secret
from service.clients.http.paging import (
    PAGE_SIZE,
    Collector,
    Issue,
    dig,
    keep,
    linked_list,
    linked_pages,
    merged,
    trimmed,
)
from service.clients.http.session import Progress, Session
from service.clients.trackers.common import Release, is_short, midnight
from service.errors import InputError, RemoteError

REPOSITORY = r"[A-Za-z0-9_-]+/(?!\.\.?(?![\w.-]))[A-Za-z0-9_.-]+"
PLAIN = ("id", "number", "html_url", "repository_url", "title", "state", "state_reason")
SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*PLAIN, "created_at", "updated_at", "closed_at"), ()),
    "labels": ("name",),
    "type": ("name",),
    "milestone": ("title",),
    "pull_request": ("url",),
}
FIELD_SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("issue_field_id", "issue_field_name", "data_type", "value"), ()),
    **dict.fromkeys(("single_select_option", "multi_select_options"), ("name",)),
}
# GitHub refuses to list releases past the newest 1,000.
RELEASE_PAGES = 10
ADVICE = {
    401: "GITHUB_TOKEN is wrong or has expired. Set a new one.",
    403: "Set GITHUB_TOKEN to a token that may read this repository's issues and, for releases, contents.",
    404: "Check the name. A private repository needs GITHUB_TOKEN; on Enterprise Server, "
    "the address ends in /api/v3.",
}


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    # In an Enterprise workflow the token belongs to the host in GITHUB_API_URL, not to github.com.
    base = base_url(url or os.environ.get("GITHUB_API_URL") or "https://api.github.com")
    token = secret("GITHUB_TOKEN", "GH_TOKEN")
    return Session("GitHub", base, token and f"Bearer {token}", ADVICE, progress, max_wait)


def fetch(session: Session, repository: str, since: date | None) -> list[Issue]:
    """Open and closed issues, and the pull requests that GitHub mixes in."""
    if not re.fullmatch(REPOSITORY, repository):
        raise InputError("Name the repository as OWNER/NAME, with no address in front.")
    if not session.authorization:
        session.warn_incomplete(
            "GITHUB_TOKEN is not set, so issue fields that only the organization sees, "
            "such as Priority, are left out."
        )
    # Oldest first, so that an issue filed meanwhile lands on the last page and shifts nothing.
    every = session.url(
        f"repos/{repository}/issues", state="all", sort="created", direction="asc", per_page=PAGE_SIZE
    )
    urls = (
        [every.copy_set_param("state", "open"), every.copy_set_param("since", midnight(since))]
        if since
        else [every]
    )
    lists = (linked_list(Collector(session, "number", _trim), linked_pages(session, url)) for url in urls)
    issues = merged("number", lists)
    if issues and all("pull_request" in issue for issue in issues):
        raise RemoteError(
            "GitHub sent pull requests but no issues. Check that the repository has issues "
            "and that the token may read them (`issues: read` in a workflow)."
        )
    return issues


def is_closed(issue: Issue) -> bool:
    return issue.get("state") == "closed"


def releases(session: Session, repository: str) -> list[Release]:
    pages = linked_pages(session, session.url(f"repos/{repository}/releases", per_page=PAGE_SIZE))
    wanted = ("tag_name", "published_at", "draft", "prerelease")
    collector = Collector(session, "tag_name", lambda release: keep(release, *wanted), "releases")
    return [
        (release["tag_name"], release.get("published_at"))
        for release in linked_list(collector, islice(pages, RELEASE_PAGES))
        if not (release.get("draft") or release.get("prerelease"))
    ]


def _trim(issue: Issue) -> Issue:
    fields = [
        trimmed(field, FIELD_SHAPE)
        for field in issue.get("issue_field_values") or ()
        if isinstance(field, dict) and (field.get("data_type") != "text" or is_short(dig(field, "value")))
    ]
    return trimmed(issue, SHAPE) | ({"issue_field_values": fields} if fields else {})
