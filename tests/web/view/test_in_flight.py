"""Several releases in flight, and details that keep to the one in the headline."""

import json

from playwright.sync_api import expect

from tests.releases.two_lines import EXPORT, POLICY
from tests.web.actions import (
    assert_no_gaps,
    assert_verdict,
    charts,
    field,
    fill,
    open_policy,
    saved_policy,
    saved_report,
    settled,
    upload,
    visit,
)

EACH = ["2.0.1 is not ready. Fix 1 blocker: X-1.", "3.0 is ready. Release it."]


def start(page, **options):
    upload(page, EXPORT, "bugs.csv")
    open_policy(page, json.dumps(POLICY | {"import": POLICY["import"] | options}))


def test_each_release_is_named_and_can_be_judged_alone(page, tmp_path):
    start(page)
    expect(page.locator("#verdict")).to_have_text("2.0.1 is not ready.")
    expect(page.locator("#in-flight li p")).to_have_text(EACH)
    report = saved_report(page, tmp_path)
    page.get_by_role("button", name="Judge alone: 3.0").click()
    settled(page)
    assert_verdict(page, "release")
    expect(page.locator("#in-flight")).to_have_count(0)
    assert saved_policy(page, tmp_path)["import"]["version"] == ["3.0"]
    visit(page, report)
    expect(page.locator("#in-flight li")).to_have_text(EACH)
    expect(page.locator("#in-flight")).to_contain_text("--version")
    assert f"<p>{EACH[1]}</p>" in report.read_text("utf-8")


def test_a_release_with_no_bugs_of_its_own_has_no_empty_charts(page):
    start(page)
    assert "change" in charts(page)
    expect(page.locator("#bugs, #open-bugs, #trend, #models")).to_have_count(0)
    expect(page.locator("#rows")).to_contain_text("No bug has been found in 2.0.1")
    expect(page.locator("#rows")).to_contain_text("such as X-1")
    assert_no_gaps(page)


def test_a_policys_ref_stays_in_force_until_it_is_removed(page, tmp_path):
    start(page, ref="refs/tags/v3.0")
    assert_verdict(page, "release")
    expect(field(page, "import.ref")).to_have_value("refs/tags/v3.0")
    assert saved_policy(page, tmp_path)["import"]["ref"] == "refs/tags/v3.0"
    fill(page, {"import.ref": ""})
    assert_verdict(page, "keep_testing")
