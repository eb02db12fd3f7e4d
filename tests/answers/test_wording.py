"""The sentences. Other tests check causes and fields, so that rewording touches only this file."""

import pytest

from benchmarks.closings_teams import day
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, bug, finished

LAX = {"target": TARGET | {"max_failures": 200}}
ALONE = {"target": None}
STEADY = [bug(n + 0.5, n + 0.9) for n in range(NOW)]
BLOCKER = bug(NOW - 2, None, "Blocker")
SAID = [
    (finished(), [BLOCKERS], ALONE, "Ready to release. Release it. Ship now and expect "),
    (STEADY, [], {}, "Not ready to release. Hold back new changes until bugs thin out"),
    (STEADY, [], {}, " would pass today."),
    (STEADY, [], {"target": TARGET | {"max_failures": 33}}, "but it could be "),
    (STEADY, [], LAX | {"costs": {"fix_in_field": 9}}, "leave the costs out"),
    (finished(300, 50), [], {"horizon": 2}, "Keep testing: new bugs still come too fast."),
    ([bug(NOW)], [], {}, "too little to go on: every bug has the same date"),
    ([*finished(), BLOCKER], [BLOCKERS], LAX, "Fix 1 blocker: row 122."),
    ([*finished(), BLOCKER], [BLOCKERS | {"severity": "Blocker"}], LAX, "Open blockers: 1 (limit 0)."),
    (
        [*finished(), BLOCKER, bug(NOW)],
        [{"name": "few", "max_open": 1}],
        LAX,
        'Close 1 of the 2 issues under "few"',
    ),
    (
        [*finished(), BLOCKER],
        [],
        LAX,
        "Check 1 blocker still open, though your policy allows it: row 122. Then",
    ),
    (
        finished(),
        [BLOCKERS | {"component": "apo"}],
        {},
        "a component that the export has (ui (90), api (30))",
    ),
    (finished(), [BLOCKERS], {"without": ("Priority",)}, "the export gives its bugs no severity"),
    ([bug(n) for n in range(9)], [BLOCKERS], ALONE, "Ready to release. Check that the export is complete"),
    (finished(), [], {"max_export_age": 1}, "Cannot tell whether to release. Export again."),
    (finished(), [BLOCKERS], {"options": {"version": "2.0"}} | ALONE, "2.0 is ready."),
    (finished(), [BLOCKERS], {"options": {"version": "next"}} | ALONE, "2.0, the next release, is ready."),
]


@pytest.mark.parametrize(("rows", "rules", "settings", "words"), SAID, ids=[each[-1] for each in SAID])
def test_the_reason(rows, rules, settings, words):
    assert words in ask(rows, *rules, **settings).reason


def test_the_deadline():
    steady = [bug(n, n + 3 + n % 5, "Blocker") for n in range(0, NOW, 6)]
    reason = ask(steady, BLOCKERS, deadline=day(NOW + 200), **LAX).deadline.reason
    assert 'the main risk is the rule "no open blocker"' in reason
    assert reason.startswith("The chance of passing on")


def test_a_stuck_bug_is_given_its_age():
    rule = ask([*finished(), bug(-850, None, "Blocker")], BLOCKERS, **ALONE).rules[0]
    assert "it has been open for 1,000 days" in rule.reason


def test_the_week():
    reason = ask([*finished(), BLOCKER], BLOCKERS | {"severity": "Blocker"}, **ALONE).change.reason
    assert "1 bug found and " in reason
    assert "Open blockers went from 0 to 1 (new: row 122)." in reason
    assert reason.endswith("Before that it was ready.")


def test_a_step_that_another_covers_is_left_out():
    rows = [*finished(), BLOCKER, BLOCKER, bug(NOW - 1)]
    assert (
        ask(rows, BLOCKERS, {"name": "few", "max_open": 1}, **ALONE).next_step
        == "Fix 2 blockers: row 122 and row 123."
    )


def test_a_waiver_is_in_the_step_of_a_green_verdict_and_outlives_a_misspelt_name():
    waiving = BLOCKERS | {"waive": "row 122"}
    assert "row 122" in ask([*finished(), BLOCKER], waiving, **ALONE).next_step
    assert (
        "row 122"
        in ask([*finished(), BLOCKER], waiving | {"severity": ["Blocker", "Critcal"]}, **ALONE).reason
    )


def test_no_past_verdict_is_made_up_for_a_bug_closed_on_an_unknown_day():
    change = ask([*finished(), bug(9, None, "Blocker", status="Done")], BLOCKERS, **ALONE).change
    assert (change.verdict, "Before that" in change.reason) == (None, False)
