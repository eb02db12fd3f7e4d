"""Do the forecasts of open bugs come true? Exits 1 if a stated bound is missed.

Usage: python -m benchmarks.closings [HISTORIES]

HISTORIES is a folder with cuts_open.csv (project, as_of, open, closed_in_30_days) and bugs/<project>.csv.
Without it, only the simulated teams are run.
"""

import csv
import sys
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.closings_teams import START, TEAMS, day, simulate
from benchmarks.table import print_table
from schemas.policy import Policy
from service.answers.gate import decide, gate
from service.answers.importing import load_export
from service.core.closings.forecast import OpenForecast
from service.core.closings.hazard import Closings, Settings
from service.estimate.open_counts import history_of

TEAMS_OF_EACH_KIND = 100
CANDIDATES = [Settings(*each) for each in product((0.15, 0.3, 0.45, 0.6), (0.2, 0.3, 0.4, 0.5))]
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 3}
RULE = {"name": "no open blocker", "severity": "Blocker", "max_open": 0}


def scored(lower, upper, actual):
    """Whether a 90% interval holds the count, and its interval score on ln(1 + count)."""
    low, high, value = np.log1p([lower, upper, actual])
    return lower <= actual <= upper, high - low + 20 * (max(low - value, 0) + max(value - high, 0))


def run_cut(export, cut):
    """Whether the count is exact; the gate's result; and that of each candidate's constants."""
    options = {"severity": ["Blocker", "Critical"], "as_of": cut["as_of"]}
    policy = Policy.model_validate({"version": 1, "target": TARGET, "import": options})
    read, actual = load_export(export, policy.import_options, policy.releases), int(cut["closed_in_30_days"])
    reply = decide(read, policy)
    (history, counted, _), others = history_of(read.bugs, reply.now), []
    for settings in CANDIDATES:
        forecast = OpenForecast(
            Closings(history, settings).hazard(counted), history.only(counted).open_ages, None
        )
        others.append(scored(*forecast.closed(30, 0.9)[::2], actual))
    closed = reply.open_bugs.closed_in_period
    return reply.open_bugs.count == int(cut["open"]), scored(closed.lower, closed.upper, actual), others


def real_cuts(folder):
    """Prints the table, and yields each bound that is missed."""
    with (folder / "cuts_open.csv").open() as file:
        cuts = list(csv.DictReader(file))
    projects = np.array([cut["project"] for cut in cuts])
    exports = {name: (folder / "bugs" / f"{name}.csv").read_bytes() for name in set(projects)}
    exact, shipped, candidates = map(
        np.array, zip(*(run_cut(exports[cut["project"]], cut) for cut in cuts), strict=True)
    )
    left_out, rows = np.empty_like(shipped), []

    def row(name, own, tuned_on):
        best = candidates[tuned_on, :, 1].mean(axis=0).argmin()
        figures = (*shipped[own].mean(axis=0), *left_out[own].mean(axis=0))
        constants = f"{CANDIDATES[best].drift}, {CANDIDATES[best].spread}"
        return name, own.sum(), exact[own].sum(), *(f"{each:.3f}" for each in figures), constants

    for name in sorted(exports):
        own = projects == name
        left_out[own] = candidates[own, candidates[~own, :, 1].mean(axis=0).argmin()]
        rows.append(row(name, own, ~own))
    everything = np.ones(len(cuts), bool)
    print_table(
        [
            "Project",
            "Cuts",
            "Exact",
            "Coverage",
            "Score",
            "Coverage, left out",
            "Score, left out",
            "Drift, spread",
        ],
        [*rows, row("all", everything, everything)],
        "Open Blocker and Critical bugs that are closed within 30 days",
    )
    if not exact.all():
        yield f"{(~exact).sum()} open counts are wrong"
    for name, results in (("as shipped", shipped), ("left out", left_out)):
        coverage, score = results.mean(axis=0)
        if not (0.86 <= coverage <= 0.96 and score <= 1.9):
            yield f"{name}: coverage {coverage:.3f} must be 0.86 to 0.96, and score {score:.2f} at most 1.9"


def run_team(team):
    """What came true, by name. A forecast that was not made is left out."""
    options = {"start": START, "as_of": day(team.now)}
    reply = gate(team.export(), Policy.model_validate({"version": 1, "rules": [RULE], "import": options}))
    clearing, rule, truth = reply.open_bugs.clearing, reply.rules[0], team.clears()
    outcome = {"exact": reply.open_bugs.count == team.open_at(team.now)}
    if ahead := [row for row in reply.open_bugs.curve if row.forecast]:
        row = min(ahead, key=lambda row: abs(row.time - team.now - 30))
        outcome["count"] = row.open_lower <= team.open_at(row.time) <= row.open_upper
    if clearing.status == "clearing":
        outcome["range"] = clearing.lower <= truth <= (clearing.upper or np.inf)
        outcome["late"] = truth > (clearing.upper or np.inf)
        outcome["median"] = truth <= clearing.median
    if clearing.status == "not_clearing":
        outcome["stuck"] = truth == np.inf
    if rule.status == "failed" and rule.time is not None:
        outcome["rule"] = team.clears(blockers_only=True) <= rule.time
    return outcome


def share(outcomes, name):
    values = [each[name] for each in outcomes if name in each]
    return (np.mean(values) if values else np.nan), len(values)


COLUMNS = {
    "count": "Open count at 30 days in range",
    "range": "Cleared in range",
    "late": "Cleared after it",
    "median": "Cleared by the median",
    "stuck": '"Not clearing" was right',
    "rule": "Rule met by its date",
}
BOUNDS = {
    "exact": (1, 1),
    "count": (0.86, 0.99),
    "range": (0.84, 0.97),
    "late": (0, 0.08),
    "median": (0.35, 0.7),
    "stuck": (0.8, 1),
    "rule": (0.87, 1),
}


def simulated_teams():
    """Prints the table, and yields each bound that is missed."""
    results = {kind: [run_team(simulate(kind, seed)) for seed in range(TEAMS_OF_EACH_KIND)] for kind in TEAMS}
    results["all"] = [outcome for outcomes in results.values() for outcome in outcomes]

    def cell(outcomes, name):
        value, size = share(outcomes, name)
        return f"{value:.2f} of {size}" if size else "-"

    print_table(
        ["Teams", *COLUMNS.values()],
        ([kind, *(cell(outcomes, name) for name in COLUMNS)] for kind, outcomes in results.items()),
        f"{TEAMS_OF_EACH_KIND} simulated teams of each kind",
    )
    for name, (least, most) in BOUNDS.items():
        if not least <= (value := share(results["all"], name)[0]) <= most:
            yield f"{COLUMNS.get(name, name)}: {value:.3f} must be {least} to {most}"


def main(arguments):
    missed = [*(real_cuts(Path(arguments[0])) if arguments else ()), *simulated_teams()]
    for each in missed:
        print(f"Missed: {each}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
