"""Seeded teams of several habits, each as it stands on some day."""

import random
from typing import NamedTuple

from benchmarks.closings_teams import day
from schemas.policy import Policy
from service.answers.gate import gate
from tests.releases.cycles import NO_BLOCKER, Issue, jira_csv

HABITS = ("minors", "hotfixes", "two lines", "sprints", "daily tags")


class Team(NamedTuple):
    issues: list[Issue]
    # The day of each release, past or to come.
    dates: dict[str, float]
    now: float
    limit: int

    def ask(self, version="next", back=0, dates=None, **more):
        now = self.now - back
        known = {name: day(time) for name, time in (self.dates if dates is None else dates).items()}
        policy = {
            "version": 1,
            "target": {"reliability": 0.8, "mission_time": 30, "max_failures": self.limit},
            "rules": [NO_BLOCKER],
            "releases": {name: date for name, date in known.items() if date <= day(self.now)},
            "import": {"version": version, "as_of": day(now)},
        }
        text = jira_csv(self.issues)
        return gate(text if isinstance(text, bytes) else text.encode(), Policy.model_validate(policy | more))

    def called(self, product):
        def name(version):
            return version and f"{product}{version}"

        issues = [
            each._replace(found_in=name(each.found_in), aimed_at=name(each.aimed_at)) for each in self.issues
        ]
        return self._replace(issues=issues, dates={name(each): time for each, time in self.dates.items()})


def _plan(habit):
    """Each release's name, first day, release day, and bugs."""
    if habit == "sprints":
        return [(f"Sprint {n + 1}", 14 * n, 14 * n + 14, 9) for n in range(26)]
    if habit == "daily tags":
        return [(f"v1.{n}.0", n, n + 1, n % 2) for n in range(365)]
    plan = [(f"2.{n}", 56 * n, 56 * n + 56, 25) for n in range(7)]
    if habit == "hotfixes":
        plan += [(f"2.{n}.1", 56 * n + 58, 56 * n + 80, 4) for n in range(6)]
    if habit == "two lines":
        plan += [(f"1.9.{n + 1}", 60 * n, 60 * n + 60, 6) for n in range(7)]
    return plan


def team(seed, habit):
    pick, plan, issues = random.Random(f"{habit} {seed}"), _plan(habit), []
    recorded = habit not in ("sprints", "daily tags") and pick.random() < 0.7
    now = pick.uniform(240, 330)
    for name, first, last, bugs in plan:
        found_in, aimed_at = name * recorded, name * (habit != "daily tags")
        for _ in range(bugs):
            found = pick.uniform(first, first + 0.9 * (last - first))
            closed = min(found + pick.expovariate(1 / 2), last)
            issues.append(Issue(found, closed, found_in, aimed_at, resolution="Fixed"))
        if first < now - 1 and now < last and pick.random() < 0.4:
            issues.append(Issue(pick.uniform(first, now - 1), None, found_in, aimed_at, severity="Blocker"))
    issues = [each for each in issues if each.created <= now]
    issues = [
        each._replace(closed=None, resolution="") if (each.closed or 0) > now else each for each in issues
    ]
    dates = {name: last for name, _, last, _ in plan}
    return Team(sorted(issues, key=lambda each: each.created), dates, now, pick.choice([4, 12, 60, 60]))
