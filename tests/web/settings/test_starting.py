"""The page starts from the policy that `init` writes, and keeps each project's settings apart."""

import json

import pytest
from playwright.sync_api import expect

from service.ingest.policy import read_policy
from service.web import simulated_tracker
from tests.cli.exports import EARLY, READY, SPARSE
from tests.web.actions import LIMIT, TRACKER, answer, drop, field, fill, saved_policy, settled, upload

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
    (version, proposed, *_), rules = settings(page)
    assert (version, len(rules)) == ("next", 1)
    assert proposed != "3"

    # This edit cannot change the proposal, which the page must then keep.
    with answer(page) as view:
        fill(page, {"deadline": "2026-08-04"})
    assert (view["proposal"], view["policy"]["target"]["max_failures"]) == (None, int(proposed))
    expect(page.locator("#proposed")).to_be_visible()

    fill(page, {LIMIT: "1", "import.version": "3.0", "rules[0].severity": "Major"})
    drop(page, {"dates.csv": LISTED + "2.6,\n"})
    expect(page.locator("#listed")).to_contain_text("2.6")
    own = settings(page)
    assert (own[0][:2], own[1]) == (["3.0", "1"], ["Major"])

    upload(page, SPARSE)
    assert settings(page) == (["", "3", "", ""], [])
    page.get_by_role("button", name="Use them again").click()
    settled(page)
    assert settings(page) == own


def test_settings_taken_back_bring_no_limit_that_was_proposed_for_another_export(untouched):
    drop(untouched, BUGS)
    fill(untouched, {"deadline": "2026-08-04"})
    assert untouched.input_value(f"[id='{LIMIT}']") != "3"
    upload(untouched, SPARSE)
    with answer(untouched) as view:
        untouched.get_by_role("button", name="Use them again").click()
    assert (view["policy"]["target"]["max_failures"], "deadline" in view["policy"]) == (3, True)


def test_the_proposed_limit_can_be_taken_up_again(page):
    drop(page, BUGS | {"dates.csv": LISTED})
    expect(page.locator("#proposed")).to_have_count(0)
    with answer(page) as view:
        page.get_by_role("button", name="Use it").click()
    expect(page.locator("#proposed")).to_contain_text(f"limit of {view['policy']['target']['max_failures']} ")


def test_files_that_cannot_be_used_give_no_verdict(page):
    drop(page, {"a.json": READY.decode(), "b.json": EARLY.decode()})
    expect(page.locator("#error")).to_contain_text("one file of a kind")
    drop(page, BUGS | {"dates.csv": "name,date\n2.4,09/12/2025\n2.5,01/04/2026"})
    expect(page.locator("#error h2")).to_contain_text("dates.csv")
    page.locator("#error").get_by_role("button", name="Date order").click()
    page.get_by_label("Date order").select_option("dmy")
    expect(field(page, "releases")).to_have_value("2.4 2025-12-09\n2.5 2026-04-01")
    expect(page.locator("#verdict")).to_contain_text("3.0")
