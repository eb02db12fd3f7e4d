"""A project in test this month, whose verdict rests on one blocker and so not on today's date."""

from datetime import UTC, datetime, timedelta

from tests.clients import fakes

POLICY = 'version = 1\n[[rules]]\nname = "No blockers"\nlabel = "blocker"\nmax_open = 0\n'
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
