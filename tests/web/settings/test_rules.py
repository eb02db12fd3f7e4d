"""Rules and a planned date, from the form to the verdict and the saved policy."""

import json
import re

from playwright.sync_api import expect

from tests.web.actions import (
    LIMIT,
    MARKUP,
    TRACKER,
    add_rule,
    answer,
    assert_no_gaps,
    assert_no_markup,
    assert_verdict,
    field,
    fill,
    saved_policy,
    upload,
)


def test_a_rule_and_a_deadline_are_set_and_their_result_read(page, shipwhen, tmp_path):
    fill(page, {LIMIT: "500", "import.version": "3.0"})
    upload(page, TRACKER, "bugs.csv")
    assert_verdict(page, "release")
    expect(page.locator("#to-check li")).to_contain_text(["SHOP-993", "SHOP-998"])
    expect(page.locator(".verdict [role=alert], .verdict [data-status=failed]")).to_have_count(0)

    page.locator(".verdict").get_by_role("button", name="Add a rule").click()
    expect(field(page, "rules[0].severity")).to_have_value(re.compile("^Blocker"))
    fill(page, {"rules[0].severity": "", "rules[0].name": ""})
    page.get_by_label("Rule 1: Severities").select_option("Blocker")
    add_rule(page, name=MARKUP, max_open="", max_new="400")
    with answer(page) as view:
        fill(page, {"deadline": "2026-07-15"})
    assert_verdict(page, "keep_testing")
    lines = {each["name"]: each["description"] for each in view["decision"]["conditions"]}
    failures_first = [lines["rule:Blocker bugs"], lines[f"rule:{MARKUP}"], lines["confidence"]]
    expect(page.locator("#checklist .check")).to_have_text(failures_first)
    expect(page.locator("[data-status=failed] .issue-key")).to_have_text(["SHOP-993", "SHOP-998"])
    expect(page.locator("#planned p")).to_have_text(view["decision"]["deadline"]["reason"])
    assert_no_markup(page)
    assert_no_gaps(page)

    policy = saved_policy(page, tmp_path)
    assert policy["deadline"] == "2026-07-15"
    assert policy["rules"] == [
        {"name": "Blocker bugs", "severity": ["Blocker"], "max_open": 0},
        {"name": MARKUP, "max_new": 400},
    ]
    done = shipwhen("gate", "-", "--format", "json", stdin=TRACKER)
    assert (done.code, json.loads(done.out)) == (1, view["decision"])

    page.get_by_role("button", name="Remove rule 1").click()
    expect(page.locator("#checklist .check")).to_have_text(failures_first[1:])
    assert_verdict(page, "release")


def test_a_rule_that_cannot_be_judged_or_sets_no_limit_is_no_release(page):
    fill(page, {LIMIT: "500", "import.version": "3.0"})
    add_rule(page, severity="Blokcer")
    upload(page, TRACKER, "bugs.csv")
    assert_verdict(page, "inconclusive")
    expect(page.locator("#checklist [data-status=unknown]")).to_contain_text("Blokcer")
    fill(page, {"rules[0].max_open": ""})
    page.locator("#error").get_by_role("button", name="Rule 1: Open at release").click()
    expect(page.get_by_label("Open at release")).to_be_focused()
