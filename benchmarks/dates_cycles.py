"""Simulated release cycles that run on for a year, so that the gate can be asked again on any day."""

from typing import NamedTuple

import numpy as np

from benchmarks.closings_teams import day

AHEAD = 400
STEP = 0.25
HEADER = "Issue key,Issue Type,Priority,Status,Created,Resolved,Affects Version/s,Fix Version/s"


def _ramp_and_fade(random):
    """Testing gets going, and then bugs fade to a trickle."""
    rise, fade, floor = random.uniform(0.05, 0.15), random.uniform(0.2, 0.4), random.uniform(0, 0.06)
    return lambda x: np.minimum(x / rise, 1) * np.exp(-np.maximum(x - rise, 0) / fade) + floor


def _exponential(random):
    fade = random.uniform(0.2, 0.6)
    return lambda x: np.exp(-x / fade)


def _s_shaped(random):
    peak = random.uniform(0.12, 0.3)
    return lambda x: x / peak * np.exp(1 - x / peak)


def _long_tail(random):
    scale, power = random.uniform(0.1, 0.3), random.uniform(1, 2)
    return lambda x: 1.5 * (1 + x / scale) ** -power


def _wandering(random):
    """Development goes on, and nothing converges."""
    knots = np.arange(0, 20, 0.1)
    logs = np.cumsum(random.normal(0, 0.1, knots.size))
    return lambda x: 0.5 * np.exp(np.interp(x, knots, logs))


def _code_freeze(random):
    freeze, fade = random.uniform(0.2, 0.5), random.uniform(0.15, 0.35)
    return lambda x: 0.7 * np.exp(-np.maximum(x - freeze, 0) / fade) + 0.02


def _second_wave(random):
    """A late change brings more bugs."""
    fade, wave, size = random.uniform(0.2, 0.4), random.uniform(0.4, 1.1), random.uniform(0.1, 0.4)
    return lambda x: np.exp(-x / fade) + size * (x > wave) * np.exp(-np.abs(x - wave) / fade)


def _straight_fall(random):
    end, floor = random.uniform(0.8, 1.5), random.uniform(0.03, 0.12)
    return lambda x: 0.7 * np.maximum(1 - x / end, floor)


# The rate of bugs by the share of a usual cycle that has gone, and how many bugs come in a clump.
KINDS = {
    "Ramps up, then fades": (_ramp_and_fade, 1.0),
    "Fades from the start": (_exponential, 1.0),
    "S-shaped": (_s_shaped, 1.3),
    "Long tail": (_long_tail, 1.3),
    "Wanders": (_wandering, 1.5),
    "Level until a freeze": (_code_freeze, 1.3),
    "A second wave": (_second_wave, 1.0),
    "Falls in a line, in clumps": (_straight_fall, 2.0),
}
FADING = [kind for kind in KINDS if kind != "Wanders"]


class Cycle(NamedTuple):
    """Times are days from START. The last version is in test from `begun`, and is never released."""

    found: np.ndarray
    closed: np.ndarray
    blocker: np.ndarray
    version: np.ndarray
    releases: dict
    begun: float
    length: float
    fix_versions: bool
    # A bug's row while it is open and once it is closed, kept from one export to the next.
    rows: dict

    def export(self, now):
        """What the tracker would give on that day."""
        keys = list(enumerate((self.closed <= now)[self.found <= now].tolist()))
        self.rows.update({key: self._row(*key) for key in keys if key not in self.rows})
        return "\n".join([HEADER, *map(self.rows.get, keys)]).encode()

    def _row(self, number, is_closed):
        found, closed, version = self.found[number], self.closed[number], self.version[number]
        state, resolved = ("Done", day(closed)) if is_closed else ("Open", "")
        in_time = is_closed and closed <= self.releases.get(version, np.inf)
        fixed_in = version if self.fix_versions and in_time else ""
        priority = "Blocker" if self.blocker[number] else "Major"
        return f"X-{number + 1},Bug,{priority},{state},{day(found)},{resolved},{version},{fixed_in}"


def _draw(random, rate, days, clump):
    starts = np.arange(0, days, STEP)
    clumps = np.repeat(starts, random.poisson(rate(starts + STEP / 2) * STEP / clump))
    times = np.repeat(clumps, random.geometric(1 / clump, clumps.size))
    return times + random.uniform(0, STEP, times.size)


def simulate(kind, random, past):
    """With so many `past` releases. Each has a shape of its own, of the same kind."""
    shape_of, clump = KINDS[kind]
    length, peak = random.uniform(60, 130), np.exp(random.uniform(np.log(1.2), np.log(6)))
    in_field, times, versions, releases = random.uniform(0.1, 0.3), [], [], {}
    for number in range(past + 1):
        name, shape, size = f"2.{number}", shape_of(random), peak * random.lognormal(0, 0.2)
        tested = length if number < past else length + AHEAD
        own = _draw(random, lambda days, f=shape, a=size: a * f(days / length), tested, clump)
        if number < past:
            releases[name] = (number + 1) * length
            users = _draw(random, lambda days, a=size: a * in_field * np.exp(-days / 25), 200, 1.0)
            own = np.append(own, length + users)
        times.append(number * length + own)
        versions += [name] * own.size
    found = np.concatenate(times)
    order, size = np.argsort(found), found.size
    blocker = random.random(size) < random.uniform(0.04, 0.2)
    work = random.uniform(2, 10) * random.lognormal(0, random.uniform(0.7, 1.3), size)
    closed = found[order] + work * np.where(blocker, random.uniform(0.5, 1), 1)
    version = np.array(versions)[order]
    return Cycle(
        found[order], closed, blocker, version, releases, past * length, length, random.random() < 0.5, {}
    )
