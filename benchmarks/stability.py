"""Does the answer move smoothly, and the right way, with the data? On simulated projects with dates."""

import numpy as np
from scipy import special

from benchmarks.projects import KINDS, simulate
from schemas.curves import ReliabilityRequest
from service.core.decision.field import Field
from service.decide.plan import Plan
from service.estimate.estimate import estimate_of

ALLOWED = special.gammainccinv(4, 0.8)
CHANGES = ("a quiet day", "1 recent bug", "5 recent bugs", "20 recent bugs", "a bash of 60", "grouping")


def probability_now(data, mission_time):
    """As /release gives it, without the search for a date."""
    target = {"reliability": 0.8, "max_failures": 3, "mission_time": mission_time}
    request = ReliabilityRequest(data=data | {"start": "2026-01-05"}, target=target)
    outlook = estimate_of(request).outlook
    plan = Plan.of(outlook.now, None, None, request.target)
    return Field(outlook, plan.support, np.array([outlook.now])).probability(plan.goal).item()


def wrong_moves(count, seed=2029):
    """A row for each project: how far each change moves `probability_now` the way that it should not.

    The target lies near the project's true rate, where the answer is most easily moved.
    """
    random, kinds = np.random.default_rng(seed), list(KINDS)
    return np.array([_moves(simulate(kinds[number % len(kinds)], random), random) for number in range(count)])


def _moves(project, random):
    days = 7 * int(random.integers(8, 27))
    times = np.repeat(project.record.times, project.record.counts.astype(int)) * days
    mission = ALLOWED * days / project.rate(1.0) * 3 ** random.uniform(-1, 0.5)

    def sure(more=(), end=days):
        return probability_now({"failure_times": [*times, *more], "observed_until": end}, mission)

    def grouped(width):
        edges = np.arange(0, days + 1, width)
        counts = np.histogram(times, edges)[0].tolist()
        return probability_now({"counts": counts, "interval_ends": edges[1:].tolist()}, mission)

    before = sure()
    recent = [days - random.uniform(0, 14, count) for count in (1, 5, 20)]
    bash = days - random.uniform(1, days / 2) + random.uniform(0, 1, 60)
    added = [sure(more) - before for more in (*recent, bash)]
    return before - sure(end=days + 1), *added, np.ptp([before, grouped(1), grouped(7)])
