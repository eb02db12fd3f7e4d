"""Opening files and examples, in a real browser against the real server."""

import re

from playwright.sync_api import expect

from service.web.examples import EXAMPLES
from tests.cli.exports import EARLY, READY
from tests.web.actions import (
    COSTS,
    LIMIT,
    SLOWING,
    assert_no_gaps,
    assert_verdict,
    charts,
    field,
    fill,
    settled,
    unfold,
    upload,
)


def test_upload_change_the_target_and_meet_a_bad_file(page):
    expect(page.get_by_role("heading", name="Drop your bug list here")).to_be_visible()
    upload(page, READY)
    assert_verdict(page, "release")
    expect(page.locator("#rows > .scroll tbody tr")).to_have_text(["Counted120", "Not bugs1"])
    assert charts(page)["bugs"]["series"]["Found"][-1]["y"] == 120

    page.get_by_label("At most").fill("0")
    page.get_by_label("In the first").fill("100000")
    field(page, "target.reliability").fill("99.9999")
    page.get_by_label("How sure to be").fill("99.9")
    page.keyboard.press("Enter")
    assert_verdict(page, "keep_testing")

    upload(page, b"Issue Type,Created\nBug,2026-01-05\nBug,soon\n", "bad.csv")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Cannot use bad.csv.*row 3.*soon"))
    expect(page.locator("#verdict, canvas, table")).to_have_count(0)
    expect(page.get_by_role("button", name="Download policy")).to_be_disabled()


def test_every_example_answers_and_says_that_it_is_simulated(untouched):
    page = untouched
    offered = page.locator("#example option").evaluate_all("(all) => all.map((each) => each.value)")
    assert offered[1:] == list(EXAMPLES)
    verdicts = []
    for name in reversed(EXAMPLES):
        page.select_option("#example", name)
        settled(page)
        assert_no_gaps(page)
        expect(page.locator("#source")).to_contain_text(f"Simulated dataFrom {name}")
        verdicts.append((page.get_attribute(".verdict", "data-verdict"), "cost" in charts(page)))
    # An example's costs leave with it.
    assert [priced for _, priced in verdicts] == [True, False, False, False]
    assert [verdict for verdict, _ in verdicts[2:]] == ["release", "keep_testing"]


def test_the_keyboard_alone_is_enough(untouched):
    page = untouched
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Open an export")).to_be_focused()
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files({"name": "issues.json", "mimeType": "application/json", "buffer": EARLY})
    expect(page.locator("#status")).to_have_text(page.inner_text("#verdict"))
    for _ in range(40):
        if page.evaluate("document.activeElement.id") != LIMIT:
            page.keyboard.press("Tab")
    expect(page.get_by_label("At most")).to_be_focused()
    page.keyboard.type("5000\n")
    assert_verdict(page, "release")
    expect(page.get_by_label("At most")).to_be_focused()
    page.locator("#details > summary").press("Enter")
    page.locator("#bugs summary").press("Enter")
    expect(page.locator("#bugs tbody tr").first).to_be_visible()


def test_a_phone_gets_the_verdict_first_and_no_sideways_scroll(page):
    page.set_viewport_size({"width": 340, "height": 700})
    upload(page, SLOWING, f"{'long' * 40}.json")
    expect(page.locator("#next-step")).to_be_in_viewport()
    assert page.locator("#change").bounding_box()["y"] < page.locator("#settings").bounding_box()["y"]
    unfold(page)
    fill(page, COSTS)
    field(page, "import.values")
    assert page.evaluate("document.documentElement.scrollWidth") == 340
