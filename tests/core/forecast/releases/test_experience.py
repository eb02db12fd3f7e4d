"""Learning the field, on simulated teams whose truth is known."""

import numpy as np
import pytest
from scipy import stats

from service.core.clock import Clock
from service.core.forecast.releases.experience import AGES, Constants, Kind
from service.core.forecast.releases.history import History, Version

NONE = np.empty(0)


def version(random, time, kind=Kind.MINOR, tested=20, field=10, lasting=30):
    before = random.uniform(time - 40, time, random.poisson(tested))
    after = random.uniform(time, time + lasting, random.poisson(field))
    return Version(time, kind, np.sort(np.append(before, after)), NONE)


def forecast(past, now):
    history = History(past, np.concatenate([each.found for each in [*past, now]]), 0.0, Clock())
    return history.forecasts([now])[0]


def expected(forecast, age, score=0.0):
    experience = forecast.experience
    return np.exp(forecast.activity.level) * experience.mean(age) * experience.factors(age, np.array(score))


def test_with_no_past_it_is_the_public_curve():
    learnt, constants = forecast([], Version(100.0, Kind.MINOR, NONE, NONE)).experience, Constants()
    spreads = constants.team_spread, constants.kind_spread, constants.release_spread
    assert learnt.spread(30) == pytest.approx(np.linalg.norm(spreads))
    assert learnt.mean(30.0) == pytest.approx(np.exp(constants.offset + learnt.spread(30) ** 2 / 2))


@pytest.mark.parametrize(("field", "lasting"), [(3, 30), (80, 30), (25, 5), (60, 300)])
@pytest.mark.parametrize("age", [7, 30, 120, 365])
def test_a_team_is_learnt_at_every_age(field, lasting, age):
    random = np.random.default_rng(field)
    past = [version(random, 100.0 * n, field=field, lasting=lasting) for n in range(1, 16)]
    truth = field * min(age / lasting, 1)
    learnt = forecast(past, version(random, 1600.0))
    assert expected(learnt, age, -1.64) < truth < expected(learnt, age, 1.64)
    assert expected(learnt, age) == pytest.approx(truth, rel=0.4, abs=2)


def test_like_is_learnt_from_like():
    random = np.random.default_rng(0)
    sizes = {Kind.MAJOR: 60, Kind.PATCH: 2}
    kinds = [Kind.PATCH if n % 6 else Kind.MAJOR for n in range(24)]
    past = [version(random, 50.0 + 30 * n, kind, field=sizes[kind]) for n, kind in enumerate(kinds)]
    for kind, size in sizes.items():
        assert expected(forecast(past, version(random, 800.0, kind)), 30) == pytest.approx(size, rel=0.4)


def test_ranges_hold_the_truth_where_teams_and_releases_differ():
    random, shares = np.random.default_rng(1), []
    for _ in range(150):
        usual = 10 * random.lognormal(0, 0.4)
        means = usual * random.lognormal(0, 0.4, random.integers(1, 12))
        past = [version(random, 60.0 * n, field=mean) for n, mean in enumerate(means[:-1], 1)]
        learnt = forecast(past, version(random, 60.0 * means.size))
        shares.append(stats.norm.cdf(np.log(means[-1] / expected(learnt, 30)) / learnt.experience.spread(30)))
    assert 0.85 <= np.mean(np.abs(np.array(shares) - 0.5) < 0.45) <= 0.98


@pytest.mark.parametrize("seed", range(40))
def test_one_more_bug_or_fix_on_any_day_never_lowers_a_forecast(seed):
    random = np.random.default_rng(seed)
    days = np.sort(random.uniform(40, 900, random.integers(0, 15)))
    past = [version(random, day, Kind(random.integers(5)), *random.lognormal(2, 1.5, 2)) for day in days]
    now = version(random, 900.0, Kind(random.integers(5)), random.choice([0, 3, 50]), 0)
    added, fixes = (random.uniform(0, 900, random.integers(0, 4)) for _ in range(2))
    more = Version(now.time, now.kind, np.sort(np.append(now.found, added)), np.sort(fixes))
    before, after = forecast(past, now), forecast(past, more)
    for age in (2, 30, 400):
        assert (expected(after, age, [-3, 0, 3]) >= expected(before, age, [-3, 0, 3]) * (1 - 1e-9)).all()
    assert (np.diff(after.experience.mean(np.r_[0, 0.5, AGES, 9000])) > 0).all()


def test_nothing_after_the_day_is_seen():
    random = np.random.default_rng(2)
    past = [version(random, 50.0 * n, lasting=200) for n in range(1, 9)]
    known = [Version(each.time, each.kind, each.found[each.found <= 300], NONE) for each in past[:6]]
    history = History(past, np.concatenate([each.found for each in past]), 0.0, Clock())
    (then,) = history.forecasts([past[5]])
    assert expected(then, 90) == pytest.approx(expected(forecast(known[:5], known[5]), 90))
