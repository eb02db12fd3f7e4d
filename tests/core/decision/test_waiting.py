"""The value of waiting, on two futures simple enough to work by hand."""

import numpy as np
import pytest

from service.core.clock import Clock
from service.core.decision.field import Prices, Support
from service.core.decision.waiting import Waiting
from service.core.forecast.outlook import Outlook
from service.core.forecast.rate_table import NODES, RateTable


def waiting(price, rates, support, improving=True):
    """Level rates, at time 100 of an undated record: the stretch is 15 long."""
    table = RateTable(np.log(100 * np.array(rates))[:, None] + 0 * NODES, 100.0)
    outlook = Outlook(table, np.ones((len(rates), 1)), found=50, now=100.0)
    return Waiting(outlook, support, Prices(testing_rate=price, fix_in_field=10), improving, None)


def test_waiting_pays_where_no_fixed_date_does():
    # Testing saves 10 a day on average and costs 12. But it can stop after 15 days, or go on for 100.
    found = waiting(12, (0.1, 1.9), Support(None, 200, patch_rate=1))
    assert found.gain == pytest.approx(((1 - 12) * 15 + (19 - 12) * 100) / 2)
    assert found.break_even_multiple == pytest.approx(12 * (15 + 100) / (1 * 15 + 19 * 100))
    assert found.until == pytest.approx(200 - 15)


def test_with_nothing_to_learn_it_is_the_plain_break_even():
    found = waiting(12, (1.0, 1.0), Support(None, 200, patch_rate=1))
    assert (found.gain, found.break_even_multiple, found.until) == pytest.approx((-2 * 15, 1.2, 100))


@pytest.mark.parametrize(("warranty", "gain"), [(4, 40 - 5 * 15), (15, 150 - 5 * 15)])
def test_without_growth_it_saves_no_more_than_the_field_would_cost(warranty, gain):
    assert waiting(5, (1.0, 1.0), Support(warranty), improving=False).gain == pytest.approx(gain)


def test_a_stretch_of_work_skips_the_breaks():
    clock = Clock(idle=np.array([[2.0, 4.0], [9.0, 12.0], [15.0, 20.0]]))
    assert clock.later(10.0, np.array([0.0, 1.0, 5.0])) == pytest.approx([10, 13, 22])
