"""Rules and a planned date, from the form to the verdict and the saved policy."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.web.actions import (
    LIMIT,
    MARKUP,
    TRACKER,
    add_rule,
    answer,
    assert_no_gaps,
    assert_no_markup,
    field,
    fill,
    saved_policy,
    upload,
)


def test_a_rule_and_a_deadline_are_set_and_their_result_read(page, shipwhen, tmp_path):
    fill(page, {LIMIT: "500", "import.version": "3.0"})
    upload(page, TRACKER, "bugs.csv")
    expect(page.locator("#verdict")).to_have_text("Release")
    expect(page.locator(".verdict").get_by_role("alert")).to_contain_text("2 Blocker")
    expect(page.locator("#alarm")).to_be_in_viewport(ratio=1)

    page.locator("#alarm").get_by_role("button", name="Add the rule").click()
    expect(field(page, "rules[0].severity")).to_have_value("Blocker, Critical")
    field(page, "rules[0].severity").clear()
    page.get_by_label("Rule 1: Severities").select_option("Blocker")
    add_rule(page, name=MARKUP, max_open="", max_new="400")
    with answer(page) as view:
        fill(page, {"deadline": "2026-07-15"})
    expect(page.locator("#verdict")).to_have_text("Keep testing")
    expect(page.locator("#alarm")).to_have_count(0)
    expect(page.locator("#rules strong")).to_have_text(["Blocker bugs", MARKUP])
    expect(page.locator("#rules [data-status=failed]")).to_contain_text(
        re.compile("Holds the release.*2 are open")
    )
    expect(page.locator("#rules [data-status=passed]")).to_contain_text(MARKUP)
    expect(page.locator("#planned h2")).to_have_text("If you release on 15 Jul 2026")
    chance = re.search(r"Blocker bugs\s*([\d.]+)%", page.inner_text("#planned"))[1]
    assert float(chance) / 100 == pytest.approx(
        view["decision"]["rules"][0]["deadline_probability"], abs=0.006
    )
    # The target alone is all but certain, though the policy as a whole is not.
    expect(page.locator("#planned li").first).to_have_text("The targetOver 99.9%")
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
    expect(page.locator("#rules strong")).to_have_text([MARKUP])
    expect(page.locator("#verdict")).to_have_text("Release")


def test_a_rule_that_cannot_be_judged_or_sets_no_limit_is_no_release(page):
    fill(page, {LIMIT: "500", "import.version": "3.0"})
    add_rule(page, severity="Blokcer")
    upload(page, TRACKER, "bugs.csv")
    expect(page.locator("#verdict")).to_have_text("Inconclusive")
    expect(page.locator("#rules [data-status=unknown]")).to_contain_text("Blokcer")
    fill(page, {"rules[0].max_open": ""})
    page.locator("#error").get_by_role("button", name="Rule 1: Open at release").click()
    expect(page.get_by_label("Open at release")).to_be_focused()
