"""Choose the constants of `auto` by leave-one-project-out cross-validation."""

import sys
from collections import Counter, defaultdict
from itertools import product

import numpy as np

from benchmarks import histories, releases
from benchmarks.musa import musa, musa_record
from benchmarks.projects import other_public_records, winding_down
from benchmarks.table import print_table
from service.core.forecast.auto import Settings, auto_outlook
from service.core.forecast.backtest import score, trials
from service.core.forecast.pattern import Pattern

GRID = [
    Settings(*values)
    for values in product((0.12, 0.17, 0.25), (0.05, 0.1, 0.2), (0, 0.07, 0.12), (0.3, 0.5, 0.8))
]
LEVEL = 0.9


def projects():
    """A set and its `g` twin are one project, as are Tomcat's modules. Simulated campaigns count as five."""
    found = defaultdict(list)
    for name in musa():
        found["musa " + name.removesuffix("g")].append(musa_record(name))
    for name, record in other_public_records().items():
        found[name.partition("_")[0]].append(record)
    random = np.random.default_rng(11)
    return found | {f"simulated {number}": [winding_down(random) for _ in range(6)] for number in range(5)}


def main():
    records = projects()
    results = {
        (settings, name): [
            trial
            for record in group
            for trial in trials(record, lambda past, s=settings: auto_outlook(Pattern(past), s), LEVEL)
        ]
        for name, group in records.items()
        for settings in GRID
    }

    def choose(names):
        return min(GRID, key=lambda s: sum(score(results[s, name], LEVEL).interval_score for name in names))

    held_out = {name: choose([other for other in records if other != name]) for name in records}
    musa_names = [name for name in records if name.startswith("musa")]
    chosen = choose(records)
    print(f"Chosen on all {len(records)} projects: {chosen}\nIn use: {Settings()}")
    print(f"Chosen with one project left out: {Counter(held_out.values()).most_common()}")
    rows = []
    for label, pick in (
        ("chosen on all projects", lambda name: chosen),
        ("chosen without the project", held_out.get),
    ):
        result = score([trial for name in musa_names for trial in results[pick(name), name]], LEVEL)
        rows.append((label, *(f"{value:.3f}" for value in result[1:])))
    print_table(("Constants", "Coverage", "Interval score", "Error of the median"), rows, "Musa's 96 cuts")
    if sys.argv[1:]:
        real = histories.Histories(sys.argv[1])
        releases.tune(real)
        histories.tune(real)


if __name__ == "__main__":
    main()
