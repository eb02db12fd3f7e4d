"""A team with 2.0 and 2.1 behind it and 3.0 in test, as each tracker would export it."""

import json
from typing import NamedTuple

import numpy as np

from benchmarks.closings_teams import day
from schemas.policy import Policy
from service.answers.gate import gate
from tests.ingest.support import delimited

NOW = 300
RELEASES = {"2.0": day(100), "2.1": day(200)}
NO_BLOCKER = {"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}


class Issue(NamedTuple):
    created: float
    closed: float | None = None
    found_in: str = ""
    aimed_at: str = ""
    kind: str = "Bug"
    severity: str = "Minor"
    label: str = ""
    resolution: str = ""


def blocker(created=NOW - 5, **fields):
    return Issue(created, **{"severity": "Blocker"} | fields)


def team(recorded=True):
    """Each version's bugs die down before its day, and a few more come after it."""
    random, issues = np.random.default_rng(0), []
    for start, version in ((0, "2.0"), (100, "2.1"), (200, "3.0")):
        times = start + np.append(random.exponential(20, 50) % 90, random.uniform(100, 130, 5))
        issues += [
            Issue(time, time + 2, version * recorded, version * (time < start + 100), resolution="Fixed")
            for time in times.tolist()
            if time < NOW - 2
        ]
    return [*sorted(issues), Issue(NOW, kind="Task")]


def _when(time):
    return None if time is None else day(time)


def _labels(issue, *more):
    names = [issue.kind.lower(), f"priority: {issue.severity}" if issue.severity else "", issue.label, *more]
    return [name for name in (*names, issue.found_in and f"affects-{issue.found_in}") if name]


def _table(header, key, states, issues):
    def row(n, each):
        state = states[each.closed is not None]
        cells = (
            key % n,
            each.kind,
            each.severity,
            state,
            each.resolution,
            day(each.created),
            _when(each.closed),
        )
        return [cell or "" for cell in (*cells, each.found_in, each.aimed_at, each.label)]

    return delimited([header.split(","), *(row(n, each) for n, each in enumerate(issues, 1))])


def jira_csv(issues):
    header = (
        "Issue key,Issue Type,Priority,Status,Resolution,Created,Resolved,Affects Version/s,Fix Version/s"
    )
    return _table(f"{header},Labels", "X-%d", ("Reopened", "Closed"), issues)


def azure_csv(issues):
    header = "ID,Work Item Type,Severity,State,Reason,Created Date,Closed Date,Found In,Iteration Path,Tags"
    return _table(header, "%d", ("Active", "Closed"), issues)


def bugzilla_csv(issues):
    header = "bug_id,bug_type,bug_severity,bug_status,resolution,opendate,cf_last_resolved"
    return _table(f"{header},version,target_milestone,keywords", "%d", ("REOPENED", "RESOLVED"), issues)


def redmine_csv(issues):
    header = "#,Tracker,Priority,Status,Resolution,Created,Closed,Affected version,Target version,Tags"
    return _table(header, "%d", ("Feedback", "Closed"), issues)


def youtrack_csv(issues):
    header = "Issue Id,Type,Priority,State,Resolution,Created,Resolved,Affected versions,Fix versions,Tags"
    return _table(header, "X-%d", ("Reopened", "Fixed"), issues)


def jira_json(issues):
    def fields(each):
        return {
            "issuetype": {"name": each.kind},
            "priority": {"name": each.severity},
            "status": {"name": "Reopened" if each.closed is None else "Closed"},
            "resolution": {"name": each.resolution} if each.resolution else None,
            "created": day(each.created),
            "resolutiondate": _when(each.closed),
            "versions": [{"name": each.found_in}] * bool(each.found_in),
            "fixVersions": [{"name": each.aimed_at}] * bool(each.aimed_at),
            "labels": [each.label] * bool(each.label),
        }

    return json.dumps(
        {"issues": [{"key": f"X-{n}", "fields": fields(each)} for n, each in enumerate(issues, 1)]}
    )


def _forge(issues, key, states):
    return json.dumps(
        [
            {
                key: n,
                "state": states[each.closed is not None],
                "created_at": day(each.created),
                "closed_at": _when(each.closed),
                "labels": _labels(each, each.resolution.lower() * (each.closed is None)),
                "milestone": {"title": each.aimed_at} if each.aimed_at else None,
            }
            for n, each in enumerate(issues, 1)
        ]
    )


def github_json(issues):
    return _forge(issues, "number", ("open", "closed"))


def gitlab_json(issues):
    return _forge(issues, "iid", ("opened", "closed"))


FORMATS = (jira_csv, jira_json, github_json, gitlab_json, azure_csv, bugzilla_csv, redmine_csv, youtrack_csv)


def judge(issues, rule=None, write=jira_csv, releases=RELEASES, target=None, **options):
    options = options or {"version": "3.0"}
    policy = {"version": 1, "rules": [NO_BLOCKER | (rule or {})], "releases": releases, "target": target}
    text = write(issues)
    return gate(
        text if isinstance(text, bytes) else text.encode(),
        Policy.model_validate(policy | {"import": options}),
    )
