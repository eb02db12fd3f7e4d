"""What a person does on the page, and the files they bring."""

import re
import tomllib
from contextlib import contextmanager

from playwright.sync_api import expect

from service.web import simulated_tracker
from tests.cli.exports import POLICY, bug_moments, export, github_issues, pulled

MARKUP = "<img src=x onerror=alert(1)><b id=injected>"
BREAKOUT = "</script><!--<script>"
LIMIT = "target.max_failures"
COSTS = {"costs.testing_rate": "100", "costs.fix_in_field": "5000"}
COUNTS = b"week,failures\n" + b"".join(b"%d,%d\n" % (n + 1, 60 * 0.75**n) for n in range(12))
STEADY = b"day,failures\n" + b"".join(b"%d,%d\n" % (n + 1, 3 + n % 3) for n in range(40))
SLOWING = export(bug_moments(60), 60)
TRACKER = simulated_tracker.export().encode()
PAST = "\n".join(f"{name} {day}" for name, day in simulated_tracker.RELEASES.items())


def labelled(label):
    issues = github_issues(bug_moments(300), 300)
    for issue in issues:
        issue["labels"].append({"name": label})
    return pulled(issues)


def settled(page):
    page.wait_for_function("() => document.body.dataset.state !== 'busy'", polling=20)


@contextmanager
def answer(page):
    """A dictionary that, after the block, holds the view that the server sent last."""
    replies, view = [], {}

    def keep(response):
        if "/page/view" in response.url:
            replies.append(response)

    page.on("response", keep)
    try:
        yield view
        settled(page)
    finally:
        page.remove_listener("response", keep)
    view.update(replies[-1].json())


def upload(page, content, name="issues.json", chooser="#file"):
    page.set_input_files(chooser, {"name": name, "mimeType": "application/octet-stream", "buffer": content})
    settled(page)


def drop(page, files):
    """`files` holds each one's text, by its name."""
    script = """(files) => {
        const transfer = new DataTransfer();
        for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
        return transfer;
    }"""
    page.dispatch_event("main", "drop", {"dataTransfer": page.evaluate_handle(script, files)})
    settled(page)


def unfold(page):
    """Opens the details, whose charts are drawn only then."""
    if page.locator("#details:not([open])").count():
        page.locator("#details > summary").click()
        page.wait_for_function("""() => [...document.querySelectorAll("canvas")].every(Chart.getChart)""")


def open_policy(page, text):
    upload(page, text.encode(), "shipwhen.toml", "#policy-file")


def saved_report(page, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download report").click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def saved_policy(page, folder):
    """Downloads it to where `shipwhen gate` looks."""
    with page.expect_download() as download:
        page.get_by_role("button", name="Download policy").click()
    download.value.save_as(folder / download.value.suggested_filename)
    return tomllib.loads((folder / "shipwhen.toml").read_text("utf-8"))


def field(page, path):
    """The input for a setting, with its group unfolded."""
    page.evaluate("(id) => document.getElementById(id).closest('details')?.setAttribute('open', '')", path)
    return page.locator(f"[id='{path}']")


def fill(page, settings):
    for path, value in settings.items():
        field(page, path).fill(value)
    # Leaving the field ends the pause for typing.
    page.evaluate("document.activeElement.blur()")
    settled(page)


def add_rule(page, **settings):
    index = page.locator(".rule").count()
    field(page, "add-rule").click()
    fill(page, {f"rules[{index}].{name}": text for name, text in settings.items()})


def write_report(shipwhen, folder, content, *flags, policy=POLICY, name="issues.json"):
    (folder / name).write_bytes(content)
    (folder / "shipwhen.toml").write_text(policy, "utf-8")
    done = shipwhen("report", folder / name, "--output", "report.html", *flags)
    assert (done.code, done.out) == (0, ""), done.err
    return folder / "report.html"


def visit(tab, path):
    tab.context.set_offline(True)
    tab.goto(path.as_uri())
    expect(tab.locator("#verdict")).to_be_visible()


def charts(page):
    """Each drawn chart by its panel: the range of its time axis, and its series."""
    unfold(page)
    return page.evaluate("""() => Object.fromEntries(Object.values(Chart.instances).map((chart) => [
        chart.canvas.closest("section").id,
        {
            x: [chart.scales.x.min, chart.scales.x.max],
            ticks: chart.scales.x.ticks.map((tick) => tick.label),
            series: Object.fromEntries(chart.data.datasets.map((each) => [each.label, each.data])),
        },
    ]))""")


def assert_verdict(page, verdict):
    expect(page.locator(".verdict")).to_have_attribute("data-verdict", verdict)


def assert_no_markup(page):
    expect(page.locator("img, #injected")).to_have_count(0)


def assert_no_gaps(page):
    unfold(page)
    assert not re.search(
        r"null|NaN|undefined|false|object Object|1970|could not be worked out", page.inner_text("main")
    )
