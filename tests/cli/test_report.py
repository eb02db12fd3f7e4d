"""`shipwhen report`."""

import json
import re
import sys

import pytest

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
    assert decision == json.loads(shipwhen("gate", "issues.json", "--format", "json").out)
    assert str(tmp_path) not in html


def test_it_works_in_a_pipe_and_logs_the_verdict(shipwhen, tmp_path):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    done = shipwhen("report", "-", "--as-of", "2026-02-01", stdin=READY)
    assert (done.code, view_in(done.out)["name"]) == (0, "standard input")
    assert done.err.startswith("shipwhen: KEEP TESTING")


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


def test_it_does_not_flood_a_terminal(shipwhen, tmp_path, monkeypatch):
    (tmp_path / "shipwhen.toml").write_text(POLICY)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    done = shipwhen("report", "-", stdin=READY)
    assert (done.code, done.out, "--output" in done.err) == (2, "", True)
