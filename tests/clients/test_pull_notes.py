"""What `pull` writes beside the issues, as the reader takes it."""

import json
from datetime import UTC, datetime
from pathlib import Path

import pytest

from service.ingest.formats.records import read_records
from service.wording.warnings.reading import about_reading
from tests.clients import blockers, fakes
from tests.clients.support import pull_warnings

# Written by shipwhen 0.2.0 with `--since 2026-01-03`: two closed bugs and an open one. Never edit them.
RELEASED = Path(__file__).with_name("pulled_0_2_0")
SITES = {
    "github": ("acme/shop", "GITHUB_TOKEN", fakes.github([fakes.github_issue(1)])),
    "gitlab": ("7", "GITLAB_TOKEN", fakes.gitlab([fakes.gitlab_issue(1)])),
    "jira": ("SHOP", "JIRA_TOKEN", fakes.jira([fakes.jira_issue(1)], "Cloud")),
    "redmine": ("shop", "REDMINE_API_KEY", fakes.redmine([fakes.redmine_issue(1)])),
    "azure-devops": ("acme/Web Shop", "AZURE_DEVOPS_TOKEN", fakes.azure([fakes.azure_item(1)])),
    "linear": ("ENG", "LINEAR_API_KEY", fakes.linear([fakes.linear_issue(1)])),
}


def table_of(*texts):
    return read_records(list(map(json.loads, texts)), None)


@pytest.mark.parametrize("name", SITES)
def test_the_time_of_the_pull_is_taken_before_the_first_request(shipwhen, host, monkeypatch, name):
    project, variable, serve = SITES[name]
    site = host(serve)

    class Clock(datetime):
        @classmethod
        def now(cls, zone):
            return datetime(2026, 3, 2, 9, len(site.calls), tzinfo=UTC).astimezone(zone)

    monkeypatch.setattr("service.cli.pull.datetime", Clock)
    monkeypatch.setenv(variable, "s3cret")
    outcome = shipwhen("pull", name, project, "--url", site.url)
    assert table_of(outcome.out).pulled_at == datetime(2026, 3, 2, 9, 0, tzinfo=UTC)


@pytest.mark.parametrize(
    ("other", "expected"),
    [("2026-03-01T10:00:00+01:00", datetime(2026, 3, 1, 9, tzinfo=UTC)), (None, None), ("soon", None)],
)
@pytest.mark.parametrize("as_array", [True, False])
def test_joined_pulls_are_as_old_as_the_oldest(as_array, other, expected):
    def pulled(number, time):
        issue, notes = fakes.github_issue(number), {"pulled_at": time}
        return json.dumps([issue | {"shipwhen": notes}] if as_array else {"issues": [issue], **notes})

    texts = [pulled(1, "2026-03-02T09:00:00Z"), pulled(2, other)]
    assert table_of(*texts).pulled_at == table_of(*reversed(texts)).pulled_at == expected


@pytest.mark.parametrize("name", ["github", "gitlab", "jira", "redmine"])
def test_a_missing_token_reaches_the_reader(shipwhen, host, monkeypatch, name):
    project, variable, serve = SITES[name]
    command = ("pull", name, project, "--url", host(serve).url)
    anonymous = shipwhen(*command)
    (warning,) = map(about_reading, table_of(anonymous.out, anonymous.out).warnings)
    assert (warning.code, warning.message.count(variable), variable in anonymous.err) == (
        "tracker_warning",
        1,
        True,
    )
    monkeypatch.setenv(variable, "s3cret")
    assert pull_warnings(shipwhen(*command)) == []


@pytest.mark.parametrize(
    ("token", "strict", "verdict"),
    [("", "true", "inconclusive"), ("", "false", "release"), ("t", "true", "release")],
)
def test_a_shortened_pull_reaches_the_verdict(shipwhen, host, monkeypatch, tmp_path, token, strict, verdict):
    (tmp_path / "shipwhen.toml").write_text(f"require_complete_export = {strict}\n{blockers.POLICY}")
    monkeypatch.setenv("GITHUB_TOKEN", token)
    pulled = shipwhen("pull", "github", "acme/shop", "--url", host(blockers.github(blocked=False)).url)
    reply = json.loads(shipwhen("gate", "-", "--format", "json", stdin=pulled.out.encode()).out)
    assert reply["verdict"] == verdict
    assert ("tracker_warning" in [each["code"] for each in reply["warnings"]]) == (not token)


def test_an_array_is_complete_only_as_it_was_pulled(shipwhen, host):
    site = host(fakes.github(fakes.many(fakes.github_issue, 31)))
    text = shipwhen("pull", "github", "acme/shop", "--url", site.url).out
    assert table_of(text).complete
    assert table_of(text, text).complete
    assert not table_of(json.dumps(json.loads(text)[:30])).complete


def test_the_warnings_of_joined_pulls_are_all_read_and_stay_short():
    texts = [
        json.dumps([fakes.github_issue(number, shipwhen={"warnings": said})])
        for number, said in enumerate((None, ["First."], ["Second.\n", "x" * 10**5, *range(1_000)]))
    ]
    (warning,) = map(about_reading, table_of(*texts).warnings)
    assert ("First. Second. x" in warning.message, len(warning.message) < 2_500) == (True, True)


@pytest.mark.parametrize("name", SITES)
def test_a_file_pulled_by_0_2_0_opens_unedited(client, name):
    text = (RELEASED / f"{name}.json").read_text()
    table = table_of(text)
    assert (table.pulled_at, table.since) == (None, datetime(2026, 1, 3, tzinfo=UTC))
    assert list(table.releases) == ([] if name in ("azure-devops", "linear") else ["1.0"])
    assert table.format == f"{name.replace('-', '_')}_json"
    assert client.post("/import", content=text).json()["counted"] == 3
