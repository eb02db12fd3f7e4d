"""`change`, the cycle week by week, and `components`, against the gate as it was and a count by hand."""

import pytest

from benchmarks.closings_teams import day
from schemas.policy import Policy
from service.answers.gate import assessment
from service.answers.importing import load_export
from service.answers.reply_parts.progress import over_the_cycle
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, assessed, bug, finished
from tests.releases import cycles, two_lines

ROWS = [
    *finished(300, 50),
    bug(NOW - 20, NOW - 3, "Blocker", "api"),
    bug(NOW - 30, NOW - 10, "Blocker", kind="Task"),
    bug(NOW - 2, None, "Blocker", "db"),
    *[bug(NOW - 12, None, "Minor", "api")] * 2,
]
RULES = (BLOCKERS, {"name": "api", "component": "api", "max_new": 9})
LOOSE = TARGET | {"max_failures": 45}


def same_as_then(shown, days, **options):
    then = ask(ROWS, *RULES, target=LOOSE, options=options | {"as_of": day(NOW - days)})
    assert (shown.verdict, shown.date, shown.open_bugs) == (then.verdict, then.now_date, then.open_bugs.count)
    assert shown.if_released_now == then.if_released_now
    assert [(each.status, each.open) for each in shown.rules] == [
        (each.status, each.open) for each in then.rules
    ]
    return then


@pytest.mark.parametrize("options", [{}, {"version": "2.0"}])
def test_change_is_the_gate_of_a_week_ago(options):
    reply = ask(ROWS, *RULES, target=LOOSE, options=options)
    then, change = same_as_then(reply.change, 7, **options), reply.change
    assert change.found == reply.counted - then.counted > 0
    assert change.open_bugs + change.found - change.closed == reply.open_bugs.count


def test_the_cycle_ends_today_and_sees_nothing_of_its_future():
    weeks = over_the_cycle(assessed(ROWS, *RULES, target=LOOSE))
    assert len(weeks) == 11
    for back in (0, 1, 5):
        same_as_then(weeks[-1 - back], 14 * back)


def test_the_cycle_follows_the_release_in_the_headline():
    issues = [cycles.blocker(cycles.NOW - 2, found_in="2.0", aimed_at="2.0.1"), *two_lines.TWO_LINES[1:]]
    policy = Policy.model_validate(two_lines.POLICY)
    export = load_export(cycles.jira_csv(issues).encode(), policy.import_options, policy.releases)
    weeks = over_the_cycle(assessment(export, policy))
    assert len(weeks) > 3
    assert len({each.release for each in weeks}) == 1
    for week in weeks:
        then = cycles.judge(issues, version="2.0.1", as_of=week.date)
        assert (week.release, week.verdict) == ("2.0.1", then.verdict)
        assert week.if_released_now == then.if_released_now
    change = cycles.judge(issues, version="next").change
    assert change.release == cycles.judge(issues, version="next", as_of=change.date).release.name == "3.0"
    assert "Open blockers went from 0 to 1" in change.reason


def test_a_release_of_three_days_has_no_last_week():
    change = ask([bug(NOW - 3), bug(NOW - 2, NOW - 1)], BLOCKERS).change
    assert (change.verdict, change.found, change.closed) == (None, 2, 1)


def test_components_lead_with_the_serious():
    rows = [
        (each.name, each.open, each.serious_open, each.found_lately)
        for each in ask(finished() + ROWS[300:]).components
    ]
    assert rows == [("db", 1, 1, 1), ("api", 2, 0, 0)]
