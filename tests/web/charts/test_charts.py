"""The charts draw what the service sent."""

from playwright.sync_api import expect

from tests.cli.exports import EARLY
from tests.web.actions import COSTS, SLOWING, answer, charts, fill, shown, upload


def test_the_date_its_range_and_the_curves_are_the_services(page):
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
    interval = reply["release_time_interval"]
    expect(page.locator("#date")).to_have_text(f"until {shown(reply['release_date'])}")
    expect(page.locator("#interval")).to_contain_text(shown(interval["median_date"]))
    end = shown(interval["upper_date"]) if interval["upper_date"] else "or later"
    expect(page.locator("#interval")).to_contain_text(end)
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
    assert all(2 <= len(chart["ticks"]) <= 8 for chart in drawn.values())


def test_the_charts_follow_dark_mode(page):
    upload(page, EARLY)
    ink = "Chart.getChart(document.querySelector('#bugs canvas')).data.datasets[0].borderColor"
    light = page.evaluate(ink)
    page.emulate_media(color_scheme="dark")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert int(light[1:3], 16) < 64 < 192 < int(page.evaluate(ink)[1:3], 16)
