"""Backtests on real trackers. The folder holds bugs/, releases.csv and the cuts."""

import csv
from collections import defaultdict
from dataclasses import astuple
from datetime import datetime, timedelta
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from scipy import optimize, special

from benchmarks.table import print_table
from schemas.importing import ImportOptions
from schemas.policy import Policy
from schemas.proposal import ProposalRequest
from schemas.scenario import Target
from service.answers.gate import gate
from service.answers.importing import load_export
from service.answers.propose import propose
from service.answers.steps.evidence import Evidence
from service.answers.steps.shipping import LEVEL, new_bugs
from service.core.decision.field import Field, Goal, Support
from service.core.forecast.auto import Settings, auto_outlook
from service.core.forecast.backtest import Trial, score
from service.core.forecast.environment import MONTH, Constants, Experience, field_outlook
from service.core.forecast.wandering import Walk
from service.ingest.release_names import is_preview

TARGET = Target(reliability=0.8, mission_time=MONTH, max_failures=3)
WALKS = [Walk(*values) for values in product((0.08, 0.125, 0.2), (1.6, 2.1, 2.8))]
# Releases with fewer bugs by their day are mostly names that nobody used.
LEAST_BUGS = 4
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(25)
HEADER = ("Cuts", "Constants", "Number", "Coverage", "Too high", "Too low", "Score", "Error", "Limit broken")


class Histories:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.releases = defaultdict(dict)
        for row in self.rows("releases.csv"):
            self.releases[row["project"]][row["version"]] = datetime.fromisoformat(row["date"] + "T00:00:00Z")
        self.release_cuts, self.any_day_cuts = self.rows("cuts_release.csv"), self.rows("cuts_any_day.csv")
        self.export = cache(lambda project: (self.folder / "bugs" / f"{project}.csv").read_bytes())

    def rows(self, name):
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def policy(self, cut, with_releases=True):
        """Nothing from after the cut."""
        as_of = datetime.fromisoformat(cut["as_of"])
        earlier = {name: day for name, day in self.releases[cut["project"]].items() if day < as_of}
        options = ImportOptions(as_of=as_of, version=[cut["version"]] if "version" in cut else [])
        releases = earlier if with_releases else {}
        return Policy.model_validate(
            {"version": 1, "target": TARGET, "releases": releases, "import": options}
        )

    def gate(self, cut, with_releases=True):
        return gate(self.export(cut["project"]), self.policy(cut, with_releases))

    def data(self, cut):
        return load_export(self.export(cut["project"]), self.policy(cut).import_options).data


def summary(cuts, forecasts):
    actual = [int(cut["bugs_in_30_days"]) for cut in cuts]
    trials = [
        Trial(0, each.lower, each.median, each.upper, n) for each, n in zip(forecasts, actual, strict=True)
    ]
    broken = np.mean([n > each.passing_limit for each, n in zip(forecasts, actual, strict=True)])
    return score(trials, LEVEL), trials, broken


def row(name, constants, cuts, forecasts):
    result, trials, broken = summary(cuts, forecasts)
    misses = (
        sum(each.actual < each.lower for each in trials),
        sum(each.actual > each.upper for each in trials),
    )
    figures = (f"{result.interval_score:.2f}", f"{result.median_error:.3f}", f"{broken:.1%}")
    return (name, constants, len(cuts), f"{result.coverage:.3f}", *misses, *figures)


def first_month(outlook):
    field = Field(outlook, Support(MONTH), np.array([outlook.now]))
    return new_bugs(field, Goal(TARGET.reliability))


def releases_by_project(histories):
    """For each project with release cuts: each release's name, its standing that day, and its first month."""
    found = {}
    for last in {
        cut["project"]: cut for cut in sorted(histories.release_cuts, key=lambda c: c["as_of"])
    }.values():
        project, day = last["project"], datetime.fromisoformat(last["as_of"])
        data = histories.data(last | {"as_of": (day + timedelta(MONTH)).isoformat()})
        dates = {name: date for name, date in histories.releases[project].items() if date <= day}
        past = Evidence.of(data, None, releases=dates).context.past
        found[project] = [
            (each.name, past.standing_of(each), each.found_by(each.time + MONTH) - each.found_by(each.time))
            for each in past.releases
            if each.found_by(each.time)
        ]
    return found


def forecasts_of(releases, constants, with_past=True):
    _, standings, counts = zip(*releases, strict=True)
    experience = Experience(standings, counts, constants) if with_past else Experience([], [], constants)
    return [experience.first_month(standing) for standing in standings]


def fit_constants(projects):
    """The greatest likelihood of each release's first month, forecast with past releases and without."""

    def misfit(values):
        total = 0.0
        for releases, with_past in product(projects, (True, False)):
            centres, spreads, _ = np.array(forecasts_of(releases, Constants(*values), with_past)).T
            bugs, counts = np.array([(standing.bugs, count) for _, standing, count in releases]).T
            logs, counts = centres[:, None] + spreads[:, None] * NODES, counts[:, None]
            chances = np.exp(counts * logs - np.exp(logs) - special.gammaln(counts + 1)) @ WEIGHTS
            total -= np.log(chances + 1e-9)[bugs >= LEAST_BUGS].sum()
        return total

    bounds = [(-2, 2)] * 2 + [(0.05, 3)] * 3
    return Constants(*optimize.minimize(misfit, (0, 0, 0.5, 1, 0.5), bounds=bounds, tol=1e-5).x)


def releases_left_out(histories):
    projects, found = releases_by_project(histories), {}
    for project, releases in projects.items():
        constants = fit_constants([each for name, each in projects.items() if name != project])
        for (name, standing, _), month in zip(releases, forecasts_of(releases, constants), strict=True):
            found[project, name] = first_month(field_outlook(None, standing, month))
    return [found[cut["project"], cut["version"]] for cut in histories.release_cuts]


def any_day_by_walk(histories):
    patterns = [Evidence.of(histories.data(cut), None).pattern for cut in histories.any_day_cuts]
    return {
        walk: [first_month(auto_outlook(each, Settings(walk=walk))) for each in patterns] for walk in WALKS
    }


def best_walk(histories, forecasts, without=None):
    kept = [index for index, cut in enumerate(histories.any_day_cuts) if cut["project"] != without]
    cuts = [histories.any_day_cuts[index] for index in kept]
    return min(WALKS, key=lambda w: summary(cuts, [forecasts[w][index] for index in kept])[0].interval_score)


def any_day_left_out(histories):
    forecasts, cuts = any_day_by_walk(histories), histories.any_day_cuts
    walks = {name: best_walk(histories, forecasts, name) for name in {cut["project"] for cut in cuts}}
    return [forecasts[walks[cut["project"]]][index] for index, cut in enumerate(cuts)]


def proposed_limits(histories, replies):
    """Does the limit that `init --from` would have written stop the releases that turn out badly?"""
    worse = {True: [], False: []}
    for cut, reply in zip(histories.release_cuts, replies, strict=True):
        proposal = propose(ProposalRequest(data=histories.data(cut), releases=histories.policy(cut).releases))
        alike = [each for each in reply.track_record if is_preview(each.name) == is_preview(cut["version"])]
        past = [each.actual for each in alike if each.covered is not None and each.bugs_before][-10:]
        if proposal.basis == "releases" and len(past) >= 3:
            stopped = reply.if_released_now.passing_limit > proposal.target.max_failures
            worse[stopped].append(int(cut["bugs_in_30_days"]) > np.quantile(past, 0.8))
    return [
        (name, len(worse[key]), f"{np.mean(worse[key]):.0%}")
        for name, key in (("Stopped", True), ("Passed", False))
    ]


def furthest_date(reply):
    """In days from now."""
    interval = reply.release_time_interval
    times = [
        reply.release_time,
        reply.reliability_time,
        *((interval.lower, interval.upper) if interval else ()),
    ]
    return max((time - reply.now for time in times if time is not None), default=0.0)


def report(folder):
    """Prints the tables, and returns whether every bound holds."""
    histories = Histories(folder)
    at_release, any_day = histories.release_cuts, histories.any_day_cuts
    released = [histories.gate(cut) for cut in at_release]
    days = [histories.gate(cut, with_releases=False) for cut in any_day]
    unaided = [histories.gate(cut, with_releases=False).if_released_now for cut in at_release]
    left_out = releases_left_out(histories), any_day_left_out(histories)
    rows = [
        row("Release", "all projects", at_release, [reply.if_released_now for reply in released]),
        row("Release", "project left out", at_release, left_out[0]),
        row("Release, no past releases given", "all projects", at_release, unaided),
        row("Any day", "all projects", any_day, [reply.if_released_now for reply in days]),
        row("Any day", "project left out", any_day, left_out[1]),
    ]
    print_table(HEADER, rows, "Real trackers: `if_released_now` against the next 30 days")
    furthest = max(map(furthest_date, released + days))
    print(f"\nThe furthest date named is {furthest:.0f} days ahead.")
    print_table(
        ("Release", "Number", "Worse than usual"), proposed_limits(histories, released), "Proposed limits"
    )
    (release, _, broken), (day, _, _) = summary(at_release, left_out[0]), summary(any_day, left_out[1])
    covered = all(0.86 <= each.coverage <= 0.95 for each in (release, day))
    return (
        covered
        and release.interval_score <= 2.8
        and broken <= 0.15
        and day.interval_score <= 1.8
        and furthest <= 365
    )


def tune(folder):
    histories = Histories(folder)
    fitted = np.round(astuple(fit_constants(list(releases_by_project(histories).values()))), 2).tolist()
    print(f"\nFitted to all projects: {Constants(*fitted)}\nIn use: {Constants()}")
    walk = best_walk(histories, any_day_by_walk(histories))
    print(f"Chosen on all projects: {walk}\nIn use: {Settings().walk}")
