import json

import pytest

from tests.clients.fakes import Answer, linear, linear_issue, many
from tests.clients.support import pull_warnings, refusal

NOON_MS = 1767614400_000


@pytest.fixture
def pull(shipwhen, monkeypatch):
    monkeypatch.setenv("LINEAR_API_KEY", "s3cret")
    return lambda site, path="": shipwhen("pull", "linear", "eng", "--url", site.url + path)


def page(more, cursor):
    return {"issues": {"nodes": [], "pageInfo": {"hasNextPage": more, "endCursor": cursor}}}


@pytest.mark.parametrize("path", ["", "/graphql"])
def test_archived_issues_are_fetched_and_deleted_ones_are_not(pull, host, path):
    nodes = json.loads(pull(host(linear([linear_issue(1), linear_issue(2, trashed=True)])), path).out)[
        "nodes"
    ]
    assert [node["identifier"] for node in nodes] == ["ENG-1"]


def test_a_rate_limit_comes_as_http_400_with_a_reset_in_milliseconds(pull, host, pauses):
    site = host(linear(many(linear_issue, 150)))
    headers = {
        "Date": "Mon, 05 Jan 2026 12:00:00 GMT",
        "X-RateLimit-Requests-Remaining": 900,
        "X-RateLimit-Requests-Reset": NOON_MS + 3_000_000,
        "X-RateLimit-Complexity-Remaining": 0,
        "X-RateLimit-Complexity-Reset": NOON_MS + 40_000,
    }
    site.instead[2] = Answer({"errors": [{"extensions": {"code": "RATELIMITED"}}]}, 400, headers)
    assert len(json.loads(pull(site).out)["nodes"]) == 150
    assert pauses == [41]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"data": page(False, None), "errors": [{"message": "Internal error"}]}, "Internal error"),
        (
            {"errors": [{"message": "s3cret?", "extensions": {"code": "AUTHENTICATION_ERROR"}}]},
            "LINEAR_API_KEY",
        ),
        ({"data": page(True, None)}, "repeat or never end"),
        ({"data": page(True, "100")}, "repeat or never end"),
        ({"data": {"issues": {"nodes": []}}}, "no list of issues"),
    ],
)
def test_half_an_answer_behind_http_200_is_an_error(pull, host, body, message):
    site = host(linear(many(linear_issue, 150)))
    site.instead[2] = Answer(body)
    assert message in refusal(pull(site))


def test_labels_that_are_cut_short_are_an_error(pull, host):
    issue = linear_issue(1, labels={"nodes": [], "pageInfo": {"hasNextPage": True}})
    assert "ENG-1 has over 50 labels" in refusal(pull(host(linear([issue]))))


TEAMS = [linear_issue(n, identifier=f"{team}-{n}") for n, team in enumerate(("ENG", "WEB", "PAY", "OPS"), 1)]


@pytest.mark.parametrize(
    ("private", "pulled"), [((), ["ENG-1", "WEB-2", "PAY-3"]), (("PAY", "OPS"), ["ENG-1", "WEB-2"])]
)
def test_sub_teams_are_pulled_and_a_private_one_is_a_warning(pull, host, private, pulled):
    outcome = pull(host(linear(TEAMS, private)))
    assert [node["identifier"] for node in json.loads(outcome.out)["nodes"]] == pulled
    assert [("PAY" in each, "OPS" in each) for each in pull_warnings(outcome)] == [(True, False)] * bool(
        private
    )


def test_a_key_that_may_not_list_teams_still_pulls(pull, host, imported):
    site = host(linear(TEAMS))
    site.instead[2] = Answer({"errors": [{"message": "Forbidden", "extensions": {"code": "FORBIDDEN"}}]})
    assert imported(pull(site))["rows"] == 3


def test_teams_that_cannot_be_compared_are_a_warning(pull, host):
    serve, failure = linear(TEAMS, ["PAY"]), Answer({"errors": [{"message": "Internal error"}]})
    outcome = pull(host(lambda call: failure if b" teams(" in call.body else serve(call)))
    assert ["PAY" in each for each in pull_warnings(outcome)] == [True]


def test_a_renamed_issue_in_two_pulls_is_one_issue(pull, host, client):
    renamed = linear_issue(1, title="Crash", url="https://linear.example/acme/issue/ENG-1/crash")
    joined = "".join(pull(host(linear([issue]))).out for issue in (linear_issue(1), renamed))
    assert client.post("/import", content=joined).json()["counted"] == 1
