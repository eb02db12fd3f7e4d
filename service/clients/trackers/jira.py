"""Jira Cloud and Jira Data Center, told apart by asking the site."""

import re
from base64 import b64encode
from typing import Any

import httpx

from service.clients.http.access import base_url, secret
from service.clients.http.paging import Haul, Issue, endless, keep, trimmed
from service.clients.http.session import Progress, Session
from service.errors import InputError, RemoteError

SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("summary", "created", "labels"), ()),
    **dict.fromkeys(("issuetype", "resolution", "priority", "versions", "fixVersions"), ("name",)),
    "status": ("name", "statusCategory"),
}
FIELDS = ",".join(SHAPE)
PAGE_SIZE = 1_000
# Data Center's default max_result_window. Offsets past it give HTTP 500 or empty pages.
RESULT_WINDOW = 10_000
SIGN_IN = (
    "For Jira Cloud set JIRA_EMAIL and JIRA_TOKEN (an API token); "
    "for Data Center set JIRA_TOKEN alone (a personal access token)."
)
ADVICE = {
    400: "Check the project's key, --jql, and that the token may browse the project.",
    401: f"The token is missing, wrong or has expired. {SIGN_IN}",
    403: f"The token may not read this. {SIGN_IN}",
    404: "Give the site's root as --url, with its context path (such as /jira) if it has one.",
}
QUOTED = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""")


def fetch(
    client: httpx.Client, project: str, url: str, progress: Progress, max_wait: float, jql: str | None = None
) -> dict[str, Any]:
    """Every issue of one project, or those that also match `jql`."""
    condition = _condition(project, jql)
    session = Session(client, "Jira", base_url(url), _authorization(), ADVICE, progress, max_wait)
    if not session.authorization:
        progress("warning: JIRA_TOKEN is not set, so only public issues are fetched.")
    cloud = _get(session, "rest/api/2/serverInfo").get("deploymentType") == "Cloud"
    haul = Haul(session, "key", _trim)
    # Jira serves a dead token as it would a stranger: HTTP 200 and fewer issues. So ask before and after.
    _check_signed_in(session)
    (_search_cloud if cloud else _search_data_center)(session, condition, haul)
    _check_signed_in(session)
    # `isLast` tells the reader that a round number of issues is no sign of a cut.
    return {"issues": haul.complete(), "isLast": True}


def _authorization() -> str | None:
    token, email = secret("JIRA_TOKEN"), secret("JIRA_EMAIL")
    if not token:
        if email:
            raise InputError("This is empty, though JIRA_EMAIL is set. Set it to an API token.", "JIRA_TOKEN")
        return None
    return f"Basic {b64encode(f'{email}:{token}'.encode()).decode()}" if email else f"Bearer {token}"


def _literal(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _condition(project: str, jql: str | None) -> str:
    if not project.strip() or not project.isprintable():
        raise InputError("Name the project by its key: SHOP, if its issues are SHOP-1, SHOP-2 and so on.")
    if not jql or not jql.strip():
        return f"project = {_literal(project)}"
    if re.search(r"\border\s+by\b", QUOTED.sub("", jql), re.IGNORECASE):
        raise InputError("Leave out ORDER BY: paging needs its own order.", "--jql")
    return f"project = {_literal(project)} AND ({jql})"


def _trim(issue: Issue) -> Issue:
    fields = issue.get("fields")
    if not isinstance(fields, dict) or not fields.get("created"):
        raise RemoteError(f"Jira sent {issue['key']} without its created date. Check the token's access.")
    fields = trimmed(fields, SHAPE)
    if isinstance(status := fields.get("status"), dict) and "statusCategory" in status:
        status["statusCategory"] = keep(status["statusCategory"], "key", "name")
    return {**keep(issue, "id", "key"), "fields": fields}


def _get(session: Session, path: str, **query: str | int) -> dict[str, Any]:
    page = session.get(session.url(path, **query))
    headers = page.response.headers
    login = headers.get("x-seraph-loginreason", "")
    anonymous = headers.get("x-ausername") == "anonymous"
    if session.authorization and ("FAILED" in login or "DENIED" in login or anonymous):
        raise RemoteError(f"Jira did not accept the token: it is wrong or has expired. {SIGN_IN}")
    if not isinstance(page.body, dict):
        raise RemoteError("The reply is not Jira's. Check --url.")
    if warnings := page.body.get("warnings") or page.body.get("warningMessages"):
        raise RemoteError(
            f"Jira warned about the search, so the list may be incomplete: {str(warnings)[:300]}. "
            "Correct or narrow --jql."
        )
    return page.body


def _check_signed_in(session: Session) -> None:
    if session.authorization:
        _get(session, "rest/api/2/myself")


def _search_cloud(session: Session, condition: str, haul: Haul) -> None:
    query: dict[str, str | int] = {"jql": f"{condition} ORDER BY key ASC"}
    tokens: set[str] = set()
    while True:
        body = _get(session, "rest/api/3/search/jql", fields=FIELDS, maxResults=PAGE_SIZE, **query)
        haul.add(body.get("issues"))
        token = str(body.get("nextPageToken") or "")
        if body.get("isLast", not token):
            return
        if not token:
            raise RemoteError("Jira says there are more issues but gave no way to ask for them. Try again.")
        if token in tokens:
            raise endless(session)
        tokens.add(token)
        query["nextPageToken"] = token


def _search_data_center(session: Session, condition: str, haul: Haul) -> None:
    """Page by offset, and at the edge of the result window start a new search after the last key."""
    after, earlier, offset = "", 0, 0
    while True:
        body = _get(
            session,
            "rest/api/2/search",
            jql=f"{condition}{after} ORDER BY key ASC",
            fields=FIELDS,
            startAt=offset,
            maxResults=min(PAGE_SIZE, RESULT_WINDOW - offset),
        )
        issues, total = body.get("issues", []), body.get("total")
        if not isinstance(total, int):
            raise RemoteError("Jira's reply has no total, so the list cannot be checked. Check --url.")
        haul.add(issues, earlier + total)
        offset += len(issues)
        if not issues or offset >= total:
            return
        if offset >= RESULT_WINDOW:
            after, earlier, offset = f" AND key > {_literal(str(issues[-1]['key']))}", len(haul), 0
