"""The verdict, and what stands beside it."""

import re

from playwright.sync_api import expect

from tests.cli.exports import OPEN_ONLY, SPARSE
from tests.web.actions import (
    COSTS,
    COUNTS,
    LIMIT,
    MARKUP,
    STEADY,
    TRACKER,
    assert_no_markup,
    charts,
    fill,
    labelled,
    upload,
)


def test_with_no_growth_there_is_no_date(page):
    upload(page, STEADY, "steady.csv")
    expect(page.locator(".verdict h2")).to_have_text("Keep testing no date can be given yet")
    expect(page.locator("#warnings")).to_contain_text("not clearly thinning out")
    expect(page.locator("#remaining, #interval")).to_have_count(0)


def test_inconclusive_predicts_nothing(page):
    fill(page, COSTS)
    upload(page, SPARSE)
    expect(page.locator("#verdict")).to_have_text("Inconclusive")
    drawn = {name for chart in charts(page).values() for name, data in chart["series"].items() if data}
    assert {"Found"} <= drawn <= {"Found", "Closed", "Open"}
    expect(page.locator("#cost")).to_contain_text("Nothing is predicted")


def test_undated_data_is_never_spoken_of_in_days(page):
    upload(page, COUNTS, "weeks.csv")
    expect(page.locator("#warnings")).to_contain_text("the target covers 30 weeks")
    expect(page.locator("#source")).to_contain_text("time 0 to time 12")
    assert not re.search(r"\bdays?\b|null|NaN|undefined|1970", page.inner_text("main"))
    page.get_by_role("button", name="Add costs").click()
    expect(page.get_by_label("A time unit of testing")).to_be_focused()


def test_a_warning_about_the_export_stands_beside_the_verdict(page):
    upload(page, OPEN_ONLY)
    expect(page.locator("#verdict")).to_have_text("Release")
    expect(page.locator("#warnings")).to_contain_text("No issue in the file is marked as closed")


def test_markup_in_a_label_or_a_file_name_is_text(page):
    upload(page, labelled(MARKUP), f"{MARKUP}.json")
    fill(page, {"import.label": f"{MARKUP}, absent"})
    expect(page.locator("#source")).to_contain_text(f"From {MARKUP}.json")
    expect(page.locator("#source")).to_contain_text(f"label {MARKUP} or absent")
    expect(page.locator("#warnings")).to_contain_text(MARKUP)
    assert_no_markup(page)
    fill(page, {"import.label": "absent"})
    expect(page.locator("#error h2")).to_contain_text(MARKUP)
    expect(page.locator("#error p")).to_contain_text(MARKUP)
    assert_no_markup(page)


def test_serious_bugs_of_another_version_stand_with_the_verdict(page):
    fill(page, {LIMIT: "500", "import.version": "2.3"})
    upload(page, TRACKER, "bugs.csv")
    expect(page.locator("#verdict")).to_have_text("Release")
    expect(page.locator(".verdict").get_by_role("alert")).to_contain_text("serious")
