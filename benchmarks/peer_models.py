"""The covariate and phase-type fits beside pysrat's, both in process, by CPU time."""

import csv
import json
import sys
import time
import warnings
from functools import cache, partial
from importlib.metadata import distribution
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import shipwhen
from benchmarks.musa import musa
from benchmarks.table import print_table
from service.core.fitting.covariates import fit_covariates
from service.core.fitting.fitter import Fitter
from service.core.record import Record
from service.estimate.models import MODELS

CASES = json.loads((Path(__file__).parents[1] / "tests/reference/peer_log_likelihood.json").read_text())


def table_path(name):
    return distribution("pysrat").locate_file(f"pysrat/datasets/dmetrics/{name}.csv")


@cache
def table(name):
    rows = list(csv.DictReader(table_path(name).read_text().splitlines()))
    return {column: [float(row[column]) for row in rows] for column in rows[0]}


def data_of(case):
    """As a request's `data`, from the sets that pysrat ships."""
    if not case["covariates"]:
        return musa()[case["data_set"]]
    columns = table(case["data_set"])
    return {"counts": columns["fault"], "covariates": {name: columns[name] for name in case["covariates"]}}


def ours(model, data):
    """What pysrat's `fit` gives: the estimates and their likelihood."""
    record = Record.of_counts(data["counts"], data.get("interval_ends"))
    if "covariates" in data:
        return fit_covariates(MODELS[model], record, data["covariates"], level=None).log_likelihood
    return Fitter(record).fit(MODELS[model]).log_likelihood


def whole_reply(model, data):
    """With the input checked, and intervals, trend, fitted rows and warnings."""
    return shipwhen.fit(data, models=[model]).fits[0].log_likelihood


def theirs(model, data):
    # The tests read the cases from this module, and pysrat is slow to import.
    from pysrat.data import DMetricsData, NHPPData
    from pysrat.nhpp import models, multifactor

    if "covariates" in data:
        metrics = np.transpose(list(data["covariates"].values()))
        given = DMetricsData.from_arrays(metrics=metrics, fault=data["counts"])
        return getattr(multifactor, f"MF{model.title()}NHPP")().fit(given).llf_
    given = NHPPData.from_intervals(
        intervals=np.diff(data["interval_ends"], prepend=0), counts=data["counts"]
    )
    return models.CanonicalPhaseTypeNHPP(int(model[-1])).fit(given).llf_


def timed(call):
    """The least CPU time of three runs, and the result."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        value = call()
        seconds.append(time.process_time() - start)
    return min(seconds), value


def main():
    warnings.simplefilter("ignore")
    groups = {"Covariates": [], "Phase type": []}
    for case in CASES:
        if case["covariates"] or case["model"].startswith("phase_type"):
            runs = [
                timed(partial(each, case["model"], data_of(case))) for each in (theirs, ours, whole_reply)
            ]
            seconds, values = zip(*runs, strict=True)
            groups["Covariates" if case["covariates"] else "Phase type"].append(
                (*seconds, values[1] - values[0])
            )
    rows = []
    for name, fits in (groups | {"All": [each for group in groups.values() for each in group]}).items():
        *times, gains = np.transpose(fits)
        peer, alone, whole = (1000 * geometric_mean(each) for each in times)
        figures = (f"{each:.2f}" for each in (peer, alone, peer / alone, whole, peer / whole))
        rows.append((name, len(fits), *figures, sum(gains > 0.1), sum(gains < -0.001)))
    header = ("Models", "Fits", "pysrat, ms", "Our fit, ms", "Ratio", "`shipwhen.fit`, ms", "Ratio")
    title = "Geometric means of CPU time; short is by more than 0.1 in ln L"
    print_table((*header, "pysrat short", "pysrat ahead"), rows, title)
    return int(peer < alone)


if __name__ == "__main__":
    sys.exit(main())
