"""The table of rates, against the curves that it stands for."""

import math

import numpy as np
import pytest

from service.core.curves.catalogue import FAMILIES
from service.core.curves.curve import Curve
from service.core.forecast.rate_table import NODES, RateTable
from tests import oracle


@pytest.mark.parametrize("name", oracle.EXAMPLES)
def test_a_table_matches_its_curve(name):
    a, *shape = oracle.EXAMPLES[name].values()
    curve, now = Curve(FAMILIES[name], math.log(a), tuple(shape)), 60.0
    table = RateTable(np.log(now * curve.rate(now * NODES) + 1e-100)[None], now)
    starts, widths = np.repeat([60.0, 61, 75, 100], 4), np.tile([0, 1e-9, 3, 500], 4)
    tolerance = 0.03 if name == "truncated_gumbel_min" else 0.005
    assert table.rate(starts, widths)[0] == pytest.approx(curve.rate(starts, widths), rel=tolerance)
