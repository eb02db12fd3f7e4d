"""The forecast for one release, on real trackers: the real gate, with each project left out of the tuning."""

from collections import defaultdict
from dataclasses import astuple
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy import optimize, special

from benchmarks.histories import HEADER, TARGET, furthest_date, row, spellings, summary
from benchmarks.table import print_table
from schemas.proposal import USUAL_RULE
from service.answers.gate import decide
from service.core.forecast.releases import history
from service.core.forecast.releases.experience import AGES, Constants, Lessons, learn
from service.decide.question import question
from service.errors import InputError
from service.estimate.estimate import evidence_of
from service.releases.names import Catalogue, parse

# The ages that the constants are fitted at, and the weight of each.
FITTED = {7: 0.5, 30: 1.0, 180: 0.5}
OTHER_AGES = (7, 90, 180)
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(21)
# A negative binomial this close to Poisson keeps the quadrature smooth at large counts.
SHAPE = 60.0


class Case(NamedTuple):
    """A cut, with its export read. The export is None where the gate refused it."""

    cut: dict
    policy: object
    export: object


def read(histories, cuts, fixes=True):
    def case(cut):
        policy = histories.policy(cut)
        try:
            return Case(cut, policy, histories.read(cut, fixes))
        except InputError:
            return Case(cut, policy, None)

    return [case(cut) for cut in cuts]


class Training:
    """What the gate would learn from at each cut, and what then came."""

    def __init__(self, histories, cases):
        columns, self.ages = np.searchsorted(AGES, list(FITTED)), np.array(list(FITTED), dtype=float)
        rows = []
        for cut, policy, export in cases:
            evidence = evidence_of(question(export, policy)) if export else None
            if evidence and (version := evidence.version_in_test):
                past = evidence.context.past.history
                lessons = past.lessons([version], [past.training_releases(version)])
                lessons = lessons._replace(counts=lessons.counts[..., columns])
                came = [histories.came(cut, age) for age in FITTED]
                rows.append((cut["project"], version.kind, past.activity(version).level, came, lessons))
        *plain, lessons = zip(*rows, strict=True)
        self.projects, self.kinds, self.levels, self.came = map(np.array, plain)
        width = max(each.known.shape[1] for each in lessons)
        self.lessons = Lessons(*(self._joined(parts, width) for parts in zip(*lessons, strict=True)))
        self.lessons.ages[~self.lessons.known] = 1.0

    @staticmethod
    def _joined(parts, width):
        joined = np.zeros((len(parts), width, *parts[0].shape[2:]), parts[0].dtype)
        for place, part in enumerate(parts):
            joined[place, : part.shape[1]] = part[0]
        return joined

    def misfits(self, constants):
        """Minus the log-likelihood of each cut."""
        shifts, spreads = learn(self.kinds, self.lessons, constants, self.ages)
        logs = (self.levels[:, None] + shifts)[..., None] + spreads[..., None] * NODES
        counts, total = self.came[..., None], np.log(np.exp(logs) + SHAPE)
        ways = special.gammaln(counts + SHAPE) - special.gammaln(SHAPE) - special.gammaln(counts + 1)
        chances = np.exp(ways + counts * (logs - total) + SHAPE * (np.log(SHAPE) - total))
        return -np.log(chances @ WEIGHTS / WEIGHTS.sum() + 1e-5) @ np.array(list(FITTED.values()))

    def fit(self, without=None):
        """The greatest likelihood, from a start that owes nothing to the constants in use."""
        start = np.array(astuple(Constants(-0.5, -0.5, 100.0, 0.3, 0.3, 0.3, 0.3, 0.3)))
        kept = self.projects != without
        result = optimize.minimize(
            lambda scales: self.misfits(Constants(*start * scales))[kept].mean(),
            np.ones(start.size),
            bounds=[(0.01, 10)] * start.size,
            tol=1e-5,
        )
        return Constants(*(start * result.x).tolist())


def answers(cases, constants, ask):
    """`ask` of each case, under the constants for its project. None where the export was refused."""
    found = []
    for case in cases:
        with patch.object(history, "CONSTANTS", constants[case.cut["project"]]):
            found.append(case.export and ask(case))
    return found


def gate_over(days, **changes):
    target = TARGET.model_copy(update={"mission_time": days})
    return lambda case: decide(case.export, case.policy.model_copy(update={"target": target} | changes))


def scored(histories, name, constants, cases, replies, days=30):
    """A row of the table, and the figures that have bounds."""
    pairs = [
        (histories.came(case.cut, days), reply.if_released_now)
        for case, reply in zip(cases, replies, strict=True)
        if reply and reply.if_released_now
    ]
    undecided = sum(not reply or reply.verdict == "inconclusive" for reply in replies)
    actual, forecasts = zip(*pairs, strict=True)
    result = summary(actual, forecasts)._replace(undecided=undecided / len(cases))
    return (*row(name, constants, result), undecided), result


def separation(cases, replies):
    """Does the limit that `init --from` writes stop the releases that turn out badly?

    Worse than usual is more bugs than four in five of the team's last ten like releases had.
    """
    worse = {True: [], False: []}
    for case, reply in zip(cases, replies, strict=True):
        if not (reply and reply.if_released_now and reply.if_released_now.usual is not None):
            continue
        is_preview, patch = Catalogue(case.policy.releases).is_preview, parse(spellings(case.cut)[0]).is_patch
        over = [each for each in reply.track_record if each.covered is not None and not is_preview(each.name)]
        alike = [each for each in over if parse(each.name).is_patch == patch]
        past = [each.actual for each in (alike if len(alike) >= 3 else over)[-10:]]
        stopped = reply.if_released_now.times_usual > USUAL_RULE.max_times_usual
        worse[stopped].append(int(case.cut["bugs_in_30_days"]) > np.quantile(past, 0.8))
    stopped, passed = np.mean(worse[True]), np.mean(worse[False])
    share = len(worse[True]) / (len(worse[True]) + len(worse[False]))
    cells = f"{len(worse[True])} ({share:.0%})", f"{stopped:.0%}", len(worse[False]), f"{passed:.0%}"
    return (*cells, f"{stopped / passed:.2f}"), 0.08 <= share <= 0.22 and stopped / passed >= 2.2


def training_cases(histories):
    every, busy = histories.every_release_cuts, histories.release_cuts
    return read(histories, every), read(histories, every, fixes=False), read(histories, busy)


def report(histories):
    """Prints the tables, and returns whether every bound holds."""
    every, bare, busy = training_cases(histories)
    training = Training(histories, every + bare + busy)
    left_out = {project: training.fit(project) for project in {case.cut["project"] for case in every + busy}}
    shipped, rows, results, replies = defaultdict(Constants), [], {}, {}
    runs = [
        ("Every release", every, left_out, 30, {}),
        ("Every release", every, shipped, 30, {}),
        ("Every release, no fix versions", bare, left_out, 30, {}),
        *((f"Every release, {days} days", every, left_out, days, {}) for days in OTHER_AGES),
        ("Ten or more bugs", busy, left_out, 30, {}),
        ("Ten or more bugs, no past releases given", busy, left_out, 30, {"releases": {}}),
    ]
    for name, cases, constants, days, changes in runs:
        answered = answers(cases, constants, gate_over(days, **changes))
        label = "all projects" if constants is shipped else "project left out"
        cells, result = scored(histories, name, label, cases, answered, days)
        rows.append(cells)
        results.setdefault(name, result)
        replies.setdefault(name, answered)
    print_table((*HEADER, "No verdict"), rows, "Real releases: `if_released_now` against what came")
    furthest = max(furthest_date(reply) for each in replies.values() for reply in each if reply)
    print(f"\nThe furthest date named is {furthest:.0f} days ahead.")
    limits = {
        name: separation(cases, replies[name])
        for name, cases in (("Every release", every), ("Ten or more bugs", busy))
    }
    print_table(
        ("Cuts", "Stopped", "Worse than usual", "Passed", "Worse than usual", "Ratio"),
        [(name, *cells) for name, (cells, _) in limits.items()],
        "The limit that `init` writes",
    )
    return within_bounds(results) and furthest <= 365 and limits["Every release"][1]


def within_bounds(results):
    every, bare = results["Every release"], results["Every release, no fix versions"]
    busy, other_ages = results["Ten or more bugs"], [results[f"Every release, {n} days"] for n in OTHER_AGES]
    return (
        all(each.undecided <= 0.03 and 0.88 <= each.coverage <= 0.97 for each in (every, bare))
        and every.score <= 2.45
        and bare.score <= 2.65
        and all(each.coverage >= 0.85 and max(each.too_high, each.too_low) <= 0.09 for each in other_ages)
        and 0.86 <= busy.coverage <= 0.95
        and busy.score <= 2.8
        and busy.broken <= 0.15
    )


def tune(histories):
    every, bare, busy = training_cases(histories)
    fitted = np.round(astuple(Training(histories, every + bare + busy).fit()), 2).tolist()
    print(f"\nFitted to all projects: {Constants(*fitted)}\nIn use: {Constants()}")
