"""What was found in a release, what was fixed in it, and what stands against it."""

import json
import random

import pytest

from benchmarks.closings_teams import day
from schemas.policy import Policy
from service.answers.gate import gate
from service.errors import InputError
from tests.releases.cycles import FORMATS, NOW, RELEASES, Issue, blocker, github_json, judge, team

TEAM = team()
KEY = f"X-{len(TEAM) + 1}"
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 30}


@pytest.mark.parametrize("write", FORMATS)
def test_no_open_blocker_of_this_cycle_is_ever_released(write):
    pick = random.Random(write.__name__).choice
    assert judge(TEAM, write=write).verdict == "release"
    for _ in range(20):
        severity, label = pick([("Blocker", ""), ("Minor", "blocker"), ("", "release-blocker")])
        added = Issue(
            created=pick([200.5, 250, NOW]),
            found_in=pick(["", "3.0", "v3.0.0", "3.0-rc1", "2.1", "3.1"]),
            aimed_at=pick(["", "3.0", "3.0-rc2", "2.1", "2.1.1", "Backlog", "Sprint 12", "2026-Q1"]),
            kind=pick(["Bug", "Task", "Story", "Enhancement", ""]),
            severity=severity,
            label=label,
            resolution=pick(["", "Duplicate", "Fixed", "Cannot Reproduce", "Invalid"]),
        )
        options = pick([{"version": "3.0"}, {"version": "next"}, {"milestone": "3.0"}, {"type": "Bug"}])
        base = pick([TEAM, team(recorded=False)])
        reply = judge([*base, added], write=write, **options)
        assert (reply.verdict, reply.rules[0].open) == ("keep_testing", 1), (added, options)


@pytest.mark.parametrize(
    ("issue", "where", "in_version"),
    [
        (blocker(found_in="3.0"), "issues", True),
        (blocker(found_in="3.0", aimed_at="3.1"), "issues", True),
        (blocker(50, aimed_at="3.0"), "issues", True),
        (blocker(50, found_in="3.0-rc1"), "issues", False),
        (blocker(found_in="3.0", kind="Task"), "issues", False),
        (blocker(), "issues", False),
        (blocker(aimed_at="3.1"), "deferred", False),
        (blocker(150, found_in="2.1"), "older", False),
        (blocker(150, aimed_at="2.1"), "older", False),
    ],
)
def test_scopes(issue, where, in_version):
    reply = judge([*TEAM, issue])
    rule = reply.rules[0]
    lists = {"issues": rule.issues, "older": rule.older.issues, "deferred": rule.deferred.issues}
    assert {name: [each.key for each in rows] for name, rows in lists.items() if rows} == {where: [KEY]}
    assert (reply.verdict == "release") == (where != "issues")
    assert "serious_bugs_open" not in [each.code for each in reply.warnings]
    assert judge([*TEAM, issue], {"scope": "all"}).rules[0].open == 1
    assert judge([*TEAM, issue], {"scope": "version"}).rules[0].open == in_version


def test_a_patch_in_between_does_not_shorten_the_cycle():
    releases = RELEASES | {"2.1.1": day(280)}
    reply = judge([*TEAM, blocker(250)], releases=releases)
    assert (reply.verdict, reply.release.previous) == ("keep_testing", "2.1")
    assert judge([*TEAM, blocker(250)], releases=releases, version="2.1.2").rules[0].older.count == 1


def test_without_dates_the_cycle_runs_from_the_last_fix_of_the_release_before():
    assert judge([*TEAM, blocker(199)], releases={}).rules[0].open == 1
    assert judge([*TEAM, blocker(120)], releases={}).rules[0].older.count == 1


def test_a_waived_issue_is_not_counted_and_is_always_shown():
    issues = [*TEAM, blocker(), blocker()]
    one = judge(issues, {"waive": [KEY.lower()]})
    assert (one.verdict, one.rules[0].open, one.rules[0].waived.issues[0].key) == ("keep_testing", 1, KEY)
    both = judge(issues, {"waive": [str(len(issues)), f"#{len(issues) - 1}"]}, github_json)
    assert (both.verdict, both.rules[0].waived.count) == ("release", 2)
    assert KEY in one.reason
    assert f"#{len(issues)}" in both.reason


@pytest.mark.parametrize("narrowing", [{"type": "Bug"}, {"label": "bug"}, {"severity": "Minor"}])
def test_what_marks_a_bug_does_not_hide_a_blocker(narrowing):
    assert judge([*TEAM, blocker(kind="Task")], write=github_json, **narrowing).rules[0].open == 1


def test_another_teams_label_does():
    ours = [each._replace(label="shop") for each in TEAM]
    assert judge([*ours, blocker(label="sdk")], label="shop").verdict == "release"


def test_bugs_of_a_preview_are_found_in_the_release():
    later = [Issue(NOW - n / 2, NOW, "3.0-rc1", resolution="Fixed") for n in range(45)]
    reply = judge(TEAM + later, target=TARGET)
    both = judge(TEAM + later, target=TARGET, version=["3.0", "3.0-rc1"])
    assert (reply.verdict, reply.if_released_now) == ("keep_testing", both.if_released_now)
    assert judge(TEAM + later, version="3.0-rc1").counted == 45


def test_a_fix_version_is_no_discovery_curve():
    older = Issue(50, NOW - 1, "2.0", "3.0", resolution="Fixed")
    plain, reply = judge(TEAM), judge([*TEAM, older])
    assert (reply.counted, reply.release.fixed) == (plain.counted, plain.release.fixed + 1)


@pytest.mark.parametrize("option", ["version", "milestone"])
def test_where_no_version_is_recorded_every_bug_of_the_cycle_counts(option):
    steady = [Issue(n / 1.5, n / 1.5 + 20, aimed_at="3.0") for n in range(300, 420)]
    steady += [Issue(n / 1.5) for n in range(420, 450)]
    reply = judge(
        [Issue(150, 160, aimed_at="2.1"), *steady], write=github_json, target=TARGET, **{option: "3.0"}
    )
    assert (reply.counted, reply.release.versions_recorded, reply.verdict) == (150, False, "keep_testing")
    assert reply.if_released_now.lower < 45 < reply.if_released_now.upper


def test_a_version_that_is_out_while_a_newer_one_is_in_test():
    reply = judge(TEAM, version="2.1")
    assert (reply.verdict, reply.conditions[0].name, "3.0" in reply.reason) == (
        "inconclusive",
        "release_in_test",
        True,
    )
    just_tagged = judge([*TEAM, Issue(NOW, found_in="3.1")], releases=RELEASES | {"v3.0": day(NOW - 1)})
    assert just_tagged.verdict == "release"


def test_a_patch_that_no_bug_names_is_judged():
    out = RELEASES | {"3.0": day(NOW - 10)}
    assert (
        judge(TEAM, releases=out, version="3.0.1").verdict,
        judge(TEAM, releases={}, version="3.0.1").counted,
    ) == ("release", 0)
    assert judge([*TEAM, blocker(found_in="3.0")], releases=out, version="3.0.1").verdict == "keep_testing"


@pytest.mark.parametrize("name", ["3.O", "5.0", "30", "3.2"])
def test_a_misspelt_version_is_refused_and_the_unreleased_come_first(name):
    with pytest.raises(InputError) as refusal:
        judge([*TEAM, Issue(NOW, found_in="2.0")], version=name)
    offered = refusal.value.message.partition(repr(name))[2]
    assert (offered.index("3.0") < offered.index("2.0"), refusal.value.settings) == (True, ["import.version"])


def fixes(version, count):
    return [Issue(NOW - 3, NOW - 1, aimed_at=version, resolution="Fixed")] * count


@pytest.mark.parametrize(
    ("more", "releases", "name", "also"),
    [
        ([], RELEASES, "3.0", []),
        ([Issue(NOW - 1, aimed_at="4.0")] * 50, RELEASES, "3.0", []),
        (fixes("3.0", 9) + fixes("2.1.1", 1) + fixes("2.0.1", 9), RELEASES, "3.0", ["2.1.1", "2.0.1"]),
        (fixes("3.0", 9) + fixes("4.0-alpha1", 20), RELEASES, "3.0", ["4.0"]),
        (fixes("3.0", 9) + fixes("2026 Sprint 20", 40), RELEASES, "3.0", []),
        (fixes("3.0", 9), {}, "3.0", []),
        ([], RELEASES | {"3.0": day(NOW - 20)}, None, []),
        ([], RELEASES | {"v3.0": day(NOW - 0.01)}, "v3.0", []),
        ([], RELEASES | {"3.0": day(NOW + 20)}, "3.0", []),
    ],
)
def test_the_next_release(more, releases, name, also):
    reply = judge([*TEAM, blocker(), *more], releases=releases, version="next")
    assert (reply.release.name, reply.release.also_in_test, reply.rules[0].open) == (name, also, 1)


def test_the_next_release_does_not_pass_over_one_that_could_as_well_be_next():
    issues = [*TEAM, *fixes("2.1.1", 20), *fixes("3.0", 9), blocker(aimed_at="3.0")]
    reply = judge(issues, version="next")
    assert [(each.name, each.verdict) for each in reply.in_flight] == [
        ("3.0", "keep_testing"),
        ("2.1.1", "release"),
    ]
    assert "2.1.1" in reply.headline


def test_a_pull_that_began_late_has_no_rows_for_earlier_releases_and_the_same_blockers():
    def since(issues):
        return json.dumps({"issues": json.loads(github_json(issues)), "since": day(150)[:10]})

    whole = [blocker(50), *TEAM]
    kept = [each for each in whole if each.closed is None or each.closed > 150]
    replies = judge(whole, write=github_json, target=TARGET), judge(kept, write=since, target=TARGET)
    assert [[row.name for row in each.track_record] for each in replies] == [["2.0", "2.1"], ["2.1"]]
    assert replies[0].rules[0].older == replies[1].rules[0].older
    assert replies[0].rules[0].older.count == 1


@pytest.mark.parametrize(
    "names", [("shop@2.0.0", "shop@2.1.0"), ("2.0-Heron", "2.1-Ibis"), ("Heron 2.0", "Ibis 2.1")]
)
def test_tags_and_code_names_give_the_same_forecast(names):
    releases = dict(zip(names, RELEASES.values(), strict=True)) | {"@shop/sdk@3.0.0": day(150)}
    reply, plain = judge(TEAM, releases=releases, target=TARGET), judge(TEAM, target=TARGET)
    assert (reply.verdict, reply.if_released_now, reply.environment) == (
        plain.verdict,
        plain.if_released_now,
        plain.environment,
    )


QUIET = [each for each in TEAM if each.created < 230 or each.kind == "Task"]
HOTFIX = RELEASES | {"2.1.1": day(280)}


def renamed(old, new):
    return [Issue(*(dict(zip(old, new, strict=True)).get(cell, cell) for cell in each)) for each in TEAM]


HIDDEN = {
    "a hotfix": (TEAM + fixes("2.1.2", 9), HOTFIX, "next", blocker(250)),
    "a hotfix, named too": (TEAM, HOTFIX, ["3.0", "2.1.2"], blocker(250)),
    "a hotfix, no versions": (
        [each._replace(found_in="", aimed_at="") for each in TEAM],
        HOTFIX,
        "next",
        blocker(250),
    ),
    "a patch beside a quiet release": (QUIET + fixes("2.1.1", 1), RELEASES, "next", blocker(aimed_at="3.0")),
    "trunk beside a quiet release": (QUIET + fixes("3.1", 1), RELEASES, "next", blocker(150, aimed_at="3.0")),
    "the same, undated": (QUIET + fixes("3.1", 1), {}, "next", blocker(220, aimed_at="3.0")),
    "a late backport": (TEAM + fixes("2.1", 1), {}, "3.0", blocker(250)),
    "code names": (
        renamed(("2.0", "2.1", "3.0"), ("Jay", "Kite", "Lynx")),
        {"Jay": day(100), "Kite": day(200)},
        "next",
        blocker(150, found_in="Lynx"),
    ),
    "a new scheme": (renamed(["3.0"], ["2026.1"]), RELEASES, "next", blocker(150, aimed_at="2026.1")),
    "an earlier preview": (TEAM, {}, "3.0-rc2", blocker(150, found_in="3.0-rc1")),
    "a preview's release": (TEAM, RELEASES, "3.0-rc1", blocker(aimed_at="3.0")),
    "a build": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="3.0.0.415")),
    "another product": (TEAM, RELEASES, "3.0", blocker(aimed_at="iOS 4.0")),
    "a release that never shipped": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="2.2")),
    "a small build": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="3.0.0.12")),
    "trunk": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="vNext")),
    "next, in one word": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="next_release")),
    "its line": (TEAM, RELEASES, "3.0", blocker(150, aimed_at="3.x")),
    "a version called Next": (
        [*TEAM, Issue(NOW, aimed_at="Next")],
        RELEASES,
        "next",
        blocker(150, found_in="3.0"),
    ),
}


@pytest.mark.parametrize("case", HIDDEN)
def test_neither_a_guess_nor_an_odd_name_hides_a_blocker(case):
    issues, releases, version, added = HIDDEN[case]
    assert judge(issues, releases=releases, version=version, as_of=day(NOW)).verdict == "release"
    assert judge([*issues, added], releases=releases, version=version).rules[0].open == 1


def test_a_version_is_left_behind_though_the_next_has_only_plans_or_no_date_is_given():
    field = [each._replace(found_in="2.1", aimed_at="") if each.created > 200 else each for each in TEAM]
    assert judge([*field, blocker(aimed_at="3.0")], version="2.1").conditions[0].name == "release_in_test"
    assert judge(TEAM + fixes("3.0", 5), releases={}, version="2.0").conditions[0].name == "release_in_test"


@pytest.mark.parametrize("options", [{"version": "3.0.0"}, {"version": "next"}, {"milestone": "next"}])
def test_the_old_scope_never_counts_nothing_for_a_spelling(options):
    assert judge([*TEAM, blocker(found_in="3.0")], {"scope": "version"}, **options).rules[0].open == 1


def test_a_planned_closing_date_under_a_shared_header_closes_nothing():
    rows = "".join(f"{n},2026-01-{n:02},Blocker,2026-01-{n:02},\n" for n in range(1, 20))
    export = "ID,Date,Severity,Closed,\n,,,Planned,Actual\n" + rows
    rules = [{"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}]
    assert gate(export.encode(), Policy(version=1, rules=rules)).verdict == "inconclusive"


def test_a_guess_that_incomplete_means_closed_is_told():
    rows = [f"{n},2026-01-{n:02},2026-01-{n:02},Blocker,Fixed" for n in range(1, 19)]
    export = ["ID,Created,Closed,Severity,Status", *rows, "19,2026-01-19,2026-01-19,Blocker,Incomplete"]
    rules = [{"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}]
    reply = gate("\n".join(export).encode(), Policy(version=1, rules=rules))
    assert any(each.code == "status_assumed" and "Incomplete" in each.message for each in reply.warnings)


def test_an_actual_status_outweighs_a_planned_one():
    rows = "".join(f"{n},2026-01-{n:02},Blocker,Closed,Open\n" for n in range(1, 20))
    export = "ID,Date,Severity,Status,\n,,,Planned,Actual\n" + rows
    rules = [{"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}]
    assert gate(export.encode(), Policy(version=1, rules=rules)).verdict == "keep_testing"
