"""Do forecasts come true, and can a gate trust the verdict? Exits 1 if a stated bound is missed.

python -m benchmarks.backtest [HISTORIES]
"""

import math
import sys

import numpy as np
from scipy import special

from benchmarks import histories, releases
from benchmarks.efforts import EFFORTS, effort_trials
from benchmarks.musa import musa, musa_record
from benchmarks.projects import KINDS, other_public_records, simulate, winding_down
from benchmarks.stability import CHANGES, wrong_moves
from benchmarks.table import print_table
from schemas.release import ReleaseRequest
from service.answers.release import release
from service.core.curves.catalogue import CONSTANT_RATE, GOEL_OKUMOTO
from service.core.curves.curve import Curve
from service.core.forecast.backtest import CUTS, auto, best_aic, score, trials
from service.core.forecast.outlook import Outlook

PROJECTS_OF_EACH_KIND = 200
TARGET = {"reliability": 0.8, "max_failures": 3, "confidence": 0.9}


def recent_rate(past):
    """Poisson bounds about the rate of the last fifth of the record."""
    earlier = past.until(0.8 * past.end)
    rate = max(past.failures - earlier.failures, 0.5) / (past.end - earlier.end)
    return Outlook(Curve(CONSTANT_RATE, math.log(rate), ()), now=past.end)


METHODS = {
    "auto": auto,
    "best AIC": best_aic(),
    "Goel-Okumoto": best_aic([GOEL_OKUMOTO]),
    "the recent rate continues": recent_rate,
}


def run(records, method, level, cuts=CUTS):
    return [trial for record in records for trial in trials(record, method, level, cuts)]


def forecast_row(records, method, cuts=CUTS):
    results = run(records, method, 0.9, cuts)
    wide = score(results, 0.9)
    return (
        wide.forecasts,
        *(f"{score(run(records, method, level, cuts), level).coverage:.2f}" for level in (0.5, 0.8)),
        f"{wide.coverage:.3f}",
        sum(trial.actual < trial.lower for trial in results),
        sum(trial.actual > trial.upper for trial in results),
        f"{wide.interval_score:.2f}",
        f"{wide.median_error:.3f}",
    )


def ask(project, excess, model=None, days=None):
    """/release, with a target under which the project's true rate is `excess` times what is allowed."""
    allowed = special.gammainccinv(TARGET["max_failures"] + 1, TARGET["reliability"])
    length = days or 1
    data = {"failure_times": (project.record.times * length).tolist(), "observed_until": length}
    data |= {"start": "2026-01-05"} if days else {}
    target = TARGET | {"mission_time": length * excess * allowed / project.rate(1.0)}
    return release(ReleaseRequest(data=data, target=target, model=model))


def gate_shares(kind, count, model=None, days=None):
    """The share released of projects that miss by up to 3 times, miss by a hair, and have a third."""
    random = np.random.default_rng([2026, list(KINDS).index(kind)])
    released = []
    for _ in range(count):
        project = simulate(kind, random)
        excesses = (3 ** random.uniform(0, 1), 1.01, 1 / 3)
        released.append([ask(project, excess, model, days).verdict == "release" for excess in excesses])
    return np.mean(released, axis=0)


def date_row(kind, count):
    """For projects at 3 times the allowed rate: is the target truly met by the dates given?"""
    random = np.random.default_rng([2027, list(KINDS).index(kind)])
    safe, inside, advised, medians = [], [], [], []
    times = 1 + np.geomspace(1e-3, 100, 2000)
    for _ in range(count):
        project = simulate(kind, random)
        truth = times[np.argmax(project.rate(times) <= project.rate(1.0) / 3)]
        reply = ask(project, 3)
        time, interval = reply.release_time or math.inf, reply.release_time_interval
        safe.append(time >= truth)
        advised.append((time - 1) / (truth - 1))
        if interval:
            inside.append(interval.lower <= truth <= (interval.upper or math.inf))
            medians.append(((interval.median or math.inf) - 1) / (truth - 1))
    return (
        kind,
        f"{np.mean(safe):.0%}",
        f"{np.mean(inside):.0%}",
        f"{np.median(advised):.1f}",
        f"{np.median(medians):.1f}",
    )


def forecasts():
    random = np.random.default_rng(2026)
    sets = {
        "Musa": [musa_record(name) for name in musa()],
        "printers and Tomcat": list(other_public_records().values()),
        "simulated, smooth": [simulate(kind, random).record for kind in list(KINDS)[:6] for _ in range(15)],
        "simulated, winding down": [winding_down(random) for _ in range(60)],
    }
    print_table(
        ("Data", "Method", "Cuts", "50%", "80%", "90%", "Too high", "Too low", "Score", "Error"),
        [
            (name, label, *forecast_row(records, method))
            for name, records in sets.items()
            for label, method in METHODS.items()
        ]
        + [("Musa, cut at 20, 30 and 40%", "auto", *forecast_row(sets["Musa"], auto, (0.2, 0.3, 0.4)))],
        "Forecasts from 50, 70 and 85% of each record to its end",
    )
    result = score(run(sets["Musa"], auto, 0.9), 0.9)
    return 0.86 <= result.coverage <= 0.95 and result.interval_score <= 2.7 and result.median_error <= 0.57


def verdicts():
    dated = {kind: gate_shares(kind, PROJECTS_OF_EACH_KIND, days=120) for kind in KINDS}
    shares = {kind: gate_shares(kind, PROJECTS_OF_EACH_KIND) for kind in KINDS}
    named = {kind: gate_shares(kind, PROJECTS_OF_EACH_KIND, {"name": "goel_okumoto"}) for kind in KINDS}
    for table in (dated, shares, named):
        table["all"] = np.mean(list(table.values()), axis=0)
    print_table(
        ("True curve", "Misses by 1 to 3 times", "Misses by 1%", "Has a third of the allowed rate"),
        [
            (
                kind,
                *(
                    f"{a:.1%}, {b:.1%} ({c:.1%})"
                    for a, b, c in zip(row, dated[kind], named[kind], strict=True)
                ),
            )
            for kind, row in shares.items()
        ],
        f"Share released, of {PROJECTS_OF_EACH_KIND} projects of each kind: undated, dated (Goel-Okumoto)",
    )
    print_table(
        (
            "True curve",
            "Target met by the date",
            "True date in the interval",
            "Wait advised ÷ needed",
            "Median wait ÷ needed",
        ),
        [date_row(kind, PROJECTS_OF_EACH_KIND) for kind in list(KINDS)[:5]],
        "Dates, for projects at three times the allowed rate",
    )
    return all(table["all"][0] < 0.1 and table["all"][2] >= 0.7 for table in (shares, dated))


def efforts():
    results = {kind: effort_trials(kind, PROJECTS_OF_EACH_KIND) for kind in EFFORTS}
    print_table(
        ("Effort", "Coverage", "Released, missing by 1 to 3 times", "Released, at a third"),
        [(kind, f"{row[0]:.3f}", f"{row[1]:.1%}", f"{row[2]:.1%}") for kind, row in results.items()],
        f"Recorded effort, {PROJECTS_OF_EACH_KIND} projects of each kind",
    )
    return all(0.85 <= coverage <= 0.97 and unready < 0.1 for coverage, unready, _ in results.values())


def stability():
    moves, bounds = wrong_moves(5 * PROJECTS_OF_EACH_KIND), (0.02,) * 5 + (0.1,)
    past = (moves > bounds).mean(axis=0)
    print_table(
        ("Change", "Bound", "Projects past it", "Worst"),
        [
            (name, bound, f"{share:.1%}", f"{worst:.3f}")
            for name, bound, share, worst in zip(CHANGES, bounds, past, moves.max(axis=0), strict=True)
        ],
        f"Moves of `probability_now` the wrong way, in {len(moves):,} projects",
    )
    return past[:-1].max() == 0 and past[-1] <= 0.05


def main():
    held = [forecasts(), verdicts(), efforts(), stability()]
    if sys.argv[1:]:
        real = histories.Histories(sys.argv[1])
        held += [releases.report(real), histories.report(real)]
    else:
        print("\nNo folder of histories was given, so the backtests on real trackers were not run.")
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
