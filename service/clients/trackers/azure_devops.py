"""Azure DevOps Services and Server: a query gives the ids, and batches give the work items."""

from datetime import date
from urllib.parse import quote

from service.clients.http.access import base_url, basic, secret
from service.clients.http.paging import Collector, Issue, dig, endless, keep
from service.clients.http.session import Progress, Session
from service.clients.trackers.common import day_before
from service.errors import InputError, RemoteError

SYSTEM = ("Title", "WorkItemType", "State", "Reason", "CreatedDate", "Tags", "AreaPath", "IterationPath")
COMMON = ("Severity", "Priority", "ResolvedReason", "ResolvedDate", "ClosedDate")
FIELDS = (
    *(f"System.{name}" for name in SYSTEM),
    *(f"Microsoft.VSTS.Common.{name}" for name in COMMON),
    "Microsoft.VSTS.Build.FoundIn",
)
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
    ids = _ids(session, route, since)
    # No `fields` are named, since one that the project's process lacks would fail the request.
    collector = Collector(session, "id", _trim, "work items")
    for start in range(0, len(ids), BATCH):
        batch = {"ids": ids[start : start + BATCH]}
        page = session.send("POST", session.base.join(f"{route}/workitemsbatch?{VERSION}"), batch)
        collector.add(dig(page.body, "value"), len(ids))
    return collector.complete()


def _ids(session: Session, route: str, since: date | None) -> list[int]:
    condition = "[System.TeamProject] = @project"
    if since:
        condition += (
            f" AND ([System.ChangedDate] >= '{day_before(since)}'"
            " OR [System.State] NOT IN ('Closed', 'Done', 'Removed'))"
        )
    url = session.base.join(f"{route}/wiql?$top={IDS_AT_ONCE}&{VERSION}")
    ids: list[int] = []
    while True:
        last = ids[-1] if ids else 0
        query = (
            f"SELECT [System.Id] FROM WorkItems WHERE {condition} "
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


def _trim(item: Issue) -> Issue:
    if not dig(item, "fields", "System.CreatedDate"):
        raise RemoteError(
            f"Azure DevOps sent {item['id']} without its created date. Check the token's access."
        )
    return {"id": item["id"], "fields": keep(item["fields"], *FIELDS)}
