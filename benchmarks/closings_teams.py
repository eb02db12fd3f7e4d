"""Simulated teams, for which the day that the open bugs clear is known."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

START = datetime(2026, 1, 5, tzinfo=UTC)
HORIZON = 365
BLOCKERS = 0.2


def _thinning(random, now):
    return random.exponential(now / random.uniform(2, 5), random.poisson(random.uniform(60, 400)))


def _steady(least, most):
    def found(random, now):
        return random.uniform(0, now + HORIZON, random.poisson(random.uniform(least, most) * (now + HORIZON)))

    return found


def _constant(random, size):
    return random.exponential(random.uniform(8, 35), size)


def _slowing(random, size):
    return random.uniform(4, 15) * random.lognormal(0, random.uniform(0.9, 1.4), size)


def _queued(random, size):
    return random.uniform(10, 35) * random.weibull(1.6, size)


def _neglected(random, size):
    return np.where(random.random(size) < random.uniform(0.1, 0.3), 1e6, _slowing(random, size))


# When bugs are found; the work that each takes; and how much the team's pace varies from month to month.
TEAMS = {
    "Bugs thin out; closed at a constant rate": (_thinning, _constant, 0.0),
    "Bugs thin out; old ones are closed more slowly": (_thinning, _slowing, 0.0),
    "Bugs thin out; old ones are closed first": (_thinning, _queued, 0.0),
    "Bugs thin out; the pace varies by the month": (_thinning, _slowing, 0.5),
    "Bugs thin out; some are never closed": (_thinning, _neglected, 0.0),
    "A steady trickle": (_steady(0.1, 0.3), _slowing, 0.3),
    "A steady flood": (_steady(1.5, 4), _slowing, 0.3),
}


class Team(NamedTuple):
    """Times are days from START, and run a horizon past `now`."""

    found: np.ndarray
    closed: np.ndarray
    blocker: np.ndarray
    now: float

    def open_at(self, time):
        return int(((self.found <= time) & (self.closed > time)).sum())

    def clears(self, blockers_only=False):
        """The first time from now at which none is open; inf if that is past the horizon."""
        chosen = self.blocker if blockers_only else slice(None)
        found, closed = np.sort(self.found[chosen]), np.sort(self.closed[chosen])
        times = np.append(self.now, closed[(closed > self.now) & (closed <= self.now + HORIZON)])
        empty = np.searchsorted(found, times, "right") == np.searchsorted(closed, times, "right")
        return times[empty][0] if empty.any() else np.inf

    def export(self):
        """What the tracker would give today."""
        rows = ["Issue Type,Priority,Status,Created,Resolved"]
        for found, closed, blocker in zip(self.found, self.closed, self.blocker, strict=True):
            if found <= self.now:
                state = f"Done,{day(found)},{day(closed)}" if closed <= self.now else f"Open,{day(found)},"
                rows.append(f"Bug,{'Blocker' if blocker else 'Major'},{state}")
        return "\n".join(rows).encode()


def day(time):
    return f"{START + timedelta(days=float(time)):%Y-%m-%dT%H:%M:%SZ}"


def simulate(kind, seed):
    arrivals, work, variation = TEAMS[kind]
    random = np.random.default_rng([list(TEAMS).index(kind), seed])
    now = float(random.integers(60, 200))
    found = np.sort(arrivals(random, now))
    blocker = random.random(found.size) < BLOCKERS
    needed = work(random, found.size) * np.where(blocker, random.uniform(0.4, 1), 1)
    months = np.append(30.0 * np.arange(40), 1e8)
    done = np.append(0, np.cumsum(np.diff(months) * random.lognormal(0, variation, months.size - 1)))
    return Team(found, np.interp(np.interp(found, months, done) + needed, done, months), blocker, now)
