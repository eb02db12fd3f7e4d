"""`make test-redmine`: pull, gate and the comment against a real Redmine, and its own CSV export."""

import html
import json
import re
from datetime import datetime

import httpx
import pytest

from service.clients.comments import markup
from service.clients.comments.posting import post, read_target
from tests.clients.redmine import server
from tests.clients.redmine.project import BUGS, ISSUES, RELEASES, VERSIONS
from tests.clients.support import refusal

pytestmark = pytest.mark.redmine

POLICY = """version = 1
[target]
max_failures = 8
mission_time = 30
reliability = 0.8
[import]
version = "2.0"
"""
COLUMNS = [
    "tracker",
    "status",
    "priority",
    "subject",
    "category",
    "cf_1",
    "created_on",
    "closed_on",
    "relations",
]
EARLY = ("--as-of", "2025-03-01")
# A pull ends today and a CSV with its newest row, so they agree only up to a given day.
LATE = ("--as-of", "2025-12-01")


@pytest.fixture(scope="module")
def redmine(tmp_path_factory):
    with server.running(
        tmp_path_factory.mktemp("redmine"), {"versions": VERSIONS, "issues": ISSUES}
    ) as started:
        yield started


@pytest.fixture
def api(redmine, offline):
    url, keys, _ = redmine
    with httpx.Client(
        base_url=url, headers={"X-Redmine-API-Key": keys["lead"]}, trust_env=False, timeout=120
    ) as client:
        yield client


@pytest.fixture
def pull(redmine, shipwhen, monkeypatch):
    monkeypatch.setenv("REDMINE_API_KEY", redmine[1]["gate"])
    return lambda *flags: shipwhen("pull", "redmine", "shop", "--url", redmine[0], *flags)


@pytest.fixture
def gate(shipwhen, tmp_path):
    def run(export, *flags, policy=POLICY):
        (tmp_path / "shipwhen.toml").write_text(policy)
        return shipwhen("gate", "-", "--format", "json", *flags, stdin=export)

    return run


def notes(api, number):
    return api.get(f"/issues/{number}.json", params={"include": "journals"}).json()["issue"]["journals"]


def moments(texts):
    return sorted(map(datetime.fromisoformat, texts))


def test_the_pull_holds_the_simulated_bugs_and_releases(pull, imported):
    outcome = pull()
    assert json.loads(outcome.out)["releases"] == RELEASES
    reply = imported(outcome)
    assert reply["rows"] == len(ISSUES) > 300
    assert moments(reply["data"]["timestamps"]) == moments(bug["created"] for bug in BUGS)


@pytest.mark.parametrize(("language", "header"), [("en", b",Created,"), ("de", b";Angelegt;")])
def test_the_csv_gives_the_same_bugs_and_the_same_verdict(pull, gate, api, client, language, header):
    query = {"set_filter": 1, "status_id": "*", "c[]": COLUMNS}
    export = api.get("/projects/shop/issues.csv", params=query, headers={"Accept-Language": language}).content
    assert header in export
    pulled = pull().out.encode()
    wanted = [bug for bug in BUGS if bug["version"] == "2.0"]
    for content in (export, pulled):
        for options, bugs in (
            ({}, wanted),
            ({"component": "Größen"}, [b for b in wanted if b["category"] == "Größen"]),
        ):
            reply = client.post("/import", content=content, params={"version": "2.0", **options}).json()
            assert "data" in reply, reply
            found = [moment.replace(tzinfo=None) for moment in moments(reply["data"]["timestamps"])]
            assert found == [
                moment.replace(tzinfo=None) for moment in moments(bug["created"] for bug in bugs)
            ]
    typed = POLICY + "[releases]\n" + "".join(f'"{name}" = {day}\n' for name, day in RELEASES.items())
    for flags, verdict in ((EARLY, "keep_testing"), (LATE, "release")):
        ours, theirs = (
            json.loads(gate(pulled, *flags).out),
            json.loads(gate(export, *flags, policy=typed).out),
        )
        assert ours["verdict"] == theirs["verdict"] == verdict
        for field in ("counted", "skipped", "release_time", "if_released_now"):
            assert ours[field] == theirs[field]
        assert ours["open_bugs"]["count"] == theirs["open_bugs"]["count"]
    assert ours["open_bugs"]["count"] == sum(bug["status"] != "Closed" for bug in wanted)


def test_narrowing_leaves_out_only_what_was_closed_before(pull):
    since = "2025-04-01"
    fetched = {issue["id"] for issue in json.loads(pull("--since", since).out)["issues"]}
    wanted = {
        each["id"] for each in ISSUES if each["status"] in ("New", "In Progress") or each["closed"] >= since
    }
    # The other tests write notes on the first issues, which makes those recent.
    assert fetched - set(range(1, 10)) == wanted - set(range(1, 10))


def test_a_reopened_duplicate_blocks_the_release_until_it_is_closed(redmine, pull, gate, api):
    policy = 'version = 1\n[[rules]]\nname = "None immediate"\nseverity = "Immediate"\nmax_open = 0\n'
    statuses = {each["name"]: each["id"] for each in api.get("/issue_statuses.json").json()["issue_statuses"]}
    priorities = api.get("/enumerations/issue_priorities.json").json()["issue_priorities"]
    (immediate,) = (each["id"] for each in priorities if each["name"] == "Immediate")
    filed = {"project_id": "shop", "subject": "Checkout fails", "priority_id": immediate}
    number = api.post("/issues.json", json={"issue": filed}).raise_for_status().json()["issue"]["id"]

    def judged_as(status):
        api.put(f"/issues/{number}.json", json={"issue": {"status_id": statuses[status]}}).raise_for_status()
        pulled = pull().out
        (issue,) = (each for each in json.loads(pulled)["issues"] if each["id"] == number)
        assert (issue["status"]["name"], len(issue["relations"])) == (status, 1)
        assert "Checkout fails" in httpx.get(issue["link"], trust_env=False, timeout=120).text
        outcome = gate(pulled.encode(), policy=policy)
        return outcome.code, json.loads(outcome.out)["rules"][0]["open"]

    try:
        link = {"issue_to_id": BUGS[4]["id"], "relation_type": "duplicates"}
        api.post(f"/issues/{number}/relations.json", json={"relation": link}).raise_for_status()
        assert [judged_as(status) for status in ("Closed", "In Progress", "Closed")] == [
            (0, 0),
            (1, 1),
            (0, 0),
        ]
    finally:
        api.delete(f"/issues/{number}.json").raise_for_status()


def test_a_wrong_key_is_an_error_though_redmine_would_list_the_public_issues(pull, api, monkeypatch):
    listed = api.get("/projects/shop/issues.json?status_id=*", headers={"X-Redmine-API-Key": "wrong"})
    assert 0 < listed.json()["total_count"] < len(ISSUES)
    monkeypatch.setenv("REDMINE_API_KEY", "wrong")
    assert "REDMINE_API_KEY" in refusal(pull())


def test_a_second_run_edits_the_comment_and_adds_none(redmine, pull, gate, api):
    pulled, comment = pull().out.encode(), ("--comment", "redmine:1", "--comment-url", redmine[0])
    assert gate(pulled, *EARLY, *comment).code == 1
    (first,) = notes(api, 1)
    assert "Not ready" in first["notes"]
    api.put("/issues/1.json", json={"issue": {"notes": first["notes"]}}).raise_for_status()
    assert gate(pulled, *LATE, *comment).code == 0
    ours, copy = notes(api, 1)
    assert (ours["id"], "shipwhen: Ready" in ours["notes"]) == (first["id"], True)
    assert copy["notes"] == first["notes"]


def test_a_user_who_may_not_comment_is_told_and_the_gate_stays_red(redmine, pull, gate, api, monkeypatch):
    pulled = pull().out.encode()
    monkeypatch.setenv("REDMINE_API_KEY", redmine[1]["reader"])
    outcome = gate(pulled, *EARLY, "--comment", "redmine:2", "--comment-url", redmine[0])
    assert (outcome.code, "was not posted" in outcome.err, notes(api, 2)) == (1, True, [])


def test_users_text_stays_text_in_each_of_redmines_markups(redmine, pull, api):
    lines = [
        "@lead #1 user:lead [[Wiki]] {{macro_list}}",
        "</pre><b>bold</b> &amp; *x* !a.png!",
        "",
        "```",
        "h1. Big",
    ]
    post(read_target("redmine:3"), redmine[0], "Title", "\n".join(lines), print)
    assert len(notes(api, 3)) == 1
    script = """
      note = Issue.find(3).journals.last
      helper = ActionView::Base.empty.extend(ApplicationHelper, ERB::Util, Redmine::I18n)
      shown = %w[textile markdown common_mark].map do |name|
        Setting.text_formatting = name
        [helper.textilizable(note.notes), note.send(:scan_for_mentioned_users, note.notes).size]
      end
      puts shown.to_json
    """
    for page, mentioned in json.loads(server.run(redmine[2], script)):
        (block,) = re.findall(r"<pre>(?:<code>)?(.*?)(?:</code>)?</pre>", page, re.DOTALL)
        assert ("<" in block, mentioned) == (False, 0)
        assert html.unescape(block).replace(markup.ZERO_WIDTH_SPACE, "").split() == " ".join(lines).split()
