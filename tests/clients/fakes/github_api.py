"""GitHub."""

from tests.clients.fakes.site import Answer, created, paged


def github_issue(number, **changes):
    return {
        "id": 9000 + number,
        "number": number,
        "html_url": f"https://github.example/acme/shop/issues/{number}",
        "title": f"Fault {number}",
        "body": "private details",
        "user": {"login": "reporter"},
        "state": "closed",
        "state_reason": "completed",
        "created_at": f"{created(number):%Y-%m-%dT%H:%M:%SZ}",
        "labels": [{"id": 1, "name": "bug", "color": "d73a4a"}],
        "type": None,
        "milestone": None,
    } | changes


def github(issues, releases=()):
    """Open issues only unless asked; later pages under another path."""

    def respond(call):
        path = call.path.removeprefix("/api/v3")
        if path == "/repos/acme/shop/releases":
            return paged(call, list(releases))
        if path not in ("/repos/acme/shop/issues", "/repositories/7/issues"):
            return Answer({"message": "Not Found"}, 404)
        rows = [each for each in issues if call.query.get("state", "open") in ("all", each["state"])]
        if since := call.query.get("since"):
            rows = [each for each in rows if (each.get("closed_at") or each["created_at"]) >= since]
        return paged(call, rows, "/repositories/7/issues")

    return respond
