import json

import pytest

from tests.clients.fakes import Answer, azure, azure_item, many
from tests.clients.support import pull_warnings, refusal


@pytest.fixture
def pull(shipwhen, monkeypatch):
    monkeypatch.setenv("AZURE_DEVOPS_EXT_PAT", "s3cret")
    return lambda site, *flags: shipwhen("pull", "azure-devops", "acme/Web Shop", "--url", site.url, *flags)


def test_it_goes_past_the_limit_of_one_query(pull, host):
    items = json.loads(pull(host(azure(many(azure_item, 20_050)))).out)["value"]
    assert [item["id"] for item in items] == list(range(1, 20_051))


@pytest.mark.parametrize(
    ("call", "answer", "message"),
    [
        (2, Answer(b"<html>Sign in</html>", 203), "AZURE_DEVOPS_TOKEN"),
        (3, Answer({"workItems": [{"id": 1}]}), "repeat or never end"),
        (4, Answer({"count": 1, "value": [azure_item(1)]}), "reported 3 work items but sent 1"),
        (4, Answer({"value": [{"id": 1, "fields": {}}]}), "without its created date"),
    ],
)
def test_a_partial_list_is_an_error(pull, host, call, answer, message):
    site = host(azure(many(azure_item, 3)))
    site.instead[call] = answer
    assert message in refusal(pull(site))


def test_nothing_is_asked_without_a_token(pull, host, monkeypatch):
    monkeypatch.delenv("AZURE_DEVOPS_EXT_PAT")
    site = host(azure([]))
    assert "AZURE_DEVOPS_TOKEN: Set this" in refusal(pull(site))
    assert site.calls == []


def in_state(number, state, kind="Bug"):
    return azure_item(number, **{"System.State": state, "System.WorkItemType": kind})


@pytest.mark.parametrize(
    ("state", "category", "is_open"),
    [
        ("Deployed", "InProgress", True),
        ("Done", "Proposed", True),
        ("Fixed", "Resolved", True),
        ("In review", "Completed", False),
    ],
)
def test_a_state_is_judged_by_its_category(pull, host, imported, state, category, is_open):
    types = {"Bug": {state: category, "Closed": "Completed"}, "Task": {state: "Removed"}}
    outcome = pull(host(azure([in_state(1, "Closed"), in_state(2, state)], types)))
    assert imported(outcome)["states"] == ["closed", "open" if is_open else "closed"]
    assert pull_warnings(outcome) == []


def test_narrowing_keeps_an_old_bug_whose_open_state_sounds_closed(pull, host):
    types = {
        "Bug": {"Done": "InProgress", "Closed": "Completed", "Won't do": "Removed"},
        "Task": {"Done": "Completed"},
    }
    items = [in_state(1, "Done"), in_state(2, "Closed"), in_state(3, "Won't do"), in_state(400, "Closed")]
    pulled = json.loads(pull(host(azure(items, types)), "--since", "2026-01-15").out)
    assert [item["id"] for item in pulled["value"]] == [1, 400]


@pytest.mark.parametrize(("state", "warnings"), [("Deployed", 1), ("Active", 0)])
def test_a_teams_own_state_without_a_category_is_a_warning(pull, host, state, warnings):
    site = host(azure([in_state(1, "Closed"), in_state(2, state)]))
    site.instead[1] = Answer({}, 403)
    assert [state in each for each in pull_warnings(pull(site))] == [True] * warnings
