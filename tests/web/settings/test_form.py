"""The form, and its mistakes."""

from playwright.sync_api import expect

from schemas.importing import ImportOptions
from schemas.policy import Rule
from schemas.scenario import Costs, Target
from tests.cli.exports import READY
from tests.web.actions import MARKUP, TRACKER, add_rule, assert_no_markup, assert_verdict, field, fill, upload

AMBIGUOUS = b"Issue Type,Created\n" + b"".join(b"Bug,0%d/0%d/2026\n" % (n, n + 1) for n in range(1, 8))


def test_every_target_cost_rule_and_import_option_has_a_field(page):
    add_rule(page)
    tables = {"target": Target, "costs": Costs, "import": ImportOptions, "rules[0]": Rule}
    wanted = {f"{table}.{name}" for table, schema in tables.items() for name in schema.model_fields}
    assert wanted <= set(
        page.locator("#settings :is(input, select)").evaluate_all("(all) => all.map((x) => x.id)")
    )


def test_an_error_leads_to_the_option_it_asks_for(page):
    upload(page, AMBIGUOUS, "bugs.csv")
    page.locator("#error").get_by_role("button", name="Date order").click()
    expect(page.get_by_label("Date order")).to_be_focused()
    page.get_by_label("Date order").select_option("dmy")
    expect(page.locator("#source")).to_contain_text("1 Feb 2026 to 7 Aug 2026")
    # The next file may be written the other way round.
    upload(page, AMBIGUOUS, "other.csv")
    expect(page.locator("#error")).to_contain_text("Set date_order")


def test_a_doubtful_number_gives_an_error_and_no_verdict(page):
    upload(page, READY)
    for path, text, mend in [
        ("target.reliability", "0.9", "Give a percentage above 1"),
        ("target.mission_time", "", "Give a number."),
        ("target.max_failures", "1.5", "whole number"),
        ("costs.testing_rate", "1,000", "thousands separator"),
        ("costs.testing_rate", "$80", "with no unit"),
    ]:
        before = field(page, path).input_value()
        fill(page, {path: text})
        expect(page.locator("#error")).to_contain_text(mend)
        expect(field(page, path)).to_have_attribute("aria-invalid", "true")
        expect(page.locator("#verdict, canvas")).to_have_count(0)
        field(page, path).fill(before)
    fill(page, {})
    assert_verdict(page, "release")
    expect(page.locator("[aria-invalid=true]")).to_have_count(0)


def test_the_names_in_the_file_are_offered_as_text(page):
    version = f"1, {MARKUP}"
    upload(page, TRACKER.replace(b",3.0,", f',"{version}",'.encode()), "bugs.csv")
    left_out = {f"Type {kind}{TRACKER.count(f',{kind},'.encode())}" for kind in ("Task", "Story")}
    assert set(page.locator("#left-out tbody tr").all_text_contents()) == left_out
    page.get_by_label("Version: choose").select_option("2.5")
    offers = field(page, "import.severity-offers")
    for severity in ("Major", "Minor"):
        offers.select_option(severity)
    expect(page.locator("#source")).to_contain_text("severity Major or Minor.")
    expect(page.locator("#verdict")).to_contain_text("2.5")
    expect(page.get_by_label("Version: choose")).to_contain_text(MARKUP)
    assert_no_markup(page)
