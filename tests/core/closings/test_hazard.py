"""The closing rates that are learnt from teams whose true rates are known."""

from dataclasses import replace

import numpy as np
import pytest

from service.core.closings.hazard import Closings
from service.core.closings.history import History


def history(found, closed, now):
    is_open = closed > now
    return History(found, np.where(is_open, np.nan, closed), is_open, np.zeros(found.size, bool), now)


def team(mean_life, bugs=4000, now=200.0):
    rng = np.random.default_rng(0)
    found = rng.uniform(0, now, bugs)
    return history(found, found + rng.exponential(mean_life, bugs), now)


def rate(bugs, chosen=None):
    """At ages of 4 to 64 days."""
    return np.exp(Closings(bugs).hazard(chosen).mean[3:7].mean())


def test_open_bugs_count_as_censored():
    # Most are still open, and the closed ones alone would give a mean life of about 60 days.
    assert rate(team(300)) == pytest.approx(1 / 300, rel=0.2)


def test_closings_with_no_date_do_not_slow_the_rate():
    whole = team(100)
    closed = np.where(np.arange(whole.found.size) % 3 == 0, np.nan, whole.closed)
    assert rate(replace(whole, closed=closed)) == pytest.approx(rate(whole), rel=0.1)


def test_a_team_that_has_stopped_is_not_judged_by_its_past():
    busy = team(10, now=600.0)
    stopped = history(busy.found, np.where(busy.closed < 500, busy.closed, np.inf), busy.now)
    assert rate(stopped) < 0.2 * rate(busy)


def test_a_small_filter_leans_on_the_rest_and_a_large_one_does_not():
    bugs = team(10)
    newest = bugs.found == bugs.found.max()
    assert rate(bugs, newest) == pytest.approx(0.1, rel=0.3)
    slow = team(100, 1000)
    both = history(
        np.append(bugs.found, slow.found),
        np.nan_to_num(np.append(bugs.closed, slow.closed), nan=np.inf),
        200.0,
    )
    assert rate(both, np.arange(5000) >= 4000) == pytest.approx(0.01, rel=0.25)


def test_a_clean_up_is_not_taken_for_the_pace():
    bugs = team(200, 2000, 1000.0)
    closed = np.nan_to_num(bugs.closed, nan=np.inf)
    swept = history(bugs.found, np.where((closed > 995) & (bugs.found < 950), 995, closed), bugs.now)
    old = [np.exp(Closings(each).hazard().mean[7:10].mean()) for each in (bugs, swept)]
    assert old[1] < 1.5 * old[0]


def test_nothing_is_learnt_without_closings():
    found = np.arange(10.0)
    assert not Closings(history(found, found + np.inf, 20.0)).learnable
    assert not Closings(history(found, found + 1, 2000.0)).learnable
    assert Closings(history(found, found + 1, 20.0)).learnable
