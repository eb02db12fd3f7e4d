import json
import re
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from schemas.gate import GateReply
from service.cli import formats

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
        binding_rule=HOSTILE,
        open_bugs=open_bugs(HOSTILE),
        track_record=[past(HOSTILE, 3, True), past("::error::x", 3, True), past("##[error]|", 3, True)],
        left_out={"types": [{"name": HOSTILE, "count": 1}]},
    )


def test_text():
    assert formats.as_text(reply()).splitlines() == [
        "KEEP TESTING",
        "Bugs still come too fast.",
        "",
        "WARNING (open_only): Every issue is open.",
        "",
        "  passed         Enough bugs to judge (actual 110, threshold 10)",
        "  FAILED         Sure enough of the target (now 89.996%, needed 90%)",
        "  NOT JUDGED     Cheapest now",
        "",
        "  Release        2026-03-03, after another 22 days of testing",
        "  Best guess     2026-02-20, with even odds of being ready by then",
        "  90% range      2026-02-14 to no end in sight",
        "  Expected cost  123,457",
        "",
        "  Data up to     2026-02-09 00:00 UTC",
        "  Counted        110 of 1,200 rows (jira_csv)",
        "  Skipped        1,087 not_a_bug, 3 duplicate",
    ]


def test_text_of_a_whole_release(whole):
    assert formats.as_text(whole).splitlines()[3:] == [
        "!!! SERIOUS BUGS OPEN: 2 Blocker.",
        "",
        "  FAILED         No blocker. 2 are open.",
        "  NOT JUDGED     No states.",
        "",
        '  Held back by   the rule "a b"',
        "  Deadline       Unlikely by then.",
        "  Open bugs      5 (Blocker 2, no severity 3), and 1 whose state is not known; expect 3 (1 to 5) to",
        "                 close in 30 days",
        "  Clearing       They are not clearing.",
        "  Field          Like testing.",
        "",
        "  Track record   The forecast's 90% range held for 3 of 5 past releases. The last 5:",
        "                 release  date        forecast     came",
        "                 2.1      2025-09-02  6 (2 to 14)  3     held",
        "                 2.2      2025-09-02  6 (2 to 14)  20    above",
        "                 2.3      2025-09-02  6 (2 to 14)  1     below",
        "                 2.4      2025-09-02  6 (2 to 14)  14    held",
        "                 2.5      2025-09-02  6 (2 to 14)  2     so far",
        "",
        "  Data up to     2026-02-09 00:00 UTC",
        "  Counted        110 of 1,200 rows (jira_csv)",
        "  Skipped        1,087 not_a_bug, 3 duplicate",
        "  Not bugs       types Story (1,000); labels l0 (10), l1 (10), l2 (10), l3 (10), l4 (10), l5 (10)",
        "                 and others; no type or label (7)",
    ]


def test_serious_bugs_stand_out_in_the_log_and_the_summary(capsys):
    green = reply(verdict="release", warnings=[{"code": "serious_bugs_open", "message": "7 Blocker."}])
    formats.log_verdict(green)
    for text in (formats.as_text(green), capsys.readouterr().err):
        assert ("!!! SERIOUS BUGS OPEN: 7 Blocker." in text, text.count("7 Blocker")) == (True, 1)
    assert "> [!CAUTION]\n> **Serious bugs open:** 7 Blocker." in formats.as_markdown(green)


def test_markdown_says_what_the_text_does(whole):
    def words(text):
        return set(re.findall(r"\w+", text.casefold()))

    page = MarkdownIt().enable("table").render(formats.as_markdown(whole))
    assert words(formats.as_text(whole)) <= words(page)
    assert page.index("Serious bugs open") < page.index("<table>")


def test_bugs_of_unknown_state_are_not_said_to_be_none():
    unknown = reply(open_bugs=open_bugs(count=None, serious=None, by_severity=[]))
    assert "Open bugs      not known" in formats.as_text(unknown)
    assert "\nopen_bugs=\nserious_open_bugs=\n" in formats.as_github_outputs(unknown)
    none = reply(open_bugs=open_bugs(count=0, serious=0, by_severity=[]))
    assert "\nopen_bugs=0\nserious_open_bugs=0\n" in formats.as_github_outputs(none)


def test_each_rule_is_one_junit_test_and_one_that_cannot_be_judged_is_red(whole):
    suite = ElementTree.fromstring(formats.as_junit(whole)).find("testsuite")
    outcomes = {case.get("name"): case[0].tag for case in suite}
    assert (outcomes["rule:a b"], outcomes["rule:a  b"], suite.get("errors")) == ("failure", "error", "1")


@pytest.mark.parametrize(
    ("chance", "shown"),
    [(0.99999, "over 99.9%"), (1e-9, "under 0.1%"), (0, "0%"), (0.5, "50%"), (0.6184, "61.8%")],
)
def test_the_target_is_a_chance_in_per_cent(chance, shown):
    target = {"name": "confidence", "description": "Sure", "threshold": 0.9, "actual": chance}
    text = formats.as_text(reply(reason="Expect 4. Wait.", conditions=[target | {"status": "failed"}]))
    assert f"  FAILED         Sure (now {shown}, needed 90%)\n" in text


def test_undated_data_is_not_said_to_be_in_days():
    text = formats.as_text(reply(now_date=None, release_date=None, release_time_interval=None))
    assert "time 57.5, after another 22.5 time units of testing" in text
    assert "day" not in text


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
        "expected_bugs=\npassing_limit=\nopen_bugs=\nserious_open_bugs=\nbinding_rule=\n"
    )
    assert formats.as_github_outputs(whole).endswith(
        "expected_bugs=25\npassing_limit=38\nopen_bugs=5\nserious_open_bugs=2\nbinding_rule=a b\n"
    )


def test_text_stays_text_in_a_terminal_and_a_log(hostile):
    lines = formats.as_text(hostile).split("\n")
    assert all(line.isprintable() and "##[" not in line for line in lines)
    assert not any(line.strip().startswith("::") for line in lines)
    assert "バグ" in "".join(lines)
    for padding in range(60, 100):
        wrapped = formats.as_text(reply(reason="x" * padding + " ::error::boom"))
        assert not any(line.strip().startswith("::") for line in wrapped.splitlines())


def test_text_stays_text_in_markdown(hostile):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(formats.as_markdown(hostile))
    reason = [token for token in tokens if token.type == "inline"][1]
    assert [child.type for child in reason.children] == ["text"]
    assert reason.children[0].content.startswith(
        "Label <img src=x> [a](http://x.invalid) **b** `c` | ~~d~~ &amp; \\"
    )
    assert sum(token.type == "tr_open" for token in tokens) == 6
    inline = {child.type for token in tokens for child in token.children or ()}
    assert inline == {"text", "softbreak", "strong_open", "strong_close"}


def test_text_stays_text_in_junit(hostile):
    report = ElementTree.fromstring(formats.as_junit(hostile))
    names = [case.get("name") for case in report.iter("testcase")]
    assert len(names) == len(set(names)) == 4
    assert report.find(".//skipped").get("message").startswith("<img src=x>")
    assert "[[ATTACHMENT" not in report.find(".//system-out").text


def test_text_cannot_add_a_github_output(hostile):
    names = [line.partition("=")[0] for line in formats.as_github_outputs(hostile).splitlines()]
    assert names == [line.partition("=")[0] for line in formats.as_github_outputs(reply()).splitlines()]


def test_json_keeps_the_text_exactly(hostile):
    text = formats.as_json(hostile)
    assert text.isascii()
    assert json.loads(text)["warnings"][0]["message"] == HOSTILE
