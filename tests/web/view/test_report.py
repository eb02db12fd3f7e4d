"""The file that `shipwhen report` writes, opened with the network off."""

import pytest
from playwright.sync_api import expect

from service.errors import LimitError
from tests.cli.exports import EARLY, OPEN_ONLY, POLICY, READY
from tests.web.actions import (
    BREAKOUT,
    COSTS,
    COUNTS,
    MARKUP,
    TRACKER,
    add_rule,
    answer,
    assert_no_gaps,
    assert_no_markup,
    assert_verdict,
    charts,
    fill,
    labelled,
    saved_report,
    unfold,
    upload,
    visit,
)

PRICED = f"{POLICY}[costs]\ntesting_rate = 100\nfix_in_field = 5000\n"


def test_the_report_is_the_pages_view(page, report):
    def view():
        # Only the page has buttons that lead to its settings, and only the report lists its policy.
        page.evaluate("document.querySelectorAll('main button').forEach((each) => each.remove())")
        return page.locator("#answer, .panel:not(#policy, #track-record)").all_text_contents(), list(
            charts(page)
        )

    fill(page, COSTS)
    upload(page, EARLY)
    live, loaded = view(), []

    def note(request):
        loaded.append(request.url)

    path = report(EARLY, "--titles", policy=PRICED)
    page.on("request", note)
    visit(page, path)
    page.remove_listener("request", note)
    assert view() == live
    assert set(live[1]) >= {"bugs", "cost", "reliability", "trend"}
    assert loaded == [path.as_uri()]
    expect(page.locator("#policy")).to_contain_text("Costs: A fix after release5000")


def test_markup_in_a_label_or_a_file_name_is_text(tab, report):
    label = BREAKOUT + "$view"
    flags = ("--label", label, "--label", MARKUP)
    visit(tab, report(labelled(label), *flags, name=f"{MARKUP}.json"))
    expect(tab).to_have_title(f"shipwhen report: {MARKUP}.json")
    expect(tab.locator("#source")).to_contain_text(f"From {MARKUP}.json")
    expect(tab.locator("#warnings")).to_contain_text(MARKUP)
    expect(tab.locator("#policy")).to_contain_text(f"{label}, {MARKUP}")
    assert_no_markup(tab)


def test_a_viewer_that_blocks_scripts_still_gets_the_verdict_and_warnings(browser, report):
    path = report(OPEN_ONLY, "--label", "bug", "--label", MARKUP, name=f"{MARKUP}.json")
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        tab = context.new_page()
        tab.goto(path.as_uri())
        text = tab.inner_text("main")
        assert_no_markup(tab)
    assert text.startswith("Ready to release.")
    assert "Warning: No issue in the file is marked as closed" in text
    assert text.count(MARKUP) == 2


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ("[costs]\ntesting_rate = 9\nfix_in_field = 90\n[operation]\nlife_cycle = 40", "Cost is lowest"),
        ("[costs]\nfix_in_field = 90\n[operation]\nwarranty = 9", "There is no minimum"),
        ('[target]\nreliability = 0.9\nmission_time = 2\n[model]\nname = "goel_okumoto"', "exactly right"),
    ],
    ids=["costs alone", "free testing", "named model"],
)
def test_policies_that_the_form_cannot_write(tab, report, tables, words):
    visit(tab, report(COUNTS, policy=f"version = 1\n{tables}\n"))
    unfold(tab)
    assert words in tab.inner_text("main")
    assert_no_gaps(tab)
    assert {"bugs", "trend"} <= set(drawn := charts(tab))
    assert ("reliability" in drawn) == ("[target]" in tables)


def test_refused_curves_leave_the_verdict(tab, report, monkeypatch):
    def refuse(_request):
        raise LimitError("Too much work.")

    for route in ("fit", "forecast", "cost", "reliability"):
        monkeypatch.setattr(f"service.answers.view.{route}", refuse)
    visit(tab, report(READY, policy=PRICED))
    assert_verdict(tab, "release")
    expect(tab.get_by_text("This could not be worked out. Too much work.")).to_have_count(5)


def test_the_report_shows_rules_past_releases_and_serious_bugs(tab, report):
    policy = f"""version = 1
deadline = 2026-07-15
target = {{ max_failures = 500, mission_time = 30, reliability = 0.8 }}
rules = [{{ name = "{BREAKOUT}", max_open = 99 }}]
releases = {{ "2.5" = 2026-03-31, "{MARKUP}" = 2025-12-09 }}
"""
    visit(tab, report(TRACKER, policy=policy, name="bugs.csv"))
    expect(tab.locator("#to-check")).to_contain_text("SHOP-993")
    assert "Simulated:" not in tab.content()
    expect(tab.locator("#checklist")).to_contain_text(BREAKOUT)
    expect(tab.locator("#planned")).to_contain_text("2026-07-15")
    expect(tab.locator("#track-record tbody th")).to_have_text(["2.5", MARKUP])
    assert {"bugs", "open-bugs", "track-record", "after-release"} <= set(charts(tab))
    assert_no_markup(tab)
    assert_no_gaps(tab)


def test_keys_titles_and_links_stay_text_and_titles_leave_only_when_asked(page, tmp_path):
    nasty = f"{MARKUP} {BREAKOUT} @all [x](javascript:alert(1))"
    script = "javascript:alert(1)"
    links = {
        nasty: script,
        script: f" {script.upper()}//https://a/1",
        "SHOP-2": "https://tracker.example/browse/SHOP-2",
    }
    rows = "".join(
        f"{key},Secret {nasty},Bug,Blocker,Open,2026-03-02,{link},{nasty}\n" for key, link in links.items()
    )
    add_rule(page, severity="Blocker")
    with answer(page) as view:
        upload(page, f"Key,Summary,Type,Priority,Status,Created,Link,Component\n{rows}".encode(), "bugs.csv")
    without = saved_report(page, tmp_path).read_text("utf-8")
    assert "Secret" not in without
    assert "tracker.example" in without
    page.get_by_label("With the issues' titles").check()
    path = saved_report(page, tmp_path)
    issues = view["checklist"]["items"][0]["groups"][0]["issues"]

    def check():
        expect(page.locator("#checklist .issue-key")).to_have_text([each["key"] for each in issues])
        expect(page.locator("#checklist .issue-title")).to_have_text([f"Secret {nasty}"] * 3)
        expect(page.locator("#components")).to_contain_text(MARKUP)
        hosts = page.locator("#answer a, #evidence a").evaluate_all("(all) => all.map((each) => each.origin)")
        assert set(hosts) == {"https://tracker.example"}
        assert_no_markup(page)

    assert any(MARKUP in each["key"] for each in issues)
    check()
    # The page holds to it even where a server does not.
    next(each for each in issues if not each["url"])["url"] = script
    page.route("**/page/view?*", lambda route: route.fulfill(json=view))
    fill(page, {"target.max_failures": "4"})
    check()
    visit(page, path)
    check()
