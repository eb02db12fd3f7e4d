"""The sentences. Other tests check causes and fields, so that rewording touches only this file."""

import pytest

from benchmarks.closings_teams import day
from tests.answers.checks.support import BLOCKERS, NOW, TARGET, ask, bug, finished

LAX = {"target": TARGET | {"max_failures": 200}}
ALONE = {"target": None}
STEADY = [bug(n + 0.5, n + 0.9) for n in range(NOW)]
BLOCKER = bug(NOW - 2, None, "Blocker")
SAID = [
    (finished(), [BLOCKERS], ALONE, 'Release now: the rule "no open blocker" is met.'),
    (STEADY, [], {}, "Ship now and expect about "),
    (STEADY, [], {}, "waiting is unlikely to help"),
    (STEADY, [], {}, " would pass today."),
    (STEADY, [], LAX | {"costs": {"fix_in_field": 9}}, "and leave the costs out"),
    (finished(300, 50), [], {"horizon": 2}, "no date within the horizon of 2 days is safe"),
    ([bug(NOW)], [], {}, "Too little evidence to say: every bug has the same date"),
    ([*finished(), BLOCKER], [BLOCKERS], LAX, 'the rule "no open blocker" is not met: 1 is open'),
    ([*finished(), BLOCKER], [], LAX, "But 1 serious bug is still open."),
    ([*finished(), bug(-850, None, "Blocker")], [BLOCKERS], ALONE, "it has been open for 1,000 days"),
    (finished(), [BLOCKERS | {"component": "apo"}], {}, "no row has the component apo; the export has ui"),
    (finished(), [BLOCKERS], {"without": ("Priority",)}, "the export gives its bugs no severity"),
    (finished(), [BLOCKERS], {"without": ("Status", "Resolved"), "options": {}}, "is met"),
    (finished(), [], {"max_export_age": 1}, "The export is too old to judge by"),
]


@pytest.mark.parametrize(("rows", "rules", "settings", "words"), SAID, ids=[each[-1] for each in SAID])
def test_the_reason(rows, rules, settings, words):
    assert words in ask(rows, *rules, **settings).reason


def test_the_deadline():
    steady = [bug(n, n + 3 + n % 5, "Blocker") for n in range(0, NOW, 6)]
    reason = ask(steady, BLOCKERS, deadline=day(NOW + 200), **LAX).deadline.reason
    assert 'the weakest part is the rule "no open blocker"' in reason
    assert "on that very day" in reason
