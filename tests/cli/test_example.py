"""The simulated tracker in examples/ tells the story that the manual says it does."""

import json
import subprocess
import sys
from pathlib import Path

from service.ingest.policy import read_policy
from service.web.simulated_tracker import RELEASES

EXAMPLES = Path(__file__).parents[2] / "examples"
POLICY = EXAMPLES / "shipwhen.toml"


def simulated(*day):
    script = EXAMPLES / "simulate_bugs.py"
    return subprocess.run([sys.executable, script, *day], capture_output=True, check=True).stdout


def test_the_export_is_what_its_script_prints():
    assert simulated().splitlines() == (EXAMPLES / "bugs.csv").read_bytes().splitlines()


def test_the_policy_and_the_list_hold_the_simulated_releases():
    assert {name: day.date() for name, day in read_policy(POLICY.read_bytes()).releases.items()} == RELEASES
    rows = (EXAMPLES / "releases.csv").read_text().split()
    assert rows[1:] == [f"{name},{day}" for name, day in RELEASES.items()]


def test_it_is_held_back_by_two_blockers_now_and_ready_by_september(shipwhen):
    now = shipwhen("gate", EXAMPLES / "bugs.csv", "--policy", POLICY, "--format", "json")
    reply = json.loads(now.out)
    assert (now.code, reply["format"], reply["rules"][0]["open"]) == (1, "jira_csv", 2)
    assert [row["name"] for row in reply["track_record"]] == list(RELEASES)
    assert shipwhen("gate", "-", "--policy", POLICY, stdin=simulated("2026-09-01")).code == 0
