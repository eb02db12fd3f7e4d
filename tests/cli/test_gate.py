import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.exports import (
    EARLY,
    NAMES,
    OPEN_ONLY,
    POLICY,
    READY,
    VERDICTS,
    bug_moments,
    export,
    github_issues,
)
from tests.clients import fakes
from tests.clients.fakes import Answer


@pytest.fixture
def gate(shipwhen):
    def run(content, *flags, policy=POLICY):
        Path("shipwhen.toml").write_text(policy)
        return shipwhen("gate", "-", *flags, stdin=content)

    return run


def reply_of(outcome):
    assert outcome.code != 2, outcome.err
    return json.loads(outcome.out)


@pytest.mark.parametrize(("content", "verdict", "code"), VERDICTS, ids=NAMES)
def test_the_exit_code_is_the_verdict_here_and_on_a_server(gate, server, content, verdict, code):
    here = gate(content, "--format", "json")
    assert (here.code, reply_of(here)["verdict"]) == (code, verdict)
    assert gate(content, "--format", "json", "--url", server) == here
    assert f"Verdict: {verdict} " in gate(content).out.splitlines()[-1]


def test_the_answer_is_that_of_import_then_release(gate, client):
    imported = client.post("/import", content=EARLY).json()
    target = {"max_failures": 3, "mission_time": 30, "reliability": 0.8}
    released = client.post("/release", json={"data": imported.pop("data"), "target": target}).json()
    warnings = imported["warnings"] + released["warnings"]
    del imported["states"]
    reply = reply_of(gate(EARLY, "--format", "json"))
    more = (
        "open_bugs",
        "rules",
        "binding_rule",
        "headline",
        "next_step",
        "change",
        "components",
        "in_flight",
    )
    its_own = {name: reply[name] for name in more}
    assert reply == released | imported | its_own | {"warnings": warnings}


def test_a_known_curve_gives_the_textbook_time(gate):
    policy = (
        'version = 1\nmodel = { name = "goel_okumoto", parameters = { a = 120, b = 0.05 } }\n'
        "[target]\nreliability = 0.9\nmission_time = 30"
    )
    reply = reply_of(gate(b"FT\n1\n2\n10\n", "--format", "json", policy=policy))
    # With no patches the rate stays at its level on release: 30 a b exp(-b T) = -ln 0.9.
    assert reply["release_time"] == pytest.approx(math.log(30 * 120 * 0.05 / -math.log(0.9)) / 0.05)


@pytest.mark.parametrize("remote", [False, True])
def test_flags_replace_the_policys_import_settings(gate, server, remote):
    policy = POLICY + '[import]\nstart = 2026-01-05\nas_of = 2026-01-10\ntype = "nothing"'
    flags = ["--as-of", "2026-02-08", "--type", "bug", "--type", "defect", *["--url", server] * remote]
    reply = reply_of(gate(READY, "--format", "json", *flags, policy=policy))
    assert (reply["counted"], reply["now"]) == (len(bug_moments(35)), pytest.approx(35))
    assert reply["rows"] == reply["counted"] + sum(reply["skipped"].values()) == 121


@pytest.mark.parametrize("remote", [False, True])
def test_the_deadline_and_the_horizon_are_laid_over_the_policy(gate, server, remote):
    policy = "deadline = 2026-02-20\nhorizon = 1\n" + POLICY
    flags = ["--format", "json", *["--url", server] * remote]
    standing = reply_of(gate(EARLY, *flags, policy=policy))
    assert (standing["deadline"]["date"][:10], standing["release_date"]) == ("2026-02-20", None)
    given = reply_of(gate(EARLY, *flags, "--deadline", "2026-05-01", "--horizon", "300", policy=policy))
    assert given["deadline"]["date"][:10] == "2026-05-01"
    assert 1 < given["remaining_test_time"] < 300


def test_a_coefficient_of_1_reaches_the_server(gate, server):
    policy = POLICY + "[operation]\nenvironment_coefficient = 1"
    reply = reply_of(gate(EARLY, "--format", "json", "--horizon", "99", "--url", server, policy=policy))
    assert reply["environment"]["basis"] == "given"


def test_the_command_starts_without_the_statistics_or_the_network():
    script = "import sys, service.cli.gate; print(*{'numpy', 'scipy', 'httpx', 'fastapi'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
    )


CAPPED = export(bug_moments(300)[2::4][:29], 900)
WARNED = json.dumps(
    {"issues": github_issues(bug_moments(300), 300), "pulled_at": "2026-11-02", "warnings": ["truncated"]}
).encode()


@pytest.mark.parametrize("content", [OPEN_ONLY, CAPPED, WARNED], ids=["open only", "30 rows", "warned"])
def test_a_list_that_looks_shortened_is_held_back_on_request(gate, content):
    doubted = gate(content, "--format", "json", policy="require_complete_export = true\n" + POLICY)
    reply = reply_of(doubted)
    assert (doubted.code, reply["verdict"], reply["release_date"]) == (3, "inconclusive", None)
    assert "require_complete_export" in reply["reason"]
    assert reply["conditions"][0]["name"] == "complete_export"
    trusted = gate(content, "--format", "json")
    assert trusted.code == 0
    assert reply_of(trusted)["warnings"][0] == reply["warnings"][0]


def test_a_shortened_list_that_already_fails_still_says_keep_testing(gate):
    content = export(bug_moments(35), 35, state="open", state_reason=None)
    assert gate(content, policy="require_complete_export = true\n" + POLICY).code == 1


@pytest.mark.parametrize("name", ["text", "json", "junit", "markdown"])
def test_every_format_carries_the_warning(gate, name):
    outcome = gate(OPEN_ONLY, "--format", name)
    assert "open_only" in outcome.out.replace("\\", "")
    assert "WARNING (open_only)" in (outcome.out if name == "text" else outcome.err)


def test_github_files_are_appended_to(gate, monkeypatch):
    assert "GITHUB_STEP_SUMMARY is not set" in gate(READY, "--github").err
    for name in ("GITHUB_STEP_SUMMARY", "GITHUB_OUTPUT"):
        monkeypatch.setenv(name, name)
        Path(name).write_text("earlier=1\n")
    assert gate(EARLY, "--github").code == 1
    assert Path("GITHUB_OUTPUT").read_text().startswith("earlier=1\nverdict=keep_testing\nreason=")
    assert Path("GITHUB_STEP_SUMMARY").read_text().startswith("earlier=1\n## Not ready to release.\n")


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (b"", [], "Standard input is empty"),
        (b"\r\n", [], "Standard input is empty"),
        (b"[]", [], "shipwhen: "),
        (READY[:-200], [], "shipwhen: "),
        (READY, ["--policy", "absent.toml"], "Write one with `shipwhen init`"),
        (READY, ["--as-of", "soon"], "as_of: Give an ISO 8601"),
        (READY, ["--deadline", "15 July"], "deadline: Give a time from 0, or an ISO 8601 date"),
        (READY, ["--horizon", "0"], "horizon: Give a number greater than 0"),
        (READY, ["--url", ""], "--url: Give a full address"),
        (READY, ["--format", "yaml"], "invalid choice"),
    ],
    ids=[
        *("empty", "blank", "no issues", "cut short", "no policy"),
        *("bad date", "bad deadline", "bad horizon", "empty url", "bad format"),
    ],
)
def test_bad_input_is_exit_2_and_no_output(gate, content, flags, message):
    outcome = gate(content, *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
    assert "Traceback" not in outcome.err


def test_errors_name_the_file_and_stay_text(gate, shipwhen):
    assert r"shipwhen.toml: target.\x1b[2J: Unknown" in gate(READY, policy=POLICY + r'"\u001b[2J" = 1').err
    Path("shipwhen.toml").write_text(POLICY)
    assert "Cannot read absent.csv: No such file" in shipwhen("gate", "absent.csv").err


def test_a_servers_refusal_is_passed_on(gate, server):
    here = gate(READY, "--type", "nothing").err.removeprefix("shipwhen: ")
    assert gate(READY, "--type", "nothing", "--url", server).err.endswith(f"HTTP 422: {here}")


def test_the_api_key_is_a_bearer_token_and_a_busy_server_is_asked_again(gate, host, monkeypatch, pauses):
    reply = reply_of(gate(READY, "--format", "json"))
    site = host(lambda call: Answer(reply))
    site.instead[1] = Answer({}, 503, {"Retry-After": 3})
    monkeypatch.setenv("SHIPWHEN_API_KEY", "s3cret")
    assert gate(READY, "--url", f"{site.url}/behind/proxy/").code == 0
    assert pauses == [3]
    call = site.calls[-1]
    assert (call.path, call.headers["authorization"]) == ("/behind/proxy/gate", "Bearer s3cret")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (Answer(b"<html>Sign in</html>"), "not with a reply"),
        (Answer({"verdict": "release"}), "not with a reply"),
        (Answer({}, 401), "SHIPWHEN_API_KEY"),
        (Answer({}, 307, {"Location": "/elsewhere"}), "not followed"),
        (Answer({}, 503), "HTTP 503"),
        (Answer({"verdict": "release"}, breaks_off=True), "No reply from"),
    ],
)
def test_only_a_real_reply_is_a_verdict(gate, host, answer, message):
    outcome = gate(READY, "--url", host(lambda call: answer).url)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def tracker_with_one_of_each_kind(name):
    """121 bugs in release 2.0, of which one is a duplicate; one bug elsewhere; one feature request."""
    times = [issue["created_at"] for issue in github_issues(bug_moments(300), 300)]
    if name == "github":
        issue, ours = fakes.github_issue, {"milestone": {"title": "2.0"}}
        duplicate, feature = {"state_reason": "duplicate"}, {"labels": [], "type": {"name": "Feature"}}
    elif name == "gitlab":
        issue, ours = fakes.gitlab_issue, {"milestone": {"title": "2.0"}}
        duplicate, feature = {"_links": {"closed_as_duplicate_of": "/1"}}, {"labels": ["feature"]}
    else:
        issue, ours = fakes.jira_issue, {"fixVersions": [{"name": "2.0"}]}
        duplicate, feature = {"resolution": {"name": "Duplicate"}}, {"issuetype": {"name": "Story"}}
    rows = [(time, ours) for time in times[:-1]]
    rows += [(times[5], ours | duplicate), (times[5], {}), (times[-1], ours | feature)]
    created = "created" if name == "jira" else "created_at"
    return [issue(number, **{created: time}, **more) for number, (time, more) in enumerate(rows, 1)]


@pytest.mark.parametrize(
    ("name", "project", "respond", "flag"),
    [
        ("github", "acme/shop", fakes.github, "--milestone"),
        ("gitlab", "7", fakes.gitlab, "--milestone"),
        ("jira", "SHOP", lambda issues: fakes.jira(issues, "Cloud"), "--version"),
        ("jira", "SHOP", lambda issues: fakes.jira(issues, "Server"), "--version"),
    ],
)
def test_pull_pipes_into_gate(shipwhen, gate, host, name, project, respond, flag):
    site = host(respond(tracker_with_one_of_each_kind(name)))
    pulled = shipwhen("pull", name, project, "--url", site.url)
    reply = reply_of(gate(pulled.out.encode(), "--format", "json", flag, "2.0"))
    assert (reply["verdict"], reply["format"], reply["counted"]) == ("release", f"{name}_json", 121)
    skipped = {reason: count for reason, count in reply["skipped"].items() if count}
    assert skipped == {"not_a_bug": 1, "duplicate": 1}


def test_a_round_number_pulled_from_jira_is_not_doubted(shipwhen, gate, host):
    site = host(fakes.jira(fakes.many(fakes.jira_issue, 100), "Cloud"))
    pulled = shipwhen("pull", "jira", "SHOP", "--url", site.url)
    assert "row_cap" not in str(reply_of(gate(pulled.out.encode(), "--format", "json"))["warnings"])
