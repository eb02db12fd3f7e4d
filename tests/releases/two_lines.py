"""3.0 is ready, and 2.0.1 is held by a blocker that was found in 2.0. No bug was found in 2.0.1 itself."""

from tests.releases.cycles import NO_BLOCKER, NOW, RELEASES, Issue, blocker, jira_csv, team

TWO_LINES = [
    blocker(150, found_in="2.0", aimed_at="2.0.1"),
    *team(),
    *[Issue(NOW - 40, NOW - 30, "2.0", "2.0.1", resolution="Fixed")] * 6,
]
EXPORT = jira_csv(TWO_LINES).encode()
POLICY = {"version": 1, "rules": [NO_BLOCKER], "releases": RELEASES, "import": {"version": "next"}}
