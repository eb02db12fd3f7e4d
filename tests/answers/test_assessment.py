"""The one decision: how checks combine, and that /release and the gate share it."""

import re
from pathlib import Path

import numpy as np
import pytest

from schemas.release import ReleaseReply
from service.answers.release import release
from service.decide.assessment import combine
from service.decide.checks import export
from service.decide.checks.check import Check, Effect
from service.decide.question import question
from service.wording import causes
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, asked, assessed, bug, codes, finished

STEADY = [bug(time, time + 1) for time in np.random.default_rng(0).uniform(0, NOW - 1, 150)]
LAX = TARGET | {"max_failures": 200}
COSTS = {"testing_rate": 100, "fix_in_test": 200, "fix_in_field": 5000}
PRICED = {"costs": COSTS, "operation": {"warranty": 30}}
BLOCKER = bug(NOW - 2, None, "Blocker")


@pytest.mark.parametrize(
    ("effects", "verdict"),
    [
        ([Effect.ALLOWS], "release"),
        ([Effect.ALLOWS, Effect.BARS_RELEASE], "inconclusive"),
        ([Effect.CANNOT_JUDGE, Effect.ALLOWS], "inconclusive"),
        ([Effect.BARS_RELEASE, Effect.CANNOT_JUDGE, Effect.HOLDS_BACK], "keep_testing"),
        ([Effect.HOLDS_BACK, Effect.VOIDS], "inconclusive"),
    ],
)
def test_the_highest_effect_decides(effects, verdict):
    checks = [Check("any", "unknown", effect) for effect in effects]
    assert combine(assessed(finished()).facts, checks).verdict == verdict


@pytest.mark.parametrize("rows", [STEADY, finished(300, 50), finished()[:3]], ids=["steady", "growth", "few"])
def test_release_is_the_gate_with_no_rules(rows):
    settings = PRICED | {"deadline": NOW + 20}
    alone = release(question(*asked(rows, **settings)))
    shared = set(ReleaseReply.model_fields) - {"warnings"}
    assert ask(rows, **settings).model_dump(include=shared) == alone.model_dump(include=shared)


@pytest.mark.parametrize("rows", [STEADY, finished(300, 50), finished()], ids=["steady", "growth", "done"])
@pytest.mark.parametrize("testing_rate", [100, 1e5])
@pytest.mark.parametrize("limit", [0, 10, 200])
def test_a_target_does_not_change_the_cost_check(rows, testing_rate, limit):
    settings = PRICED | {"costs": COSTS | {"testing_rate": testing_rate}}
    alone, both = (
        ask(rows, target=None, **settings),
        ask(rows, target=TARGET | {"max_failures": limit}, **settings),
    )
    assert both.conditions[-1].model_dump() == pytest.approx(alone.conditions[-1].model_dump())
    assert both.cost_optimal_time == alone.cost_optimal_time
    assert both.verdict != "release" or alone.verdict == "release"


def test_a_lax_target_does_not_release_what_costs_hold_back():
    assert ask(STEADY, target=LAX).verdict == "release"
    assert ask(STEADY, target=LAX, **PRICED).verdict == "keep_testing"


@pytest.mark.parametrize(
    ("rows", "settings", "binding"),
    [
        (finished(), {}, "reliability"),
        (finished(), {"target": None}, None),
        ([*finished(), BLOCKER], {"target": None}, None),
        ([*finished(), BLOCKER], {"target": None} | PRICED | {"costs": {"testing_rate": 1}}, None),
        (finished(300, 50), {"target": None} | PRICED, "cost"),
    ],
)
def test_only_what_was_asked_for_binds(rows, settings, binding):
    reply = ask(rows, BLOCKERS, **settings)
    assert (reply.binding_constraint, reply.release_time is None) == (binding, False)


def test_testing_cannot_pay_where_nothing_is_supported():
    assert ask(STEADY, target=LAX, costs=COSTS, operation={"warranty": 0}).verdict == "release"


def test_no_growth_is_dropped_only_from_a_release():
    assert "no_growth" not in codes(ask(STEADY, BLOCKERS, target=LAX))
    assert "no_growth" in codes(ask([*STEADY, BLOCKER], BLOCKERS, target=LAX))


@pytest.mark.parametrize("effect", list(Effect)[1:])
def test_the_manual_shows_how_to_add_a_check(monkeypatch, effect):
    manual = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8")
    check, line = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    names = dict(vars(export))
    exec(check.replace("BARS_RELEASE", effect.name), names)
    wording = eval(f"{{{line}}}", names)
    monkeypatch.setattr(export, "EXPORT_CHECKS", [names["_counted"]])
    monkeypatch.setattr(causes, "PLAIN", wording)
    reply = ask(finished(), BLOCKERS, target=None, options={"severity": "Blocker"})
    assert (reply.verdict == "release", reply.release_time, reply.conditions[0].name) == (
        False,
        None,
        "bugs_counted",
    )
    assert [("the export holds no bug", reply.next_step)] == list(wording.values())
