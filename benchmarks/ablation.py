"""Does each mechanism of `auto` earn its place? Each is switched off in turn, on a part of the backtests.

python -m benchmarks.ablation [HISTORIES]
"""

import sys
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks import backtest, histories, stopping
from benchmarks.musa import musa, musa_record
from benchmarks.projects import KINDS, winding_down
from benchmarks.stability import wrong_moves
from benchmarks.table import print_table
from service.core.forecast import auto, growth, pattern, wandering
from service.core.forecast.backtest import auto as forecast
from service.core.forecast.backtest import score
from service.estimate import evidence

PROJECTS_OF_EACH_KIND = 20


def setting(**changes):
    return [(module, "Settings", partial(auto.Settings, **changes)) for module in (auto, evidence)]


SWITCHES = {
    "Nothing": [],
    "Growth curves": [(pattern.Pattern, "growth", 0.0)],
    "Wandering": [(pattern.Pattern, "growth", 1.0)],
    "Bursts": [(pattern, "BURST", (1e9, 2e9))],
    "Surges": [(auto, "SURGE_LASTS", 0.0)],
    "Dispersion": [(growth.GrowthView, "dispersion", 1.0)],
    "Long memory": [(growth, "LONG_MEMORY", auto.Settings().short_memory)],
    "Short memory": setting(short_memory=growth.LONG_MEMORY),
    "Change in the process": setting(spread=0.0),
    "Winding down": setting(wind_down=0.0),
    "Scatter of future counts": setting(carry=0.0),
    "Prior against long tails": [(growth, "LONG_TAIL", 1.0)],
    "Prior against steep slopes": [(growth, "DAMPING", 0.0)],
    "Prior for a constant rate": [(growth, "STEADY", 1e-9)],
    "Exhaustion of long tails": [(growth, "EXHAUSTION", 0.0)],
    "Jumps in the walk": [(wandering, "JUMPS_A_YEAR", 1e-9)],
    "Spread of the walk now": [(auto, "WANDER_SPREAD", 0.0)],
    "Drift of the walk ahead": [(auto, "WANDER_DRIFT", 0.0)],
}


def on_trackers(cuts):
    outlooks = (auto.auto_outlook(pattern.Pattern(record, 1.0)) for record, _ in cuts)
    return histories.summary([came for _, came in cuts], list(map(histories.next_month, outlooks))).score


def row(name, campaigns, cuts):
    with ExitStack() as stack:
        for switch in SWITCHES[name]:
            stack.enter_context(patch.object(*switch))
        wandering._moves.cache_clear()
        scores = [score(backtest.run(each, forecast, 0.9), 0.9).interval_score for each in campaigns]
        shares = np.mean([backtest.gate_shares(kind, PROJECTS_OF_EACH_KIND, days=120) for kind in KINDS], 0)
        regret = stopping.regrets([stopping.finished(each) for each in campaigns[0][::2]], None).mean()
        unstable = (wrong_moves(8 * PROJECTS_OF_EACH_KIND)[:, :-1] > 0.02).any(axis=1).mean()
        return (
            name,
            *(f"{each:.2f}" for each in scores),
            f"{on_trackers(cuts):.2f}" if cuts else "",
            *(f"{each:.1%}" for each in (shares[1], shares[2], unstable, regret)),
        )


def main():
    random, cuts = np.random.default_rng(2026), []
    campaigns = [[musa_record(name) for name in musa()], [winding_down(random) for _ in range(40)]]
    if sys.argv[1:]:
        real = histories.Histories(sys.argv[1])
        for cut in real.any_day_cuts[::2]:
            cuts.append((evidence.Evidence.of(real.read(cut).data, None).exposed, real.came(cut)))
    header = (
        "Musa",
        "Winding down",
        "Trackers",
        "Released at 1% over",
        "Released at a third",
        "Unstable",
        "Regret",
    )
    print_table(("Switched off", *header), (row(name, campaigns, cuts) for name in SWITCHES))


if __name__ == "__main__":
    main()
