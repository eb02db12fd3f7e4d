"""GitLab.com and self-managed GitLab."""

import os
import re
from urllib.parse import quote

import httpx

from service.clients.http.access import base_url, secret
from service.clients.http.paging import PAGE_SIZE, Haul, Issue, linked_pages, trimmed
from service.clients.http.session import Progress, RefusedError, Session
from service.errors import InputError

PLAIN = ("id", "iid", "project_id", "web_url", "title", "state", "created_at", "labels", "severity")
SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*PLAIN, "type", "issue_type", "moved_to_id"), ()),
    "milestone": ("title",),
    "_links": ("closed_as_duplicate_of",),
}
ADVICE = {
    401: "GITLAB_TOKEN is wrong or has expired. Set a new one with the read_api scope.",
    403: "Set GITLAB_TOKEN to a token with the read_api scope, and check that the project has issues on.",
    404: "Check the project's path and --url. A private project needs GITLAB_TOKEN.",
}
NO_KEYSET = 405


def fetch(
    client: httpx.Client, project: str, url: str | None, progress: Progress, max_wait: float
) -> list[Issue]:
    """Open and closed issues of a project, named by its path or its number."""
    if not re.fullmatch(r"\d+|\w[\w.+-]*(/[\w.+-]+)+", project):
        raise InputError("Name the project as GROUP/NAME or by its number, with no address in front.")
    # In a self-managed pipeline the token belongs to the host in CI_SERVER_URL, not to gitlab.com.
    base = base_url(url or os.environ.get("CI_SERVER_URL") or "https://gitlab.com")
    if not base.path.endswith("/api/v4/"):
        base = base.join("api/v4/")
    token = secret("GITLAB_TOKEN")
    if not token:
        progress("warning: GITLAB_TOKEN is not set, so confidential issues are left out.")
    session = Session(client, "GitLab", base, token and f"Bearer {token}", ADVICE, progress, max_wait)
    first = session.url(
        f"projects/{quote(project, safe='')}/issues",
        scope="all",
        state="all",
        order_by="created_at",
        sort="asc",
        per_page=PAGE_SIZE,
    )
    # Keyset paging has no ceiling on the offset. A GitLab without it ignores the request or refuses it.
    try:
        return _gather(session, first.copy_set_param("pagination", "keyset"))
    except RefusedError as error:
        if error.status != NO_KEYSET:
            raise
    return _gather(session, first)


def _gather(session: Session, first: httpx.URL) -> list[Issue]:
    haul = Haul(session, "iid", lambda issue: trimmed(issue, SHAPE))
    for page in linked_pages(session, first):
        total = page.response.headers.get("x-total", "")
        haul.add(page.body, int(total) if total.isdecimal() else None)
    return haul.complete()
