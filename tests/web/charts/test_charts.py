"""The charts draw what the service sent."""

import csv
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

import pytest
from playwright.sync_api import expect

from service.web import simulated_tracker
from tests.cli.exports import EARLY
from tests.web.actions import COSTS, PAST, SLOWING, TRACKER, answer, charts, fill, unfold, upload


def test_the_curves_are_the_services(page):
    fill(page, COSTS)
    with answer(page) as view:
        upload(page, SLOWING)
    reply, drawn = view["decision"], charts(page)
    assert view["policy"]["target"] == {
        "max_failures": 3,
        "mission_time": 30,
        "reliability": 0.8,
        "confidence": 0.9,
    }
    curve = [{"x": row["time"], "y": row["total"]} for row in view["cost"]["curve"]]
    assert drawn["cost"]["series"]["Total cost"] == curve
    assert drawn["reliability"]["x"] == drawn["cost"]["x"]
    assert drawn["cost"]["x"][0] < reply["release_time"] < drawn["cost"]["x"][1]
    assert drawn["bugs"]["series"]["Forecast"][0] == drawn["bugs"]["series"]["Found"][-1]


def test_a_distant_date_leaves_the_past_readable(page):
    fill(page, {"target.max_failures": "0", "target.reliability": "99.999999", "target.confidence": "80"})
    with answer(page) as view:
        upload(page, SLOWING)
    reply, drawn = view["decision"], charts(page)
    assert reply["release_time"] is None or reply["release_time"] > 3 * reply["now"]
    assert drawn["bugs"]["x"][1] <= 3.001 * reply["now"]
    assert all(2 <= len(chart["ticks"]) <= 13 for chart in drawn.values())


def test_the_charts_follow_dark_mode(page):
    upload(page, EARLY)
    unfold(page)
    ink = "Chart.getChart(document.querySelector('#bugs canvas')).data.datasets[0].borderColor"
    light = page.evaluate(ink)
    page.emulate_media(color_scheme="dark")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert int(light[1:3], 16) < 64 < 192 < int(page.evaluate(ink)[1:3], 16)


def test_open_bugs_past_releases_and_the_field_are_the_services(page):
    packs = {"operation.service_packs": "2", "operation.warranty": "90"}
    fill(page, {"import.version": "3.0", "releases": PAST, "deadline": "2026-07-15", **packs})
    with answer(page) as view:
        upload(page, TRACKER, "bugs.csv")
    reply, drawn = view["decision"], {name: chart["series"] for name, chart in charts(page).items()}
    found, closed, still_open = drawn["bugs"]["Found"], drawn["bugs"]["Closed"], drawn["open-bugs"]["Open"]
    rows = [row for row in csv.DictReader(TRACKER.decode().splitlines()) if row["Affects Version/s"] == "3.0"]
    unresolved = sum(not row["Resolved"] for row in rows)
    assert found[-1]["y"] - closed[-1]["y"] == still_open[-1]["y"] == unresolved
    assert drawn["open-bugs"]["Forecast"][0] == still_open[-1]
    bars = [[row["lower"], row["upper"]] for row in [*reply["track_record"], reply["if_released_now"]]]
    assert drawn["track-record"]["Forecast, 90% range"] == bars
    assert charts(page)["track-record"]["ticks"] == [*simulated_tracker.RELEASES, "Now"]
    rate = drawn["after-release"]["Expected"]
    assert rate[0]["x"] == reply["deadline"]["time"]
    steps = [a["x"] - rate[0]["x"] for a, b in pairwise(rate) if a["x"] == b["x"] and b["y"] < a["y"]]
    assert steps == pytest.approx([30, 60])
    coming = [(row["if_released_now"] or {}).get("median") for row in view["cycle"]]
    assert drawn["change"]["New bugs if shipped then"] == coming
    assert coming[-1] == reply["if_released_now"]["median"]
    components = Counter(row["Component/s"] for row in rows if not row["Resolved"])
    names, counts = (page.locator(f"#components {cell}") for cell in (".component", "td:first-of-type"))
    assert (
        Counter(dict(zip(names.all_inner_texts(), map(int, counts.all_inner_texts()), strict=True)))
        == components
    )
    expect(page.locator("#environment")).to_have_text(reply["environment"]["description"])


def test_a_long_history_starts_with_its_latest_part(page):
    days = [date(2016, 1, 1) + timedelta(days=2 * step) for step in range(1826)]
    rows = "".join(f"Bug,{day},Closed,{day + timedelta(days=9)}\n" for day in days[:-5])
    fill(page, {"releases": "\n".join(f"r{index} {day}" for index, day in enumerate(days[60:-60:60]))})
    upload(page, f"Issue Type,Created,Status,Resolved\n{rows}".encode(), "bugs.csv")
    latest = charts(page)
    assert 365 < latest["bugs"]["x"][1] - latest["bugs"]["x"][0] < 2 * 365
    # The data ends at the last closing, 9 days after the last bug.
    assert latest["bugs"]["series"]["Found"][-1]["y"] == pytest.approx((365 - 9) / 2, abs=1)
    assert latest["track-record"]["ticks"] == [*(f"r{index}" for index in range(18, 29)), "Now"]
    for name in ("bugs", "track-record"):
        page.locator(f"#{name}").get_by_role("button", name="Show all").click()
    whole = charts(page)
    assert (whole["bugs"]["x"][0], whole["track-record"]["x"]) == (0, [0, 29])
    assert whole["bugs"]["series"]["Found"][-1]["y"] == 1821
