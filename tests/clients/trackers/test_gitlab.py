import json

import pytest

from tests.clients.fakes import Answer, gitlab, gitlab_issue, many, work_item
from tests.clients.support import pull_warnings, refusal


@pytest.fixture
def pull(shipwhen):
    return lambda site, *flags: shipwhen("pull", "gitlab", "acme/web/shop", "--url", site.url, *flags)


@pytest.mark.parametrize("keyset", ["supported", "ignored", "refused"])
@pytest.mark.parametrize("count", [7, 100, 200, 230])
def test_every_page_is_fetched(pull, host, keyset, count):
    outcome = pull(host(gitlab(many(gitlab_issue, count), keyset)))
    assert [issue["iid"] for issue in json.loads(outcome.out)] == list(range(1, count + 1))
    assert "private details" not in outcome.out


@pytest.mark.parametrize("suffix", ["", "/", "/api/v4"])
def test_a_pipeline_calls_its_own_host(shipwhen, host, monkeypatch, suffix):
    site = host(gitlab(many(gitlab_issue, 3)))
    monkeypatch.setenv("CI_SERVER_URL", site.url + suffix)
    monkeypatch.setenv("GITLAB_TOKEN", "s3cret")
    outcome = shipwhen("pull", "gitlab", "7")
    assert (outcome.code, "warning" in outcome.err) == (0, False)
    call = site.calls[0]
    assert call.headers["authorization"] == "Bearer s3cret"
    assert (call.query["scope"], call.query["state"]) == ("all", "all")


def test_the_page_number_wins_over_a_link_to_the_host_behind_the_proxy(pull, host):
    issues, inner = many(gitlab_issue, 150), host(gitlab([]))
    site = host(gitlab(issues))
    site.instead[1] = Answer(issues[:100], headers={"X-Next-Page": 2, "Link": f'<{inner.url}/x>; rel="next"'})
    assert len(json.loads(pull(site).out)) == 150
    assert inner.calls == []


def test_a_deletion_that_shifts_the_pages_is_an_error(pull, host):
    issues = many(gitlab_issue, 150)
    site = host(gitlab(issues[1:]))
    site.instead[1] = Answer(issues[:100], headers={"X-Total": 150, "X-Next-Page": 2})
    outcome = pull(site)
    assert (outcome.code, outcome.out) == (2, "")
    assert "reported 150 issues but sent 149" in outcome.err


def test_the_offset_ceiling_is_an_error(pull, host):
    site = host(gitlab(many(gitlab_issue, 150), "refused"))
    site.instead[3] = Answer({"error": "Offset pagination has a maximum allowed offset of 100"}, 405)
    outcome = pull(site)
    assert (outcome.code, outcome.out) == (2, "")
    assert "maximum allowed offset" in outcome.err


def test_a_token_that_expires_midway_is_an_error(pull, host):
    site = host(gitlab(many(gitlab_issue, 150)))
    site.instead[2] = Answer({"error": "invalid_token", "error_description": "Token is expired."}, 401)
    outcome = pull(site)
    assert (outcome.code, outcome.out) == (2, "")
    assert "Token is expired" in outcome.err
    assert "GITLAB_TOKEN" in outcome.err


def test_a_proxy_that_drops_the_paging_headers_loses_nothing(pull, host):
    respond = gitlab(many(gitlab_issue, 230), "supported")
    assert len(json.loads(pull(host(lambda call: Answer(respond(call).body))).out)) == 230


def test_a_keyset_link_to_the_configured_host_gives_only_its_query(pull, host):
    inner = host(gitlab([]))
    assert (
        len(json.loads(pull(host(gitlab(many(gitlab_issue, 230), "supported", host=inner.url))).out)) == 230
    )
    assert inner.calls == []


def test_bugs_of_the_teams_own_type_are_counted(pull, host, imported):
    items = [work_item(n, "Issue", ["bug"]) for n in range(1, 11)]
    items += [work_item(n, labels=["ui"]) for n in range(11, 161)] + [work_item(161, "Feature")]
    outcome = pull(host(gitlab(many(gitlab_issue, 10), work_items=items)))
    reply = imported(outcome)
    assert (reply["counted"], reply["skipped"]) == (160, {"not_a_bug": 1})
    issues = json.loads(outcome.out)
    assert set(issues[1]) <= set(issues[-1])
    assert (issues[-1]["id"], issues[-1]["iid"], issues[-1]["state"]) == (9161, 161, "opened")


def test_a_project_may_have_work_items_alone(pull, host, imported):
    assert imported(pull(host(gitlab([], work_items=many(work_item, 4)))))["counted"] == 4


def test_narrowing_keeps_an_old_work_item_that_is_open(pull, host):
    items = [work_item(1), work_item(2, state="CLOSED"), work_item(99, state="CLOSED")]
    outcome = pull(host(gitlab([], work_items=items)), "--since", "2026-01-08")
    assert [issue["iid"] for issue in json.loads(outcome.out)] == [1, 99]


def test_an_anonymous_pull_looks_for_duplicates_and_warns(pull, host, imported):
    issues = [gitlab_issue(number, _links={}) for number in (1, 2, 3)]
    items = [work_item(2, "Issue", duplicatedToWorkItemUrl="https://gitlab.example/1")]
    outcome = pull(host(gitlab(issues, work_items=items)))
    assert imported(outcome)["skipped"] == {"duplicate": 1}
    assert "duplicates may be counted" in outcome.err


def query_error(message, code=None):
    return Answer({"data": {"project": None}, "errors": [{"message": message, "extensions": {"code": code}}]})


@pytest.fixture
def signed_in(offline, monkeypatch):
    monkeypatch.setenv("GITLAB_TOKEN", "s3cret")


@pytest.mark.usefixtures("signed_in")
@pytest.mark.parametrize("trouble", [query_error("No such field", "undefinedField"), Answer({}, 404)])
@pytest.mark.parametrize(
    ("version", "warnings"), [("16.2.1", 0), ("18.3.0", 1), (None, 1), ("19.0.0-ee", None)]
)
def test_unlisted_work_items_matter_by_version(pull, host, trouble, version, warnings):
    serve = gitlab(many(gitlab_issue, 3))
    instead = {
        "/api/graphql": trouble,
        "/api/v4/version": Answer({"version": version}, 200 if version else 401),
    }
    outcome = pull(host(lambda call: instead.get(call.path) or serve(call)))
    if warnings is None:
        assert "/api/graphql" in refusal(outcome)
    else:
        assert len(pull_warnings(outcome)) == warnings


def test_a_timeout_behind_http_200_is_tried_again(pull, host, pauses, imported):
    site = host(gitlab([], work_items=many(work_item, 150)))
    site.instead = dict.fromkeys((4, 5), query_error("Timeout on WorkItem.widgets"))
    assert imported(pull(site))["rows"] == 150
    assert pauses == [1, 2]


@pytest.mark.usefixtures("signed_in")
def test_lasting_timeouts_are_an_error_that_does_not_blame_the_token(pull, host):
    site = host(gitlab([], work_items=many(work_item, 150)))
    site.instead = dict.fromkeys(range(4, 20), query_error("Timeout on WorkItem.widgets"))
    said = refusal(pull(site))
    assert ("Timeout on WorkItem.widgets" in said, "token" in said.lower()) == (True, False)


def custom_field(name, **value):
    return {"customField": {"name": name}, **value}


@pytest.mark.parametrize(
    ("field", "wanted"),
    [
        (custom_field("Priority", selectedOptions=[{"value": "Blocker"}]), "Blocker"),
        (custom_field("Severity", text="Critical"), "Critical"),
        (custom_field("Priority", number=0.0), "0"),
    ],
)
def test_custom_fields_reach_the_severity_filter(pull, host, imported, field, wanted):
    others = [custom_field("Notes", text="private " * 20), custom_field("Team", selectedOptions=None)]
    items = [
        work_item(1, "Issue", fields=[field, *others]),
        work_item(2, "Issue"),
        work_item(3, fields=[field]),
    ]
    outcome = pull(host(gitlab(many(gitlab_issue, 2), work_items=items)))
    assert imported(outcome, severity=wanted)["counted"] == 2
    assert "private" not in outcome.out


def test_custom_fields_are_read_from_a_saved_graphql_reply(client):
    field = custom_field("Priority", selectedOptions=[{"value": "Blocker"}])
    reply = {"data": {"project": {"workItems": {"nodes": [work_item(1, fields=[field]), work_item(2)]}}}}
    assert client.post("/import", json=reply, params={"severity": "Blocker"}).json()["counted"] == 1


@pytest.mark.usefixtures("signed_in")
@pytest.mark.parametrize(
    ("trouble", "warnings"),
    [(query_error("No such type", "undefinedType"), 0), (query_error("Query has complexity of 260"), 1)],
    ids=["the edition has none", "they cannot be read"],
)
def test_work_items_are_pulled_without_custom_fields_if_need_be(pull, host, imported, trouble, warnings):
    serve = gitlab([], work_items=many(work_item, 3))
    outcome = pull(host(lambda call: trouble if b"CustomFields" in call.body else serve(call)))
    assert (imported(outcome)["counted"], len(pull_warnings(outcome))) == (3, warnings)


@pytest.mark.usefixtures("signed_in")
def test_an_open_issue_with_no_work_item_is_a_warning(pull, host):
    issues = [gitlab_issue(1), gitlab_issue(2, state="opened"), gitlab_issue(3, state="opened")]
    (warning,) = pull_warnings(pull(host(gitlab(issues, work_items=[work_item(2, "Issue")]))))
    assert [f"#{number}" in warning for number in (1, 2, 3)] == [False, False, True]
    assert not pull_warnings(pull(host(gitlab(issues))))


def test_an_upcoming_release_is_left_out(pull, host):
    releases = [
        {"tag_name": "2.1", "released_at": "2026-02-01T00:00:00Z", "upcoming_release": True},
        {"tag_name": "2.0", "released_at": "2026-01-15T23:30:00.000-02:00", "upcoming_release": False},
    ]
    (issue,) = json.loads(pull(host(gitlab([gitlab_issue(1)], releases=releases))).out)
    assert issue["shipwhen"]["releases"] == {"2.0": "2026-01-16"}
