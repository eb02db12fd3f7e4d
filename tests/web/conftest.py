"""A real browser that may load only loopback pages and local files, and fails on any script error."""

import os

import pytest
from playwright.sync_api import expect

from benchmarks.browser import MISSING, chromium, find_chromium
from tests.cli.harness import offline, pauses, shipwhen  # noqa: F401
from tests.web.actions import LIMIT, write_report

PATIENCE = 60_000
WIDE = {"width": 1280, "height": 900}
expect.set_options(timeout=PATIENCE)


# Playwright keeps an event loop running in this thread, so it must be gone before other tests start theirs.
@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            f"{MISSING} Install Chromium to run this test."
        )
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def shared_tab(browser):
    """A new tab costs four times what a reload does. Its zone is far from UTC, so a local date would show."""
    faults = []

    def on_console(message):
        # The browser logs every reply that is not 2xx. A breach of the content policy is logged too.
        if message.type in ("error", "warning") and not message.text.startswith("Failed to load resource"):
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "blob:", "data:")):
            faults.append(request.url)

    with browser.new_context(
        viewport=WIDE, timezone_id="Pacific/Honolulu", reduced_motion="reduce"
    ) as context:
        context.set_default_timeout(PATIENCE)
        tab = context.new_page()
        tab.on("console", on_console)
        tab.on("pageerror", faults.append)
        tab.on("request", on_request)
        # Playwright starts to catch file dialogs a moment after the first listener is added.
        tab.on("filechooser", lambda _: None)
        yield tab, faults


@pytest.fixture
def tab(shared_tab):
    tab, faults = shared_tab
    yield tab
    tab.unroute_all()
    tab.context.set_offline(False)
    tab.emulate_media(color_scheme="light")
    if tab.viewport_size != WIDE:
        tab.set_viewport_size(WIDE)
    found, faults[:] = faults[:], []
    assert found == []


@pytest.fixture
def untouched(tab, server):
    """The page as it opens."""
    tab.goto(server)
    return tab


@pytest.fixture
def page(untouched):
    """The page with a limit of 3, no version and no rule, so that the first export gets none proposed."""
    untouched.fill(f"[id='{LIMIT}']", "3")
    for name in ("import.version", "rule-list"):
        untouched.dispatch_event(f"[id='{name}']", "input")
    return untouched


@pytest.fixture
def report(shipwhen, tmp_path):  # noqa: F811
    return lambda *given, **named: write_report(shipwhen, tmp_path, *given, **named)
