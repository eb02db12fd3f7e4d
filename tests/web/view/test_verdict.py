"""The verdict, and what stands beside it."""

import re

from playwright.sync_api import expect

from tests.cli.exports import OPEN_ONLY, SPARSE, bug_moments, export
from tests.web.actions import (
    COSTS,
    COUNTS,
    LIMIT,
    MARKUP,
    PAST,
    STEADY,
    TRACKER,
    add_rule,
    answer,
    assert_no_markup,
    assert_verdict,
    charts,
    fill,
    labelled,
    saved_report,
    unfold,
    upload,
)


def test_the_date_is_the_one_on_which_the_gate_should_pass(page):
    with answer(page) as view:
        upload(page, STEADY, "steady.csv")
    expect(page.locator("#date")).to_have_count(0)
    passes = {"even_odds": "2026-07-01T00:00:00Z", "likely": "2026-07-20T00:00:00Z", "reason": MARKUP}
    view["decision"]["passes_on"] = passes
    page.route("**/page/view?*", lambda route: route.fulfill(json=view))
    fill(page, {LIMIT: "4"})
    expect(page.locator("#date p")).to_have_text(MARKUP)


def test_inconclusive_predicts_nothing(page):
    fill(page, COSTS)
    upload(page, SPARSE)
    assert_verdict(page, "inconclusive")
    drawn = {name for chart in charts(page).values() for name, data in chart["series"].items() if data}
    assert {"Found"} <= drawn <= {"Found", "Closed", "Open"}
    expect(page.locator("#cost")).to_contain_text("Nothing is predicted")


def test_undated_data_is_never_spoken_of_in_days(page):
    upload(page, COUNTS, "weeks.csv")
    expect(page.locator("#warnings")).to_contain_text("the target covers 30 weeks")
    expect(page.locator("#source")).to_contain_text("time 0 to time 12")
    unfold(page)
    assert not re.search(r"\bdays?\b|null|NaN|undefined|1970", page.inner_text("main"))
    expect(page.get_by_label("A time unit of testing")).to_have_count(1)
    expect(page.locator("#old, #change")).to_have_count(0)


def test_a_warning_about_the_export_stands_beside_the_verdict(page):
    upload(page, OPEN_ONLY)
    assert_verdict(page, "release")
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


def test_older_and_waived_blockers_stand_calmly_under_a_green_verdict(page):
    fill(page, {LIMIT: "500", "import.version": "3.0", "releases": PAST})
    add_rule(page, severity="Blocker", waive="SHOP-993, SHOP-998")
    older = b"Simulated: old,SHOP-0,1,Bug,To Do,Blocker,,05/Jan/26 09:00 AM,,2.4,search\n"
    upload(page, TRACKER + older, "bugs.csv")
    assert_verdict(page, "release")
    expect(page.locator("#checklist .issue-key:visible")).to_have_text(["SHOP-993", "SHOP-998"])
    expect(page.locator("#checklist details .issue-key")).to_have_text(["SHOP-0"])
    expect(page.locator(".verdict :is([role=alert], [data-status=failed])")).to_have_count(0)
    expect(page.locator(".note", has_text="SHOP-")).to_have_count(0)


def test_an_old_export_is_called_old_unless_it_was_cut_short_on_purpose(page):
    upload(page, export(bug_moments(60), 60))
    expect(page.locator("#old")).to_be_visible()
    fill(page, {"import.as_of": "2026-02-20"})
    expect(page.locator("#old")).to_have_count(0)


def test_issues_past_the_tenth_are_folded_and_lose_their_titles_in_a_report(page, tmp_path):
    rows = "".join(f"X-{number},Secret,Bug,Blocker,Open,2026-03-02\n" for number in range(52))
    add_rule(page, severity="Blocker")
    upload(page, f"Key,Summary,Type,Priority,Status,Created\n{rows}".encode(), "bugs.csv")
    expect(page.locator("#checklist .issue-key:visible")).to_have_count(10)
    page.locator("#checklist").get_by_text("42 more").click()
    expect(page.locator("#checklist .issue-key:visible")).to_have_count(50)
    expect(page.locator("#checklist li.hint")).to_have_text("and 2 more")
    assert "Secret" not in saved_report(page, tmp_path).read_text("utf-8")
