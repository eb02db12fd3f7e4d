"""The gate's forecast for one release, on invented teams whose field is known."""

from itertools import pairwise

import numpy as np
import pytest

from benchmarks.closings_teams import day
from schemas.policy import Policy
from schemas.proposal import ProposalRequest
from service.answers.gate import assessment, gate
from service.answers.importing import load_export
from service.answers.propose import propose
from service.core.forecast.releases.experience import Kind
from service.decide.track_record import MOST_ROWS
from tests.releases.cycles import Issue, jira_csv


class Team:
    def __init__(self, seed=0):
        self.random, self.issues, self.releases, self.now = np.random.default_rng(seed), [], {}, 0

    def bugs(self, count, start, end, found_in="", fixed_in=""):
        times = self.random.uniform(start, end, count).tolist()
        self.issues += [Issue(time, time + 0.5, found_in, fixed_in) for time in times]
        return self

    def ship(self, name, days, tested, field, lasting=30):
        """Tests it for `days`. Users then find `field` bugs, evenly over `lasting` days."""
        self.releases[name] = day(self.test(name, days, tested).now)
        return self.bugs(field, self.now, self.now + lasting, name)

    def test(self, name, days, tested):
        self.now += days
        return self.bugs(tested, self.now - days, self.now, name)

    def question(self, version, limit=25, days=30, **more):
        target = {"max_failures": limit, "mission_time": days, "reliability": 0.8}
        options = {"version": version, "as_of": day(self.now)}
        policy = {"version": 1, "target": target, "releases": self.releases, "import": options} | more
        return jira_csv(sorted(self.issues)).encode(), Policy.model_validate(policy)

    def gate(self, *arguments, **more):
        return gate(*self.question(*arguments, **more))

    def read(self, version):
        export, policy = self.question(version)
        return load_export(export, policy.import_options, policy.releases), policy

    def estimate(self, version):
        return assessment(*self.read(version)).facts.estimate

    def propose(self, version):
        export, policy = self.read(version)
        return propose(ProposalRequest(data=export.data, releases=policy.releases))


def minors(tested=24, field=12, lasting=30, seed=0):
    team = Team(seed)
    for number in range(5):
        team.ship(f"2.{number}", 90, tested, field, lasting)
    return team


def majors_and_patches():
    team = Team()
    for major, field in enumerate((34, 39, 46), 1):
        team.ship(f"{major}.0.0", 50, 20, field)
        for patch in range(1, 7):
            team.ship(f"{major}.0.{patch}", 25, 3, 2)
    return team


def test_a_version_with_far_fewer_bugs_than_its_like_looks_untested():
    team = minors().test("3.0", 60, 0).bugs(2, 480, 480.01, "3.0")
    assert (team.gate("3.0", 37).verdict, team.estimate("3.0").too_little.kind) == (
        "inconclusive",
        "below_usual",
    )
    rules = [{"name": "few", "severity": ["Minor"], "max_new": 37}]
    assert team.gate("3.0", target=None, rules=rules).verdict == "inconclusive"
    assert team.bugs(15, 450, 510, "3.0").gate("3.0", 37).verdict == "release"


def test_bugs_that_name_it_only_as_their_fix_show_testing_and_raise_the_forecast():
    quiet, busy = (
        minors().test("3.0", 60, 0).bugs(n, 450, 509, fixed_in="3.0").gate("3.0") for n in (10, 90)
    )
    assert quiet.if_released_now.median < 0.7 * busy.if_released_now.median


def test_few_bugs_of_one_severity_are_no_sign_of_an_untested_release():
    team = minors()
    team.issues = [each._replace(severity="Major") for each in team.issues]
    reply = team.test("3.0", 60, 24).gate(
        "3.0", 60, rules=[{"name": "few", "severity": ["Major"], "max_new": 30}]
    )
    assert reply.verdict == "release"


def test_a_major_is_learnt_from_majors_and_a_patch_from_patches():
    major = majors_and_patches().test("4.0.0", 50, 20).gate("4.0.0")
    assert major.verdict == "keep_testing"
    assert major.if_released_now.median == pytest.approx(40, rel=0.3)
    patch = majors_and_patches().test("3.0.7", 25, 3).gate("3.0.7")
    assert (patch.verdict, patch.if_released_now.upper < 10) == ("release", True)


def test_the_limit_for_a_major_is_not_that_of_the_patches_before_it():
    team = majors_and_patches().test("4.0.0", 50, 20)
    assert team.propose("4.0.0").target.max_failures > 40
    assert majors_and_patches().test("3.0.7", 25, 3).propose("3.0.7").target.max_failures < 12


@pytest.mark.parametrize("days", [7, 30])
def test_a_weekly_release_has_its_bugs_in_its_week(days):
    team = Team()
    for number in range(1, 16):
        team.ship(f"1.{number}", 7, 5, 12, lasting=7)
    bugs = team.test("1.16", 7, 5).gate("1.16", days=days).if_released_now
    assert bugs.median == pytest.approx(12, abs=3)


def test_bugs_fade_over_a_long_mission_and_over_the_warranty():
    team = minors(field=20, lasting=60).test("3.0", 90, 24)
    bugs = team.gate("3.0", 50, 180).if_released_now
    assert (bugs.median == pytest.approx(20, rel=0.3), bugs.upper < 60) == (True, True)
    costs = {"testing_rate": 1000, "fix_in_field": 1, "field_failure": 1}
    terms = team.gate("3.0", 99, costs=costs, operation={"warranty": 180}).cost_terms
    assert terms.fix_in_field == terms.field_failure == pytest.approx(20, rel=0.4)


@pytest.mark.parametrize("seed", range(12))
def test_more_bugs_never_pass_what_fewer_failed(seed):
    random = np.random.default_rng(seed)
    team = minors(*random.choice([2, 10, 40], 2), seed=seed).test("3.0", 60, random.choice([0, 1, 4, 30]))
    team.bugs(random.choice([0, 95, 200]), 450, 510, fixed_in=random.choice(["", "3.0"]))
    if seed % 4 == 0:
        team.releases = {}
    days, limits = random.choice([7, 30, 180]).item(), []
    for _ in range(5):
        reply = team.gate("3.0", days=days)
        if reply.if_released_now:
            limits.append((reply.if_released_now.passing_limit, reply.release.versions_recorded))
        start = random.uniform(450, 505)
        team.bugs(random.integers(1, 5), start, start + 4, "3.0", random.choice(["", "3.0"]))
    # Where no versions are recorded, `auto` forecasts the whole tracker, and has checks of its own.
    assert all(less <= more or not (was or now) for (less, was), (more, now) in pairwise(limits))


@pytest.mark.parametrize("name", ["3.0.7", "next"])
@pytest.mark.parametrize("days", [0, 20])
def test_a_release_that_no_bug_names_is_forecast_from_the_past(name, days):
    team = majors_and_patches().test("", days, 0)
    reply = team.gate("3.0.7" if not days else name)
    assert (reply.verdict, reply.counted, reply.environment.basis) == ("release", 0, "own_releases")
    assert reply.if_released_now.upper < 10


def test_a_cycle_that_began_this_moment_has_curves_too(ask):
    export, _ = (team := majors_and_patches()).read("3.0.7")
    question = {"data": export.data.model_dump(mode="json"), "releases": team.releases}
    reply = ask("reliability", **question, operation={"warranty": 30})
    assert reply["now"] == 0 < reply["curve"][-1]["time"]
    assert reply["curve"][0]["expected_field_failures"] == pytest.approx(2, abs=1)


def test_a_past_release_that_no_bug_names_is_learnt_from_only_where_names_match():
    team = majors_and_patches().ship("3.0.7", 25, 0, 0).test("3.0.8", 40, 3)
    assert (team.gate("3.0.8").track_record[-1].name, team.gate("3.0.8").track_record[-1].actual) == (
        "3.0.7",
        0,
    )
    team.releases = {f"3.0.{100 + n}": each for n, each in enumerate(team.releases.values())}
    assert team.gate("3.0.8").environment.basis == "public_releases"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("4.0", Kind.MAJOR),
        ("v3.1.0", Kind.MINOR),
        ("3.0.7", Kind.PATCH),
        ("2.0.7", Kind.BACKPORT),
        ("4.0-rc1", Kind.PREVIEW),
    ],
)
def test_the_kind_of_a_release(name, kind):
    assert majors_and_patches().test(name, 20, 9).estimate(name).outlook.learnt.version.kind == kind


def test_a_team_that_records_no_versions_learns_from_all_its_bugs():
    team = Team()
    for number in range(6):
        team.releases[f"1.{number}"] = day(team.test("", 60, 60).now)
    assert team.test("", 2, 1).estimate("1.6").looks_untested
    reply = team.test("", 18, 19).gate("1.6")
    assert (reply.verdict, reply.counted, len(reply.track_record)) == ("keep_testing", 20, 6)
    assert reply.if_released_now.median == pytest.approx(30, rel=0.25)
    assert [row.actual for row in reply.track_record[:5]] == pytest.approx([30] * 5, abs=10)
    assert 30 < team.propose("1.6").target.max_failures < 60


@pytest.mark.parametrize("found_in", ["1.0", "0.1", ""])
@pytest.mark.parametrize("days_before", [30, 300])
def test_an_old_stray_bug_does_not_thin_out_the_rest(found_in, days_before):
    team = Team().test("", 400, 0).test("1.0", 10, 27)
    before = team.gate("1.0").if_released_now.passing_limit
    after = team.bugs(1, 399 - days_before, 400 - days_before, found_in).gate("1.0")
    assert (after.verdict, after.if_released_now.passing_limit > 0.9 * before) == ("keep_testing", True)


def test_a_higher_tag_that_no_bug_names_makes_no_backport():
    team = minors().test("2.5", 90, 90)
    before, team.releases["3.0"] = team.gate("2.5"), day(team.now - 20)
    assert team.gate("2.5").if_released_now.median == pytest.approx(before.if_released_now.median, rel=0.35)


@pytest.mark.parametrize(
    ("name", "releases", "more"),
    [
        ("2.5", 1, {}),
        ("2.5", 0, {}),
        ("2.5-rc1", 5, {}),
        ("2.5", 5, {"operation": {"environment_coefficient": 1}}),
    ],
)
def test_two_bugs_look_untested_with_little_to_compare(name, releases, more):
    team = minors().test(name, 60, 0).bugs(2, 480, 480.01, name)
    team.releases = dict(list(team.releases.items())[5 - releases :])
    assert team.gate(name, 60, **more).verdict == "inconclusive"


def test_bugs_with_no_version_do_not_make_a_release_look_tested():
    assert minors().test("2.5", 90, 2).bugs(150, 482, 495).gate("2.5", 99).verdict == "inconclusive"


@pytest.mark.parametrize(("aimed_at", "older"), [("", 0), ("Backlog", 0), ("2.6", 0), ("", 90)])
def test_a_flood_of_bugs_with_no_version_withholds_a_release(aimed_at, older):
    team = minors().test("2.5", 90, 20).bugs(older, 450, 540, "2.4")
    assert team.bugs(5, 450, 540).gate("2.5", 99).verdict == "release"
    reply = team.bugs(100, 510, 540, "", aimed_at).gate("2.5", 99)
    assert reply.verdict == "inconclusive"
    assert reply.next_step.startswith("Give those bugs the version")


def test_a_flood_leaves_a_rule_on_open_bugs_to_speak_for_itself():
    team = minors().test("2.5", 90, 20).bugs(150, 510, 539)
    rules = [{"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}]
    assert team.gate("2.5", target=None, rules=rules).verdict == "release"
    narrow = [rules[0] | {"scope": "version"}]
    assert team.gate("2.5", target=None, rules=narrow).verdict == "inconclusive"
    team.issues.append(Issue(538, None, "2.5", severity="Blocker"))
    reply = team.gate("2.5", 99, rules=rules)
    assert (reply.verdict, reply.passes_on and reply.passes_on.even_odds) == ("keep_testing", None)
    assert reply.next_step.startswith("Fix 1 blocker")


def test_a_usual_share_of_bugs_with_no_version_withholds_nothing():
    assert minors().test("2.5", 90, 20).bugs(400, 0, 540).gate("2.5", 99).verdict == "release"


def test_leaving_its_bugs_open_gains_nothing():
    team = minors().test("2.5", 90, 0).bugs(40, 460, 539, "2.5", "2.5")
    fixed = team.gate("2.5").if_released_now
    team.issues = [each._replace(closed=None) if each.aimed_at else each for each in team.issues]
    assert team.gate("2.5").if_released_now == fixed


def test_a_rule_on_a_rare_severity_is_judged_at_every_count():
    team, verdicts = minors().test("2.5", 90, 24), []
    for _ in range(6):
        rules = [{"name": "few", "severity": ["Critical"], "max_new": 2}]
        verdicts.append(team.gate("2.5", target=None, rules=rules).verdict)
        team.issues.append(Issue(535 - len(verdicts), 539, "2.5", severity="Critical"))
    assert verdicts == sorted(verdicts, reverse=True)
    assert set(verdicts) == {"release", "keep_testing"}


def test_the_track_record_has_the_latest_releases():
    team = Team()
    for number in range(MOST_ROWS + 7):
        team.ship(f"1.{number}", 7, 2, 2)
    reply = team.test("2.0", 7, 2).gate("2.0")
    assert (reply.track_record[0].name, reply.releases_left_out) == ("1.7", 7)


@pytest.mark.parametrize(
    ("tracker", "field"), [({"fixed_in": {"1.0": [1]}}, "fixed_in.1.0"), ({"closed": []}, "closed")]
)
def test_fixes_must_be_among_the_trackers_bugs(ask, tracker, field):
    data = {"timestamps": [day(1)], "version": ["1.0"], "tracker": {"timestamps": [day(1)]} | tracker}
    assert ask("forecast", 422, data=data, times=[9])["errors"][0]["field"] == f"data.tracker.{field}"
