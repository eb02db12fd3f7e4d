"""Keys, links and titles in each output, and the trial run."""

import json
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
GATE = (EXAMPLES / "bugs.csv", "--policy", EXAMPLES / "shipwhen.toml")
TITLE = "catalogue loses input"


def test_the_first_lines_name_the_release_and_both_blockers(shipwhen):
    outcome = shipwhen("gate", *GATE)
    opening = " ".join(outcome.out.splitlines()[:3])
    assert [name in opening for name in ("3.0", "SHOP-993", "SHOP-998")] == [True] * 3
    assert (outcome.code, TITLE in outcome.out) == (1, True)


@pytest.mark.parametrize("titles", [False, True])
@pytest.mark.parametrize(
    "command", ["gate --format markdown", "gate --format junit", "gate --github", "report"]
)
def test_what_is_posted_or_attached_has_titles_only_when_asked(shipwhen, monkeypatch, command, titles):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "summary.md")
    monkeypatch.setenv("GITHUB_OUTPUT", "outputs.txt")
    outcome = shipwhen(*command.split(), *GATE, *["--titles"] * titles)
    posted = Path("summary.md").read_text() if "--github" in command else outcome.out
    assert ("SHOP-993" in posted, TITLE in posted, "Simulated:" in outcome.err) == (True, titles, False)
    assert titles or "Simulated:" not in posted


@pytest.mark.parametrize("titles", [False, True])
def test_a_comment_keeps_keys_titles_and_links_as_text(shipwhen, monkeypatch, titles):
    posts = []
    monkeypatch.setattr("service.clients.comments.posting.post", lambda *given: posts.append(given))
    issue = {"number": 1, "state": "open", "created_at": "2026-03-02T09:00:00Z", "labels": ["bug", "blocker"]}
    issue |= {"title": "<b>secret</b> @all", "html_url": "javascript:alert(1)//x/1"}
    shipwhen("init")
    flags = ["--comment", "github:a/b#2", *["--titles"] * titles]
    assert shipwhen("gate", "-", *flags, stdin=json.dumps([issue]).encode()).code == 1
    ((_, _, title, text, _),) = posts
    assert ("#1" in text, "secret" in text, "javascript" in text, title) == (
        True,
        titles,
        False,
        "shipwhen: Not ready",
    )


@pytest.mark.parametrize("version", ["3.0", "2.5"], ids=["keep testing", "inconclusive"])
def test_a_trial_run_reports_in_full_and_exits_0(shipwhen, version):
    flags = (*GATE, "--version", version, "--format", "json")
    real, trial = shipwhen("gate", *flags), shipwhen("gate", *flags, "--advisory")
    reply = json.loads(trial.out)
    assert (real.code in (1, 3), trial.code, reply["warnings"].pop(0)["code"]) == (True, 0, "advisory")
    assert (reply, "advisory" in trial.err) == (json.loads(real.out), True)


def test_a_trial_run_still_fails_on_bad_input(shipwhen):
    assert shipwhen("gate", "absent.csv", *GATE[1:], "--advisory").code == 2


def test_a_title_in_a_link_is_left_out_too(shipwhen):
    link = "https://linear.invalid/acme/issue/ENG-1"
    rows = f"Key,URL,Created,Status,Priority\nENG-1,{link}/secret-hole,2026-03-02,Open,Blocker\n"
    shipwhen("init")
    posted = shipwhen("gate", "-", "--format", "markdown", stdin=rows.encode()).out
    assert (f"({link})" in posted, "secret" in posted) == (True, False)
