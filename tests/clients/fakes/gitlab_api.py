"""GitLab."""

import re

from tests.clients.fakes.site import Answer, connection, created, paged


def gitlab_issue(number, **changes):
    return {
        "id": 9000 + number,
        "iid": number,
        "project_id": 7,
        "web_url": f"https://gitlab.example/acme/web/shop/-/issues/{number}",
        "title": f"Fault {number}",
        "description": "private details",
        "state": "closed",
        "created_at": f"{created(number):%Y-%m-%dT%H:%M:%S.000Z}",
        "updated_at": f"{created(number):%Y-%m-%dT%H:%M:%S.000Z}",
        "labels": ["bug"],
        "type": "ISSUE",
        "issue_type": "issue",
        "severity": "UNKNOWN",
        "milestone": None,
        "moved_to_id": None,
        "_links": {"self": "https://gitlab.example/1", "closed_as_duplicate_of": None},
    } | changes


def work_item(number, kind="Bug", labels=(), fields=None, **changes):
    widgets = [{}, {"labels": {"nodes": [{"title": name} for name in labels]}}, {"milestone": None}]
    return {
        "id": f"gid://gitlab/WorkItem/{9000 + number}",
        "iid": str(number),
        "title": f"Fault {number}",
        "state": "OPEN",
        "createdAt": f"{created(number):%Y-%m-%dT%H:%M:%SZ}",
        "updatedAt": f"{created(number):%Y-%m-%dT%H:%M:%SZ}",
        "closedAt": None,
        "webUrl": f"https://gitlab.example/acme/web/shop/-/work_items/{number}",
        "duplicatedToWorkItemUrl": None,
        "workItemType": {"name": kind},
        "widgets": [*widgets, {"customFieldValues": fields}],
    } | changes


def _as_work_item(issue):
    return work_item(issue["iid"], "Issue", createdAt=issue["created_at"])


def gitlab(issues, keyset="ignored", work_items=None, releases=(), host=None):
    """`host` is the configured address, which keyset links name. By default, open issues are work items."""
    if work_items is None:
        work_items = [_as_work_item(each) for each in issues if each["state"] != "closed"]

    def graphql(call):
        query, variables = call.json["query"], call.json["variables"]
        if variables["path"] != "acme/web/shop":
            return Answer({"data": {"project": None}})
        rows = [each for each in work_items if "state: opened" not in query or each["state"] == "OPEN"]
        if since := re.search(r'updatedAfter: "(.*?)"', query):
            rows = [each for each in rows if (each["closedAt"] or each["createdAt"]) >= since[1]]
        return Answer({"data": {"project": {"workItems": connection(rows, call)}}})

    def listed(call):
        rows = [each for each in issues if call.query["state"] in ("all", each["state"])]
        since = call.query.get("updated_after", "")[:19]
        rows = [each for each in rows if (each.get("closed_at") or each["created_at"]) >= since]
        size = min(int(call.query.get("per_page", 20)), 100)
        if call.query.get("pagination") == "keyset" and keyset == "refused":
            return Answer({"error": "Keyset pagination is not yet available for this type of request"}, 405)
        if call.query.get("pagination") == "keyset" and keyset == "supported":
            end = int(call.query.get("cursor", 0)) + size
            link = call.link(cursor=end).replace(call.base, host or call.base)
            return Answer(
                rows[end - size : end], headers={"Link": f'<{link}>; rel="next"'} if end < len(rows) else {}
            )
        page = int(call.query.get("page", 1))
        headers = {"X-Total": len(rows), "X-Next-Page": page + 1 if page * size < len(rows) else ""}
        return Answer(rows[(page - 1) * size : page * size], headers=headers)

    def respond(call):
        match re.sub(r"^/api/v4/projects/(acme%2Fweb%2Fshop|7)", "project", call.path):
            case "/api/graphql":
                return graphql(call)
            case "project":
                return Answer({"id": 7, "path_with_namespace": "acme/web/shop"})
            case "project/issues":
                return listed(call)
            case "project/releases":
                return paged(call, list(releases))
        return Answer({"message": "404 Project Not Found"}, 404)

    return respond
