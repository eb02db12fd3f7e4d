"""Real trackers as they stood on past days, and the backtest of a whole tracker's next month.

The folder holds bugs/, releases.csv, tags.csv and the cuts.
"""

import csv
import io
from collections import defaultdict
from datetime import datetime, timedelta
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.table import print_table
from schemas.importing import ImportOptions
from schemas.policy import Policy
from schemas.scenario import Target
from service.answers.gate import decide
from service.answers.importing import load_export
from service.core.decision.field import Field, Goal, Support
from service.core.forecast.auto import Settings, auto_outlook
from service.core.forecast.backtest import Trial, score
from service.core.forecast.wandering import Walk
from service.decide.shipping import LEVEL, new_bugs
from service.estimate.evidence import Evidence

TARGET = Target(reliability=0.8, mission_time=30, max_failures=10)
WALKS = [Walk(*values) for values in product((0.08, 0.125, 0.2), (1.6, 2.1, 2.8))]
HEADER = ("Cuts", "Constants", "Number", "Coverage", "Too high", "Too low", "Score", "Error", "Limit broken")
FOUND, FIXED = "Affects Version/s", "Fix Version/s"


class Histories:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.any_day_cuts = self.rows("cuts_any_day.csv")
        self.release_cuts = [cut | {"list": "releases.csv"} for cut in self.rows("cuts_release.csv")]
        self.every_release_cuts = [cut | {"list": "tags.csv"} for cut in self.rows("cuts_every_release.csv")]
        self.bugs = cache(lambda project: self.rows(f"bugs/{project}.csv"))
        self.releases = defaultdict(dict)
        for name in ("releases.csv", "tags.csv"):
            for each in self.rows(name):
                day = datetime.fromisoformat(each["date"] + "T00:00:00Z")
                self.releases[name, each["project"]][each["version"]] = day

    def rows(self, name):
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def export(self, cut, fixes=True):
        """Nothing from after the cut. A fix version counts as set on the day that its bug was resolved."""
        bugs, out = self.bugs(cut["project"]), io.StringIO()
        writer = csv.DictWriter(
            out, [name for name in bugs[0] if fixes or name != FIXED], extrasaction="ignore"
        )
        writer.writeheader()
        for bug in bugs:
            if bug["Created"] <= cut["as_of"]:
                later = {"Status": "Open", "Resolved": ""} if bug["Resolved"] > cut["as_of"] else {}
                # Closed with no date, its state on the day is not known.
                later = later if bug["Resolved"] else {"Status": "Open" * (bug["Status"] == "Open")}
                writer.writerow(bug | later | ({FIXED: ""} if later else {}))
        return out.getvalue().encode()

    def policy(self, cut):
        as_of, names = datetime.fromisoformat(cut["as_of"]), spellings(cut)
        listed = self.releases[cut.get("list"), cut["project"]]
        earlier = {name: day for name, day in listed.items() if day < as_of and name not in names}
        options = ImportOptions(as_of=as_of, version=names[:1])
        return Policy.model_validate({"version": 1, "target": TARGET, "releases": earlier, "import": options})

    def read(self, cut, fixes=True):
        policy = self.policy(cut)
        return load_export(self.export(cut, fixes), policy.import_options, policy.releases)

    def came(self, cut, days=30):
        """The bugs of the cut's version in the days after it."""
        if days == 30:
            return int(cut["bugs_in_30_days"])
        end = f"{datetime.fromisoformat(cut['as_of']) + timedelta(days):%Y-%m-%dT%H:%M:%SZ}"
        names = set(spellings(cut))
        return sum(
            cut["as_of"] < bug["Created"] <= end and not names.isdisjoint(bug[FOUND].split(", "))
            for bug in self.bugs(cut["project"])
        )


def spellings(cut):
    return cut["version"].split("|") if "version" in cut else []


class Summary(NamedTuple):
    number: int
    coverage: float
    too_high: float
    too_low: float
    score: float
    error: float
    broken: float
    undecided: float = 0.0


def summary(actual, forecasts):
    pairs = list(zip(forecasts, actual, strict=True))
    result = score([Trial(0, each.lower, each.median, each.upper, n) for each, n in pairs], LEVEL)
    high, low, broken = np.mean(
        [(n < each.lower, n > each.upper, n > each.passing_limit) for each, n in pairs], 0
    )
    return Summary(len(pairs), result.coverage, high, low, result.interval_score, result.median_error, broken)


def row(name, constants, result):
    misses = f"{result.too_high:.1%}", f"{result.too_low:.1%}"
    figures = f"{result.score:.2f}", f"{result.error:.3f}", f"{result.broken:.1%}"
    return name, constants, result.number, f"{result.coverage:.3f}", *misses, *figures


def furthest_date(reply):
    """In days from now."""
    interval = reply.release_time_interval
    times = [
        reply.release_time,
        reply.reliability_time,
        *((interval.lower, interval.upper) if interval else ()),
    ]
    return max((time - reply.now for time in times if time is not None), default=0.0)


def next_month(outlook):
    field = Field(outlook, Support(TARGET.mission_time), np.array([outlook.now]))
    return new_bugs(field, Goal(TARGET.reliability))


def by_walk(exports):
    patterns = [Evidence.of(each.data, None).pattern for each in exports]
    return {
        walk: [next_month(auto_outlook(each, Settings(walk=walk))) for each in patterns] for walk in WALKS
    }


def best_walk(histories, forecasts, without=None):
    kept = [index for index, cut in enumerate(histories.any_day_cuts) if cut["project"] != without]
    actual = [histories.came(histories.any_day_cuts[index]) for index in kept]
    return min(WALKS, key=lambda walk: summary(actual, [forecasts[walk][index] for index in kept]).score)


def report(histories):
    """Prints the table, and returns whether every bound holds."""
    cuts = histories.any_day_cuts
    exports, actual = [histories.read(cut) for cut in cuts], [histories.came(cut) for cut in cuts]
    replies = [decide(export, histories.policy(cut)) for cut, export in zip(cuts, exports, strict=True)]
    forecasts = by_walk(exports)
    walks = {name: best_walk(histories, forecasts, name) for name in {cut["project"] for cut in cuts}}
    left_out = summary(actual, [forecasts[walks[cut["project"]]][index] for index, cut in enumerate(cuts)])
    shipped = summary(actual, [reply.if_released_now for reply in replies])
    rows = [row("Any day", "project left out", left_out), row("Any day", "all projects", shipped)]
    print_table(HEADER, rows, "Whole trackers: `if_released_now` against the next 30 days")
    furthest = max(map(furthest_date, replies))
    print(f"\nThe furthest date named is {furthest:.0f} days ahead.")
    return 0.86 <= left_out.coverage <= 0.95 and left_out.score <= 1.8 and furthest <= 365


def tune(histories):
    walk = best_walk(histories, by_walk([histories.read(cut) for cut in histories.any_day_cuts]))
    print(f"Chosen on all projects: {walk}\nIn use: {Settings().walk}")
