"""Small exports and policies for the gate."""

import numpy as np

from benchmarks.closings_teams import day
from schemas.policy import Policy
from schemas.release import ReleaseRequest
from service.answers.gate import assessment, decide
from service.answers.importing import load_export
from service.decide.assessment import assess
from service.decide.checks.check import Facts
from service.decide.question import plan_of
from service.estimate.estimate import estimate_of

NOW = 150
TARGET = {"reliability": 0.8, "mission_time": 30, "max_failures": 10}
BLOCKERS = {"name": "no open blocker", "severity": ["Blocker", "Highest", "Critical"], "max_open": 0}
COLUMNS = ("Issue Type", "Priority", "Status", "Created", "Resolved", "Component/s", "Affects Version/s")


def bug(found, closed=None, severity="Major", component="ui", status=None, version="2.0", kind="Bug"):
    status = status or ("Open" if closed is None else "Done")
    return kind, severity, status, day(found), "" if closed is None else day(closed), component, version


def finished(size=120, pace=25):
    """Bugs that have died down and are all closed. Every fourth is in the component api."""
    random = np.random.default_rng(3)
    found = -pace * np.log1p(np.arange(size) / size * np.expm1(-NOW / pace))
    closed = np.minimum(found + random.exponential(8, size), NOW)
    return [
        bug(*times, component="ui" if n % 4 else "api")
        for n, times in enumerate(zip(found, closed, strict=True))
    ]


def export(rows, without=()):
    kept = [index for index, name in enumerate(COLUMNS) if name not in without]
    return "\n".join(",".join(row[index] for index in kept) for row in [COLUMNS, *rows]).encode()


def asked(rows, *rules, target=TARGET, without=(), options=None, **more):
    options = {"as_of": day(NOW)} | (options or {})
    policy = Policy.model_validate(
        {"version": 1, "target": target, "rules": list(rules), "import": options} | more
    )
    return load_export(export(rows, without), policy.import_options, policy.releases), policy


def ask(*question, **settings):
    return decide(*asked(*question, **settings))


def assessed(*question, **settings):
    return assessment(*asked(*question, **settings))


def no_date(**request):
    """Why /release would name no time."""
    request = ReleaseRequest(**request)
    estimate = estimate_of(request)
    return assess(Facts(estimate, plan_of(estimate, request))).timing.no_date


def codes(reply):
    return [warning.code for warning in reply.warnings]
