"""The limit that the page proposes from the team's past."""

import json

from playwright.sync_api import expect

from service.web import simulated_tracker
from tests.cli.exports import SPARSE
from tests.web.actions import (
    LIMIT,
    PAST,
    TRACKER,
    answer,
    field,
    fill,
    saved_policy,
    upload,
)


def test_the_limit_follows_the_past_until_the_user_types_one(untouched, client, shipwhen, tmp_path):
    page = untouched
    data = client.post("/import?version=3.0", content=TRACKER).json()["data"]
    releases = {name: str(day) for name, day in simulated_tracker.RELEASES.items()}
    proposal = client.post("/propose", json={"data": data, "releases": releases}).json()
    limit, hint = proposal["target"]["max_failures"], page.locator(f"[id='{LIMIT}-hint']")

    upload(page, TRACKER, "bugs.csv")
    assert field(page, LIMIT).input_value() not in ("3", str(limit))
    page.get_by_label("Version: choose").select_option("3.0")
    with answer(page) as view:
        fill(page, {"releases": PAST})
    expect(field(page, LIMIT)).to_have_value(str(limit))
    expect(hint).to_contain_text(proposal["reason"])
    assert saved_policy(page, tmp_path)["target"] == proposal["target"]
    assert f"# {proposal['reason']}" in (tmp_path / "shipwhen.toml").read_text("utf-8")
    assert json.loads(shipwhen("gate", "-", "--format", "json", stdin=TRACKER).out) == view["decision"]

    fill(page, {LIMIT: "1"})
    upload(page, TRACKER, "again.csv")
    expect(field(page, LIMIT)).to_have_value("1")
    expect(page.locator("#proposed")).to_have_count(0)
    hint.get_by_role("button", name="Use it").click()
    expect(page.locator("#proposed")).to_be_visible()
    expect(field(page, LIMIT)).to_have_value(str(limit))

    # Too short a past proposes nothing, and the last file's limit does not stand in.
    fill(page, {"import.version": "", "releases": ""})
    upload(page, SPARSE)
    expect(field(page, LIMIT)).to_have_value("3")
    expect(hint).to_contain_text("Only a starting value")
