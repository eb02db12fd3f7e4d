"""Policies that the page saves and opens."""

import json
import re

import pytest
from playwright.sync_api import expect

from service.ingest.policy import read_policy
from tests.cli.exports import READY, SPARSE
from tests.web.actions import (
    COSTS,
    LIMIT,
    TRACKER,
    answer,
    assert_no_gaps,
    assert_verdict,
    drop,
    field,
    fill,
    labelled,
    open_policy,
    saved_policy,
    upload,
)


@pytest.mark.parametrize(
    ("content", "settings", "verdict", "code"),
    [
        (labelled('a "b" \\ é'), {"import.label": 'a "b" \\ é', "target.reliability": "57"}, "release", 0),
        (READY, {**COSTS, "import.as_of": "2026-03-05", "operation.patch_rate": "7,5"}, "keep_testing", 1),
        (SPARSE, {}, "inconclusive", 3),
    ],
    ids=["label", "costs", "sparse"],
)
def test_the_downloaded_policy_gives_the_same_verdict(
    page, shipwhen, tmp_path, content, settings, verdict, code
):
    fill(page, settings)
    upload(page, content)
    assert_verdict(page, verdict)
    policy = saved_policy(page, tmp_path)
    assert "environment_coefficient" not in policy.get("operation", {})
    assert all(path.split(".")[1] in policy[path.split(".")[0]] for path in settings)
    done = shipwhen("gate", "-", "--format", "json", stdin=content)
    assert (done.code, json.loads(done.out)["next_step"]) == (code, page.inner_text("#next-step"))


FULL = """version = 1
deadline = 2026-08-04
horizon = 200
[target]
max_failures = 12
mission_time = 20
reliability = 0.575
[[rules]]
name = "none open"
severity = ["Blocker", "Critical"]
component = "search"
max_open = 0
[operation]
service_packs = 1
patch_rate = [0.2, 0.5]
[model.debugging]
removal_efficiency = 0.9
[import]
version = "3.0"
idle = ["2026-05-01/2026-05-04"]
start = 2026-04-01T08:00:00Z
as_of = 2026-06-10
[releases]
"2.4" = 2025-12-09
"2.5" = 2026-03-31T16:00:00Z
"""


@pytest.mark.parametrize(
    "text", [FULL, 'version = 1\n[[rules]]\nname = "few"\nmax_open = 99'], ids=["full", "rules"]
)
def test_an_opened_policy_loses_nothing(untouched, shipwhen, tmp_path, text):
    upload(untouched, READY)
    with answer(untouched) as view:
        drop(untouched, {"bugs.csv": TRACKER.decode(), "team.toml": text})
    assert_no_gaps(untouched)
    saved_policy(untouched, tmp_path)
    saved, opened = read_policy((tmp_path / "shipwhen.toml").read_bytes()), read_policy(text.encode())
    assert saved == opened
    assert json.loads(shipwhen("gate", "-", "--format", "json", stdin=TRACKER).out) == view["decision"]


def test_settings_with_no_field_are_listed_and_a_bad_policy_changes_nothing(page):
    open_policy(page, FULL)
    expect(field(page, "releases")).to_have_value("2.4 2025-12-09\n2.5 2026-03-31T16:00:00Z")
    page.locator("#kept li", has_text="ahead than: 200").get_by_role("button").click()
    expect(page.locator("#kept li")).to_have_count(3)
    open_policy(page, "version = 1\n[target]\nreliability = 80%")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Cannot open shipwhen.toml.*not 90%"))
    page.get_by_role("button", name="Keep the settings").click()
    expect(page.get_by_role("heading", name="Drop your bug list here")).to_be_visible()
    expect(field(page, LIMIT)).to_have_value("12")
