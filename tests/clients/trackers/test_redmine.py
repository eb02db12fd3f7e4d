"""Against a stand-in. tests/clients/redmine runs the real one."""

import json

import pytest

from tests.clients.fakes import Answer, many, redmine, redmine_issue
from tests.clients.support import pull_warnings, refusal

VERSIONS = [
    {"id": 1, "name": "2.0", "status": "closed", "due_date": "2026-01-15"},
    {"id": 2, "name": "2.1", "status": "open", "due_date": "2026-02-15"},
]


@pytest.fixture
def pull(shipwhen, monkeypatch):
    monkeypatch.setenv("REDMINE_API_KEY", "s3cret")
    return lambda site: shipwhen("pull", "redmine", "shop", "--url", site.url)


def test_a_late_version_is_no_release(pull, host):
    assert json.loads(pull(host(redmine([redmine_issue(1)], VERSIONS))).out)["releases"] == {
        "2.0": "2026-01-15"
    }


@pytest.mark.parametrize(
    ("name", "value", "written", "warns"),
    [
        ("Affected version", "2", "2.1", False),
        ("Found in", ["1", "2"], ["2.0", "2.1"], False),
        ("Affected version", "2.0", "2.0", False),
        ("Affected version", "77", "77", True),
        ("Severity", "2", "2", False),
    ],
)
def test_a_field_of_versions_gets_their_names(pull, host, name, value, written, warns):
    fields = [{"id": 4, "name": name, "value": value}, {"id": 5, "name": "Steps", "value": "private " * 20}]
    outcome = pull(host(redmine([redmine_issue(1, custom_fields=fields)], VERSIONS)))
    assert json.loads(outcome.out)["issues"][0]["custom_fields"] == [{"name": name, "value": written}]
    assert len(pull_warnings(outcome)) == warns


def test_an_older_redmine_is_asked_which_statuses_are_closed(pull, host):
    issues = [redmine_issue(1, status={"name": "New"}), redmine_issue(2, status={"name": "Closed"})]
    written = json.loads(pull(host(redmine(issues))).out)["issues"]
    assert [issue["status"]["is_closed"] for issue in written] == [False, True]


def test_a_list_that_ends_early_is_an_error(pull, host):
    site = host(redmine(many(redmine_issue, 150)))
    site.instead[3] = Answer({"issues": [], "total_count": 1})
    assert "reported 150 issues but sent 100" in refusal(pull(site))
