"""`open_bugs`, the warning about serious ones, and the checks of the export."""

import json
from datetime import timedelta
from pathlib import Path

import pytest

from benchmarks.closings import run_team, share
from benchmarks.closings_teams import START, TEAMS, day, simulate
from schemas.policy import Policy
from service.answers.gate import gate
from service.decide.checks import export as export_checks
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, assessed, bug, codes, finished

OPEN_BLOCKERS = (Path(__file__).parent / "open_blockers.csv").read_bytes()


def test_forty_open_blockers_draw_a_warning_and_a_rule_stops_them():
    policy = {"version": 1, "target": TARGET}
    warned = gate(OPEN_BLOCKERS, Policy.model_validate(policy))
    assert (warned.verdict, codes(warned)[0], warned.open_bugs.count) == ("release", "serious_bugs_open", 40)
    stopped = gate(OPEN_BLOCKERS, Policy.model_validate(policy | {"rules": [BLOCKERS]}))
    assert (stopped.verdict, stopped.binding_rule) == ("keep_testing", "no open blocker")
    assert (stopped.release_time, stopped.binding_constraint) == (None, None)


def test_counts_are_those_at_as_of_by_severity():
    more = [
        bug(10, NOW + 5, "Minor"),
        bug(20, None, "Blocker"),
        bug(30, None, ""),
        bug(NOW + 1, None, "Blocker"),
    ]
    found = ask(finished() + more).open_bugs
    assert (found.count, found.serious, found.unknown) == (3, 1, 0)
    assert [(row.severity, row.serious) for row in found.by_severity] == [
        ("Blocker", True),
        ("Minor", False),
        (None, False),
    ]
    today = [row for row in found.curve if not row.forecast][-1]
    assert (today.time, today.found, today.closed, today.open) == (NOW, 123, 120, 3)


def test_a_serious_bug_from_before_start_is_named():
    reply = ask([bug(-50, None, "Blocker"), *finished()], BLOCKERS, options={"start": day(0)})
    assert (reply.verdict, reply.open_bugs.count, codes(reply)[0]) == ("release", 0, "serious_bugs_elsewhere")
    assert (reply.rules[0].open, reply.rules[0].older.count) == (0, 1)


def test_a_file_without_states_says_so():
    reply = ask([*finished(), bug(5, None, "Blocker")], without=("Status", "Resolved"))
    assert (reply.verdict, codes(reply)[0]) == ("release", "states_unknown")
    assert (reply.open_bugs.count, reply.open_bugs.unknown, reply.open_bugs.closed_in_period) == (
        None,
        121,
        None,
    )


def test_a_team_that_has_closed_nothing_gets_no_date():
    found = ask([bug(n) for n in range(20)]).open_bugs
    assert (found.clearing.status, found.clearing.median, found.closed_in_period) == (
        "not_clearing",
        None,
        None,
    )
    assert not any(row.forecast for row in found.curve)


def test_bugs_that_the_import_leaves_out_teach_the_closing_rate():
    fresh = [bug(NOW - n / 10, None, "Blocker") for n in range(20)]
    closed = ask(finished() + fresh, options={"severity": "Blocker"}).open_bugs.closed_in_period
    assert closed.lower < closed.upper == 20
    assert closed.median >= 15


@pytest.mark.parametrize("horizon", [1, 20, 1e30])
def test_nothing_is_dated_past_the_horizon(horizon):
    found = ask([*finished(), bug(NOW - 3), bug(NOW - 20)], horizon=horizon).open_bugs
    times = [found.clearing.lower, found.clearing.median, found.clearing.upper, found.curve[-1].time]
    assert max(filter(None, times)) <= NOW + min(horizon, 3650)
    assert len(found.curve) <= 80


def test_simulated_teams_clear_when_they_are_said_to():
    outcomes = [run_team(simulate(kind, seed)) for kind in TEAMS for seed in range(1000, 1008)]
    assert share(outcomes, "exact") == (1, len(outcomes))
    for name in ("count", "range", "stuck", "rule"):
        assert share(outcomes, name)[0] >= 0.75, name
    assert 0.3 <= share(outcomes, "median")[0] <= 0.75


@pytest.mark.parametrize(
    ("age", "verdict", "status"), [(1.5, "release", "passed"), (2.5, "inconclusive", "failed")]
)
def test_a_stale_export_is_inconclusive(monkeypatch, age, verdict, status):
    monkeypatch.setattr(export_checks, "wall_clock", lambda: START + timedelta(NOW + age))
    reply = ask(finished(), max_export_age=2)
    first = reply.conditions[0]
    assert (reply.verdict, first.name, first.status, first.actual) == (verdict, "export_age", status, age)
    assert (reply.release_time is None) == (verdict == "inconclusive")


def test_a_change_of_habit_is_inconclusive():
    reply = ask([bug(n, n + 1, kind="Bug" if n < 90 else "Problem") for n in range(NOW)])
    assert (reply.verdict, reply.conditions[0].name) == ("inconclusive", "steady_habits")


def test_the_blockers_of_other_versions_teach_a_rule_its_closing_rate():
    def days_to_clear(life):
        earlier = [bug(n, n + life * (1 + n % 5) / 3, "Blocker", version="1.0") for n in range(-100, 0)]
        rows = [*earlier, *finished(), bug(NOW - 1, None, "Blocker")]
        reply = ask(rows, BLOCKERS, target=None, options={"version": "2.0"})
        return reply.release_time_interval.median - reply.now

    assert days_to_clear(2) < 3 < 15 < days_to_clear(60)


def test_a_stuck_bug_has_no_date():
    why = assessed(
        [*finished(), bug(-850, None, "Blocker")], BLOCKERS, target=None
    ).binding_check.wait.no_date
    assert (why.ages.tolist(), why.chance < 0.9) == ([1000], True)


@pytest.mark.parametrize(("options", "verdict"), [({}, "keep_testing"), ({"start": day(20)}, "release")])
def test_a_blocker_from_before_a_pull_began_still_holds_the_release(options, verdict):
    issues = [
        {"number": n, "state": "closed" if n else "open", "created_at": day(n), "labels": ["bug", "blocker"]}
        for n in (0, 21, 22, 25)
    ]
    issues[0]["shipwhen"] = {"since": day(20)[:10]}
    policy = Policy.model_validate({"version": 1, "rules": [BLOCKERS], "import": options})
    reply = gate(json.dumps(issues).encode(), policy)
    assert (reply.verdict, reply.counted) == (verdict, 3)
