"""Linear."""

import re
from contextlib import suppress
from datetime import date

from service.clients.http.access import base_url, secret
from service.clients.http.graphql import QueryError, node_pages
from service.clients.http.paging import Collector, Issue, dig, keep
from service.clients.http.session import Progress, RefusedError, Session
from service.clients.trackers.common import midnight
from service.errors import InputError, RemoteError

# Closed issues archive themselves. 100 issues of 50 labels stay under the limit on one query's complexity.
QUERY = """query($filter: IssueFilter, $after: String) {
  issues(filter: $filter, first: 100, after: $after, includeArchived: true, orderBy: createdAt) {
    pageInfo { hasNextPage endCursor }
    nodes {
      id identifier url title createdAt updatedAt completedAt canceledAt priorityLabel trashed
      state { name type }
      labels(first: 50, includeArchived: true) { nodes { name } pageInfo { hasNextPage } }
      project { name }
      projectMilestone { name }
      cycle { name }
    }
  }
}"""
# `teams` are those whose issues the key reads. An administrator can also list private ones that it cannot.
TEAMS = """query($filter: TeamFilter, $after: String) {
  %s(filter: $filter, first: 100, after: $after, includeArchived: true) {
    pageInfo { hasNextPage endCursor }
    nodes { key }
  }
}"""
CLOSED = ("completed", "canceled")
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
    """The issues of a team and its sub-teams, with the archived ones and without the deleted."""
    if not re.fullmatch(r"\w+", team):
        raise InputError("Name the team by its key: ENG, if its issues are ENG-1, ENG-2 and so on.")
    named = {"key": {"eq": team.upper()}}
    family = {"or": [named, {"ancestors": {"some": named}}]}
    wanted: dict[str, object] = {"team": family}
    if since:
        is_open = {"state": {"type": {"nin": CLOSED}}}
        wanted["or"] = [{"updatedAt": {"gte": midnight(since)}}, is_open]
    collector = Collector(session, "identifier", _trim)
    for nodes in node_pages(session, session.url("graphql"), QUERY, ("issues",), filter=wanted):
        collector.add(nodes)
    _check_teams(session, family)
    return [issue for issue in collector.complete() if not issue.pop("trashed", None)]


def is_closed(issue: Issue) -> bool:
    return dig(issue, "state", "type") in (*CLOSED, "duplicate")


def _check_teams(session: Session, family: object) -> None:
    def keys(name: str) -> set[str]:
        pages = node_pages(session, session.url("graphql"), TEAMS % name, (name,), filter=family)
        return {str(dig(team, "key")) for nodes in pages for team in nodes or ()}

    known: set[str] = set()
    # A key that may not ask knows no more than one that administers nothing.
    with suppress(QueryError, RefusedError):
        known = keys("administrableTeams")
    try:
        hidden = known and known - keys("teams")
    except (QueryError, RefusedError) as error:
        session.warn_incomplete(
            "Linear did not say which teams LINEAR_API_KEY may read, so the issues of any of these may be "
            f"left out: {', '.join(sorted(known))}. {error}"
        )
        return
    if hidden:
        session.warn_incomplete(
            f"LINEAR_API_KEY may not read the issues of these teams: {', '.join(sorted(hidden))}. "
            "Add its user to them."
        )


def _trim(issue: Issue) -> Issue:
    if dig(issue, "labels", "pageInfo", "hasNextPage"):
        raise RemoteError(
            f"{issue['identifier']} has over 50 labels, and the rest cannot be read. Remove some."
        )
    return issue | {"labels": keep(issue.get("labels"), "nodes")}
