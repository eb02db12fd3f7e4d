"""GitLab's work items. Only GraphQL lists custom fields (from 18.0) and a team's own types (from 19.0)."""

from contextlib import suppress
from datetime import date
from typing import Any

from service.clients.http.graphql import QueryError, SchemaError, node_pages
from service.clients.http.paging import Collector, Issue, dig, merged
from service.clients.http.session import RefusedError, Session
from service.clients.trackers.common import is_short, midnight
from service.errors import RemoteError

FIRST_WITH_CUSTOM_FIELDS = 18
FIRST_WITH_OWN_TYPES = 19
NO_GRAPHQL = (403, 404, 405)
QUERY = """query($path: ID!, $after: String) {
  project(fullPath: $path) {
    workItems(first: 100, after: $after, sort: CREATED_ASC%(condition)s) {
      pageInfo { hasNextPage endCursor }
      nodes {
        id iid title state createdAt updatedAt closedAt webUrl duplicatedToWorkItemUrl
        workItemType { name }
        widgets {
          ... on WorkItemWidgetLabels { labels { nodes { title } } }
          ... on WorkItemWidgetMilestone { milestone { title } }
          %(widgets)s
        }
      }
    }
  }
}"""
CUSTOM_FIELDS = """... on WorkItemWidgetCustomFields {
  customFieldValues {
    customField { name }
    ... on WorkItemSelectFieldValue { selectedOptions { value } }
    ... on WorkItemTextFieldValue { text: value }
    ... on WorkItemNumberFieldValue { number: value }
  }
}"""


def with_work_items(
    session: Session, route: str, project: str, since: date | None, issues: list[Issue]
) -> list[Issue]:
    """`issues`, and in the same shape the work items that are not among them."""
    try:
        items, has_fields = _work_items(session, route, project, since)
    except (SchemaError, RefusedError) as error:
        if isinstance(error, RefusedError) and error.status not in NO_GRAPHQL:
            raise
        _check_none_is_missed(session, error)
        return issues
    if has_fields:
        _check_each_is_listed(session, issues, items)
    known = {str(issue["iid"]): issue for issue in issues}
    for item in items:
        issue = known.setdefault(str(item["iid"]), item)
        if issue.get("issue_type") == "issue" != item["issue_type"]:
            issue["type"] = item["type"]
        if "custom_fields" in item:
            issue["custom_fields"] = item["custom_fields"]
        # REST tells only a signed-in user of a duplicate.
        if item["_links"]["closed_as_duplicate_of"] and not dig(issue, "_links", "closed_as_duplicate_of"):
            issue["_links"] = item["_links"]
    return list(known.values())


def _work_items(session: Session, route: str, project: str, since: date | None) -> tuple[list[Issue], bool]:
    """The work items, and whether their custom fields were read."""
    # GraphQL knows a project by its present path alone, not by its number or an earlier name.
    try:
        about = session.get(session.url(route)).body
    except RefusedError:
        if project.isdecimal():
            raise
        about = None
    path = dig(about, "path_with_namespace") or project

    def gather(condition: str, widgets: str) -> list[Issue]:
        collector = Collector(session, "iid", lambda item: _as_issue(item, dig(about, "id")), "work items")
        url, query = session.url("../graphql"), QUERY % {"condition": condition, "widgets": widgets}
        for nodes in node_pages(session, url, query, ("project", "workItems"), path=path):
            collector.add(nodes)
        return collector.complete()

    conditions = [", state: opened", f', updatedAfter: "{midnight(since)}"'] if since else [""]
    try:
        return merged("iid", (gather(condition, CUSTOM_FIELDS) for condition in conditions)), True
    except QueryError as error:
        items = merged("iid", (gather(condition, "") for condition in conditions))
        # A Community Edition, or a version before 18, does not know the widget, and has no fields to lose.
        if "undefinedType" not in error.codes:
            session.warn_incomplete(f"Custom fields, such as Priority, are left out. {error}")
        return items, False


def _check_each_is_listed(session: Session, issues: list[Issue], items: list[Issue]) -> None:
    listed = {str(item["iid"]) for item in items}
    opened = [str(issue["iid"]) for issue in issues if issue.get("state") != "closed"]
    if missing := [f"#{number}" for number in opened if number not in listed]:
        session.warn_incomplete(
            f"GitLab listed no work item for {len(missing):,} of the open issues, such as "
            f"{', '.join(missing[:5])}, so their custom fields, such as Priority, are left out."
        )


def _check_none_is_missed(session: Session, error: RemoteError) -> None:
    major = ""
    with suppress(RefusedError):
        major = str(dig(session.get(session.url("version")).body, "version")).partition(".")[0]
    missed = "items of a type that the team defined, such as Bug,"
    if not major.isdecimal():
        session.warn_incomplete(
            f"GitLab did not list its work items, so any custom fields and {missed} are left out."
        )
    elif int(major) >= FIRST_WITH_OWN_TYPES:
        raise RemoteError(
            f"GitLab did not list its work items, so {missed} would be missing. "
            f"Check that /api/graphql can be reached. {error}"
        )
    elif int(major) >= FIRST_WITH_CUSTOM_FIELDS:
        session.warn_incomplete(
            f"GitLab did not list its work items, so any custom fields are left out. {error}"
        )


def _as_issue(item: Issue, project_id: int | None) -> Issue:
    widgets = {key: value for widget in item.get("widgets") or () for key, value in (widget or {}).items()}
    kind = dig(item, "workItemType", "name") or "Issue"
    fields = [
        {"name": dig(field, "customField", "name"), "value": value}
        for field in widgets.get("customFieldValues") or ()
        if is_short(value := _field_value(field))
    ]
    return {
        "id": _number(str(item.get("id")).rpartition("/")[2]),
        "iid": _number(str(item["iid"])),
        "project_id": project_id,
        "web_url": item.get("webUrl"),
        "title": item.get("title"),
        "state": "closed" if item.get("state") == "CLOSED" else "opened",
        "created_at": item.get("createdAt"),
        "updated_at": item.get("updatedAt"),
        "closed_at": item.get("closedAt"),
        "labels": [dig(label, "title") for label in dig(widgets, "labels", "nodes") or ()],
        "severity": "UNKNOWN",
        "type": kind,
        "issue_type": kind.lower().replace(" ", "_"),
        "moved_to_id": None,
        "milestone": widgets.get("milestone"),
        "_links": {"closed_as_duplicate_of": item.get("duplicatedToWorkItemUrl")},
        **({"custom_fields": fields} if fields else {}),
    }


def _field_value(field: Any) -> Any:
    if isinstance(number := dig(field, "number"), int | float):
        # GraphQL sends a priority of 1 as 1.0.
        return str(number).removesuffix(".0")
    return dig(field, "text") or [dig(option, "value") for option in dig(field, "selectedOptions") or ()]


def _number(text: str) -> int | str:
    return int(text) if text.isdecimal() else text
