"""The page starts from the policy that `init` writes, and keeps each project's settings apart."""

import json

import pytest
from playwright.sync_api import expect

from service.ingest.policy import read_policy
from service.web import simulated_tracker
from tests.cli.exports import EARLY, READY, SPARSE
from tests.web.actions import (
    COSTS,
    COUNTS,
    LIMIT,
    TRACKER,
    answer,
    assert_no_gaps,
    assert_verdict,
    charts,
    drop,
    field,
    fill,
    open_policy,
    saved_policy,
    settled,
    upload,
)

BUGS = {"bugs.csv": TRACKER.decode()}
LISTED = "name,date\n" + "".join(f"{name},{day}\n" for name, day in simulated_tracker.RELEASES.items())
SETTINGS = ("import.version", LIMIT, "releases", "deadline")


def settings(page):
    rules = page.locator("[id$='].severity']").evaluate_all("(all) => all.map((each) => each.value)")
    return [page.input_value(f"[id='{path}']") for path in SETTINGS], rules


@pytest.mark.parametrize("files", [BUGS, BUGS | {"dates.csv": LISTED}], ids=["alone", "with releases"])
def test_the_page_agrees_with_init_then_gate(untouched, shipwhen, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    flags = ["--releases", "dates.csv"] * ("dates.csv" in files)
    assert shipwhen("init", "first.toml", "--from", "bugs.csv", *flags).code == 0
    reply = json.loads(shipwhen("gate", "bugs.csv", "--policy", "first.toml", "--format", "json").out)
    with answer(untouched) as view:
        drop(untouched, files)
    assert view["decision"] == reply
    assert (reply["release"] or {}).get("name") == ("3.0" if flags else None)
    expect(untouched.locator(".verdict header > *")).to_have_text([reply["headline"], reply["next_step"]])
    saved_policy(untouched, tmp_path)
    saved, written = (read_policy((tmp_path / name).read_bytes()) for name in ("shipwhen.toml", "first.toml"))
    assert written.rules
    assert saved.model_dump(exclude={"operation"}) == written.model_dump(exclude={"operation"})


def test_edits_win_until_another_project_is_opened(untouched):
    page = untouched
    drop(page, {"dates.csv": LISTED})
    drop(page, BUGS)
    assert settings(page)[0][:2] == ["next", ""]

    fill(page, {LIMIT: "1", "import.version": "3.0", "rules[0].severity": "Major"})
    drop(page, {"dates.csv": LISTED + "2.6,\n"})
    expect(page.locator("#listed")).to_contain_text("2.6")
    own = settings(page)
    assert (own[0][:2], own[1]) == (["3.0", "1"], ["Major", ""])

    upload(page, SPARSE)
    assert settings(page) == (["", "", "", ""], [""])
    page.get_by_role("button", name="Use them again").click()
    settled(page)
    assert settings(page) == own


def test_settings_taken_back_bring_no_limit_that_was_proposed_for_another_export(untouched):
    drop(untouched, BUGS)
    proposed = int(untouched.input_value(f"[id='{LIMIT}']"))
    # This edit cannot change the proposal, which the page must then keep.
    with answer(untouched) as view:
        fill(untouched, {"deadline": "2026-08-04"})
    assert (view["proposal"], view["policy"]["target"]["max_failures"]) == (None, proposed)
    expect(untouched.locator("#proposed")).to_be_visible()
    upload(untouched, SPARSE)
    with answer(untouched) as view:
        untouched.get_by_role("button", name="Use them again").click()
    assert ("target" in view["policy"], "deadline" in view["policy"]) == (False, True)


def test_a_fixed_limit_takes_the_place_of_the_usual_rule_until_it_is_cleared(untouched, tmp_path):
    page = untouched
    drop(page, BUGS | {"dates.csv": LISTED})
    start = saved_policy(page, tmp_path)
    with answer(page) as view:
        page.get_by_role("button", name="Use it").click()
    fixed = saved_policy(page, tmp_path)
    assert (fixed["target"], fixed["rules"]) == (view["policy"]["target"], start["rules"][:1])
    expect(page.locator("#proposed")).to_contain_text(f"limit of {fixed['target']['max_failures']} ")
    fill(page, {LIMIT: ""})
    assert saved_policy(page, tmp_path) == start


def test_the_usual_rule_is_edited_saved_opened_and_removed(untouched, tmp_path):
    page = untouched
    drop(page, BUGS | {"dates.csv": LISTED})
    assert {"change", "track-record"} <= set(charts(page))
    expect(page.locator("#track-record")).to_contain_text("times your usual 7.5")
    fill(page, {"rules[1].max_times_usual": "1.2"})
    expect(page.locator("[data-status=failed]")).to_have_count(2)
    saved = saved_policy(page, tmp_path)
    assert ("target" in saved, saved["rules"][1]["max_times_usual"]) == (False, 1.2)

    page.get_by_role("button", name="Remove rule 2").click()
    expect(page.locator("#no-limit")).to_contain_text("times your usual 7.5")
    open_policy(page, (tmp_path / "shipwhen.toml").read_text("utf-8"))
    expect(field(page, "rules[1].max_times_usual")).to_have_value("1.2")
    assert saved_policy(page, tmp_path) == saved
    fill(page, {LIMIT: "50"})
    target = {"max_failures": 50, "mission_time": 30, "reliability": 0.8, "confidence": 0.9}
    assert saved_policy(page, tmp_path) == saved | {"target": target}


def test_a_table_with_no_past_asks_for_a_limit_or_costs(untouched, shipwhen, tmp_path):
    page = untouched
    upload(page, COUNTS, "counts.csv")
    assert_verdict(page, "inconclusive")
    assert_no_gaps(page)
    page.get_by_role("button", name="Set a limit").click()
    page.keyboard.type("5000\n")
    assert_verdict(page, "release")
    expect(page.locator(".rule, #no-limit")).to_have_count(0)

    with answer(page) as view:
        fill(page, {LIMIT: ""} | COSTS)
    saved = saved_policy(page, tmp_path)
    assert (set(saved), saved["operation"]) == ({"version", "costs", "operation"}, {"warranty": 30})
    assert json.loads(shipwhen("gate", "-", "--format", "json", stdin=COUNTS).out) == view["decision"]

    fill(page, dict.fromkeys(COSTS, ""))
    field(page, "rule-list").get_by_role("button", name="Remove rule 1").click()
    expect(page.locator("#error")).to_contain_text("At most: Give a limit, or else costs or a rule.")


def test_files_that_cannot_be_used_give_no_verdict(page):
    drop(page, {"a.json": READY.decode(), "b.json": EARLY.decode()})
    expect(page.locator("#error")).to_contain_text("one file of a kind")
    drop(page, BUGS | {"dates.csv": "name,date\n2.4,09/12/2025\n2.5,01/04/2026"})
    expect(page.locator("#error h2")).to_contain_text("dates.csv")
    page.locator("#error").get_by_role("button", name="Date order").click()
    page.get_by_label("Date order").select_option("dmy")
    expect(field(page, "releases")).to_have_value("2.4 2025-12-09\n2.5 2026-04-01")
    expect(page.locator("#verdict")).to_contain_text("3.0")
