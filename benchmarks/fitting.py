"""/fit over HTTP beside pysrat in process; /release under auto; and growth with the size of the data."""

import json
import sys
import time
import tracemalloc
import warnings
from statistics import geometric_mean, median

import httpx
import numpy as np
from pysrat.data.nhpp import NHPPData
from pysrat.nhpp import models as peer

from benchmarks.musa import musa
from benchmarks.server import serving
from benchmarks.table import print_table
from schemas.fit import FitRequest
from service.answers.fit import fit

PEERS = {
    "goel_okumoto": peer.ExponentialNHPP,
    "gamma": peer.GammaNHPP,
    "pareto": peer.Pareto2NHPP,
    "truncated_normal": peer.TruncatedNormalNHPP,
    "log_normal": peer.LogNormalNHPP,
    "truncated_logistic": peer.TruncatedLogisticNHPP,
    "log_logistic": peer.LogLogisticNHPP,
    "truncated_gumbel_max": peer.TruncatedExtremeValueMaxNHPP,
    "frechet": peer.LogExtremeValueMaxNHPP,
    "truncated_gumbel_min": peer.TruncatedExtremeValueMinNHPP,
    "weibull": peer.LogExtremeValueMinNHPP,
}
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 3}
COSTS = {"testing_rate": 10, "fix_in_test": 200, "fix_in_field": 1500, "field_failure": 2000, "patch": 600}


def timed(client, route, body, repeats=9):
    """The median seconds from sending the request to holding all of the reply, and the reply."""
    content, seconds = json.dumps(body).encode(), []
    for _ in range(repeats):
        start = time.perf_counter()
        response = client.post(route, content=content)
        seconds.append(time.perf_counter() - start)
    return median(seconds), response.raise_for_status().json()


def run_pysrat(data):
    if "counts" in data:
        given = NHPPData.from_intervals(
            intervals=np.diff(data["interval_ends"], prepend=0), counts=data["counts"]
        )
    else:
        gaps = np.diff([0, *data["failure_times"], data["observed_until"]])
        failed = np.arange(gaps.size) < gaps.size - 1
        given = NHPPData.from_intervals(
            intervals=gaps, counts=np.zeros(gaps.size), on_boundary=failed.astype(int)
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = time.perf_counter()
        likelihoods = [model().fit(given).llf_ for model in PEERS.values()]
    return time.perf_counter() - start, np.array(likelihoods)


def against_pysrat(client):
    rows, times, gains = [], [], []
    for name, data in musa().items():
        ours, reply = timed(client, "/fit", {"data": data, "models": list(PEERS)})
        theirs, their_values = run_pysrat(data)
        values = np.array([each["log_likelihood"] for each in reply["fits"]])
        times.append((ours, theirs))
        gains.extend(values - their_values)
        speeds = (f"{1000 * ours:.1f}", f"{1000 * theirs:.0f}", f"{theirs / ours:.0f}")
        rows.append(
            (
                name,
                *speeds,
                f"{values.sum():.2f}",
                f"{their_values.sum():.2f}",
                sum(values > their_values + 0.1),
            )
        )
    ours, theirs = map(geometric_mean, zip(*times, strict=True))
    rows.append(
        ("geometric mean", f"{1000 * ours:.1f}", f"{1000 * theirs:.0f}", f"{theirs / ours:.0f}", "", "", "")
    )
    header = ("Data", "shipwhen, ms", "pysrat, ms", "Ratio", "shipwhen, ln L", "pysrat, ln L", "pysrat short")
    print_table(header, rows, "Eleven models; ln L is summed over them, and short is by more than 0.1")
    short, ahead = sum(np.array(gains) > 0.1), sum(np.array(gains) < -1e-6)
    print(f"\nOf {len(gains)} fits, pysrat is short in {short} and ahead in {ahead}.")
    return theirs / ours


def failures(count):
    times = -40 * np.log1p(-0.95 * np.random.default_rng(count).random(count))
    return {"failure_times": times.round(7).tolist(), "observed_until": 120}


def release_against_fit(client):
    data = failures(1000)
    fitting, _ = timed(client, "/fit", {"data": data}, 21)
    operation = {"warranty": 400, "service_packs": 5, "patch_rate": 0.5}
    questions = {
        "a target": {"target": TARGET},
        "a target and costs": {"target": TARGET, "costs": COSTS},
        "those, five packs and patches": {"target": TARGET, "costs": COSTS, "operation": operation},
    }
    seconds = {
        name: timed(client, "/release", {"data": data, **more}, 21)[0] for name, more in questions.items()
    }
    rows = [
        ("`/fit`, whole catalogue", fitting),
        *((f"`/release` with {name}", each) for name, each in seconds.items()),
    ]
    print_table(
        ("Request", "ms", "Against `/fit`"),
        [(name, f"{1000 * each:.1f}", f"{each / fitting:.1f}") for name, each in rows],
        "1,000 failures",
    )
    return max(seconds.values()) / fitting


def scaling(client):
    sets = {f"{count:,} failures": failures(count) for count in (200, 2000, 20_000, 200_000)}
    for size in (200, 2000, 20_000):
        counts = np.histogram(failures(10 * size)["failure_times"], size, (0, 120))[0]
        sets[f"{size:,} intervals"] = {"counts": counts.tolist()}
    rows = []
    for name, data in sets.items():
        body = json.dumps({"data": data})
        tracemalloc.start()
        fit(FitRequest.model_validate_json(body))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        fitting = timed(client, "/fit", {"data": data}, 3)[0]
        releasing = timed(client, "/release", {"data": data, "target": TARGET}, 3)[0]
        rows.append((name, f"{1000 * fitting:.0f}", f"{peak / 2**20:.1f}", f"{1000 * releasing:.0f}"))
    print_table(
        ("Data", "`/fit`, ms", "`/fit`, peak MB", "`/release`, ms"), rows, "Whole catalogue, and auto"
    )


def main():
    with serving("--workers", "1") as url, httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        faster, dearer = against_pysrat(client), release_against_fit(client)
        scaling(client)
    return int(faster < 50 or dearer > 3)


if __name__ == "__main__":
    sys.exit(main())
