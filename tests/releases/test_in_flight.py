"""A guess never turns the gate green."""

from datetime import datetime

import pytest

from benchmarks.closings_teams import day
from service.errors import InputError
from tests.releases.cycles import NOW, RELEASES, Issue, blocker, judge
from tests.releases.cycles import team as two_behind
from tests.releases.teams import HABITS, team

TEAM = two_behind()
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 15}


def verdicts(reply):
    return {each.name: each.verdict for each in reply.in_flight}


def codes(reply):
    return [each.code for each in reply.warnings]


def fixes(version, count, first=NOW - 20, last=NOW - 1, found_in=""):
    times = (first + (last - first) * (n + 1) / count for n in range(count))
    return [Issue(time - 0.5, time, found_in, version, resolution="Fixed") for time in times]


@pytest.mark.parametrize("dates", ["fresh", "stale", "none"])
@pytest.mark.parametrize("habit", HABITS)
def test_next_is_never_green_where_naming_a_release_in_flight_is_red(habit, dates):
    for seed in range(6):
        ours = team(seed, habit)
        cut = {"fresh": ours.now, "stale": ours.now - 130, "none": 0}[dates]
        known = {name: time for name, time in ours.dates.items() if time <= cut}
        guessed = ours.ask(dates=known)
        assert guessed.verdict == guessed.in_flight[0].verdict
        truly = {each.aimed_at for each in ours.issues if ours.dates.get(each.aimed_at, 0) > ours.now}
        named = {name: ours.ask(name, dates=known).verdict for name in {*truly, *verdicts(guessed)} if name}
        if "keep_testing" in named.values():
            assert guessed.verdict == "keep_testing", (seed, named)
        if any(each.closed is None and each.severity == "Blocker" for each in ours.issues):
            assert guessed.verdict == "keep_testing", seed
        assert [
            name for name, verdict in verdicts(guessed).items() if name and named[name] != verdict
        ] == [], seed
        shipped = [name for name, time in ours.dates.items() if time < ours.now - 60]
        assert "release" not in map(verdicts(guessed).get, shipped), seed


@pytest.mark.parametrize(
    "sprint",
    [
        "Sprint {}",
        "2026 Sprint {:02}",
        "Iteration {}",
        "PI 4 Sprint {}",
        "2026 Q4 Sprint {}",
        "Sprint 2027-{:02}",
    ],
)
def test_a_finished_sprint_is_out_and_the_current_one_is_in_flight(sprint):
    issues = [each for n in range(1, 10) for each in fixes(sprint.format(n), 9, 14 * n - 14, 14 * n - 1)]
    dates = {sprint.format(n): day(14 * n) for n in range(1, 9)}
    issues = [*(each for each in issues if each.closed < 115), blocker(114, aimed_at=sprint.format(9))]
    assert verdicts(judge(issues, releases=dates, version="next")) == {sprint.format(9): "keep_testing"}


def test_an_old_blocker_in_the_current_sprint_holds_a_team_that_also_has_versions():
    issues = [*TEAM, *fixes("Sprint 20", 3), blocker(100, aimed_at="Sprint 20")]
    assert verdicts(judge(issues, version="next")) == {"Sprint 20": "keep_testing", "3.0": "release"}


def test_stale_dates_are_said_to_be_and_no_shipped_version_is_ready():
    ours = team(1, "minors")._replace(limit=1000)
    ours = ours._replace(issues=[each for each in ours.issues if each.severity != "Blocker"])
    coming, stale = int(ours.now // 56), {"2.0": 56, "2.1": 112}
    reply = ours.ask(dates=stale)
    assert (verdicts(reply), "stale_releases" in codes(reply)) == ({f"2.{coming}": "release"}, True)
    assert "stale_releases" not in codes(ours.ask())
    for number in range(2, coming):
        assert ours.ask(f"2.{number}", dates=stale).verdict == "inconclusive"


def test_a_blocker_on_a_maintained_older_line():
    issues = [*TEAM, *fixes("2.0.2", 3, found_in="2.0.1"), blocker(160, found_in="2.0.1", aimed_at="2.0.2")]
    reply = judge(issues, releases=RELEASES | {"2.0.1": day(150)}, version="next")
    assert (verdicts(reply)["2.0.2"], verdicts(reply)["3.0"]) == ("keep_testing", "release")
    assert (reply.release.name, reply.rules[0].open) == ("2.0.2", 1)
    assert all(word in reply.headline for word in ("2.0.2", "3.0", "version"))


def test_a_busy_patch_does_not_hide_a_minor_that_fails():
    late = [Issue(NOW - n / 2, found_in="3.0") for n in range(45)]
    reply = judge([*TEAM, *late, *fixes("2.1.1", 160, 205, found_in="2.1")], target=TARGET, version="next")
    assert (verdicts(reply)["3.0"], reply.verdict, "2.1.1" in verdicts(reply)) == (
        "keep_testing",
        "keep_testing",
        True,
    )


def test_a_release_that_is_not_in_test_holds_nothing_back_but_by_its_blockers():
    issues, dates = [*TEAM[:110], *fixes("2.1.1", 3), Issue(NOW, aimed_at="2.2")], RELEASES
    issues = [each for each in issues if "3.0" not in each]
    assert judge(issues, releases=dates, target=TARGET, version="2.2").verdict == "inconclusive"
    assert judge(issues, releases=dates, target=TARGET, version="next").verdict == "release"
    reply = judge([*issues, blocker(aimed_at="2.2")], releases=dates, target=TARGET, version="next")
    assert verdicts(reply) == {"2.2": "keep_testing", "2.1.1": "release"}


def test_with_no_dates_a_hotfix_is_in_flight_and_its_release_is_not():
    issues = [*TEAM[:-1], *fixes("3.0.1", 1), blocker(NOW, aimed_at="3.0.1")]
    issues = [each for each in issues if each.aimed_at != "3.0" or each.closed < NOW - 15]
    assert verdicts(judge(issues, releases={}, version="next")) == {"3.0.1": "keep_testing"}


def test_one_milestone_for_two_lines_is_both():
    issues = [*TEAM, *fixes("2.2/3.0", 6), blocker(100, aimed_at="2.2/3.0")]
    assert [judge(issues, version=name).rules[0].open for name in ("2.2", "3.0")] == [1, 1]
    assert "2.2/3.0" not in verdicts(judge(issues, version="next"))


def test_more_releases_than_are_judged_withhold_the_release():
    lines = [each for line in range(15) for each in fixes(f"1.{line}.1", 1)]
    reply = judge([*TEAM, *lines], version="next")
    assert (reply.verdict, reply.conditions[0].name) == ("inconclusive", "release_in_test")


@pytest.mark.parametrize(("age", "verdict"), [(2, "keep_testing"), (29, "keep_testing"), (31, "release")])
def test_a_tag_excuses_a_blocker_only_once_it_is_30_days_old(age, verdict):
    issues = [*(Issue(n, n + 1, resolution="Fixed") for n in range(NOW)), blocker(NOW - age)]
    assert (
        judge(issues, releases={f"v1.{n}.0": day(n) for n in range(NOW)}, version="next").verdict == verdict
    )


def test_a_waiver_that_matches_no_row_draws_a_warning():
    reply = judge([*TEAM, blocker()], {"waive": ["X-1", f"x-{len(TEAM) + 1}", "Y-7"]})
    (warning,) = (each for each in reply.warnings if each.code == "waiver_unmatched")
    assert ("Y-7" in warning.message, "X-1" in warning.message, reply.verdict) == (True, False, "release")


STEADY = [Issue(n, n + 3 + n % 7 * 10, resolution="Fixed") for n in range(-400, -200)]


@pytest.mark.parametrize("strays", [[], [Issue(-70)], [Issue(163), Issue(164, kind="Task")]])
def test_new_issues_that_stop_dead_are_not_quality(strays):
    reply = judge([*STEADY, *strays], releases={}, target=TARGET | {"max_failures": 99}, type="Bug")
    assert (reply.verdict, day(-201)[:10] in reply.next_step) == ("inconclusive", True)
    assert judge([*STEADY, *strays], releases={}, as_of=day(200)).verdict == "release"
    assert judge([*STEADY, *strays, blocker(-300)], releases={}, type="Bug").verdict == "keep_testing"


def test_bugs_that_die_down_or_a_holiday_are_no_dead_stop():
    fading = [Issue(1.06**n, 1.06**n + 20, resolution="Fixed") for n in range(90)]
    for issues in (fading, [*(Issue(n, n + 1) for n in range(100)), Issue(116)]):
        assert "stops_dead" not in codes(judge(issues, releases={}, type="Bug"))


@pytest.mark.parametrize("recorded", [True, False])
def test_neither_a_hotfix_nor_many_fixes_look_untested(recorded):
    issues = [each for each in two_behind(recorded) if each.created < 190] + [Issue(NOW, kind="Task")]
    dates, target = RELEASES | ({} if recorded else {"1.9": day(1)}), TARGET | {"max_failures": 200}
    old_bugs = [Issue(100 + 3 * n, NOW - 1, "2.0" * recorded, "2.2", resolution="Fixed") for n in range(30)]

    def verdict(version, more):
        return judge(issues + more, releases=dates, target=target, version=version, as_of=day(NOW)).verdict

    assert verdict("2.2", fixes("2.2", 2)) == "inconclusive"
    assert (verdict("2.1.1", fixes("2.1.1", 2)), verdict("2.2", old_bugs)) == ("release", "release")


@pytest.mark.parametrize("count", [2, 12])
def test_minutes_of_data_give_no_forecast(count):
    reply = judge([Issue(10 + n / 500) for n in range(count)], releases={}, target=TARGET, type="Bug")
    assert (reply.verdict, reply.if_released_now) == ("inconclusive", None)


TWO_LINES = [*TEAM, *fixes("2.0.2", 3, found_in="2.0.1")]


@pytest.mark.parametrize(
    ("ref", "name"),
    [
        ("refs/tags/v2.0.2", "v2.0.2"),
        ("v3.0.0-rc1", "v3.0.0"),
        ("refs/heads/release/3.0", "3.0"),
        ("refs/heads/release-2.0", "2.0.2"),
        ("refs/heads/hotfix/2.0.2", "2.0.2"),
        ("refs/heads/2.0.x", "2.0.2"),
        ("refs/heads/release/3.x", "3.0"),
        ("refs/heads/main", None),
        ("refs/heads/release", None),
        ("refs/heads/bump-lodash-3.0", None),
        ("refs/heads/1234", None),
        ("refs/heads/2-add-login", None),
        ("refs/heads/2.1-docs", None),
        ("refs/tags/v2.1-linux", None),
        ("refs/tags/docs-v3.0", None),
        ("refs/tags/nightly", None),
        ("refs/tags/deploy-2026-12-24", None),
        ("refs/tags/v9.9.9", None),
    ],
)
def test_a_tag_or_branch_names_its_release_or_falls_back_to_the_policy(ref, name):
    reply = judge(TWO_LINES, releases=RELEASES | {"2.0.1": day(150)}, version="next", ref=ref)
    assert codes(reply)[0] == ("release_from_ref" if name else "ref_not_a_release")
    assert list(verdicts(reply)) == [name] if name else {"3.0", "2.0.2"} <= verdicts(reply).keys()


def test_a_ref_that_names_nothing_leaves_a_misspelt_version_refused():
    with pytest.raises(InputError, match=r"3\.O"):
        judge(TEAM, version="3.O", ref="nightly")


@pytest.mark.parametrize("ref", ["refs/heads/release/3.0", "refs/heads/3.0.x", "refs/heads/3.x"])
@pytest.mark.parametrize("dates", [RELEASES | {"3.0": day(NOW - 2)}, RELEASES, {}])
def test_a_branch_is_held_by_any_release_of_its_line(ref, dates):
    issues = [*TEAM, *fixes("3.0.1", 2, NOW - 2), blocker(NOW - 1, aimed_at="3.0.1")]
    assert verdicts(judge(issues, releases=dates, version="next", ref=ref))["3.0.1"] == "keep_testing"


@pytest.mark.parametrize(
    "more",
    [
        [*fixes("2.0.x", 3), blocker(160, aimed_at="2.0.x")],
        [blocker(160, found_in="2.0.1")],
        [blocker(NOW - 50, aimed_at="2.0-hotfix")],
        [*fixes("app 1.1", 2), *fixes("app 1.2", 3), blocker(160, aimed_at="app 1.2")],
    ],
)
def test_an_old_blocker_hides_in_no_line_that_is_worked_on(more):
    dates = RELEASES | {"2.0.1": day(150), "2.0.2": day(205), "2.2": day(NOW - 40)}
    issues = [each._replace(found_in="2.0.2") if each.found_in == "2.0.1" else each for each in more]
    issues = [each._replace(created=210) if each.found_in else each for each in issues]
    assert judge(TEAM, releases=dates, version="next").verdict == "release"
    assert judge([*TEAM, *issues], releases=dates, version="next").verdict == "keep_testing"


def test_one_fix_in_a_far_milestone_puts_no_plan_in_flight():
    plans = [Issue(NOW - 9, aimed_at=f"3.{n}") for n in range(1, 14)]
    reply = judge(
        [*TEAM, *fixes("3.0", 9), *plans, *fixes("4.0", 1), blocker(aimed_at="3.6")], version="next"
    )
    assert verdicts(reply) == {"3.0": "release"}


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d", "%G-W%V", "release-%Y-%m-%d"])
@pytest.mark.parametrize("dated", [0, 20, 39])
def test_of_releases_named_by_the_calendar_only_the_coming_one_is_ready(form, dated):
    names = {f"{datetime.fromisoformat(day(7 * n)):{form}}": 7 * n for n in range(1, 41)}
    issues = [each for name, end in names.items() for each in fixes(name, 4, end - 7, end - 1)]
    dates = {name: day(end) for name, end in list(names.items())[:dated]}
    reply = judge(issues, releases=dates, version="next", as_of=day(279.5))
    assert (verdicts(reply), "stale_releases" in codes(reply)) == ({list(names)[-1]: "release"}, dated == 20)
