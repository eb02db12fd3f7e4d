"""What holds for each client: paging, rate limits, a bad token, a list that breaks off, and narrowing."""

import json
import re
from dataclasses import dataclass

import pytest

from service.cli import pull_output
from tests.clients import fakes
from tests.clients.fakes import Answer, many
from tests.clients.support import refusal


@dataclass
class Case:
    project: str
    variable: str
    serve: object
    issue: object
    is_open: dict
    # The number of the call that asks for the second page of 450 issues.
    second_page: int


CASES = {
    "github": Case("acme/shop", "GITHUB_TOKEN", fakes.github, fakes.github_issue, {"state": "open"}, 2),
    "gitlab": Case("7", "GITLAB_TOKEN", fakes.gitlab, fakes.gitlab_issue, {"state": "opened"}, 2),
    "jira": Case(
        "SHOP",
        "JIRA_TOKEN",
        lambda issues: fakes.jira(issues, "Cloud"),
        fakes.jira_issue,
        {"status": {"name": "To Do", "statusCategory": {"key": "new"}}, "resolution": None},
        4,
    ),
    "redmine": Case(
        "shop",
        "REDMINE_API_KEY",
        fakes.redmine,
        fakes.redmine_issue,
        {"status": {"name": "New", "is_closed": False}},
        3,
    ),
    "azure-devops": Case(
        "acme/Web Shop", "AZURE_DEVOPS_TOKEN", fakes.azure, fakes.azure_item, {"System.State": "Active"}, 5
    ),
    "linear": Case(
        "ENG",
        "LINEAR_API_KEY",
        fakes.linear,
        fakes.linear_issue,
        {"state": {"name": "Todo", "type": "unstarted"}},
        2,
    ),
}


# Jira pages and signs in in ways of its own, which test_jira.py covers.
@pytest.fixture(params=[name for name in CASES if name != "jira"])
def name(request):
    return request.param


@pytest.fixture
def case(name):
    return CASES[name]


@pytest.fixture
def site(host, case):
    return host(case.serve([case.issue(1, **case.is_open), *many(case.issue, 450)[1:]]))


@pytest.fixture
def pull(shipwhen, name, case, monkeypatch):
    monkeypatch.setenv(case.variable, "s3cret")
    return lambda site, *flags: shipwhen("pull", name, case.project, "--url", site.url, *flags)


@pytest.mark.parametrize("count", [3, 100, 201])
def test_every_bug_reaches_the_reader(pull, host, case, imported, count):
    outcome = pull(host(case.serve(many(case.issue, count))))
    reply = imported(outcome)
    assert (reply["rows"], reply["counted"]) == (count, count)
    assert "row_cap" not in [warning["code"] for warning in reply["warnings"]]
    assert "private details" not in outcome.out


def test_a_rate_limit_is_waited_out(pull, site, case, pauses, imported):
    site.instead[case.second_page] = Answer({}, 429, {"Retry-After": 7})
    assert imported(pull(site))["rows"] == 450
    assert pauses == [7]


@pytest.mark.parametrize(
    "broken", [Answer({"a": "b" * 99}, breaks_off=True), Answer({}, 502), Answer({}), Answer([1])]
)
def test_a_list_that_breaks_off_writes_nothing(pull, site, case, broken):
    site.instead = dict.fromkeys(range(case.second_page, 20), broken)
    assert ", page 1, " in refusal(pull(site))


def test_a_token_that_expires_midway_is_named(pull, site, case):
    site.instead[case.second_page] = Answer({"message": "s3cret has expired"}, 401)
    assert case.variable in refusal(pull(site))


@pytest.mark.parametrize("name", ["redmine", "azure-devops", "linear"])
def test_a_wrong_token_is_named(pull, site, case, monkeypatch):
    monkeypatch.setenv(case.variable, "wrong")
    assert case.variable in refusal(pull(site))


def test_the_token_never_goes_to_another_host(pull, site, host, case):
    other = host(case.serve([]))
    site.instead[case.second_page] = Answer({}, 307, {"Location": other.url})
    assert "was not followed" in refusal(pull(site))
    assert other.calls == []


def test_no_issues_is_an_error(pull, host, case):
    assert "sent no issues" in refusal(pull(host(case.serve([]))))


def test_a_name_cannot_change_the_route(shipwhen, pull, name, site):
    assert "Name the" in refusal(shipwhen("pull", name, "../..", "--url", site.url))
    assert site.calls == []


def test_a_narrowed_list_keeps_old_open_bugs_and_counts_from_its_day(pull, site, imported):
    """Issue 240 is the first of 15 January. Azure DevOps is asked for a day more."""
    outcome = pull(site, "--since", "2026-01-15")
    assert '"Fault 1"' in outcome.out
    assert '"Fault 2"' not in outcome.out
    reply = imported(outcome)
    assert reply["counted"] == 450 - 239
    assert set(reply["skipped"]) == {"outside_window"}
    assert reply["data"]["start"].startswith("2026-01-15T00:00")


@pytest.mark.parametrize("name", ["github", "gitlab", "redmine"])
def test_refused_release_dates_are_a_warning(pull, host, case):
    serve = case.serve(many(case.issue, 3))
    outcome = pull(
        host(
            lambda call: Answer({}, 403) if call.path.endswith(("releases", "versions.json")) else serve(call)
        )
    )
    assert (outcome.code, "releases" in outcome.out) == (0, False)
    assert "Fault 3" in json.dumps(json.loads(outcome.out))
    assert "warning: the release dates are left out" in outcome.err


@pytest.mark.parametrize("name", CASES)
def test_a_list_that_is_too_large_keeps_the_titles_and_links_of_open_issues(
    pull, host, case, monkeypatch, imported
):
    site = host(case.serve([*many(case.issue, 40), case.issue(41, **case.is_open)]))
    full = pull(site)
    monkeypatch.setattr(pull_output, "MAX_BODY_BYTES", pull_output.ROOM + len(full.out) - 1)
    cut = pull(site)
    assert re.findall(r'"Fault (\d+)"', cut.out) == ["41"]
    assert re.findall(r'"https?://[^"]*?(\d+)"', cut.out) == ["41"]
    assert imported(cut)["data"]["timestamps"] == imported(full)["data"]["timestamps"]
