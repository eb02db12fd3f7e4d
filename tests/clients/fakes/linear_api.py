"""Linear."""

from tests.clients.fakes.site import Answer, connection, created

ANCESTORS = {"ENG": [], "WEB": ["ENG"], "PAY": ["WEB", "ENG"], "OPS": []}


def linear_issue(number, **changes):
    return {
        "id": f"0000-{number}",
        "identifier": f"ENG-{number}",
        "url": f"https://linear.example/acme/issue/ENG-{number}/fault-{number}",
        "title": f"Fault {number}",
        "createdAt": f"{created(number):%Y-%m-%dT%H:%M:%S.000Z}",
        "updatedAt": f"{created(number):%Y-%m-%dT%H:%M:%S.000Z}",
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


def _matches(team, wanted):
    """Linear's TeamFilter."""
    ((field, condition),) = wanted.items()
    if field == "or":
        return any(_matches(team, each) for each in condition)
    if field == "ancestors":
        return any(_matches(each, condition["some"]) for each in ANCESTORS[team])
    return wanted == {"key": {"eq": team}}


def linear(issues, private=()):
    """Completed issues are archived. The key's user administers the `private` teams, but is no member."""

    def respond(call):
        if call.path != "/graphql":
            return Answer({}, 404)
        if call.headers["authorization"] != "s3cret":
            error = {"message": "Authentication required", "extensions": {"code": "AUTHENTICATION_ERROR"}}
            return Answer({"errors": [error]}, 401)
        variables = call.json["variables"]
        wanted = variables["filter"].get("team", variables["filter"])
        teams = {team for team in ANCESTORS if _matches(team, wanted)}
        for name, listed in (("administrableTeams", teams), ("teams", teams - set(private))):
            if f" {name}(" in call.json["query"]:
                return Answer({"data": {name: connection([{"key": team} for team in listed], call)}})
        rows = [each for each in issues if each["identifier"].partition("-")[0] in teams - set(private)]
        if "includeArchived: true" not in call.json["query"].partition("issues(")[2].partition(")")[0]:
            rows = [each for each in rows if each["state"]["type"] != "completed"]
        if either := variables["filter"].get("or"):
            since, closed = either[0]["updatedAt"]["gte"][:19], either[1]["state"]["type"]["nin"]
            rows = [
                each for each in rows if each["createdAt"] >= since or each["state"]["type"] not in closed
            ]
        return Answer({"data": {"issues": connection(rows, call)}})

    return respond
