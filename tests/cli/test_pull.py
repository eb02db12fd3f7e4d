"""The size of what `pull` writes, and its flags. Each tracker is tested in tests/clients."""

import json

import pytest

from schemas.importing import ImportOptions
from schemas.limits import MAX_BODY_BYTES
from service.answers.importing import import_export
from service.cli import pull_output
from service.clients.trackers.github import is_closed
from tests.cli.exports import POLICY, READY
from tests.clients.fakes import github, github_issue, many
from tests.clients.support import refusal

MIXED = [github_issue(n, **({} if n % 2 else {"pull_request": {"url": "u"}})) for n in range(1, 41)]


@pytest.fixture
def pull(shipwhen, host):
    return lambda issues, *flags: shipwhen(
        "pull", "github", "acme/shop", "--url", host(github(issues)).url, *flags
    )


@pytest.mark.parametrize(
    ("room", "rows", "titled", "said"),
    [(20_000, 40, True, False), (7_000, 20, True, True), (4_000, 20, False, True)],
)
def test_only_what_is_never_counted_is_cut_to_fit(pull, monkeypatch, room, rows, titled, said):
    monkeypatch.setattr(pull_output, "MAX_BODY_BYTES", pull_output.ROOM + room)
    outcome = pull(MIXED)
    issues = json.loads(outcome.out)
    assert len(outcome.out) <= room
    assert (len(issues), "title" in issues[0], "--since" in outcome.err) == (rows, titled, said)
    assert import_export(outcome.out.encode(), ImportOptions()).counted == 20


@pytest.mark.parametrize(
    "limit", ["service.cli.pull_output.MAX_ROWS", "service.ingest.formats.json_text.MAX_JSON_CONTAINERS"]
)
def test_a_list_that_cannot_fit_says_how_to_narrow_it(pull, monkeypatch, limit):
    monkeypatch.setattr(limit, 30)
    assert "Narrow it with --since" in refusal(pull(many(github_issue, 50)))
    assert pull(many(github_issue, 50), "--since", "2026-01-07").code == 0


def test_85_000_issues_and_pull_requests_fit(capsys):
    issues = [
        github_issue(
            n,
            title="A fault with a title of the usual length " * 3,
            **({} if n % 2 else {"pull_request": {}}),
        )
        for n in range(1, 85_001)
    ]
    assert len(json.dumps(issues, separators=(",", ":"))) > MAX_BODY_BYTES
    text = pull_output.fitted(issues, {}, pull_output.as_array, is_closed)
    assert import_export(text.encode(), ImportOptions()).counted == 42_500
    assert "left out: pull requests." in capsys.readouterr().err


@pytest.mark.parametrize("day", ["yesterday", "31/01/2026", "9999-01-01", "0001-01-01"])
def test_since_is_a_past_day(pull, day):
    assert "--since: Give a day" in refusal(pull([], "--since", day))


def test_narrowing_does_not_hide_an_old_open_blocker(pull, shipwhen, tmp_path):
    (tmp_path / "shipwhen.toml").write_text(
        f'{POLICY}\n[[rules]]\nname = "b"\nlabel = "blocker"\nmax_open = 0\n'
    )
    issues = json.loads(READY)
    issues[0] |= {"state": "open", "state_reason": None, "labels": [{"name": "bug"}, {"name": "blocker"}]}
    narrowed = pull(issues, "--since", "2026-01-20").out.encode()
    reply = json.loads(shipwhen("gate", "-", "--format", "json", stdin=narrowed).out)
    assert reply["skipped"]["outside_window"] == 1
    assert (reply["verdict"], reply["rules"][0]["open"]) == ("keep_testing", 1)
