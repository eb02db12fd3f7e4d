"""Exports so clear-cut that any sound model gives the same verdict."""

import json
import math
from datetime import timedelta

from tests.clients.fakes import START, github_issue

POLICY = "version = 1\n[target]\nmax_failures = 3\nmission_time = 30\nreliability = 0.8\n"


def bug_moments(last_day):
    """When 120 faults that each take 14 days on average to find are found, up to `last_day`."""
    days = (-14 * math.log(1 - (index + 0.5) / 120) for index in range(120))
    return [START + timedelta(days=day) for day in days if day <= last_day]


def github_issues(moments, last_day, **changes):
    """These bugs, and a feature request that shows the tracker still in use on `last_day`."""
    rows = [(moment, "bug") for moment in moments] + [(START + timedelta(days=last_day), "enhancement")]
    return [
        github_issue(number, created_at=f"{moment:%Y-%m-%dT%H:%M:%SZ}", labels=[{"name": label}], **changes)
        for number, (moment, label) in enumerate(rows, 1)
    ]


def pulled(issues):
    """As `pull` writes them, on the day of the last."""
    issues[0]["shipwhen"] = {"pulled_at": issues[-1]["created_at"]}
    return json.dumps(issues).encode()


def export(moments, last_day, **changes):
    return pulled(github_issues(moments, last_day, **changes))


READY = export(bug_moments(300), 300)
EARLY = export(bug_moments(35), 35)
SPARSE = export([START, START + timedelta(days=1)], 2)
OPEN_ONLY = export(bug_moments(300), 300, state="open", state_reason=None)
VERDICTS = [(READY, "release", 0), (EARLY, "keep_testing", 1), (SPARSE, "inconclusive", 3)]
NAMES = [verdict for _, verdict, _ in VERDICTS]
