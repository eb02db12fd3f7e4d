"""Jira Cloud and Jira Data Center."""

import re
from datetime import date
from urllib.parse import quote

from service.clients.http.paging import Collector, Issue, dig, endless, keep, trimmed
from service.clients.http.session import Session
from service.clients.trackers.common import Release, day_before
from service.clients.trackers.jira_site import get, myself, sign_in, web_address
from service.errors import InputError, RemoteError

NAMED = ("issuetype", "resolution", "priority", "components", "versions", "fixVersions")
TIMES = ("created", "updated", "resolutiondate", "statuscategorychangedate")
SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("summary", *TIMES, "labels"), ()),
    **dict.fromkeys(NAMED, ("name",)),
    "status": ("name", "statusCategory"),
}
FIELDS = ",".join(SHAPE)
PAGE_SIZE = 1_000
# Data Center's default max_result_window. Offsets past it give HTTP 500 or empty pages.
RESULT_WINDOW = 10_000
QUOTED = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""")


def fetch(session: Session, project: str, since: date | None, jql: str | None = None) -> list[Issue]:
    """Every issue of one project, or those that also match `jql`."""
    condition = _condition(project, since, jql)
    if not session.authorization:
        session.warn_incomplete("JIRA_TOKEN is not set, so only public issues are fetched.")
    # Jira serves a dead token as it would a stranger: HTTP 200 and fewer issues. So ask before and after.
    cloud, _ = sign_in(session)
    site = web_address(session)
    collector = Collector(session, "key", lambda issue: _trim(issue, site))
    (_search_cloud if cloud else _search_data_center)(session, condition, collector)
    myself(session)
    return collector.complete()


def is_closed(issue: Issue) -> bool:
    return bool(dig(issue, "fields", "status", "statusCategory", "key") == "done")


def releases(session: Session, project: str) -> list[Release]:
    collector = Collector(session, "name", kind="versions")
    collector.add(
        session.get(session.url(f"rest/api/2/project/{quote(project.upper(), safe='')}/versions")).body
    )
    return [(each["name"], each.get("releaseDate")) for each in collector.complete() if each.get("released")]


def _literal(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _condition(project: str, since: date | None, jql: str | None) -> str:
    if not project.strip(". ") or not project.isprintable():
        raise InputError("Name the project by its key: SHOP, if its issues are SHOP-1, SHOP-2 and so on.")
    condition = f"project = {_literal(project)}"
    if since:
        condition += (
            f' AND (updated >= "{day_before(since)}" OR resolution IS EMPTY OR statusCategory != Done)'
        )
    if not jql or not jql.strip():
        return condition
    if re.search(r"\border\s+by\b", QUOTED.sub("", jql), re.IGNORECASE):
        raise InputError("Leave out ORDER BY: paging needs its own order.", "--jql")
    return f"{condition} AND ({jql})"


def _trim(issue: Issue, site: str | None) -> Issue:
    fields = issue.get("fields")
    if not isinstance(fields, dict) or not fields.get("created"):
        raise RemoteError(f"Jira sent {issue['key']} without its created date. Check the token's access.")
    fields = trimmed(fields, SHAPE)
    if isinstance(status := fields.get("status"), dict) and "statusCategory" in status:
        status["statusCategory"] = keep(status["statusCategory"], "key", "name")
    link = {"link": f"{site}browse/{quote(str(issue['key']), safe='')}"} if site else {}
    return {**keep(issue, "id", "key"), **link, "fields": fields}


def _search_cloud(session: Session, condition: str, collector: Collector) -> None:
    query: dict[str, str | int] = {"jql": f"{condition} ORDER BY key ASC"}
    tokens: set[str] = set()
    while True:
        body = get(session, "rest/api/3/search/jql", fields=FIELDS, maxResults=PAGE_SIZE, **query)
        collector.add(body.get("issues"))
        token = str(body.get("nextPageToken") or "")
        if body.get("isLast", not token):
            return
        if not token:
            raise RemoteError("Jira says there are more issues but gave no way to ask for them. Try again.")
        if token in tokens:
            raise endless(session)
        tokens.add(token)
        query["nextPageToken"] = token


def _search_data_center(session: Session, condition: str, collector: Collector) -> None:
    """Page by offset, and at the edge of the result window start a new search after the last key."""
    after, earlier, offset = "", 0, 0
    while True:
        body = get(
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
        collector.add(issues, earlier + total)
        offset += len(issues)
        if not issues or offset >= total:
            return
        if offset >= RESULT_WINDOW:
            after, earlier, offset = f" AND key > {_literal(str(issues[-1]['key']))}", len(collector), 0
