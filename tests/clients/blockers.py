"""A project in test this month, whose verdict rests on one blocker and so not on today's date."""

from datetime import UTC, datetime, timedelta

from tests.clients import fakes

POLICY = 'version = 1\n[[rules]]\nname = "No blockers"\nlabel = "blocker"\nmax_open = 0\n'
NEXT_POLICY = POLICY + '[import]\nversion = "next"\n'
# A tag, the release that has a blocker, whether the job fails, and what its log says.
TAGS = [
    ("v1.9.4", "1.9.4", True, "'refs/tags/v1.9.4' names v1.9.4"),
    ("v1.9.4", "2.4", False, "'refs/tags/v1.9.4' names v1.9.4"),
    ("nightly", "2.4", True, "'refs/tags/nightly' names no release"),
]
ISSUES = 24
BLOCKER = 20


def _issues(issue, blocker, open_state):
    """One a day until yesterday. `open_state` is the blocker's, or None once it is closed."""
    issues = []
    for number in range(1, ISSUES + 1):
        created = datetime.now(UTC) - timedelta(days=ISSUES + 1 - number)
        closed = (created + timedelta(hours=5)).isoformat()
        fields = {"created_at": created.isoformat(), "updated_at": closed, "closed_at": closed}
        if number == BLOCKER:
            fields |= blocker | (open_state | {"closed_at": None} if open_state else {})
        issues.append(issue(number, **fields))
    return issues


def two_lines(tracker, blocked):
    """2.4 is in test while 1.9.4 is prepared. `blocked` is the one that has an open blocker."""
    on_github = tracker == "github"
    issue = fakes.github_issue if on_github else fakes.gitlab_issue
    labels = [{"name": "bug"}, {"name": "blocker"}] if on_github else ["bug", "blocker"]
    issues = _issues(issue, {"labels": labels}, {"state": "open" if on_github else "opened"})
    for number, each in enumerate(issues, 1):
        each["milestone"] = {"title": blocked if number == BLOCKER else "2.4" if number % 3 else "1.9.4"}
    dated = "published_at" if on_github else "released_at"
    releases = [
        {"tag_name": tag, dated: (datetime.now(UTC) - timedelta(days=days)).isoformat()}
        for tag, days in (("v2.3", 26), ("v1.9.3", 40))
    ]
    return getattr(fakes, tracker)(issues, releases=releases)


def github(blocked):
    blocker = {"labels": [{"name": "bug"}, {"name": "blocker"}]}
    return fakes.github(
        _issues(fakes.github_issue, blocker, {"state": "open", "state_reason": None} if blocked else None)
    )


def gitlab(blocked):
    """The blocker is confidential, so a stranger is not shown it."""
    issues = _issues(
        fakes.gitlab_issue, {"labels": ["bug", "blocker"]}, {"state": "opened"} if blocked else None
    )
    public = [issue for issue in issues if issue["iid"] != BLOCKER]
    return lambda call: fakes.gitlab(issues if "authorization" in call.headers else public)(call)
