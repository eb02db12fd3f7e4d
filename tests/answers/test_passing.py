"""`passes_on` and `deadline.chance_of_passing`, against what the gate says when it is asked again."""

import json
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from benchmarks.closings_teams import START, day
from schemas.release import ReleaseRequest
from service.answers.release import release
from service.core.asked_again import _uniforms
from service.core.closings.counts import poisson_quantiles
from service.decide.passing import passing
from service.wording.dates import for_passing
from tests.decide import support
from tests.decide.support import BLOCKERS, NOW, TARGET, ask, assessed, bug, finished

CYCLE = 90
RELEASES = {f"1.{number}": day(CYCLE * (number + 1)) for number in range(3)}
BEGUN = 3 * CYCLE


def days(moment):
    return (moment - START) / timedelta(days=1)


def fading(random, start=0.0, until=400.0):
    """Testing takes a week to get going, and then its bugs halve every 17 days."""
    times = random.uniform(0, 400, random.poisson(3 * 400))
    kept = random.random(times.size) < np.minimum(times / 8, 1) * np.exp(-np.maximum(times - 8, 0) / 25)
    return start + np.sort(times[kept & (times < until)])


def team(seed):
    """Three such cycles, each with a dozen bugs in the field, and a fourth that runs on."""
    random = np.random.default_rng(seed)
    found = [(time, "2.0") for time in fading(random, BEGUN)]
    for number, name in enumerate(RELEASES):
        in_field = CYCLE * (number + 1) + random.exponential(25, 12)
        found += [(time, name) for time in (*fading(random, CYCLE * number, CYCLE), *in_field)]
    return sorted(found)


def on(found, now, limit, asking=ask, **more):
    rows = [bug(time, time + 0.01, version=name) for time, name in found if time < now - 0.01]
    options = {"as_of": day(now), "version": ["2.0"]}
    return asking(rows, target=TARGET | {"max_failures": limit}, options=options, releases=RELEASES, **more)


def test_the_days_and_the_chance_come_true_as_often_as_they_say():
    even, likely, said, came = [], [], [], []
    for seed in range(24):
        found, now = team(seed), BEGUN + 50
        limit = round(0.75 * on(found, now, 1, assessed).facts.if_released_now.passing_limit)
        odds = on(found, now, limit, deadline=day(now + 20))
        for moment, outcomes in ((odds.passes_on.even_odds, even), (odds.passes_on.likely, likely)):
            if moment:
                asked = [time for time in days(moment) - np.array([0, 2, 5]) if time > now]
                outcomes.append(any(on(found, time, limit, assessed).verdict == "release" for time in asked))
        came.append(on(found, now + 20, limit, assessed).verdict == "release")
        said.append(odds.deadline.chance_of_passing)
    assert len(even) >= 20
    assert len(likely) >= 10
    assert 0.3 <= np.mean(even) <= 0.75
    assert np.mean(likely) >= 0.8
    assert np.mean(said) == pytest.approx(np.mean(came), abs=0.2)


def test_the_chance_by_each_day_named_is_the_one_that_names_it():
    found, now = team(1), BEGUN + 60
    limit = round(0.85 * on(found, now, 1).if_released_now.passing_limit)
    reply = on(found, now, limit)
    assert reply == on(found, now, limit)
    assert reply.now_date < reply.passes_on.even_odds < reply.passes_on.likely
    for moment, chance in ((reply.passes_on.even_odds, 0.5), (reply.passes_on.likely, 0.9)):
        with_deadline = on(found, now, limit, deadline=moment)
        assert with_deadline.passes_on == reply.passes_on
        odds = passing(on(found, now, limit, assessed, deadline=moment))
        assert odds.by_deadline == pytest.approx(chance, abs=0.01)
        assert with_deadline.deadline.chance_of_passing == odds.on_deadline <= odds.by_deadline


def test_a_laxer_limit_never_passes_later():
    found, now = team(2), BEGUN + 55
    today = on(found, now, 1).if_released_now.passing_limit
    replies = [on(found, now, round(today * share), deadline=day(now + 15)) for share in (0.7, 0.8, 0.9, 1)]
    named, chances = zip(
        *((each.passes_on.even_odds, each.deadline.chance_of_passing) for each in replies), strict=True
    )
    assert list(named) == sorted(named, reverse=True)
    assert list(chances) == sorted(chances)
    assert named[-1] == replies[-1].passes_on.likely == replies[-1].now_date


def test_early_in_a_cycle_it_is_too_early_to_tell_and_not_hopeless():
    result = on(team(1), BEGUN + 15, 15, assessed, deadline=day(BEGUN + 90))
    odds = passing(result)
    assert result.timing.no_date == "too_early"
    assert (odds.even_odds, odds.on_deadline, odds.unknown.name) == (None, None, "confidence")


def test_bugs_that_have_long_come_steadily_give_no_day_and_a_slim_chance():
    rows = [bug(time, time + 0.1) for time in np.arange(0, NOW - 1, 0.5)]
    result = assessed(rows, deadline=day(NOW + 30))
    odds = passing(result)
    assert result.timing.no_date == "no_growth"
    assert odds.even_odds is None
    assert odds.unknown is None
    assert odds.on_deadline < 0.02


def blockers(version="1.0", last=100):
    """Four in five are closed within days, and the rest never."""
    random = np.random.default_rng(0)
    return [
        bug(time, time + random.exponential(3) if n % 5 else None, "Blocker", version=version)
        for n, time in enumerate(np.linspace(-400, last - 110, 40))
    ]


@pytest.mark.parametrize("own", [finished(40), []])
def test_a_fresh_blocker_gets_an_even_odds_day_though_the_release_has_no_other_bugs(own):
    rows = [*blockers(), *own, bug(NOW - 1 / 24, None, "Blocker")]
    options = {"version": ["2.0"]}
    reply = ask(rows, BLOCKERS, target=None, options=options, releases={"1.0": day(0)})
    assert reply.rules[0].open == 1
    assert NOW + 1 < days(reply.passes_on.even_odds) < NOW + 10


def test_a_rule_has_a_date_though_no_bug_was_found_in_the_release():
    rows = [
        bug(time, time + 2, "Major" if time % 30 else "Blocker", version="1.0")
        for time in range(0, NOW - 3, 3)
    ]
    rows.append(bug(NOW - 0.5, None, "Blocker", version=""))
    reply = ask(rows, BLOCKERS, target=None, options={"version": ["2.0"]}, releases={"1.0": day(60)})
    assert (reply.counted, reply.rules[0].open) == (0, 1)
    assert NOW < days(reply.passes_on.even_odds) < days(reply.rules[0].date) < NOW + 30


def test_new_blockers_come_from_the_whole_cycle_unless_the_rule_looks_at_the_version_alone():
    """One is filed every fourth day and stays open about four, so none is open about 1/e of the time."""
    lives = stats.expon.ppf((np.arange(90) * 0.618 + 0.3) % 1, scale=4)
    stream = [
        bug(time, min(time + life, NOW), "Blocker", version="")
        for time, life in zip(NOW - 2 - 4 * np.arange(90), lives, strict=True)
    ]
    settings = {
        "target": None,
        "options": {"version": ["2.0"]},
        "releases": {"1.0": day(0)},
        "deadline": day(NOW + 30),
    }
    whole, own = (
        ask(finished() + stream, BLOCKERS | {"scope": scope}, **settings) for scope in ("release", "version")
    )
    assert whole.verdict == "release"
    assert whole.deadline.chance_of_passing == pytest.approx(np.exp(-1), abs=0.12)
    assert own.deadline.chance_of_passing > 0.9


def test_a_rule_that_cannot_be_forecast_gives_no_odds():
    rows = [*finished(), bug(NOW - 1, None, "Blocker")]
    odds = passing(assessed(rows, BLOCKERS, without=["Resolved"], deadline=day(NOW + 30)))
    assert (odds.even_odds, odds.on_deadline, odds.unknown.rule.name) == (None, None, BLOCKERS["name"])
    met = passing(assessed(finished(240, 55), BLOCKERS, without=["Resolved"], deadline=day(NOW + 30)))
    assert met.even_odds > NOW
    assert met.assumed
    assert (met.likely, met.on_deadline) == (None, None)


def test_a_deadline_that_has_passed_is_today_and_an_inconclusive_verdict_has_no_days():
    red, green = (ask(finished(pace=pace), deadline=day(NOW - 9)) for pace in (90, 15))
    assert (red.deadline.chance_of_passing, green.deadline.chance_of_passing) == (0, 1)
    unjudged = ask(finished(pace=15), BLOCKERS | {"severity": ["Blokker"]}, deadline=day(NOW + 9))
    assert unjudged.verdict == "inconclusive"
    assert unjudged.passes_on is None
    assert unjudged.deadline.chance_of_passing is None


@pytest.mark.parametrize(
    "asked",
    [{"target": TARGET}, {"costs": {"testing_rate": 5, "field_failure": 20}, "operation": {"warranty": 30}}],
)
def test_given_parameters_pass_at_the_release_time_and_no_sooner(asked):
    def reply(now, **more):
        data = {"timestamps": [day(0), day(1)], "as_of": day(now)}
        model = {"name": "goel_okumoto", "parameters": {"a": 200, "b": 0.03}}
        return release(ReleaseRequest(data=data, model=model, **asked, **more))

    first = reply(10)
    named = days(first.passes_on.even_odds)
    assert named == pytest.approx(first.release_time, abs=1e-3) == days(first.passes_on.likely)
    assert [reply(named + step).verdict for step in (-0.01, 0)] == ["keep_testing", "release"]
    assert [reply(10, deadline=named + step).deadline.chance_of_passing for step in (-0.1, 0.1)] == [0, 1]


def test_the_replayed_counts_are_poisson():
    means = np.array([0.05, 0.7, 4.0, 11.0, 60.0])
    counts = poisson_quantiles(means, _uniforms(means.size)).reshape(-1, means.size)
    assert counts.mean(axis=0) == pytest.approx(means, rel=0.05)
    assert counts.var(axis=0) == pytest.approx(means, rel=0.1)
    assert np.abs(np.corrcoef(counts.T) - np.eye(means.size)).max() < 0.2


def test_costs_that_only_just_allow_a_release_may_not_on_the_deadline():
    rows = [bug(time, time + 0.1) for time in np.arange(0, NOW - 1, 2.0)]

    def reply(testing_rate):
        costs = {"testing_rate": testing_rate, "field_failure": 100}
        return ask(rows, target=None, costs=costs, operation={"warranty": 30}, deadline=day(NOW + 30))

    close, clear = reply(55), reply(200)
    assert close.verdict == clear.verdict == "release"
    assert 0.4 < close.deadline.chance_of_passing < 0.9 < clear.deadline.chance_of_passing


def test_a_weekly_team_is_not_too_early_after_several_of_its_cycles():
    rows = [bug(time, time + 0.1) for time in np.arange(NOW - 35, NOW - 0.2, 0.5)]
    weekly, quarterly = ({f"1.{n}": day(NOW - 35 - gap * (5 - n)) for n in range(6)} for gap in (7, 90))
    assert assessed(rows, releases=weekly).timing.no_date == "no_growth"
    assert assessed(rows, releases=quarterly).timing.no_date == "too_early"


def test_rules_on_the_same_bugs_hold_together():
    rows = [bug(time, min(time + 1 + time % 7, NOW), "Blocker") for time in range(0, NOW - 1, 6)]
    once, twice = (
        ask(rows, *rules, target=None, deadline=day(NOW + 40)).deadline.chance_of_passing
        for rules in ([BLOCKERS], [BLOCKERS, BLOCKERS | {"name": "again"}])
    )
    assert twice == once < 0.7


def steady(every, life, stuck=()):
    """Blockers that are closed at a constant rate, and those of the `stuck` ages that are open."""
    size = int(700 / every)
    lives = stats.expon.ppf((np.arange(size) * 0.618 + 0.3) % 1, scale=life)
    found = zip(NOW - every * np.arange(1, size + 1), lives, strict=True)
    rows = [bug(time, min(time + each, NOW), "Blocker") for time, each in found]
    return [*rows, *(bug(NOW - age, None, "Blocker") for age in stuck)]


def test_listed_issues_close_as_the_last_of_so_many_exponential_lives():
    reply = ask(steady(2, 10, [0.5, 1]), BLOCKERS, target=None)
    closed_by = reply.rules[0].closed_by
    assert days(closed_by.even_odds) - NOW == pytest.approx(-10 * np.log(1 - 0.5**0.5), rel=0.25)
    assert days(closed_by.likely) - NOW == pytest.approx(-10 * np.log(1 - 0.9**0.5), rel=0.4)
    said = f"At your usual pace these two close around {closed_by.even_odds:%Y-%m-%d}."
    assert said in reply.rules[0].reason
    flooded = ask(steady(0.7, 10, [0.5, 1]), BLOCKERS, target=None)
    assert flooded.passes_on.even_odds is None
    assert flooded.passes_on.reason.startswith("At your usual pace these two close around")


def test_closed_by_needs_open_issues_and_closing_dates():
    assert ask(steady(9, 3), BLOCKERS, target=None).rules[0].closed_by is None
    assert ask(steady(9, 3, [1]), BLOCKERS, target=None, without=["Resolved"]).rules[0].closed_by is None
    assert ask(steady(9, 3, [1]), BLOCKERS | {"max_open": 2}, target=None).rules[0].closed_by.even_odds


def test_a_gate_that_is_seldom_green_has_a_first_day_and_its_deadline_says_why_the_chance_is_low():
    reply = ask(steady(3, 4, [1]), BLOCKERS, target=None, deadline=day(NOW + 40))
    assert reply.rules[0].closed_by.even_odds <= reply.passes_on.even_odds < reply.deadline.date
    assert reply.deadline.chance_of_passing < 0.45
    assert "on some day by then" in reply.deadline.reason
    assert f"close {reply.rules[0].issues[0].key} by then" in reply.deadline.reason


def test_the_day_waits_for_another_release_in_flight_but_not_twice_for_one_blocker():
    own, same, other = (assessed(steady(30, 10, [age]), BLOCKERS, target=None) for age in (1, 1, 2))
    alone = passing(own).even_odds
    assert passing(replace(own, others=[same])).even_odds == alone
    assert passing(replace(own, others=[other])).even_odds > alone + 2
    unjudged = replace(own, others=[assessed(finished(), BLOCKERS | {"severity": ["Blokker"]})])
    assert passing(unjudged).even_odds is None
    assert "cannot be judged" in for_passing(unjudged, passing(unjudged))


def test_the_dates_of_the_example_agree_and_the_limit_that_it_names_is_the_deadlines():
    asked = json.loads((Path(__file__).parents[2] / "examples/release.json").read_text())
    reply = release(ReleaseRequest(**asked, deadline="2026-04-14"))
    assert timedelta(0) <= reply.release_date - reply.passes_on.even_odds < timedelta(days=7)
    assert f"{reply.release_date:%Y-%m-%d}, set by the target" in reply.reason
    assert f"from 3 to at least {reply.deadline.new_bugs.passing_limit}." in reply.deadline.reason


@pytest.mark.parametrize("ahead", [300, 700])
def test_a_far_deadline_is_safe_once_the_bugs_have_died_out(ahead):
    reply = support.ask(
        support.finished(), target=support.TARGET | {"max_failures": 1}, deadline=day(support.NOW + ahead)
    )
    assert (reply.deadline.probability, reply.deadline.chance_of_passing > 0.9) == (1.0, True)


def test_the_horizon_does_not_move_a_day_within_it():
    random = np.random.default_rng(1)
    found = np.sort(random.uniform(0, support.NOW, 450))
    rows = [
        support.bug(*times, "Blocker")
        for times in zip(found, found + random.exponential(1, 450), strict=True)
    ]
    rows.append(support.bug(support.NOW - 0.1, severity="Blocker"))
    days = [
        support.ask(rows, support.BLOCKERS, target=None, horizon=each).passes_on.even_odds
        for each in (90, 3000)
    ]
    assert abs((days[0] - days[1]).days) <= 3
