"""Linear."""

from tests.clients.fakes.site import Answer, connection, created


def linear_issue(number, **changes):
    return {
        "id": f"0000-{number}",
        "identifier": f"ENG-{number}",
        "title": f"Fault {number}",
        "createdAt": f"{created(number):%Y-%m-%dT%H:%M:%S.000Z}",
        "completedAt": None,
        "canceledAt": None,
        "priorityLabel": "High",
        "trashed": None,
        "state": {"name": "Done", "type": "completed"},
        "labels": {"nodes": [{"name": "Bug"}], "pageInfo": {"hasNextPage": False}},
        "project": None,
        "projectMilestone": None,
        "cycle": None,
    } | changes


def linear(issues):
    """Completed issues are archived."""

    def respond(call):
        if call.path != "/graphql":
            return Answer({}, 404)
        if call.headers["authorization"] != "s3cret":
            error = {"message": "Authentication required", "extensions": {"code": "AUTHENTICATION_ERROR"}}
            return Answer({"errors": [error]}, 401)
        variables = call.json["variables"]
        rows = issues if variables["filter"]["team"]["key"]["eq"] == "ENG" else []
        if "includeArchived: true" not in call.json["query"].partition("issues(")[2].partition(")")[0]:
            rows = [each for each in rows if each["state"]["type"] != "completed"]
        if either := variables["filter"].get("or"):
            since, closed = either[0]["updatedAt"]["gte"][:19], either[1]["state"]["type"]["nin"]
            rows = [
                each for each in rows if each["createdAt"] >= since or each["state"]["type"] not in closed
            ]
        return Answer({"data": {"issues": connection(rows, variables["after"])}})

    return respond
