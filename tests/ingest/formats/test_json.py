"""Each tracker's JSON, in the shape of its own API."""

from datetime import datetime

import pytest

from tests.ingest.support import read, refusal

DAYS = [f"2026-03-{day:02}T10:00:00Z" for day in (2, 4, 9, 13)]
CLOSED = "2026-03-05T10:00:00Z"
# A serious bug in Cart that is closed, a task, a minor bug in Search that is open, and a duplicate.
ISSUES = list(
    zip(
        range(1, 5),
        DAYS,
        ("Bug", "Task", "Bug", "Bug"),
        ("High", "Low", "Low", "Low"),
        ("Cart", "Cart", "Search", "Cart"),
        (CLOSED, CLOSED, None, DAYS[3]),
        strict=True,
    )
)


def named(*names):
    return [{"name": name} for name in names]


def milliseconds(moment):
    return moment and int(datetime.fromisoformat(moment).timestamp() * 1000)


def github(number, day, kind, grade, part, closed):
    fields = [
        {"issue_field_name": "Priority", "value": 7, "single_select_option": {"name": grade}},
        {"issue_field_name": "Area", "value": part},
        {"issue_field_name": "Date", "value": "2030-01-01"},
    ]
    state = {"state": "closed" if closed else "open", "state_reason": "duplicate" if number == 4 else None}
    more = {"type": {"name": kind}, "labels": named("ui"), "issue_field_values": fields}
    return {"number": number, "created_at": day, "closed_at": closed} | state | more


def github_graphql(number, day, kind, grade, part, closed):
    fields = [
        {"name": value, "field": {"name": name}} for name, value in (("Priority", grade), ("Area", part))
    ]
    issue = {"number": number, "createdAt": day, "closedAt": closed, "issueType": {"name": kind}}
    issue |= {"state": "CLOSED" if closed else "OPEN", "issueFieldValues": {"nodes": fields}}
    labels = [{"node": label} for label in named("duplicate" if number == 4 else "ui")]
    return {"cursor": "x", "node": issue | {"labels": {"edges": labels}}}


def gitlab(number, day, kind, grade, part, closed):
    labels = [{"title": f"severity::{grade}"}, {"title": f"component::{part}"}]
    return {
        "iid": str(number),
        "createdAt": day,
        "closedAt": closed,
        "state": "CLOSED" if closed else "OPEN",
        "workItemType": {"name": kind},
        "duplicatedToWorkItemUrl": "https://example.test/1" if number == 4 else None,
        "widgets": [{"type": "NOTES"}, {"type": "LABELS", "labels": {"nodes": labels}}],
    }


def jira(number, day, kind, grade, part, closed):
    status = {"name": "Rolled out" if closed else "Done soon"}
    fields = {
        "created": day,
        "issuetype": {"name": kind},
        "priority": {"name": grade},
        "components": named(part),
        "status": status | {"statusCategory": {"key": "done" if closed else "indeterminate"}},
        "statuscategorychangedate": closed or day,
        "resolution": {"name": "Duplicate"} if number == 4 else None,
    }
    return {"key": f"APP-{number}", "fields": fields}


def bugzilla(number, day, kind, grade, part, closed):
    return {
        "id": number,
        "creation_time": day,
        "cf_last_resolved": closed or DAYS[3],
        "is_open": not closed,
        "status": "SHIPPED" if closed else "LOOKING",
        "severity": grade if kind == "Bug" else "enhancement",
        "component": part,
        "dupe_of": 1 if number == 4 else None,
    }


def redmine(number, day, kind, grade, part, closed):
    return {
        "id": number,
        "tracker": {"name": kind},
        "status": {"name": "Shipped" if closed else "Looking", "is_closed": bool(closed)},
        "category": {"name": part},
        "custom_fields": [{"name": "Severity", "value": grade}, {"name": "Type", "value": "Bug"}],
        "created_on": day,
        "closed_on": closed or DAYS[3],
        "relations": [{"issue_id": 4, "issue_to_id": 1, "relation_type": "duplicates"}] * (number in (1, 4)),
    }


def azure(number, day, kind, grade, part, closed):
    fields = {
        "System.CreatedDate": day,
        "System.WorkItemType": kind,
        "System.State": "Closed" if closed else "Active",
        "System.Reason": "Duplicate" if number == 4 else "Verified" if closed else "Approved",
        "System.AreaPath": f"Shop\\{part}",
        "Microsoft.VSTS.Common.Severity": f"2 - {grade}",
    }
    return {"id": number, "fields": fields | ({"Microsoft.VSTS.Common.ClosedDate": closed} if closed else {})}


def linear(number, day, kind, grade, part, closed):
    return {
        "identifier": f"APP-{number}",
        "number": number,
        "createdAt": day,
        "completedAt": closed if number < 4 else None,
        "canceledAt": closed if number == 4 else None,
        "priority": 2,
        "priorityLabel": grade,
        "state": {
            "name": "Odd",
            "type": "duplicate" if number == 4 else "completed" if closed else "started",
        },
        "labels": {"nodes": named(kind, f"component: {part}")},
    }


def youtrack(number, day, kind, grade, part, closed):
    values = {
        "Type": kind,
        "Priority": grade,
        "Subsystem": part,
        "State": "Duplicate" if number == 4 else "Odd",
    }
    fields = [
        {"projectCustomField": {"field": {"name": key}}, "value": {"name": values[key]}} for key in values
    ]
    dates = {"created": milliseconds(day), "resolved": milliseconds(closed)}
    return {"idReadable": f"APP-{number}", "customFields": fields} | dates


def each(tracker):
    return [tracker(*issue) for issue in ISSUES]


def graphql(name, **connection):
    return {"data": {"organization": {"app": {"id": "R1", "createdAt": DAYS[0], name: connection}}}}


REPLIES = {
    "GitHub": ("github_json", each(github)),
    "GitHub GraphQL": ("github_json", graphql("issues", edges=each(github_graphql), totalCount=4)),
    "GitLab work items": ("gitlab_json", graphql("workItems", nodes=each(gitlab), count=4)),
    "Jira": ("jira_json", {"issues": each(jira)}),
    "Bugzilla": ("bugzilla_json", {"bugs": each(bugzilla)}),
    "Redmine": ("dated_table", {"issues": each(redmine), "total_count": 4}),
    "Azure DevOps": ("dated_table", {"count": 4, "value": each(azure)}),
    "Linear": ("dated_table", {"data": {"issues": {"nodes": each(linear)}}}),
    "YouTrack": ("youtrack_json", each(youtrack)),
}


@pytest.mark.parametrize("tracker", REPLIES)
def test_kind_state_closing_date_severity_and_component(tracker):
    name, content = REPLIES[tracker]
    reply = read(content)
    assert (reply["format"], reply["skipped"]) == (name, {"not_a_bug": 1, "duplicate": 1})
    assert reply["data"]["timestamps"] == [DAYS[0], DAYS[2]]
    assert reply["states"] == [CLOSED, "open"]
    assert read(content, severity="high")["data"]["timestamps"] == [DAYS[0]]
    assert read(content, component="search")["data"]["timestamps"] == [DAYS[2]]


def test_a_sentry_issue_is_one_bug_from_its_first_event():
    issue = {"shortId": "A-1", "count": "420", "type": "default", "level": "fatal", "firstSeen": DAYS[2]}
    other = issue | {"shortId": "A-2", "status": "ignored", "level": "error"}
    content = [issue | {"status": "resolved", "lifetime": {"firstSeen": DAYS[0]}}, other]
    reply = read(content)
    assert (reply["data"]["timestamps"], reply["states"]) == (DAYS[::2], ["closed", "open"])
    assert read(content, severity="fatal")["counted"] == 1


def test_every_list_of_a_graphql_reply_is_read_and_must_be_whole():
    first, second = each(github_graphql)[:2], each(github_graphql)[2:]
    pulls = {"nodes": [{"number": 9, "createdAt": DAYS[0], "labels": ["bug"]}]}
    both = {"a": {"issues": {"edges": first}, "pullRequests": pulls}, "b": {"issues": {"edges": second}}}
    assert read({"data": both})["rows"] == 4
    assert read({"data": {"viewer": {"repositories": {"nodes": list(both.values())}}}})["rows"] == 4
    both["a"]["issues"]["pageInfo"] = {"hasNextPage": True}
    assert "more issues follow" in refusal({"data": both}).message
    assert read([{"data": both["a"]}, {"data": both["b"]}])["rows"] == 4
    assert "holds 4 of 9" in refusal(graphql("workItems", nodes=each(gitlab), count=9)).message


def test_a_search_and_a_project_wrap_issues_and_pull_requests():
    bug = {"number": 1, "createdAt": DAYS[0], "labels": ["bug"]}
    found = [bug, bug | {"number": 2, "__typename": "PullRequest"}]
    items = [
        {"id": str(at), "type": "ISSUE", "createdAt": DAYS[3], "content": it} for at, it in enumerate(found)
    ]
    for content in ({"search": {"nodes": found}}, {"node": {"items": {"nodes": items}}}):
        reply = read({"data": content})
        assert (reply["data"]["timestamps"], reply["skipped"]) == ([DAYS[0]], {"pull_request": 1})


def test_a_custom_field_can_date_the_bugs():
    assert read(each(github), created_column="date")["data"]["timestamps"][0] == "2030-01-01T00:00:00Z"


def test_a_list_of_identifiers_says_what_to_ask_for():
    assert "only identifiers" in refusal({"workItems": [{"id": 1, "url": "https://example.test"}]}).message


def test_the_notes_of_a_pull_on_an_array_or_an_object():
    notes = {"releases": {"2.3": "2026-01-15", "2.4": None}, "since": "2026-03-03"}
    first, *rest = each(github)
    for content in ([first | {"shipwhen": notes}, *rest], {"issues": each(jira)} | notes):
        reply = read(content)
        assert reply["releases"] == {"2.3": "2026-01-15T00:00:00Z"}
        assert reply["data"]["timestamps"] == [DAYS[2]]
