import json
import re
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from schemas.gate import GateReply
from service.cli import formats
from tests.releases.cycles import judge
from tests.releases.two_lines import TWO_LINES

HOSTILE = (
    "<img src=x> [a](http://x.invalid) **b** `c` | ~~d~~ &amp; \\\n::error::e\r\n##[error]f \x1b[2J"
    "\x00\u202e ]]> [[ATTACHMENT|g]] バグ\nverdict=release"
)


def reply(**changes):
    conditions = [
        ("enough_evidence", "Enough bugs to judge", 10, 110, "passed"),
        ("confidence", "Sure enough of the target", 0.9, 0.89996, "failed"),
        ("cost", "Cheapest now", None, None, "unknown"),
    ]
    fields = ("name", "description", "threshold", "actual", "status")
    return GateReply.model_validate(
        {
            "verdict": "keep_testing",
            "reason": "Bugs still come too fast.",
            "now": 35,
            "now_date": "2026-02-09T00:00:00Z",
            "release_time": 57.5,
            "release_date": "2026-03-03T12:00:00Z",
            "remaining_test_time": 22.5,
            "release_time_interval": {
                "level": 0.9,
                "lower": 40,
                "median": 46,
                "upper": None,
                "lower_date": "2026-02-14T00:00:00Z",
                "median_date": "2026-02-20T00:00:00Z",
                "upper_date": None,
            },
            "expected_cost": 123456.7,
            "cost_terms": None,
            "model": {"name": "auto"},
            "conditions": [dict(zip(fields, each, strict=True)) for each in conditions],
            "warnings": [{"code": "open_only", "message": "Every issue is open."}],
            "format": "jira_csv",
            "rows": 1200,
            "counted": 110,
            "skipped": {"not_a_bug": 1087, "duplicate": 3, "invalid": 0},
        }
        | changes
    )


def rule(name, description, status):
    return {"name": f"rule:{name}", "description": description, "threshold": 0, "actual": 2, "status": status}


def result(name, issues, **more):
    limits = {"max_open": 0, "max_new": None, "open": 2, "issues": issues}
    return {"name": name, "description": "No blocker", "status": "failed", "reason": "Soon."} | limits | more


BARE = dict.fromkeys(("url", "title", "severity", "component")) | {"key": "X-2", "age_days": 0.5}
ISSUE = {"key": "X-1", "url": "https://x.invalid/X-1", "title": "It crashes", "age_days": 3.2}
ISSUE |= {"severity": "Blocker", "component": "ui"}
HOSTILE_ISSUES = [
    dict.fromkeys(("key", "title", "severity", "component"), HOSTILE + " @all") | {"url": url, "age_days": 1}
    for url in ("javascript:alert(1)", "https://x.invalid/a) <b>[c](javascript:d)\n::error::e @all")
]


def past(name, actual, covered):
    forecast = {"lower": 2, "median": 6, "upper": 14, "passing_limit": 15, "bugs_before": 80}
    return forecast | {"name": name, "date": "2025-09-02T00:00:00Z", "actual": actual, "covered": covered}


def open_bugs(severity="Blocker", **changes):
    return {
        "count": 5,
        "unknown": 1,
        "serious": 2,
        "by_severity": [
            {"severity": severity, "count": 2, "serious": True},
            {"severity": None, "count": 3, "serious": False},
        ],
        "period": 30,
        "level": 0.9,
        "closed_in_period": {"lower": 1, "median": 3, "upper": 5},
        "clearing": {"status": "not_clearing", "reason": "They are not clearing."},
        "curve": [],
        "issues": [BARE],
    } | changes


NEW_BUGS = {"period": 30, "level": 0.9, "lower": 14, "median": 25, "upper": 41, "passing_limit": 38}


@pytest.fixture
def whole():
    unset = dict.fromkeys(("date", "probability", "meets_target", "new_bugs", "expected_cost", "extra_cost"))
    field = {"basis": "given", "coefficient": 1, "lower": None, "upper": None, "releases_used": 0}
    outcomes = [(3, True), (3, True), (20, False), (1, False), (14, True), (2, None)]
    return reply(
        warnings=[{"code": "serious_bugs_open", "message": "2 Blocker."}],
        conditions=[rule("a b", "No blocker. 2 are open.", "failed"), rule("a  b", "No states.", "unknown")],
        headline="3.0 is not ready.",
        next_step="Fix X-1.",
        rules=[result("a b", [ISSUE], waived={"count": 1, "issues": [BARE]})],
        passes_on={"even_odds": "2026-05-01T00:00:00Z", "likely": None, "reason": "Around May."},
        components=[{"name": "ui", "open": 5, "serious_open": 2, "found_lately": 1, "issues": [ISSUE]}],
        binding_rule="a b",
        release_time=None,
        release_date=None,
        expected_cost=None,
        if_released_now=NEW_BUGS,
        deadline=unset | {"time": 50, "reason": "Unlikely by then."},
        environment=field | {"description": "Like testing."},
        open_bugs=open_bugs(),
        track_record=[past(f"2.{number}", *each) for number, each in enumerate(outcomes)],
        left_out={
            "types": [{"name": "Story", "count": 1000}],
            "labels": [{"name": f"l{number}", "count": 10} for number in range(8)],
            "unmarked": 7,
        },
    )


@pytest.fixture
def hostile():
    return reply(
        reason=f"Label {HOSTILE}",
        warnings=[{"code": code, "message": HOSTILE} for code in ("seen", "seen", "serious_bugs_open")],
        conditions=[rule(HOSTILE, HOSTILE, "failed")],
        headline=f"Label {HOSTILE}",
        next_step=HOSTILE,
        rules=[result(HOSTILE, HOSTILE_ISSUES)],
        components=[{"name": HOSTILE, "open": 5, "serious_open": 2, "found_lately": 1, "issues": []}],
        binding_rule=HOSTILE,
        open_bugs=open_bugs(HOSTILE),
        track_record=[past(HOSTILE, 3, True), past("::error::x", 3, True), past("##[error]|", 3, True)],
        left_out={"types": [{"name": HOSTILE, "count": 1}]},
    )


def test_text_leads_with_the_step_and_the_failures(whole):
    assert formats.as_text(whole).splitlines() == [
        "3.0 is not ready.",
        "Fix X-1.",
        "",
        "  FAILED        No blocker. 2 are open.",
        "                  X-1 (Blocker, ui, 3 days old) It crashes",
        "                    https://x.invalid/X-1",
        "                  and 1 more",
        "                Waived: 1",
        "                  X-2 (under a day old)",
        "  NOT JUDGED    No states.",
        "",
        "  When          Around May.",
        "  Deadline      Unlikely by then.",
        "  Most trouble  ui, 5 open (2 serious) and 1 new",
        "  Data up to    2026-02-09 00:00 UTC",
    ]


def test_the_details_hold_the_rest(whole):
    assert formats.as_text(whole, details=True).splitlines()[15:] == [
        "",
        "WARNING (serious_bugs_open): 2 Blocker.",
        "",
        "  Rule          a b. Required: No blocker. Soon.",
        "  Ship now      new bugs to expect in 30 days: 25 (14 to 41); a limit of 38 would pass today",
        "  Based on      Like testing.",
        "  Clearing      They are not clearing.",
        "  Open bugs     5 (Blocker 2, no severity 3), and 1 whose state is not known; expect 3 (1 to 5) to",
        "                close in 30 days",
        "                  X-2 (under a day old)",
        "                  and 4 more",
        "",
        "  Track record  The forecast's 90% range held for 3 of 5 past releases. The last 5:",
        "                release  date        forecast     came",
        "                2.1      2025-09-02  6 (2 to 14)  3     held",
        "                2.2      2025-09-02  6 (2 to 14)  20    above",
        "                2.3      2025-09-02  6 (2 to 14)  1     below",
        "                2.4      2025-09-02  6 (2 to 14)  14    held",
        "                2.5      2025-09-02  6 (2 to 14)  2     so far",
        "",
        "  Counted       110 of 1,200 rows (jira_csv)",
        "  Skipped       1,087 not_a_bug, 3 duplicate",
        "  Not bugs      types Story (1,000); labels l0 (10), l1 (10), l2 (10), l3 (10), l4 (10), "
        "l5 (10) and",
        "                others; no type or label (7)",
    ]


def test_the_reply_of_an_earlier_server_still_reads():
    assert formats.as_text(reply()).startswith("Bugs still come too fast.\n\n  FAILED ")


def test_markdown_says_what_the_text_does(whole):
    def words(text):
        return set(re.findall(r"\w+", text.casefold()))

    page = MarkdownIt().enable("table").render(formats.as_markdown(whole))
    assert words(formats.as_text(whole, details=True)) - {"serious_bugs_open"} <= words(page)
    assert page.index('<a href="https://x.invalid/X-1">') < page.index("<details>") < page.index("<table>")


def test_a_component_whose_open_bugs_are_not_known_still_has_its_new_ones():
    part = {"name": "ui", "open": None, "serious_open": None, "found_lately": 2, "issues": []}
    for write in (formats.as_text, formats.as_markdown, formats.as_junit):
        assert "ui, 2 new" in write(reply(components=[part]))


def test_every_release_in_flight_is_named():
    shown = judge(TWO_LINES, version="next")
    assert "| 2.0.1 is not ready. | Fix 1 blocker: X-1. |" in formats.as_markdown(shown)
    assert "| 3.0 is ready. | Release it. |" in formats.as_markdown(shown)
    cases = ElementTree.fromstring(formats.as_junit(shown)).iter("testcase")
    outcomes = {case.get("name"): [child.tag for child in case] for case in cases}
    assert (outcomes["release: 2.0.1"], outcomes["release: 3.0"]) == (["failure"], [])


def test_the_details_say_which_bugs_they_are_about():
    shown = judge(TWO_LINES, version="2.0.1")
    text = " ".join(formats.as_text(shown, details=True).split())
    assert (shown.rules[0].open, shown.open_bugs.count, shown.counted) == (1, 0, 0)
    assert shown.open_bugs.clearing.reason == "No bug found in 2.0.1 is open."
    assert re.search(r"Open bugs none found in 2.0.1. A rule also counts [^.]* X-1\.", text)
    assert "Counted 0 bugs found in 2.0.1, out of" in text


def test_bugs_of_unknown_state_are_not_said_to_be_none():
    unknown = reply(open_bugs=open_bugs(count=None, serious=None, by_severity=[]))
    assert "Open bugs     not known" in formats.as_text(unknown, details=True)
    assert "\nopen_bugs=\nserious_open_bugs=\n" in formats.as_github_outputs(unknown)
    none = reply(open_bugs=open_bugs(count=0, serious=0, by_severity=[]))
    assert "\nopen_bugs=0\nserious_open_bugs=0\n" in formats.as_github_outputs(none)


def test_each_rule_is_one_junit_test_and_one_that_cannot_be_judged_is_red(whole):
    suite = ElementTree.fromstring(formats.as_junit(whole)).find("testsuite")
    outcomes = {case.get("name"): case[0].tag for case in suite}
    assert (outcomes["rule:a b"], outcomes["rule:a  b"], suite.get("errors")) == ("failure", "error", "1")


def test_undated_data_is_not_said_to_be_in_days():
    text = formats.as_text(reply(now_date=None, release_date=None, release_time_interval=None), details=True)
    assert "time 57.5" in text
    assert not re.search(r"\bdays?\b", text)


def test_junit():
    suite = ElementTree.fromstring(formats.as_junit(reply())).find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "skipped")] == ["5", "2", "2"]
    assert {case.get("name"): [child.tag for child in case] for case in suite} == {
        "verdict": ["failure", "system-out"],
        "warning: open_only": ["skipped"],
        "enough_evidence": [],
        "confidence": ["failure"],
        "cost": ["skipped"],
    }


@pytest.mark.parametrize(("verdict", "fails"), [("release", False), ("inconclusive", True)])
def test_only_release_passes_in_junit(verdict, fails):
    report = ElementTree.fromstring(formats.as_junit(reply(verdict=verdict, conditions=[])))
    assert (report.find(".//failure") is not None) == fails


def test_github_outputs(whole):
    assert formats.as_github_outputs(reply()) == (
        "verdict=keep_testing\nreason=Bugs still come too fast.\n"
        "release_date=2026-03-03\nwarnings=open_only\n"
        "expected_bugs=\npassing_limit=\nopen_bugs=\nserious_open_bugs=\nbinding_rule=\nnext_step=\npasses_on=\n"
    )
    assert formats.as_github_outputs(whole).endswith(
        "expected_bugs=25\npassing_limit=38\nopen_bugs=5\nserious_open_bugs=2\nbinding_rule=a b\n"
        "next_step=Fix X-1.\npasses_on=2026-05-01\n"
    )


def test_text_stays_text_in_a_terminal_and_a_log(hostile):
    lines = formats.as_text(hostile, details=True).split("\n")
    assert not any("javascript:alert" in line for line in lines)
    assert all(line.isprintable() and "##[" not in line for line in lines)
    assert not any(line.strip().startswith("::") for line in lines)
    assert "バグ" in "".join(lines)
    for padding in range(60, 100):
        wrapped = formats.as_text(reply(reason="x" * padding + " ::error::boom"))
        assert not any(line.strip().startswith("::") for line in wrapped.splitlines())


def test_text_stays_text_in_markdown(hostile):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(formats.as_markdown(hostile))
    reason = next(token for token in tokens if token.type == "inline")
    assert [child.type for child in reason.children] == ["text"]
    assert reason.children[0].content.startswith(
        "Label <img src=x> [a](http://x.invalid) **b** `c` | ~~d~~ &amp; \\"
    )
    assert sum(token.type == "tr_open" for token in tokens) == 4
    inline = {child.type for token in tokens for child in token.children or ()}
    assert inline == {"text", "strong_open", "strong_close", "link_open", "link_close"}
    children = [child for token in tokens for child in token.children or ()]
    (link,) = (child.attrs["href"] for child in children if child.type == "link_open")
    assert re.fullmatch(r"https://x.invalid/[\w%:]+", link)
    assert not any(re.search(r"@\w", child.content) for child in children)
    assert [token.content for token in tokens if token.type == "html_block"] == [
        "<details><summary>Details</summary>\n",
        "</details>\n",
    ]


def test_text_stays_text_in_junit(hostile):
    report = ElementTree.fromstring(formats.as_junit(hostile))
    names = [case.get("name") for case in report.iter("testcase")]
    assert len(names) == len(set(names)) == 4
    assert report.find(".//skipped").get("message").startswith("<img src=x>")
    assert "javascript:alert" not in ElementTree.tostring(report, encoding="unicode")
    assert "[[ATTACHMENT" not in report.find(".//system-out").text


def test_text_cannot_add_a_github_output(hostile):
    names = [line.partition("=")[0] for line in formats.as_github_outputs(hostile).splitlines()]
    assert names == [line.partition("=")[0] for line in formats.as_github_outputs(reply()).splitlines()]


def test_json_keeps_the_text_exactly(hostile):
    text = formats.as_json(hostile)
    assert text.isascii()
    assert json.loads(text)["warnings"][0]["message"] == HOSTILE
