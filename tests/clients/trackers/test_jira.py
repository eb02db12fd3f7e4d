import json
from base64 import b64decode

import pytest

from tests.clients.fakes import Answer, jira, jira_issue, many
from tests.clients.support import refusal

BOTH = pytest.mark.parametrize("kind", ["Cloud", "Server"])
# After serverInfo and myself.
FIRST_PAGE = 3


@pytest.fixture
def pull(shipwhen, monkeypatch):
    monkeypatch.setenv("JIRA_TOKEN", "s3cret")
    return lambda site, *flags, key="SHOP": shipwhen("pull", "jira", key, "--url", f"{site.url}/jira", *flags)


def keys(outcome):
    assert outcome.code == 0, outcome.err
    return [int(issue["key"].removeprefix("SHOP-")) for issue in json.loads(outcome.out)["issues"]]


@BOTH
@pytest.mark.parametrize("count", [1, 74, 100])
def test_pages_shorter_than_asked_for_are_not_the_end(pull, host, kind, count):
    site = host(jira(many(jira_issue, count), kind, page_size=37))
    assert keys(pull(site)) == list(range(1, count + 1))
    assert all(call.path.startswith("/jira/rest/api/") for call in site.calls)


def test_data_center_goes_past_its_result_window(pull, host):
    site = host(jira(many(jira_issue, 10_400), "Server", page_size=700))
    assert keys(pull(site)) == list(range(1, 10_401))
    assert site.calls[-3].query["jql"] == 'project = "SHOP" AND key > "SHOP-10000" ORDER BY key ASC'


def test_an_email_makes_it_basic_authentication(pull, host, monkeypatch):
    site = host(jira([jira_issue(1)], "Cloud"))
    pull(site)
    assert site.calls[-1].headers["authorization"] == "Bearer s3cret"
    monkeypatch.setenv("JIRA_EMAIL", "qa@example.com")
    pull(site)
    scheme, credentials = site.calls[-1].headers["authorization"].split()
    assert (scheme, b64decode(credentials)) == ("Basic", b"qa@example.com:s3cret")


def test_a_public_project_needs_no_token(pull, host, monkeypatch):
    monkeypatch.delenv("JIRA_TOKEN")
    site = host(jira([jira_issue(1)], "Server"))
    outcome = pull(site)
    assert keys(outcome) == [1]
    assert "only public issues" in outcome.err
    monkeypatch.setenv("JIRA_EMAIL", "qa@example.com")
    assert "JIRA_TOKEN: This is empty" in refusal(pull(site))


@BOTH
@pytest.mark.parametrize(
    "sign", [{"X-Seraph-LoginReason": "AUTHENTICATED_FAILED"}, {"X-AUSERNAME": "anonymous"}]
)
def test_a_token_that_expires_behind_http_200_is_an_error(pull, host, kind, sign):
    site = host(jira(many(jira_issue, 150), kind))
    site.instead[FIRST_PAGE + 1] = Answer({"issues": [], "isLast": True, "total": 0}, headers=sign)
    assert "did not accept the token" in refusal(pull(site))


def test_a_token_that_expires_with_no_sign_is_caught_afterwards(pull, host):
    site = host(jira(many(jira_issue, 150), "Cloud"))
    site.instead[FIRST_PAGE + 1] = Answer({"issues": [], "isLast": True})
    site.instead[FIRST_PAGE + 2] = Answer(b"Client must be authenticated", 401)
    assert "has expired" in refusal(pull(site))


@pytest.mark.parametrize(
    ("kind", "page", "message"),
    [
        ("Cloud", {"issues": [], "isLast": False}, "no way to ask"),
        ("Cloud", {"issues": [], "isLast": False, "nextPageToken": "t+100"}, "repeat or never end"),
        ("Cloud", {"issues": [], "isLast": True, "warnings": [{"message": "truncated"}]}, "truncated"),
        ("Cloud", {"issues": [{"key": "SHOP-9"}], "isLast": True}, "SHOP-9 without its created date"),
        ("Server", {"issues": [], "total": 150}, "reported 150 issues but sent 100"),
        ("Server", {"issues": []}, "no total"),
        ("Server", [], "not Jira's"),
    ],
)
def test_a_partial_list_is_an_error(pull, host, kind, page, message):
    site = host(jira(many(jira_issue, 150), kind))
    site.instead[FIRST_PAGE + 1] = Answer(page)
    assert message in refusal(pull(site))


@BOTH
def test_no_issues_is_an_error(pull, host, kind):
    assert "sent no issues" in refusal(pull(host(jira([], kind))))


def test_the_project_stays_a_literal_and_the_condition_a_group(pull, host):
    site = host(jira([jira_issue(1)], "Cloud"))
    pull(site, "--jql", 'labels = "order by" OR labels = a&b', key='A\\" OR x')
    assert site.calls[FIRST_PAGE - 1].query["jql"] == (
        r'project = "A\\\" OR x" AND (labels = "order by" OR labels = a&b) ORDER BY key ASC'
    )


def test_an_order_in_the_condition_is_refused(pull, host):
    assert "Leave out ORDER BY" in refusal(
        pull(host(jira([], "Cloud")), "--jql", "type = Bug order by created")
    )


def test_replies_are_asked_for_in_english(pull, host, imported):
    english = jira([jira_issue(1), jira_issue(2), jira_issue(3, resolution={"name": "Duplicate"})], "Cloud")
    polish = jira([jira_issue(n, issuetype={"name": "Zadanie"}) for n in (1, 2, 3)], "Cloud")

    def respond(call):
        asked = (call.headers.get("accept-language"), call.headers.get("x-force-accept-language"))
        return (english if asked == ("en", "true") else polish)(call)

    assert imported(pull(host(respond)))["counted"] == 2


@pytest.mark.parametrize(
    "answer", [Answer(b"", 401), Answer({}, headers={"X-Seraph-LoginReason": "AUTHENTICATED_FAILED"})]
)
def test_a_token_with_scopes_is_told_its_address(pull, host, answer):
    site = host(lambda call: Answer({"cloudId": "ab-12"}) if call.path == "/_edge/tenant_info" else answer)
    assert "works only at https://api.atlassian.com/ex/jira/ab-12" in refusal(pull(site))
    assert "authorization" not in site.calls[-1].headers


def test_the_gateway_is_taken_for_cloud(pull, host):
    site = host(jira(many(jira_issue, 3), "Cloud"))
    assert keys(pull(site, "--url", f"{site.url}/ex/jira/ab-12")) == [1, 2, 3]
    assert all(call.path.startswith("/ex/jira/ab-12/rest/api/") for call in site.calls)
    site.instead[len(site.calls) + 1] = Answer({"message": "Unauthorized; scope does not match"}, 401)
    assert "read:jira-user" in refusal(pull(site, "--url", f"{site.url}/ex/jira/ab-12"))


def test_only_released_versions_give_dates(pull, host):
    versions = [
        {"name": "2.0", "released": True, "releaseDate": "2026-01-15"},
        {"name": "2.1", "released": False, "releaseDate": "2026-02-15"},
        {"name": "1.0", "released": True},
    ]
    outcome = pull(host(jira([jira_issue(1)], "Server", versions=versions)))
    assert json.loads(outcome.out)["releases"] == {"2.0": "2026-01-15"}
    assert "because they have no date: 1" in outcome.err


def test_closing_dates_components_and_versions_are_kept(pull, host):
    fields = {
        "resolutiondate": "2026-01-06T00:00:00.000+0000",
        "components": [{"name": "Cart"}],
        "versions": [{"name": "2.0"}],
    }
    (issue,) = json.loads(pull(host(jira([jira_issue(1, **fields)], "Cloud"))).out)["issues"]
    assert fields.items() <= issue["fields"].items()


def test_narrowing_keeps_open_issues_and_allows_for_the_users_time_zone(pull, host):
    site = host(jira([jira_issue(1)], "Cloud"))
    assert json.loads(pull(site, "--since", "2026-01-05").out)["since"] == "2026-01-05"
    assert site.calls[FIRST_PAGE - 1].query["jql"] == (
        'project = "SHOP" AND (updated >= "2026-01-04" OR resolution IS EMPTY OR statusCategory != Done) '
        "ORDER BY key ASC"
    )


def test_links_lead_to_the_site_and_not_to_atlassians_gateway(shipwhen, host):
    site = host(jira([jira_issue(1)], "Cloud"))
    outcome = shipwhen("pull", "jira", "SHOP", "--url", f"{site.url}/ex/jira/1234")
    assert json.loads(outcome.out)["issues"][0]["link"] == "https://acme.jira.example/browse/SHOP-1"
