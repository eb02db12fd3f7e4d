import json

import pytest

from tests.clients.fakes import Answer, azure, azure_item, many
from tests.clients.support import refusal


@pytest.fixture
def pull(shipwhen, monkeypatch):
    monkeypatch.setenv("AZURE_DEVOPS_EXT_PAT", "s3cret")
    return lambda site: shipwhen("pull", "azure-devops", "acme/Web Shop", "--url", site.url)


def test_it_goes_past_the_limit_of_one_query(pull, host):
    items = json.loads(pull(host(azure(many(azure_item, 20_050)))).out)["value"]
    assert [item["id"] for item in items] == list(range(1, 20_051))


@pytest.mark.parametrize(
    ("call", "answer", "message"),
    [
        (1, Answer(b"<html>Sign in</html>", 203), "AZURE_DEVOPS_TOKEN"),
        (2, Answer({"workItems": [{"id": 1}]}), "repeat or never end"),
        (3, Answer({"count": 1, "value": [azure_item(1)]}), "reported 3 work items but sent 1"),
        (3, Answer({"value": [{"id": 1, "fields": {}}]}), "without its created date"),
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
