"""The page when a reply, a file or the network goes wrong."""

import socket
import threading

import pytest
import uvicorn
from playwright.sync_api import expect

from schemas.limits import MAX_BODY_BYTES
from service.api.app import create_app
from service.api.settings import Settings
from tests.cli.exports import EARLY, POLICY, READY
from tests.conftest import OnThread
from tests.web.actions import COSTS, answer, assert_verdict, charts, field, fill, open_policy, settled, upload

KEY = "a-long-enough-key-for-this-test"
VIEW = "**/page/view?*"


def test_typing_asks_once(page):
    upload(page, EARLY)
    # Timers that fire only when the test says so.
    page.evaluate("""() => {
        const [real, timers] = [window.fetch, new Set()];
        window.asked = [];
        window.fetch = (address, options) => (asked.push(address), real(address, options));
        window.setTimeout = (run) => {
            const timer = { run };
            timers.add(timer);
            return timer;
        };
        window.clearTimeout = (timer) => timers.delete(timer);
        window.fire = () => [...timers].forEach(({ run }) => run());
    }""")
    page.get_by_label("At most").press_sequentially("000")
    expect(page.locator("#answer")).to_have_attribute("aria-busy", "true")
    expect(page.locator("#download")).to_be_disabled()
    page.evaluate("fire()")
    settled(page)
    assert len(page.evaluate("asked")) == 1


def test_a_late_reply_never_replaces_a_newer_one(page):
    # The first reply is held back, and deaf to the page's cancelling it, as one already on its way would be.
    script = """() => {
        const real = window.fetch;
        window.fetch = async (address, options) => {
            if (!address.startsWith("page/view")) return real(address, options);
            window.fetch = real;
            const reply = await (await real(address, { ...options, signal: null })).json();
            document.title = "held";
            await new Promise((release) => (window.release = release));
            return { ok: true, status: 200, json: async () => reply };
        };
    }"""
    page.evaluate(script)
    page.set_input_files("#file", {"name": "quiet.csv", "mimeType": "text/csv", "buffer": READY})
    expect(page).to_have_title("held")
    expect(page.locator("#loading")).to_contain_text("Reading quiet.csv")
    upload(page, EARLY, "early.json")
    page.evaluate("release(), new Promise((done) => setTimeout(done))")
    assert_verdict(page, "inconclusive")
    expect(page.locator("#source")).to_contain_text("early.json")


def test_a_part_that_is_refused_costs_one_chart(page):
    fill(page, COSTS)
    with answer(page) as view:
        upload(page, EARLY)
    whole = set(charts(page))
    view["cost"] = {"problem": {"status": 413, "detail": "Too much work.", "errors": []}}
    page.route(VIEW, lambda route: route.fulfill(json=view))
    fill(page, {"costs.fixed": "1"})
    expect(page.locator("#cost")).to_contain_text("This could not be worked out. Too much work.")
    assert set(charts(page)) == whole - {"cost"} >= {"bugs", "reliability", "trend"}


@pytest.mark.parametrize(
    ("fail", "words"),
    [
        (lambda route: route.abort(), "did not answer"),
        (lambda route: route.fulfill(status=200, body="<html>Sign in</html>"), "A proxy may be in the way"),
    ],
    ids=["down", "proxy"],
)
def test_a_lost_server_takes_the_verdict_away_until_it_is_back(page, fail, words):
    upload(page, READY)
    page.route(VIEW, fail)
    fill(page, {"target.max_failures": "4"})
    expect(page.locator("#error")).to_contain_text(words)
    expect(page.locator("#verdict, canvas")).to_have_count(0)
    page.unroute(VIEW)
    page.get_by_role("button", name="Try again").click()
    assert_verdict(page, "release")


def test_a_file_past_the_limit_is_told_so(page, tmp_path):
    (tmp_path / "huge.csv").write_bytes(b"1\n" * (MAX_BODY_BYTES // 2 + 1))
    page.set_input_files("#file", tmp_path / "huge.csv")
    settled(page)
    assert "limit" in page.inner_text("#error")


@pytest.fixture
def keyed_server():
    app = create_app(Settings((KEY,)), computer=OnThread())
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        server.should_exit = True
        thread.join()


def test_a_server_with_keys_asks_for_one(tab, keyed_server):
    tab.goto(keyed_server)
    open_policy(tab, f"{POLICY}[costs]\nfixed = 7\ntesting_rate = 1\n")
    upload(tab, READY)
    expect(tab.get_by_label("API key")).to_be_focused()
    tab.keyboard.type("wrong ключ\n")
    expect(tab.get_by_role("alert")).to_have_text("That key was refused.")
    tab.get_by_label("API key").fill(KEY)
    tab.keyboard.press("Enter")
    assert_verdict(tab, "release")
    # The policy, which was locked out too, has been read since.
    expect(field(tab, "costs.fixed")).to_have_value("7")
    assert tab.evaluate("localStorage.length + sessionStorage.length + document.cookie.length") == 0
