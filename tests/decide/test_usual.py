"""A limit on new bugs as a multiple of the team's usual."""

from statistics import median

import numpy as np
import pytest

from benchmarks.closings_teams import day
from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET
from service.answers.gate import decide, gate
from service.answers.starting import starting_policy
from service.core.forecast.counts import count_bounds, median_allowance
from service.estimate.usual import most_within, times_usual
from tests.releases.cycles import Issue, jira_csv

CYCLE = 60
MINORS = {f"2.{n}": came for n, came in enumerate([30, 30, 4, 9, 6, 5, 7, 3, 8, 6, 10, 5])}
NOW = CYCLE * (len(MINORS) + 1)


def bugs(count, first, last, found_in="", fixed_in=""):
    times = (first + (last - first) * (n + 0.5) / count for n in range(count))
    return [Issue(time, time + 0.1, found_in, fixed_in, resolution="Fixed") for time in times]


def past(patches=0):
    issues, dates = [], {}
    for place, (name, came) in enumerate(MINORS.items(), 1):
        end = dates[name] = place * CYCLE
        issues += [*bugs(20, end - CYCLE, end - 1, name, name), *bugs(came, end, end + 29, name)]
        if place <= patches:
            dates[f"{name}.1"] = end + 20
            issues += bugs(1, end + 21, end + 25, f"{name}.1")
    return issues, {name: day(time) for name, time in dates.items()}


def ask(more, version="2.12", patches=0, times=2, releases=None, **rule):
    issues, dates = past(patches)
    policy = {
        "version": 1,
        "rules": [{"name": "usual", "max_times_usual": times} | rule],
        "releases": dates if releases is None else releases,
        "import": {"version": version, "as_of": day(NOW)},
    }
    return gate(jira_csv(issues + more).encode(), Policy.model_validate(policy))


AS_EVER = bugs(20, NOW - CYCLE, NOW - 1, "2.12", "2.12")


@pytest.mark.parametrize(
    ("version", "patches", "usual"), [("2.12", 4, None), ("2.11.1", 4, 1), ("2.11.1", 0, None)]
)
def test_the_usual_is_the_median_of_the_last_ten_like_releases(version, patches, usual):
    coming = ask(AS_EVER, version, patches).if_released_now
    assert coming.usual == (usual or median(list(MINORS.values())[-10:]))
    assert coming.times_usual == pytest.approx((coming.median + 0.5) / (coming.usual + 0.5))


def test_the_rule_holds_exactly_up_to_the_figure_shown():
    busy = AS_EVER + bugs(150, NOW - 20, NOW - 1, "2.12")
    reply = ask(busy)
    times = reply.if_released_now.times_usual
    assert (ask(AS_EVER).verdict, reply.verdict, "your usual 6" in reply.reason) == (
        "release",
        "keep_testing",
        True,
    )
    assert (reply.conditions[0].actual, reply.conditions[0].threshold) == (times, 2)
    assert [ask(busy, times=times + step).verdict for step in (-0.001, 0)] == ["keep_testing", "release"]


@pytest.mark.parametrize("most", [0, 1, 2, 12])
def test_the_dates_rest_on_the_same_median_as_the_verdict(most):
    draws = np.exp(np.random.default_rng(most).normal(0, 1, 999))
    scale = median_allowance(draws, 1.0, most) / np.median(draws)
    medians = [count_bounds(draws[:, None] * scale * step, 1.0, 0.9)[1, 0] for step in (0.999, 1.001)]
    assert medians == [most, most + 1]


def test_one_bug_passes_where_there_usually_are_none():
    assert [times_usual(bugs, 0) <= 2 for bugs in (0, 1, 2)] == [True, True, False]
    for usual in (0, 0.5, 1, 6.5):
        most = most_within(2, usual)
        assert times_usual(most, usual) <= 2 < times_usual(most + 1, usual)


def test_with_no_past_the_rule_is_not_judged():
    reply = ask(AS_EVER, releases={"2.11": day(NOW - CYCLE)})
    assert (reply.verdict, reply.if_released_now.usual, "past releases" in reply.next_step) == (
        "inconclusive",
        None,
        True,
    )


def test_late_fixes_are_not_called_new_bugs():
    old = [Issue(100 + n, NOW - 2, "2.0", "2.12", resolution="Fixed") for n in range(300)]
    reply = ask(AS_EVER + old)
    assert (reply.verdict, "300 older bugs" in reply.next_step) == ("keep_testing", True)
    assert "too fast" not in reply.next_step


def test_a_tiny_steady_team_is_green_under_what_init_writes():
    issues = [each for n in range(9) for each in bugs(5, 84 * n, 84 * n + 84, f"2.{n}", f"2.{n}")]
    issues += [each for n in range(8) for each in bugs(1, 84 * n + 84, 84 * n + 110, f"2.{n}")]
    given = {
        "version": 1,
        "target": EXAMPLE_TARGET,
        "releases": {f"2.{n}": day(84 * n + 84) for n in range(8)},
    }
    start = starting_policy(jira_csv(issues).encode(), Policy.model_validate(given))
    assert (start.policy.target, decide(start.export, start.policy).verdict) == (None, "release")
