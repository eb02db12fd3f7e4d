"""The policy's rules, and the one date that meets them all."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from benchmarks.closings_teams import START, TEAMS, day, simulate
from schemas.curves import CostRequest
from schemas.importing import ImportOptions
from schemas.policy import Policy
from service.answers.cost import cost
from service.answers.gate import gate
from service.answers.importing import load_export
from service.decide.checks.open_bugs import MayLapse, StatesUnknown
from service.decide.checks.rules import NameNotFound
from service.decide.question import question
from service.errors import LimitError
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, assessed, bug, codes, export, finished

LATE = [bug(NOW - 2, None, "Blocker"), bug(NOW - 9, None, "Blocker")]
COSTS = {"testing_rate": 500, "fix_in_test": 100, "fix_in_field": 1000}
LOOSE = TARGET | {"max_failures": 30}


def test_a_rule_that_holds_changes_nothing_but_the_reason():
    plain, ruled = ask(finished()), ask(finished(), BLOCKERS)
    aside = {"reason", "rules", "conditions", "change"}
    assert ruled.model_dump(exclude=aside) == plain.model_dump(exclude=aside)
    assert (ruled.verdict, ruled.conditions[:-1]) == ("release", plain.conditions)
    assert (ruled.conditions[-1].name, ruled.conditions[-1].status) == ("rule:no open blocker", "passed")


def test_the_binding_rule_sets_the_date_and_the_costs():
    easy = {"name": "few", "max_open": 1}
    reply = ask(finished() + LATE, easy, BLOCKERS, target=LOOSE, costs=COSTS)
    assert (reply.verdict, reply.binding_rule) == ("keep_testing", "no open blocker")
    assert NOW == reply.reliability_time < reply.rules[0].time < reply.rules[1].time == reply.release_time
    assert reply.remaining_test_time == pytest.approx(reply.release_time - NOW)
    assert reply.release_time_interval.lower < reply.release_time <= reply.release_time_interval.upper
    data = load_export(export(finished() + LATE), ImportOptions(as_of=day(NOW))).data
    priced = cost(CostRequest(data=data, target=LOOSE, costs=COSTS, times=[reply.release_time])).curve[0]
    assert reply.expected_cost == pytest.approx(priced.total)
    assert sum(dict(reply.cost_terms).values()) == pytest.approx(priced.total)


def test_the_target_binds_when_it_is_later():
    rows, strict = [*finished(300, 50), bug(NOW - 1)], TARGET | {"max_failures": 4}
    alone, reply = ask(rows, target=strict), ask(rows, {"name": "none", "max_open": 0}, target=strict)
    assert reply.rules[0].status == "failed"
    assert reply.release_time >= max(alone.release_time, reply.rules[0].time)
    assert (reply.binding_rule is None) == (reply.release_time == alone.release_time)


def test_a_rule_that_holds_today_must_still_hold_on_the_day():
    found = -45 * np.log1p(np.arange(400) / 400 * np.expm1(-NOW / 45))
    rows = [bug(time, None if n % 2 else time + 0.1) for n, time in enumerate(found)]
    assert ask(rows, target=TARGET | {"max_failures": 8}).release_time > NOW + 10
    reply = ask(rows, {"name": "cap", "max_open": 200}, target=TARGET | {"max_failures": 8})
    assert (reply.rules[0].status, reply.rules[0].open) == ("passed", 200)
    assert (reply.verdict, reply.release_time, reply.binding_rule) == ("keep_testing", None, "cap")
    result = assessed(rows, {"name": "cap", "max_open": 200}, target=TARGET | {"max_failures": 8})
    assert result.binding_check.cause == MayLapse(result.facts.timing.time)


@pytest.mark.parametrize("most", [1, 8])
def test_a_limit_on_new_bugs_is_the_target_on_the_filtered_bugs(most):
    rows = finished(400, 45)
    rule = ask(rows, {"name": "api", "component": "api", "max_new": most}, target=LOOSE).rules[0]
    alone = ask(rows, target=TARGET | {"max_failures": most}, options={"component": "api"})
    assert (rule.counted, rule.time, rule.new_bugs) == (100, alone.release_time, alone.if_released_now)
    assert rule.status == ("passed" if most == 8 else "failed")


def test_a_version_and_its_tracker_are_filtered_alike():
    earlier = [bug(n, n + 3, component="ui" if n % 3 else "api", version="1.0") for n in range(-200, 100, 2)]
    more = {"releases": {"1.0": day(-100)}}
    options = {"version": "2.0", "start": day(0)}
    rule = {"name": "api", "component": "api", "max_new": 10}
    judged = ask(earlier + finished(), rule, options=options, **more).rules[0]
    alone = ask(earlier + finished(), options=options | {"component": "api"}, **more)
    assert judged.new_bugs == alone.if_released_now is not None


def test_no_serious_bug_in_a_long_test_passes():
    rule = ask(finished(), {"name": "criticals", "severity": "Critical", "max_new": 2}).rules[0]
    assert (rule.counted, rule.status) == (0, "passed")


def test_rules_alone_need_no_evidence_of_growth():
    reply = ask([bug(1, 2), bug(3)], BLOCKERS, target=None)
    assert (reply.verdict, reply.remaining_test_time, len(reply.conditions)) == ("release", 0, 1)


UNFAMILIAR = [bug(n, n + 1, "Ouch" if n % 2 else "Meh") for n in range(30)]


@pytest.mark.parametrize(
    ("rows", "rule", "without", "cause"),
    [
        (finished() + LATE, {}, ("Status", "Resolved"), StatesUnknown(None)),
        (finished(), {}, ("Priority",), NameNotFound("severity", BLOCKERS["severity"], None)),
        (UNFAMILIAR, {}, (), NameNotFound("severity", BLOCKERS["severity"], {"Meh": 15, "Ouch": 15})),
        (
            finished() + LATE,
            {"severity": "Blokcer"},
            (),
            NameNotFound("severity", ["Blokcer"], {"Major": 120, "Blocker": 2}),
        ),
        (finished(), {"component": "apo"}, (), NameNotFound("component", ["apo"], {"ui": 90, "api": 30})),
        (finished(), {"label": "x"}, (), NameNotFound("label", ["x"], None)),
        ([*finished(), bug(3, None, "Blocker", status="Zorp")], {}, ("Resolved",), StatesUnknown(1)),
    ],
)
def test_a_rule_that_cannot_be_judged_never_passes(rows, rule, without, cause):
    reply = ask(rows, BLOCKERS | rule, target=LOOSE, without=without)
    assert (reply.verdict, reply.rules[0].status, reply.release_time) == ("inconclusive", "unknown", None)
    assert assessed(rows, BLOCKERS | rule, target=LOOSE, without=without).rules[0].cause == cause


def test_what_already_fails_outweighs_what_cannot_be_judged():
    reply = ask(finished() + LATE, BLOCKERS, {"name": "typo", "component": "apo", "max_open": 0})
    assert (reply.verdict, reply.release_time) == ("keep_testing", None)
    assert [rule.status for rule in reply.rules] == ["failed", "unknown"]
    assert ask(finished() + LATE, BLOCKERS | {"severity": ["Blocker", "Critcal"]}).rules[0].status == "failed"


def test_a_table_of_numbers_has_no_open_bugs():
    policy = Policy.model_validate({"version": 1, "rules": [BLOCKERS]})
    reply = gate(b"failures\n30\n12\n5\n1\n0\n0\n", policy)
    assert (reply.verdict, reply.open_bugs) == ("inconclusive", None)


def test_the_deadline_speaks_for_the_whole_policy():
    near, far = (ask(finished() + LATE, BLOCKERS, target=LOOSE, deadline=day(NOW + n)) for n in (2, 200))
    alone = ask(finished() + LATE, target=LOOSE, deadline=day(NOW + 2)).deadline
    assert (alone.meets_target, near.deadline.meets_target, far.deadline.meets_target) == (True, False, True)
    assert near.deadline.probability == pytest.approx(alone.probability * near.rules[0].deadline_probability)
    assert near.deadline.probability < 0.2


def test_a_past_deadline_is_only_a_warning():
    reply = ask(finished(), BLOCKERS, deadline=day(NOW - 5))
    assert (reply.verdict, reply.deadline.time, reply.deadline.meets_target) == ("release", NOW, True)
    assert "deadline_passed" in codes(reply)


def test_the_policy_wins_over_the_releases_of_the_export():
    read = load_export(export(finished()), ImportOptions())
    carried = {"1.0": START, "v1.1": START, "1.2": START}
    read = replace(read, summary=read.summary.model_copy(update={"releases": carried}))
    policy = Policy.model_validate(
        {"version": 1, "target": TARGET, "releases": {"1.0": day(1), "1.1": day(2)}}
    )
    assert question(read, policy).releases == {
        "1.0": START + timedelta(1),
        "1.1": START + timedelta(2),
        "1.2": START,
    }


def test_the_work_is_bounded():
    rules = [{"name": str(n), "max_new": n} for n in range(20)]
    with pytest.raises(LimitError):
        ask(finished(), *rules, operation={"service_packs": 100})


@pytest.mark.parametrize("seed", range(40))
def test_the_reply_agrees_with_itself(seed):
    random = np.random.default_rng(seed)
    team = simulate(list(TEAMS)[seed % len(TEAMS)], seed)
    rules = [
        {"name": "blockers", "severity": "Blocker", "max_open": int(random.choice([0, 3, 50]))},
        {"name": "all", "max_open": int(random.choice([5, 500])), "max_new": int(random.choice([5, 500]))},
    ]
    policy = {
        "version": 1,
        "rules": rules,
        "deadline": day(team.now + 40),
        "import": {"as_of": day(team.now)},
    }
    policy |= [{}, {"target": LOOSE}, {"target": TARGET, "costs": COSTS}][seed % 3]
    reply = gate(team.export(), Policy.model_validate(policy))
    assert (reply.verdict == "release") == all(each.status == "passed" for each in reply.conditions)
    assert (reply.release_time is None) == (reply.release_date is None)
    assert (reply.binding_constraint is None) == (reply.release_time is None or "target" not in policy)
    assert reply.binding_constraint != "cost" or "costs" in policy
    assert (reply.verdict == "release") == (reply.release_time == reply.now)
    assert len(reply.reason) < 900
    if reply.release_time is not None:
        assert max(reply.reliability_time or 0, *(rule.time for rule in reply.rules)) <= reply.release_time
        assert reply.release_time <= reply.now + 365
    assert reply.next_step
    for rule in reply.rules:
        assert (reply.deadline.probability or 0) <= (rule.deadline_probability or 0) + 1e-12


def test_closing_the_last_blocker_releases():
    fixed = [*finished(), bug(NOW + 1, NOW + 3, "Blocker")]
    assert ask(fixed, BLOCKERS, options={"as_of": None}).verdict == "release"
    assert ask(fixed, BLOCKERS, options={"as_of": day(NOW + 2)}).verdict == "keep_testing"


def test_a_limit_that_is_met_early_can_lapse_by_the_deadline():
    steady = [bug(n, n + 3 + n % 5, "Blocker") for n in range(0, NOW, 6)]
    reply = ask(steady, BLOCKERS, target=None, deadline=day(NOW + 200))
    assert reply.release_time < reply.deadline.time
    assert reply.deadline.probability < 0.7
