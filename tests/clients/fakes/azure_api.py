"""Azure DevOps."""

import re
from base64 import b64decode

from tests.clients.fakes.site import Answer, created

AGILE = {"New": "Proposed", "Active": "InProgress", "Resolved": "Resolved", "Closed": "Completed"}


def azure_item(number, **changes):
    fields = {
        "System.Title": f"Fault {number}",
        "System.Description": "private details",
        "System.WorkItemType": "Bug",
        "System.State": "Closed",
        "System.Reason": "Verified",
        "System.AreaPath": "Web Shop\\Cart",
        "System.CreatedDate": f"{created(number):%Y-%m-%dT%H:%M:%S.12Z}",
        "System.ChangedDate": f"{created(number):%Y-%m-%dT%H:%M:%S.12Z}",
        "Microsoft.VSTS.Common.Severity": "2 - High",
    }
    return {"id": number, "rev": 1, "fields": fields | changes}


def azure(items, types=None):
    """`types` gives each type's states and their categories."""
    by_id = {item["id"]: item for item in items}

    def wiql(call):
        query = call.json["query"]
        ids = [number for number in by_id if number > int(re.search(r"\[System.Id\] > (\d+)", query)[1])]
        if since := re.search(r"ChangedDate\] >= '(.*?)' OR \[System.State\] NOT IN \((.*?)\)", query):
            closed = [name.replace("''", "'") for name in re.findall(r"'((?:[^']|'')*)'", since[2])]
            fields = {number: by_id[number]["fields"] for number in ids}
            ids = [
                number
                for number, each in fields.items()
                if each["System.CreatedDate"] >= since[1] or each["System.State"] not in closed
            ]
        ids = ids[: int(call.query.get("$top", len(ids)))]
        if len(ids) > 20_000:
            return Answer({"message": "VS402337: more than 20000 work items"}, 400)
        return Answer({"workItems": [{"id": number} for number in ids]})

    def respond(call):
        if b64decode(call.headers["authorization"].removeprefix("Basic ")) != b":s3cret":
            return Answer(b"", 401) if "x-tfs-fedauthredirect" in call.headers else Answer(b"<html>", 203)
        route = call.path.removeprefix("/acme/Web%20Shop/_apis/wit/") if "api-version" in call.query else ""
        if route == "workitemtypes":
            listed = [
                {"name": kind, "states": [{"name": name, "category": each} for name, each in states.items()]}
                for kind, states in (types or {"Bug": AGILE, "Task": AGILE}).items()
            ]
            return Answer({"count": len(listed), "value": listed})
        if route == "wiql":
            return wiql(call)
        if route == "workitemsbatch" and len(ids := call.json["ids"]) <= 200:
            return Answer({"count": len(ids), "value": [by_id[number] for number in ids]})
        return Answer({"message": "Not found"}, 404)

    return respond
