"""Linear."""

import re
from datetime import date

from service.clients.http.access import base_url, secret
from service.clients.http.graphql import node_pages
from service.clients.http.paging import Collector, Issue, dig, keep
from service.clients.http.session import Progress, Session
from service.clients.trackers.common import midnight
from service.errors import InputError, RemoteError

# Closed issues archive themselves. 100 issues of 50 labels stay under the limit on one query's complexity.
QUERY = """query($filter: IssueFilter, $after: String) {
  issues(filter: $filter, first: 100, after: $after, includeArchived: true, orderBy: createdAt) {
    pageInfo { hasNextPage endCursor }
    nodes {
      id identifier title createdAt completedAt canceledAt priorityLabel trashed
      state { name type }
      labels(first: 50, includeArchived: true) { nodes { name } pageInfo { hasNextPage } }
      project { name }
      projectMilestone { name }
      cycle { name }
    }
  }
}"""
ADVICE = {
    400: "Check LINEAR_API_KEY and --url.",
    401: "LINEAR_API_KEY is wrong or has been revoked. Set a new personal API key.",
    403: "Set LINEAR_API_KEY to a key that may read this team's issues.",
}


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    base = base_url(url or "https://api.linear.app")
    if not (key := secret("LINEAR_API_KEY")):
        raise InputError("Set this to a personal API key that may read issues.", "LINEAR_API_KEY")
    return Session(
        "Linear",
        base.join("..") if base.path.endswith("/graphql/") else base,
        key,
        ADVICE,
        progress,
        max_wait,
    )


def fetch(session: Session, team: str, since: date | None) -> list[Issue]:
    """A team's issues, with the archived ones and without the deleted."""
    if not re.fullmatch(r"\w+", team):
        raise InputError("Name the team by its key: ENG, if its issues are ENG-1, ENG-2 and so on.")
    wanted: dict[str, object] = {"team": {"key": {"eq": team.upper()}}}
    if since:
        is_open = {"state": {"type": {"nin": ["completed", "canceled"]}}}
        wanted["or"] = [{"updatedAt": {"gte": midnight(since)}}, is_open]
    collector = Collector(session, "identifier", _trim)
    for nodes in node_pages(session, session.url("graphql"), QUERY, ("issues",), filter=wanted):
        collector.add(nodes)
    return [issue for issue in collector.complete() if not issue.pop("trashed", None)]


def _trim(issue: Issue) -> Issue:
    if dig(issue, "labels", "pageInfo", "hasNextPage"):
        raise RemoteError(
            f"{issue['identifier']} has over 50 labels, and the rest cannot be read. Remove some."
        )
    return issue | {"labels": keep(issue.get("labels"), "nodes")}
