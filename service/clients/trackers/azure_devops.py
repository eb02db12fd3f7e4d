"""Azure DevOps Services and Server: a query gives the ids, and batches give the work items."""

from datetime import date
from typing import Any
from urllib.parse import quote

from service.clients.http.access import base_url, basic, secret
from service.clients.http.paging import Collector, Issue, dig, endless, keep
from service.clients.http.session import Progress, RefusedError, Session
from service.clients.trackers.common import day_before
from service.errors import InputError, RemoteError

SYSTEM = ("Title", "WorkItemType", "State", "Reason", "Tags", "AreaPath", "IterationPath")
COMMON = ("Severity", "Priority", "ResolvedReason", "ResolvedDate", "ClosedDate")
FIELDS = (
    *(f"System.{name}" for name in (*SYSTEM, "CreatedDate", "ChangedDate")),
    *(f"Microsoft.VSTS.Common.{name}" for name in COMMON),
    "Microsoft.VSTS.Build.FoundIn",
)
CLOSED_CATEGORIES = ("Completed", "Removed")
# States whose names can be trusted where the project gives no category.
STOCK_OPEN = ("New", "Active")
STOCK_CLOSED = ("Closed", "Done", "Removed")
# The oldest that has batches and that Azure DevOps Server 2019 takes.
VERSION = "api-version=5.0"
# A query that matches over 20,000 is refused, unless it asks for fewer.
IDS_AT_ONCE = 10_000
BATCH = 200
BAD_TOKEN = (
    "AZURE_DEVOPS_TOKEN is wrong or has expired. Set a personal access token that may read work items."
)
ADVICE = {
    # 203 comes with a sign-in page.
    **dict.fromkeys((203, 401, 403), BAD_TOKEN),
    404: "Check the organization, the project and --url. If a work item was just deleted, try again.",
}

# From a work item's type and state to the state's category.
Categories = dict[tuple[Any, Any], str]


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    base = base_url(url or "https://dev.azure.com")
    if not (token := secret("AZURE_DEVOPS_TOKEN", "AZURE_DEVOPS_EXT_PAT")):
        raise InputError(
            "Set this to a personal access token that may read work items.", "AZURE_DEVOPS_TOKEN"
        )
    # Without this header, a bad token is redirected to a sign-in page.
    headers = {"X-TFS-FedAuthRedirect": "Suppress"}
    return Session("Azure DevOps", base, basic("", token), ADVICE, progress, max_wait, headers)


def fetch(session: Session, project: str, since: date | None) -> list[Issue]:
    """Work items of every type and state."""
    names = project.split("/")
    if len(names) != 2 or not project.isprintable() or not all(name.strip(". ") for name in names):
        raise InputError("Name the project as ORGANIZATION/PROJECT, with no address in front.")
    route = f"{quote(project)}/_apis/wit"
    categories = _categories(session, route)
    ids = _ids(session, route, _narrowing(since, categories) if since else "")
    pages = f"{session.base}{quote(project)}/_workitems/edit/"
    # No `fields` are named, since one that the project's process lacks would fail the request.
    collector = Collector(session, "id", lambda item: _trim(item, categories, pages), "work items")
    for start in range(0, len(ids), BATCH):
        batch = {"ids": ids[start : start + BATCH]}
        page = session.send("POST", session.base.join(f"{route}/workitemsbatch?{VERSION}"), batch)
        collector.add(dig(page.body, "value"), len(ids))
    items = collector.complete()
    by_name = {str(item["fields"].get("System.State")) for item in items if "stateCategory" not in item}
    if guessed := by_name.difference(STOCK_OPEN, STOCK_CLOSED):
        session.warn_incomplete(
            "Azure DevOps gave no category for these states, so only their names say whether they are open: "
            f"{', '.join(sorted(guessed))}."
        )
    return items


def is_closed(item: Issue) -> bool:
    if "stateCategory" in item:
        return item["stateCategory"] in CLOSED_CATEGORIES
    return item["fields"].get("System.State") in STOCK_CLOSED


def _categories(session: Session, route: str) -> Categories:
    try:
        types = dig(session.get(session.base.join(f"{route}/workitemtypes?{VERSION}")).body, "value")
    except RefusedError:
        # A bad token or project fails the next request too.
        return {}
    return {
        (dig(kind, "name"), dig(state, "name")): category
        for kind in (types if isinstance(types, list) else ())
        for state in dig(kind, "states") or ()
        if (category := dig(state, "category"))
    }


def _narrowing(since: date, categories: Categories) -> str:
    """One name can be a closed state of one type and an open state of another, and then it is fetched."""
    ending = {state for (_, state), category in categories.items() if category in CLOSED_CATEGORIES}
    going_on = {state for (_, state), category in categories.items() if category not in CLOSED_CATEGORIES}
    if not (closed := (ending or set(STOCK_CLOSED)) - going_on):
        return ""
    names = ", ".join(sorted("'" + str(state).replace("'", "''") + "'" for state in closed))
    return f" AND ([System.ChangedDate] >= '{day_before(since)}' OR [System.State] NOT IN ({names}))"


def _ids(session: Session, route: str, narrowing: str) -> list[int]:
    url = session.base.join(f"{route}/wiql?$top={IDS_AT_ONCE}&{VERSION}")
    ids: list[int] = []
    while True:
        last = ids[-1] if ids else 0
        query = (
            f"SELECT [System.Id] FROM WorkItems WHERE [System.TeamProject] = @project{narrowing} "
            f"AND [System.Id] > {last} ORDER BY [System.Id]"
        )
        found = dig(session.send("POST", url, {"query": query}).body, "workItems")
        if not isinstance(found, list) or not all(isinstance(dig(item, "id"), int) for item in found):
            raise RemoteError("The reply is not a list of Azure DevOps work items. Check --url.")
        if not found:
            return ids
        ids += sorted(item["id"] for item in found)
        if ids[-len(found)] <= last:
            raise endless(session)


def _trim(item: Issue, categories: Categories, pages: str) -> Issue:
    if not dig(item, "fields", "System.CreatedDate"):
        raise RemoteError(
            f"Azure DevOps sent {item['id']} without its created date. Check the token's access."
        )
    fields = keep(item["fields"], *FIELDS)
    kept = {"id": item["id"], "link": f"{pages}{item['id']}", "fields": fields}
    category = categories.get((fields.get("System.WorkItemType"), fields.get("System.State")))
    return kept | {"stateCategory": category} if category else kept
