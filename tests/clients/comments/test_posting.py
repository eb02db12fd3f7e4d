"""`shipwhen gate --comment`, against a stand-in for each tracker."""

import json

import pytest

from tests.cli.exports import EARLY, POLICY, READY
from tests.clients.fakes import Answer, Thread
from tests.clients.support import refusal

TARGETS = {
    "github": ("github:acme/shop#12", "GITHUB_TOKEN"),
    "gitlab": ("gitlab:acme/shop#12", "GITLAB_TOKEN"),
    "gitlab merge request": ("gitlab:7!12", "GITLAB_TOKEN"),
    "jira cloud": ("jira:SHOP-12", "JIRA_TOKEN"),
    "jira server": ("jira:SHOP-12", "JIRA_TOKEN"),
    "redmine": ("redmine:12", "REDMINE_API_KEY"),
}
ONE = pytest.mark.parametrize("kind", ["github"])


@pytest.fixture(params=TARGETS)
def kind(request):
    return request.param


@pytest.fixture
def thread(kind):
    return Thread(kind)


@pytest.fixture
def site(host, thread):
    return host(thread)


@pytest.fixture
def gate(shipwhen, kind, site, monkeypatch, tmp_path):
    target, variable = TARGETS[kind]
    monkeypatch.setenv(variable, "s3cret")
    (tmp_path / "shipwhen.toml").write_text(POLICY)

    def run(export=EARLY, *flags):
        return shipwhen("gate", "-", "--comment", target, "--comment-url", site.url, *flags, stdin=export)

    return run


def test_a_second_run_edits_the_comment_and_adds_none(gate, thread):
    thread.comments += [["someone", "Any news?"] for _ in range(130)]
    first = gate()
    assert (first.code, "added a comment" in first.err) == (1, True)
    assert "Not ready" in str(thread.comments[130])
    thread.comments.append(["me", "Thanks."])
    second = gate(READY)
    assert (second.code, "edited the comment" in second.err) == (0, True)
    assert len(thread.comments) == 132
    assert "shipwhen: Ready" in str(thread.comments[130])
    assert "Not ready" not in str(thread.comments)


def test_a_copy_by_someone_else_or_a_quote_is_never_edited(gate, thread):
    gate()
    ((_, body),) = thread.comments
    quote = (
        {"content": [{"type": "blockquote", **body}]}
        if isinstance(body, dict)
        else body.replace("\n", "\n> ")
    )
    thread.comments[:] = [["someone", body], ["me", quote]]
    gate(READY)
    assert thread.comments[:2] == [["someone", body], ["me", quote]]
    assert len(thread.comments) == 3


@ONE
def test_a_workflows_token_finds_its_own_comment(gate, thread):
    thread.me = "github-actions[bot]"
    gate()
    thread.comments.append(["github-actions", thread.comments[0][1]])
    gate(READY)
    assert ["Not ready" in body for _, body in thread.comments] == [False, True]


@pytest.mark.parametrize("token", ["wrong", ""])
def test_a_failed_post_is_reported_and_the_gate_stays_red(gate, kind, thread, monkeypatch, token):
    monkeypatch.setenv(TARGETS[kind][1], token)
    outcome = gate(EARLY, "--format", "json")
    assert (outcome.code, json.loads(outcome.out)["verdict"], thread.comments) == (1, "keep_testing", [])
    assert "the verdict was not posted" in outcome.err
    assert TARGETS[kind][1] in outcome.err


@ONE
@pytest.mark.parametrize(
    "answer", [Answer({}, 502), Answer({}, 202), Answer({}), Answer({"id": 1}, breaks_off=True)]
)
def test_a_post_that_may_have_arrived_is_not_sent_again(gate, site, answer):
    site.instead[3] = answer
    outcome = gate(READY)
    assert (outcome.code, "was not posted" in outcome.err, len(site.calls)) == (0, True, 3)


@ONE
def test_a_rate_limit_is_waited_out(gate, site, thread, pauses):
    site.instead[3] = Answer({}, 403, {"Retry-After": 5})
    gate()
    assert (len(thread.comments), pauses) == (1, [5])


@ONE
@pytest.mark.parametrize("call", [5, 6], ids=["list", "edit"])
def test_a_comment_that_cannot_be_found_or_edited_is_not_doubled(gate, site, thread, call):
    gate()
    site.instead[call] = Answer({}, 403)
    assert "out of date" in gate(READY).err
    assert len(thread.comments) == 1


@pytest.mark.parametrize("kind", ["redmine"])
def test_a_note_that_redmine_drops_is_reported(gate, site):
    site.instead[3] = Answer(b"", 204)
    assert "did not keep the note" in gate().err


@ONE
def test_nothing_is_posted_unless_asked(gate, shipwhen, site):
    assert "needs --comment" in shipwhen("gate", "-", "--comment-url", site.url, stdin=READY).err
    assert site.calls == []


@ONE
@pytest.mark.parametrize(
    "target", ["12", "github:acme/..#1", "github:acme/shop#", "gitlab:a/b#1/x", "linear:ENG-1"]
)
def test_a_bad_target_is_refused_before_anything_is_done(gate, site, target):
    assert "Name the issue as" in refusal(gate(READY, "--comment", target))
    assert site.calls == []
