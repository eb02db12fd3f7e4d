"""What does it cost to follow the verdict through a campaign? Exits 1 if a stated bound is missed.

python -m benchmarks.stopping
"""

import sys
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmarks import dates_cycles
from benchmarks.musa import musa, musa_record
from benchmarks.projects import KINDS, other_public_records, winding_down
from benchmarks.table import print_table
from schemas.release import ReleaseRequest
from service.answers.release import release
from service.core.record import Record

FIX_IN_FIELD = 10.0
# The rate of failures at which testing breaks even, over the campaign's mean rate.
BREAK_EVEN = (0.2, 0.35, 0.6, 1.0, 1.7)
LOOKS = np.arange(2, 20) / 20
# The best stop is sought among these, with hindsight.
STOPS = np.arange(10, 101) / 100
FEWEST_FAILURES = 5
MODELS = {"`auto`": None, "Goel-Okumoto": {"name": "goel_okumoto"}}
HELD_OUT = ("Level until a freeze", "A second wave", "Falls in a line, in clumps")
CAMPAIGNS_OF_EACH_KIND = 10
WARRANTY = 2.0
SHAPES = {name: KINDS[name] for name in KINDS if name not in ("constant rate", "late surge")}


class Campaign(NamedTuple):
    record: Record
    operation: dict
    in_field: Callable
    """The failures that follow a release at each time."""
    start: str | None = None


def finished(record):
    """Its life cycle ends with the record, and users meet whatever testing had yet to find."""
    operation = {"life_cycle": record.end, "patch_rate": 1}
    return Campaign(record, operation, lambda times: record.failures - record.count_until(times))


def with_warranty(shape, random):
    """Testing could go on until 1.5, and nothing in the request tells that."""
    curve, size = SHAPES[shape](random), np.exp(random.uniform(np.log(50), np.log(400)))
    # Testing gets under way gradually, and its pace then wanders.
    grid = np.linspace(0, 1.5 + WARRANTY, 3501)
    knots = np.arange(0, grid[-1] + 0.1, 0.1)
    pace = np.exp(random.uniform(0, 0.6) * np.interp(grid, knots, random.normal(size=knots.size)))
    pace *= -np.expm1(-grid / random.uniform(0.01, 0.2))
    means = size * curve(np.cumsum(pace) * grid[1]) / curve(1.0)
    times = np.interp(random.uniform(0, means[-1], random.poisson(means[-1])), means, grid)
    return _under_warranty(times, 1.0)


def dated(shape, random):
    """The same in days, for a usual cycle of 40 to 120, and with bugs that come in clumps."""
    (draw, clump), days = dates_cycles.KINDS[shape], random.uniform(40, 120)
    grid = np.linspace(0, 1.5 + WARRANTY, 3501)
    means = np.cumsum(draw(random)(grid)) * grid[1] * random.uniform(150, 800) / clump
    times = np.interp(random.uniform(0, means[-1], random.poisson(means[-1])), means, grid)
    times = np.repeat(times, random.geometric(1 / clump, times.size))
    return _under_warranty(times * days, days)._replace(start="2026-01-05")


def _under_warranty(times, unit):
    whole, warranty = Record.of_times(times, (1.5 + WARRANTY) * unit), WARRANTY * unit
    return Campaign(
        whole.until(1.5 * unit),
        {"warranty": warranty, "patch_rate": 1},
        lambda times: whole.count_until(times + warranty) - whole.count_until(times),
    )


def as_data(record):
    if record.grouped:
        return {"counts": record.counts.astype(int).tolist(), "interval_ends": record.times.tolist()}
    return {"failure_times": record.each_failure.tolist(), "observed_until": record.end}


def looks(record):
    pasts = (record.until(share * record.end) for share in LOOKS)
    return [past for past in pasts if past.failures >= FEWEST_FAILURES]


def testing_rate(record, break_even):
    return (FIX_IN_FIELD - 1) * break_even * record.failures / record.end


def regret(campaign, price, stop):
    record = campaign.record
    times = np.array([stop, *(record.until(share * record.end).end for share in STOPS)])
    costs = price * times + record.count_until(times) + FIX_IN_FIELD * campaign.in_field(times)
    return costs[0] / costs.min() - 1


def ask(past, campaign, price, model=None):
    costs = {"testing_rate": price, "fix_in_test": 1, "fix_in_field": FIX_IN_FIELD}
    data = as_data(past) | {"start": campaign.start}
    return release(ReleaseRequest(data=data, operation=campaign.operation, costs=costs, model=model))


def follow(campaign, price, model):
    """The first time at which the verdict is `release`, or else the end."""
    ready = (
        past.end for past in looks(campaign.record) if ask(past, campaign, price, model).verdict == "release"
    )
    return next(ready, campaign.record.end)


def regrets(campaigns, model):
    prices = [(each, testing_rate(each.record, share)) for each in campaigns for share in BREAK_EVEN]
    return np.array([regret(each, price, follow(each, price, model)) for each, price in prices])


def asked_again(campaigns):
    """Whether the verdict is `release` at each time that is named halfway and lies within the campaign."""
    for campaign, share in product(campaigns, BREAK_EVEN):
        record, price = campaign.record, testing_rate(campaign.record, share)
        reply = ask(record.until(record.end / 2), campaign, price)
        if reply.verdict == "keep_testing" and (reply.release_time or np.inf) < record.end:
            yield ask(record.until(reply.release_time), campaign, price).verdict == "release"


def campaigns(seed=2028):
    random = np.random.default_rng(seed)
    return {
        "Musa": [finished(musa_record(name)) for name in musa()],
        "printers and Tomcat": [finished(record) for record in other_public_records().values()],
        "simulated, winding down": [finished(winding_down(random)) for _ in range(20)],
        "simulated, with a warranty": [
            with_warranty(shape, random) for shape in SHAPES for _ in range(CAMPAIGNS_OF_EACH_KIND)
        ],
        "other shapes, dated": [
            dated(shape, random) for shape in HELD_OUT for _ in range(CAMPAIGNS_OF_EACH_KIND // 2)
        ],
    }


def main():
    groups = campaigns()
    found = {
        (name, label): regrets(group, model)
        for name, group in groups.items()
        for label, model in MODELS.items()
    }
    print_table(
        ("Data", "Model", "Cases", "Mean regret", "Over 50%"),
        [
            (*key, each.size, f"{each.mean():.1%}", f"{(each > 0.5).mean():.1%}")
            for key, each in found.items()
        ],
        "Following the verdict until it is `release`",
    )
    again = {name: list(asked_again(group)) for name, group in groups.items()}
    rows = [(name, f"{sum(each)} of {len(each)}") for name, each in again.items()]
    print_table(("Data", "Passed"), rows, "Asked again at the `release_time` of `auto`")
    held = found["Musa", "`auto`"]
    return int(held.mean() > 0.105 or (held > 0.5).mean() > 0.03)


if __name__ == "__main__":
    sys.exit(main())
