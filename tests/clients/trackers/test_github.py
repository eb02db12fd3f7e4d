import json
import re
from pathlib import Path

import pytest

from tests.clients.fakes import Answer, github, github_issue, many


@pytest.fixture
def pull(shipwhen):
    return lambda site, *flags: shipwhen("pull", "github", "acme/shop", "--url", site.url, *flags)


def numbers(outcome):
    assert outcome.code == 0, outcome.err
    return [issue["number"] for issue in json.loads(outcome.out)]


@pytest.mark.parametrize("count", [1, 99, 100, 101, 200, 250])
def test_every_page_is_fetched(pull, host, count):
    outcome = pull(host(github(many(github_issue, count))))
    assert numbers(outcome) == list(range(1, count + 1))
    assert f"{count} fetched" in outcome.err


def test_bodies_and_people_are_left_out(pull, host):
    (issue,) = json.loads(pull(host(github([github_issue(1)]))).out)
    assert issue["labels"] == [{"name": "bug"}]
    assert issue["created_at"] == "2026-01-05T01:00:00Z"
    assert not {"body", "user"} & set(issue)


@pytest.mark.parametrize("variable", ["GITHUB_TOKEN", "GH_TOKEN"])
def test_the_token_comes_from_the_environment(pull, host, monkeypatch, variable):
    monkeypatch.setenv(variable, "s3cret\n")
    site = host(github(many(github_issue, 150)))
    outcome = pull(site)
    assert [call.headers["authorization"] for call in site.calls] == ["Bearer s3cret"] * 3
    assert "s3cret" not in outcome.out + outcome.err


def test_an_enterprise_workflow_calls_its_own_host(shipwhen, host, monkeypatch):
    site = host(github(many(github_issue, 3)))
    monkeypatch.setenv("GITHUB_API_URL", f"{site.url}/api/v3")
    assert numbers(shipwhen("pull", "github", "acme/shop")) == [1, 2, 3]
    assert site.calls[0].path == "/api/v3/repos/acme/shop/issues"


def test_a_renamed_repository_is_followed(pull, host):
    site = host(github(many(github_issue, 3)))
    site.instead[1] = Answer({}, 301, {"Location": "/repositories/7/issues?state=all"})
    assert numbers(pull(site)) == [1, 2, 3]


def test_a_proxy_that_drops_the_link_header_loses_nothing(pull, host):
    respond = github(many(github_issue, 250))
    assert len(numbers(pull(host(lambda call: Answer(respond(call).body))))) == 250


def test_an_issue_on_two_pages_is_kept_once(pull, host):
    site = host(github(many(github_issue, 101)))
    site.instead[2] = Answer([github_issue(100), github_issue(101)])
    assert numbers(pull(site)) == list(range(1, 102))


@pytest.mark.parametrize(
    ("issues", "message"),
    [([], "sent no issues"), ([github_issue(1, pull_request={"url": "u"})], "pull requests but no issues")],
)
def test_no_issues_is_an_error(pull, host, issues, message):
    outcome = pull(host(github(issues)))
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_private_repository_names_the_token(shipwhen, host):
    outcome = shipwhen("pull", "github", "acme/secret", "--url", host(github([])).url)
    assert outcome.code == 2
    assert "HTTP 404 (Not Found)" in outcome.err
    assert "GITHUB_TOKEN" in outcome.err


@pytest.mark.parametrize("name", ["shop", "acme/..", "acme/shop?state=open", "acme/shop/issues", "a/b#c"])
def test_a_name_cannot_change_the_request(shipwhen, host, name):
    site = host(github([]))
    outcome = shipwhen("pull", "github", name, "--url", site.url)
    assert (outcome.code, site.calls) == (2, [])
    assert "OWNER/NAME" in outcome.err


def test_a_native_priority_reaches_the_severity_filter(pull, host, imported):
    def field(option):
        chosen = {"id": 5, "name": option, "color": "red"}
        priority = {
            "issue_field_name": "Priority",
            "data_type": "single_select",
            "single_select_option": chosen,
        }
        return [
            priority | {"value": 5},
            {"issue_field_name": "Notes", "data_type": "text", "value": "private " * 20},
        ]

    labelled = [github_issue(n, labels=[{"name": "bug"}, {"name": "priority: high"}]) for n in (1, 2)]
    native = [
        github_issue(n, issue_field_values=field(name)) for n, name in enumerate(("High", "Low", "High"), 3)
    ]
    outcome = pull(host(github(labelled + native)))
    assert imported(outcome, severity="high")["counted"] == 4
    assert "private" not in outcome.out


def test_the_documented_gh_fields_keep_a_typed_bug_with_another_label(client):
    page = (Path(__file__).parents[3] / "docs/exporting.md").read_text()
    fields = re.search(r"number,title[\w,]*", page)[0].split(",")
    issues = [
        {
            "number": number,
            "createdAt": f"2026-01-0{number}T00:00:00Z",
            "state": "OPEN",
            "labels": [{"name": label}],
            "issueType": kind and {"name": kind},
        }
        for number, (label, kind) in enumerate([("bug", None), ("ui", "Bug"), ("ui", "Feature")], 1)
    ]
    listed = [{name: issue.get(name) for name in fields} for issue in issues]
    assert client.post("/import", json=listed).json()["counted"] == 2


def test_drafts_and_previews_are_no_releases(pull, host):
    releases = [
        {"tag_name": "v3.0", "published_at": None, "draft": True},
        {"tag_name": "v2.9", "published_at": "2026-01-20T10:00:00Z", "prerelease": True},
        *({"tag_name": f"v2.{n}.0", "published_at": "2026-01-15T23:00:00Z"} for n in range(150)),
    ]
    first, second = json.loads(pull(host(github(many(github_issue, 2), releases))).out)
    assert first["shipwhen"]["releases"] == {f"v2.{n}.0": "2026-01-15" for n in range(150)}
    assert set(first) - set(second) == {"shipwhen"}
