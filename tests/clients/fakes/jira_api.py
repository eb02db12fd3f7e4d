"""Jira."""

import re

from tests.clients.fakes.site import Answer, created


def jira_issue(number, **changes):
    fields = {
        "created": f"{created(number):%Y-%m-%dT%H:%M:%S.000+0000}",
        "updated": f"{created(number):%Y-%m-%dT%H:%M:%S.000+0000}",
        "summary": f"Fault {number}",
        "description": "private details",
        "issuetype": {"id": "1", "name": "Bug"},
        "resolution": {"name": "Done"},
        "priority": {"name": "High"},
        "status": {"name": "Done", "statusCategory": {"id": 3, "key": "done", "name": "Done"}},
        "labels": [],
    }
    return {"id": str(9000 + number), "key": f"SHOP-{number}", "fields": fields | changes}


def jira(issues, kind, page_size=100, window=10_000, versions=()):
    """`kind` is Cloud or Server. Each serves only its own search route, and only the fields asked for."""

    def asked_for(rows, call):
        names = call.query.get("fields", "").split(",")
        return [row | {"fields": {k: v for k, v in row["fields"].items() if k in names}} for row in rows]

    def respond(call):
        route = call.path.partition("/rest/api/")[2]
        size = min(int(call.query.get("maxResults", 50)), page_size)
        if route == "2/serverInfo":
            return Answer({"deploymentType": kind, "baseUrl": "https://acme.jira.example"})
        if route == "2/project/SHOP/versions":
            return Answer(list(versions))
        if route == "2/myself":
            return Answer({"active": True})
        if (kind, route) == ("Cloud", "3/search/jql"):
            end = int(call.query.get("nextPageToken", "t+0").removeprefix("t+")) + size
            more = {"nextPageToken": f"t+{end}"} if end < len(issues) else {}
            return Answer({"issues": asked_for(issues[end - size : end], call), "isLast": not more, **more})
        if (kind, route) == ("Server", "2/search"):
            after = re.search(r'key > "SHOP-(\d+)"', call.query["jql"])
            rows, start = issues[int(after[1]) if after else 0 :], int(call.query["startAt"])
            if start + size > window:
                return Answer({"errorMessages": ["Result window is too large"]}, 500)
            page = asked_for(rows[start : start + size], call)
            return Answer({"startAt": start, "maxResults": size, "total": len(rows), "issues": page})
        return Answer({"errorMessages": ["The requested API has been removed."]}, 410)

    return respond
