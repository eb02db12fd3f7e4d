"""Do forecasts come true, and can a gate trust the verdict? Exits 1 if a stated bound is missed."""

import math
import sys

import numpy as np
from scipy import special

from benchmarks.musa import musa, musa_record
from benchmarks.projects import KINDS, other_public_records, simulate, winding_down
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


def ask(project, excess, model=None):
    """/release, with a target under which the project's true rate is `excess` times what is allowed."""
    allowed = special.gammainccinv(TARGET["max_failures"] + 1, TARGET["reliability"])
    data = {"failure_times": project.record.times.tolist(), "observed_until": 1}
    target = TARGET | {"mission_time": excess * allowed / project.rate(1.0)}
    return release(ReleaseRequest(data=data, target=target, model=model))


def gate_shares(kind, count, model=None):
    """The share released of projects that miss by up to 3 times, miss by a hair, and have a third."""
    random = np.random.default_rng([2026, list(KINDS).index(kind)])
    released = []
    for _ in range(count):
        project = simulate(kind, random)
        excesses = (3 ** random.uniform(0, 1), 1.01, 1 / 3)
        released.append([ask(project, excess, model).verdict == "release" for excess in excesses])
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


def main():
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
    shares = {kind: gate_shares(kind, PROJECTS_OF_EACH_KIND) for kind in KINDS}
    named = {kind: gate_shares(kind, PROJECTS_OF_EACH_KIND, {"name": "goel_okumoto"}) for kind in KINDS}
    for table in (shares, named):
        table["all"] = np.mean(list(table.values()), axis=0)
    print_table(
        ("True curve", "Misses by 1 to 3 times", "Misses by 1%", "Has a third of the allowed rate"),
        [
            (kind, *(f"{a:.1%} ({b:.1%})" for a, b in zip(row, named[kind], strict=True)))
            for kind, row in shares.items()
        ],
        f"Share released, of {PROJECTS_OF_EACH_KIND} projects of each kind (Goel-Okumoto in brackets)",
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
    result = score(run(sets["Musa"], auto, 0.9), 0.9)
    forecasts_hold = (
        0.86 <= result.coverage <= 0.95 and result.interval_score <= 2.8 and result.median_error <= 0.57
    )
    return int(not (forecasts_hold and shares["all"][0] <= 0.1 and shares["all"][2] >= 0.7))


if __name__ == "__main__":
    sys.exit(main())
