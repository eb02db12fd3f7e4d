"""`shipwhen report`."""

import json
import re
import subprocess
import sys

import pytest

from schemas.gate import GateReply
from tests.cli.exports import NAMES, OPEN_ONLY, POLICY, READY, VERDICTS
from tests.web.actions import (
    write_report,
)


def view_in(html):
    return json.loads(re.search(r'<script type="application/json" id="view">(.*?)</script>', html)[1])


@pytest.mark.parametrize(
    ("content", "verdict"),
    [*(each[:2] for each in VERDICTS), (OPEN_ONLY, "release")],
    ids=[*NAMES, "shortened"],
)
def test_the_report_holds_the_gates_decision(shipwhen, tmp_path, content, verdict):
    html = write_report(shipwhen, tmp_path, content).read_text("utf-8")
    decision = view_in(html)["decision"]
    assert decision["verdict"] == verdict
    gated = GateReply.model_validate_json(shipwhen("gate", "issues.json", "--format", "json").out)
    assert decision == gated.without_titles().model_dump(mode="json")
    assert str(tmp_path) not in html


def test_it_works_in_a_pipe_and_logs_the_verdict(shipwhen, tmp_path):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    done = shipwhen("report", "-", "--as-of", "2026-02-01", stdin=READY)
    assert (done.code, view_in(done.out)["name"]) == (0, "standard input")
    assert done.err.startswith("shipwhen: Not ready to release.")


@pytest.mark.parametrize(
    ("content", "output", "words"),
    [
        (b"[]", "report.html", "shipwhen: "),
        (READY, "issues.json", "overwrite"),
        (READY, "no/such.html", "no/such"),
    ],
    ids=["bad export", "own input", "no folder"],
)
def test_a_failure_writes_nothing(shipwhen, tmp_path, content, output, words):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    (tmp_path / "issues.json").write_bytes(content)
    done = shipwhen("report", "issues.json", "--output", output)
    assert (done.code, words in done.err) == (2, True)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["issues.json", "shipwhen.toml"]
    assert (tmp_path / "issues.json").read_bytes() == content


INPUTS = {"issues.json": READY, "shipwhen.toml": POLICY.encode(), "releases.csv": b"1.0,2025-01-01\n"}


@pytest.fixture
def inputs(tmp_path):
    for name, content in INPUTS.items():
        (tmp_path / name).write_bytes(content)
    yield
    assert {name: (tmp_path / name).read_bytes() for name in INPUTS} == INPUTS


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_no_input_is_overwritten(shipwhen, inputs, tmp_path, name, link):
    if link:
        getattr(tmp_path / "link.html", link)(tmp_path / name)
    output = "link.html" if link else tmp_path / name
    done = shipwhen("report", "issues.json", "--releases", "releases.csv", "--output", output)
    assert (done.code, "--output" in done.err) == (2, True)


def test_a_piped_file_is_not_overwritten(shipwhen, inputs):
    done = shipwhen("report", "-", "--output", "issues.json", stdin=READY)
    assert (done.code, "--output" in done.err) == (2, True)


def test_a_redirected_file_is_not_overwritten(tmp_path):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    (export := tmp_path / "issues.json").write_bytes(b"Title\n" + READY)
    script = "import sys; from service.cli.main import main; sys.exit(main(sys.argv[1:]))"
    with export.open("rb", buffering=0) as stream:
        # As after the shell's `read`, so that what arrives is not the whole file.
        stream.readline()
        command = [sys.executable, "-c", script, "report", "-", "--output", export.name]
        done = subprocess.run(command, stdin=stream, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "--output" in done.stderr) == (2, True)
    assert export.read_bytes().endswith(READY)


def test_an_earlier_report_is_replaced(shipwhen, inputs, tmp_path):
    (report := tmp_path / "report.html").write_text("old")
    assert shipwhen("report", "-", "--output", report, stdin=READY).code == 0
    assert view_in(report.read_text("utf-8"))["name"] == "standard input"


def test_it_does_not_flood_a_terminal(shipwhen, tmp_path, monkeypatch):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    done = shipwhen("report", "-", stdin=READY)
    assert (done.code, done.out, "--output" in done.err) == (2, "", True)
