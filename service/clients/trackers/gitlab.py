"""GitLab.com and self-managed GitLab."""

import os
import re
from datetime import date
from urllib.parse import quote

import httpx

from service.clients.http.access import base_url, secret
from service.clients.http.paging import (
    PAGE_SIZE,
    Collector,
    Issue,
    keep,
    linked_list,
    linked_pages,
    merged,
    trimmed,
)
from service.clients.http.session import Progress, RefusedError, Session
from service.clients.trackers.common import Release, midnight
from service.clients.trackers.gitlab_work_items import with_work_items
from service.errors import InputError

PROJECT = r"\d+|\w[\w.+-]*(?:/[\w.+-]+)+"
PLAIN = ("id", "iid", "project_id", "web_url", "title", "state", "labels", "severity", "type", "issue_type")
SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*PLAIN, "created_at", "updated_at", "closed_at", "moved_to_id"), ()),
    "milestone": ("title",),
    "_links": ("closed_as_duplicate_of",),
}
ADVICE = {
    401: "GITLAB_TOKEN is wrong or has expired. Set a new one with the read_api scope.",
    403: "Set GITLAB_TOKEN to a token with the read_api scope, and check that the project has issues on.",
    404: "Check the project's path and the address. A private project needs GITLAB_TOKEN.",
}
NO_KEYSET = 405


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    # In a self-managed pipeline the token belongs to the host in CI_SERVER_URL, not to gitlab.com.
    base = base_url(url or os.environ.get("CI_SERVER_URL") or "https://gitlab.com")
    if not base.path.endswith("/api/v4/"):
        base = base.join("api/v4/")
    token = secret("GITLAB_TOKEN")
    return Session("GitLab", base, token and f"Bearer {token}", ADVICE, progress, max_wait)


def route(project: str) -> str:
    if not re.fullmatch(PROJECT, project):
        raise InputError("Name the project as GROUP/NAME or by its number, with no address in front.")
    return f"projects/{quote(project, safe='')}"


def fetch(session: Session, project: str, since: date | None) -> list[Issue]:
    """Open and closed issues of a project, named by its path or its number."""
    every = session.url(
        f"{route(project)}/issues",
        scope="all",
        state="all",
        order_by="created_at",
        sort="asc",
        per_page=PAGE_SIZE,
    )
    if not session.authorization:
        session.warn_incomplete(
            "GITLAB_TOKEN is not set, so confidential issues are left out, "
            "and issues closed as duplicates may be counted as bugs."
        )
    urls = (
        [every.copy_set_param("state", "opened"), every.copy_set_param("updated_after", midnight(since))]
        if since
        else [every]
    )
    issues = merged("iid", (_issues(session, url) for url in urls))
    return with_work_items(session, route(project), project, since, issues)


def is_closed(issue: Issue) -> bool:
    return issue.get("state") == "closed"


def releases(session: Session, project: str) -> list[Release]:
    pages = linked_pages(
        session, session.url(f"{route(project)}/releases", per_page=PAGE_SIZE), query_only=True
    )
    wanted = ("tag_name", "released_at", "upcoming_release")
    collector = Collector(session, "tag_name", lambda release: keep(release, *wanted), "releases")
    return [
        (release["tag_name"], release.get("released_at"))
        for release in linked_list(collector, pages)
        if not release.get("upcoming_release")
    ]


def _issues(session: Session, first: httpx.URL) -> list[Issue]:
    def gather(url: httpx.URL) -> list[Issue]:
        collector = Collector(session, "iid", lambda issue: trimmed(issue, SHAPE))
        return linked_list(collector, linked_pages(session, url, query_only=True))

    # Keyset paging has no ceiling on the offset. A GitLab without it ignores the request or refuses it.
    try:
        return gather(first.copy_set_param("pagination", "keyset"))
    except RefusedError as error:
        if error.status != NO_KEYSET:
            raise
    return gather(first)
