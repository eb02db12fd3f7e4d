"""Simulated teams that record their effort: steady, ramped up, or interrupted."""

import numpy as np
from scipy import special

from benchmarks.projects import KINDS
from schemas.curves import ForecastRequest
from schemas.release import ReleaseRequest
from service.answers.forecast import forecast
from service.answers.release import release

AHEAD = 4
ALLOWED = special.gammainccinv(4, 0.8)


def _steady(weeks, random):
    return np.ones(weeks)


def _ramped(weeks, random):
    """A step or a slope, up to the full pace."""
    full, low = random.integers(3, weeks - 3), random.uniform(0.05, 0.5)
    start = np.full(full, low) if random.random() < 0.5 else np.linspace(low, 1, full)
    return np.append(start, np.ones(weeks - full))


def _interrupted(weeks, random):
    """A break of up to three weeks, perhaps at the very end, and often a short last week."""
    effort, length = np.ones(weeks), random.integers(1, 4)
    effort[-1] = random.choice([1, 0.4])
    first = random.integers(3, weeks - length + 1)
    effort[first : first + length] = 0
    return effort


EFFORTS = {"steady": _steady, "ramped": _ramped, "interrupted": _interrupted}


def effort_trials(kind, count):
    """The shares of four-week forecasts covered, of unready projects released, and of ready ones released."""
    random, results = np.random.default_rng([2028, list(EFFORTS).index(kind)]), []
    for number in range(count):
        weeks = int(random.integers(10, 25))
        effort = 40 * EFFORTS[kind](weeks, random) * random.lognormal(0, 0.08, weeks)
        curve, size = (
            list(KINDS.values())[number % 5](random),
            np.exp(random.uniform(np.log(60), np.log(400))),
        )

        def mean(spent, curve=curve, size=size, whole=effort.sum()):  # noqa: B008
            return size * curve(spent / whole) / curve(1.0)

        counts = random.poisson(np.diff(mean(np.append(0, effort.cumsum()))))
        data = {"start": "2026-01-05", "counts": counts.tolist(), "effort": effort.tolist()}
        data["interval_ends"] = (7.0 * np.arange(1, weeks + 1)).tolist()
        coming = random.poisson(mean(effort.sum() + 40 * AHEAD) - size)
        (row,) = forecast(ForecastRequest(data=data, times=[7 * (weeks + AHEAD)])).forecast
        rate = (mean(effort.sum() + 1e-3) - size) / 1e-3 * 40 / 7
        verdicts = []
        for excess in (3 ** random.uniform(0, 1), 1 / 3):
            target = {"reliability": 0.8, "max_failures": 3, "mission_time": excess * ALLOWED / rate}
            verdicts.append(release(ReleaseRequest(data=data, target=target)).verdict == "release")
        results.append((row.lower <= coming <= row.upper, *verdicts))
    return np.mean(results, axis=0)
