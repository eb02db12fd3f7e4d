"""Redmine."""

from tests.clients.fakes.site import Answer, created


def redmine_issue(number, **changes):
    return {
        "id": number,
        "subject": f"Fault {number}",
        "description": "private details",
        "author": {"id": 1, "name": "reporter"},
        "tracker": {"id": 1, "name": "Bug"},
        "status": {"id": 5, "name": "Closed", "is_closed": True},
        "priority": {"id": 3, "name": "High"},
        "created_on": f"{created(number):%Y-%m-%dT%H:%M:%SZ}",
        "closed_on": None,
    } | changes


def redmine(issues, versions=()):
    """A wrong key is served as a stranger would be: with the first issue only."""

    def respond(call):
        known = call.headers.get("x-redmine-api-key") == "s3cret"
        match call.path:
            case "/users/current.json":
                return Answer({"user": {"id": 3}}) if known else Answer(b"", 401)
            case "/projects/shop/versions.json":
                return Answer({"versions": list(versions), "total_count": len(versions)})
            case "/issue_statuses.json":
                return Answer({"issue_statuses": [{"name": "New"}, {"name": "Closed", "is_closed": True}]})
            case "/projects/shop/issues.json":
                rows = issues if known else issues[:1]
                if call.query.get("status_id") != "*":
                    rows = [each for each in rows if each["status"]["name"] != "Closed"]
                rows = [each for each in rows if each["created_on"] >= call.query.get("updated_on", "")[2:]]
                start, size = int(call.query["offset"]), min(int(call.query.get("limit", 25)), 100)
                return Answer({"issues": rows[start : start + size], "total_count": len(rows)})
        return Answer(b"", 404)

    return respond
