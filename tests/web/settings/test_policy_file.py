"""Policies that the page saves and opens."""

import json

import pytest
from playwright.sync_api import expect

from tests.cli.exports import READY, SPARSE
from tests.web.actions import (
    COSTS,
    fill,
    labelled,
    saved_policy,
    upload,
)


@pytest.mark.parametrize(
    ("content", "settings", "verdict", "code"),
    [
        (labelled('a "b" \\ é'), {"import.label": 'a "b" \\ é', "target.reliability": "57"}, "Release", 0),
        (READY, {**COSTS, "import.as_of": "2026-03-05", "operation.patch_rate": "7,5"}, "Keep testing", 1),
        (SPARSE, {}, "Inconclusive", 3),
    ],
    ids=["label", "costs", "sparse"],
)
def test_the_downloaded_policy_gives_the_same_verdict(
    page, shipwhen, tmp_path, content, settings, verdict, code
):
    fill(page, settings)
    upload(page, content)
    expect(page.locator("#verdict")).to_have_text(verdict)
    policy = saved_policy(page, tmp_path)
    assert "environment_coefficient" not in policy.get("operation", {})
    assert all(path.split(".")[1] in policy[path.split(".")[0]] for path in settings)
    done = shipwhen("gate", "-", "--format", "json", stdin=content)
    assert (done.code, json.loads(done.out)["reason"]) == (code, page.inner_text("#reason"))
