"""A tracker's nested or oddly named JSON fields, under plain headers."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from service.ingest import trackers
from service.ingest.formats.pages import Record
from service.ingest.grid.headers import fold, role_of

_CUSTOM_LISTS = (
    "customFields",
    "custom_fields",
    "issue_field_values",
    "issueFieldValues",
    "customFieldValues",
)
_CUSTOM_VALUES = ("single_select_option", "multi_select_options", "selectedOptions", "value")
# The roles that a custom field may have. In some trackers it also gives the type and the status.
_CUSTOM_ROLES = ("severity", "priority", "component", "version", "fix_version", "milestone")
_ROLES_WITH_STATE = (*_CUSTOM_ROLES, "type", "status", "resolution")
_CATEGORY = "status category"
# Whether each of Azure DevOps's categories is closed. Its boards treat Resolved as they do InProgress.
_AZURE_CATEGORIES = {
    "Proposed": False,
    "InProgress": False,
    "Resolved": False,
    "Completed": True,
    "Removed": True,
}


def format_of(items: list[Record]) -> str:
    keys: set[str] = set()
    for item in items:
        keys.update(item, _object(item, "fields"))
    return trackers.json_format(keys)


def flatten(item: Record, tracker: trackers.Profile, created_column: str | None) -> None:
    if isinstance(item.get("fields"), dict):
        item.update(item.pop("fields"))
    if "createdAt" in _object(item, "content"):
        # An item of a GitHub project wraps its issue.
        item.pop("type", None)
        item.update(item.pop("content"))
    if "_links" in item:
        item["closed_as_duplicate_of"] = _object(item, "_links").get("closed_as_duplicate_of")
        del item["_links"]
    if item.get("pull_request") is not None:
        item["pull_request"] = item["pull_request"] is not False
    elif item.get("__typename") in ("PullRequest", "MergeRequest"):
        item["pull_request"] = True
    if tracker.has_widgets:
        _lift_widgets(item)
    for key in _CUSTOM_LISTS:
        if key in item:
            roles = _ROLES_WITH_STATE if tracker.custom_fields_give_type_and_status else _CUSTOM_ROLES
            _custom_fields(item, _objects(item.pop(key)), roles, created_column)
    if own := _OWN_FIELDS.get(tracker):
        own(item)


def _object(item: Record, key: str) -> Record:
    return value if isinstance(value := item.get(key), dict) else {}


def _objects(value: Any) -> list[Record]:
    """The objects in a list, or in a GraphQL connection."""
    if isinstance(value, dict):
        value = value.get("nodes") or [edge.get("node") for edge in _objects(value.get("edges") or [])]
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _custom_fields(item: Record, fields: list[Record], roles: tuple[str, ...], wanted: str | None) -> None:
    for field in fields:
        # GraphQL and Mantis name the field apart, and then `name` is the value.
        named_apart = _object(field, "field") or _object(_object(field, "projectCustomField"), "field")
        named_apart = named_apart or _object(field, "customField")
        name = named_apart.get("name") or field.get("issue_field_name") or field.get("name")
        if not isinstance(name, str):
            continue
        if _role(name := name[:100]) in roles or (wanted and fold(name) == fold(wanted)):
            value = next((field[key] for key in _CUSTOM_VALUES if field.get(key)), None)
            if value is None and "field" in field:
                value = field.get("name")
            item[name] = [item[name], value] if item.get(name) else value
            if isinstance(value, dict):
                _set_closed(item, value.get("isResolved"))


_role = lru_cache(maxsize=1_000)(role_of)


def _set_closed(item: Record, closed: Any) -> None:
    """Only what the tracker says for certain: anything but true or false leaves the state to the status."""
    if isinstance(closed, bool):
        item[_CATEGORY] = "closed" if closed else "open"


def _rename(item: Record, **headers: str) -> None:
    for key, header in headers.items():
        if key in item:
            item[header] = item.pop(key)


def _jira(item: Record) -> None:
    category = _object(_object(item, "status"), "statusCategory") or _object(item, "statusCategory")
    item.pop("statusCategory", None)
    if (key := category.get("key")) in ("new", "indeterminate", "done"):
        _set_closed(item, key == "done")
    if key == "done" and not item.get("resolutiondate") and item.get("statuscategorychangedate"):
        # A workflow may finish an issue without resolving it.
        item["resolutiondate"] = item["statuscategorychangedate"]


def _lift_widgets(item: Record) -> None:
    """A GitLab work item keeps its labels, milestone and custom fields in widgets."""
    widgets = _objects(item.pop("widgets", None)) + _objects(list(_object(item, "features").values()))
    for widget in widgets:
        wanted = ("labels", "milestone", "iteration", "customFieldValues")
        item.update({key: widget[key] for key in wanted if key in widget})
        if "name" in _object(widget, "status"):
            item["status"] = widget["status"]
            _set_closed(item, item["state"] in ("CLOSED", "closed") if "state" in item else None)


def _gitlab(item: Record) -> None:
    _rename(item, duplicatedToWorkItemUrl="duplicate of")
    for key in ("closedAsDuplicateOf", "duplicate of"):
        if isinstance(item.get(key), dict):
            item[key] = True


def _github(item: Record) -> None:
    if isinstance(item.get("duplicateOf"), dict):
        item["duplicateOf"] = True


def _azure_devops(item: Record) -> None:
    _set_closed(item, _AZURE_CATEGORIES.get(str(item.pop("stateCategory", None))))


def _bugzilla(item: Record) -> None:
    if isinstance(item.get("is_open"), bool):
        _set_closed(item, not item["is_open"])


def _redmine(item: Record) -> None:
    _set_closed(item, _object(item, "status").get("is_closed"))
    _rename(item, category="component")
    for relation in _objects(item.pop("relations", None)):
        if relation.get("relation_type") == "duplicates" and relation.get("issue_id") == item.get("id"):
            item["duplicate of"] = True


def _linear(item: Record) -> None:
    _rename(item, identifier="key", priorityLabel="priority", projectMilestone="milestone", cycle="sprint")
    if "key" in item:
        # The address changes with the title, so it must not be taken for an identifier.
        _rename(item, url="link")
    if "completedAt" in item or "canceledAt" in item:
        item["closed"] = item.pop("completedAt", None) or item.get("canceledAt")
    if isinstance(kind := _object(item, "state").get("type"), str):
        _set_closed(item, kind in ("completed", "canceled", "duplicate"))
        item["duplicate of"] = kind == "duplicate"


def _youtrack(item: Record) -> None:
    _rename(item, idReadable="key")
    if "resolved" in item:
        _set_closed(item, bool(item["resolved"]))


def _sentry(item: Record) -> None:
    """Each issue is one bug, however many events it has had. Its `type` is the kind of event."""
    # Beside `lifetime`, the first sighting is only the first within the search.
    first_seen = _object(item, "lifetime").get("firstSeen") or item.get("firstSeen")
    for key in ("count", "type", "issueType", "tags", "firstSeen"):
        item.pop(key, None)
    item["firstSeen"] = item["created"] = first_seen
    _rename(item, shortId="key", level="severity")
    if "status" in item:
        _set_closed(item, item["status"] == "resolved")


_OWN_FIELDS: dict[trackers.Profile, Callable[[Record], None]] = {
    trackers.JIRA: _jira,
    trackers.GITLAB: _gitlab,
    trackers.GITHUB: _github,
    trackers.AZURE_DEVOPS: _azure_devops,
    trackers.BUGZILLA: _bugzilla,
    trackers.REDMINE: _redmine,
    trackers.LINEAR: _linear,
    trackers.YOUTRACK: _youtrack,
    trackers.SENTRY: _sentry,
}
