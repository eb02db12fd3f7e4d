"""The bounded search for the best number of packs, against trying them all."""

from dataclasses import replace

import numpy as np
import pytest

from service.core.curves.catalogue import FAMILIES
from service.core.curves.curve import Curve
from service.core.decision.field import Goal, Prices, Support
from service.core.decision.packs import optimise_packs
from service.core.decision.search import optimise
from service.core.forecast.backtest import auto
from service.core.forecast.outlook import Outlook
from service.core.record import Record


def outlook_of(kind, random):
    if kind == "auto":
        counts = random.poisson(np.geomspace(50, random.uniform(1, 5), 12))
        return auto(Record.of_counts(counts, 7.0 * np.arange(1, 13)), 1.0)
    return Outlook(Curve(FAMILIES[kind], np.log(random.uniform(30, 300)), (random.uniform(0.005, 0.05),)))


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["goel_okumoto", "delayed_s"] * 2 + ["auto"])))
def test_optimal_is_never_dearer_than_any_count(seed, kind):
    random = np.random.default_rng(seed)
    outlook, mission = outlook_of(kind, random), random.uniform(20, 90)
    support = Support(365.0, patch_rate=random.choice([0, 0.4]), mission_time=mission)
    if seed % 3 == 2:
        support = replace(support, warranty=None, life_cycle=1500.0)
    testing, failure, pack = 10 ** random.uniform((2, 2, 1.5), (3.7, 3.5, 3.3))
    prices = Prices(0, testing, 200, 2000, failure, 100, pack, 1)
    goal = Goal(0.8, 3) if seed % 4 != 1 else None
    costs = [optimise(outlook, replace(support, packs=packs), prices, goal).cost for packs in range(101)]
    assert optimise_packs(outlook, support, prices, goal, 100).cost == pytest.approx(min(costs), rel=1e-6)
