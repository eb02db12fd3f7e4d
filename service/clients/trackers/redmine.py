"""Redmine."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

from service.clients.http.access import base_url, secret
from service.clients.http.paging import PAGE_SIZE, Collector, Issue, counted_list, dig, keep, merged, trimmed
from service.clients.http.session import Progress, RefusedError, Session
from service.clients.trackers.common import Release, is_short, midnight
from service.errors import InputError, RemoteError

SHAPE: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("id", "subject", "created_on", "updated_on", "closed_on"), ()),
    **dict.fromkeys(("tracker", "priority", "category", "fixed_version"), ("name",)),
    "status": ("name", "is_closed"),
}
NAMES_A_VERSION = re.compile(r"versi|versão|release|found in|affect|верси|バージョン|版本", re.IGNORECASE)
SIGN_IN = "Set REDMINE_API_KEY to the key under My account, and check that the REST web service is enabled."
ADVICE = {
    401: f"The key is missing or wrong. {SIGN_IN}",
    403: f"The key's user may not read this project. {SIGN_IN}",
    404: "Check the project's identifier, as in /projects/IDENTIFIER, and the site's address.",
}


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    base, key = base_url(url or ""), secret("REDMINE_API_KEY")
    return Session("Redmine", base, key, ADVICE, progress, max_wait, authorization_header="X-Redmine-API-Key")


def whoami(session: Session) -> Any:
    """Redmine serves a wrong key as it would a stranger, with HTTP 200 and fewer issues, except here."""
    if (user := dig(session.get(session.url("users/current.json")).body, "user", "id")) is None:
        raise RemoteError("The reply is not Redmine's. Check the address.")
    return user


def fetch(session: Session, project: str, since: date | None) -> list[Issue]:
    """Open and closed issues of a project and, if the site is set so, of its subprojects."""
    if not re.fullmatch(r"[\w-]+", project, re.ASCII):
        raise InputError("Name the project by its identifier: shop, if its address ends in /projects/shop.")

    def gather(condition: dict[str, str]) -> list[Issue]:
        url = session.url(
            f"projects/{project}/issues.json", sort="id", include="relations", limit=PAGE_SIZE, **condition
        )
        collector = Collector(session, "id", lambda issue: _trim(issue, session))
        return counted_list(
            collector, lambda at: session.get(url.copy_set_param("offset", at)).body, "issues", "total_count"
        )

    if session.authorization:
        whoami(session)
    else:
        session.warn_incomplete("REDMINE_API_KEY is not set, so only public issues are fetched.")
    every = {"status_id": "*"}
    conditions = [{"status_id": "open"}, every | {"updated_on": f">={midnight(since)}"}] if since else [every]
    issues = merged("id", map(gather, conditions))
    if session.authorization:
        whoami(session)
    _mark_closed(session, issues)
    _name_versions(session, project, issues)
    return issues


def is_closed(issue: Issue) -> bool:
    return dig(issue, "status", "is_closed") is True


def releases(session: Session, project: str) -> list[Release]:
    """A version's date is a plan until the version is closed."""
    versions = _versions(session, project)
    return [(each.get("name"), each.get("due_date")) for each in versions if each.get("status") == "closed"]


def _versions(session: Session, project: str) -> list[Issue]:
    collector = Collector(session, "id", kind="versions")
    collector.add(dig(session.get(session.url(f"projects/{project}/versions.json")).body, "versions"))
    return collector.complete()


def _trim(issue: Issue, session: Session) -> Issue:
    fields = [each for each in issue.get("custom_fields") or () if is_short(dig(each, "value"))]
    relations = [each for each in issue.get("relations") or () if dig(each, "relation_type") == "duplicates"]
    return trimmed(issue, SHAPE) | {
        "link": f"{session.base}issues/{issue['id']}",
        "custom_fields": keep(fields, "name", "value"),
        "relations": keep(relations, "issue_id", "issue_to_id", "relation_type"),
    }


def _mark_closed(session: Session, issues: list[Issue]) -> None:
    """Before Redmine 5, an issue does not say whether its status is a closed one."""
    statuses = [issue["status"] for issue in issues if isinstance(issue.get("status"), dict)]
    if not all("is_closed" in status for status in statuses):
        known = dig(session.get(session.url("issue_statuses.json")).body, "issue_statuses") or ()
        closed = [dig(each, "name") for each in known if dig(each, "is_closed")]
        for status in statuses:
            status["is_closed"] = status.get("name") in closed


def _name_versions(session: Session, project: str, issues: list[Issue]) -> None:
    """A custom field of versions holds their ids. Only an administrator may ask a field's kind."""
    by_name: dict[str, list[Issue]] = {}
    for issue in issues:
        for field in issue["custom_fields"]:
            if NAMES_A_VERSION.search(name := str(field.get("name"))):
                by_name.setdefault(name, []).append(field)
    names: dict[str, Any] = {}
    # The same refusal is reported when the releases are asked for.
    with suppress(RefusedError):
        names = {str(each["id"]): each.get("name") for each in _versions(session, project)} if by_name else {}
    for name, fields in by_name.items():
        held = {value for field in fields for value in _values(field)}
        if not all(map(str.isdecimal, held)) or all(value in names.values() for value in held):
            continue
        if not held <= names.keys():
            session.warn_incomplete(
                f"The field {name!r} holds numbers that are not all ids of this project's versions, "
                "so they are left as numbers. If they are a subproject's versions, pull that project."
            )
            continue
        for field in fields:
            named = [names[value] for value in _values(field)]
            field["value"] = named if isinstance(field["value"], list) else named[0]


def _values(field: Issue) -> list[str]:
    return list(map(str, field["value"] if isinstance(field["value"], list) else [field["value"]]))
