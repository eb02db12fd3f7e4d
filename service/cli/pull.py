"""`shipwhen pull`: a tracker's issues and release dates on standard output, whole or not at all."""

import argparse
import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from service.cli.pull_output import Wrap, as_array, fitted
from service.cli.text import plain_errors, say, write
from service.clients.http.paging import Issue
from service.clients.http.session import Progress, Session
from service.clients.trackers import azure_devops, github, gitlab, jira, jira_site, linear, redmine
from service.clients.trackers.common import Release, release_dates
from service.errors import RemoteError

MAX_WAIT = 600


@dataclass(frozen=True)
class Tracker:
    """Each `wrap` says that the list is complete, so that a round number is no sign of a cut."""

    summary: str
    project: str
    about_url: str
    connect: Callable[[str | None, Progress, float], Session]
    fetch: Callable[..., list[Issue]]
    is_closed: Callable[[Issue], bool]
    releases: Callable[[Session, str], list[Release]] | None
    wrap: Wrap
    needs_url: bool = False


TRACKERS = {
    "github": Tracker(
        "a GitHub repository; the token is read from GITHUB_TOKEN or GH_TOKEN",
        "OWNER/NAME",
        "the API's root (default: $GITHUB_API_URL, or https://api.github.com)",
        github.connect,
        github.fetch,
        github.is_closed,
        github.releases,
        as_array,
    ),
    "gitlab": Tracker(
        "a GitLab project, by path or number; the token is read from GITLAB_TOKEN",
        "GROUP/NAME",
        "the site (default: $CI_SERVER_URL, or https://gitlab.com)",
        gitlab.connect,
        gitlab.fetch,
        gitlab.is_closed,
        gitlab.releases,
        as_array,
    ),
    "jira": Tracker(
        "a Jira project; the token is read from JIRA_TOKEN, with JIRA_EMAIL for Jira Cloud",
        "KEY",
        "the site, such as https://example.atlassian.net",
        jira_site.connect,
        jira.fetch,
        jira.is_closed,
        jira.releases,
        lambda issues, extras: {"issues": issues, "isLast": True, **extras},
        needs_url=True,
    ),
    "redmine": Tracker(
        "a Redmine project; the key is read from REDMINE_API_KEY",
        "IDENTIFIER",
        "the site, such as https://redmine.example.com",
        redmine.connect,
        redmine.fetch,
        redmine.is_closed,
        redmine.releases,
        lambda issues, extras: {"issues": issues, "total_count": len(issues), **extras},
        needs_url=True,
    ),
    "azure-devops": Tracker(
        "an Azure DevOps project; the token is read from AZURE_DEVOPS_TOKEN or AZURE_DEVOPS_EXT_PAT",
        "ORGANIZATION/PROJECT",
        "the address up to the organization or collection (default: https://dev.azure.com)",
        azure_devops.connect,
        azure_devops.fetch,
        azure_devops.is_closed,
        None,
        lambda issues, extras: {"value": issues, "count": len(issues), "isLast": True, **extras},
    ),
    "linear": Tracker(
        "a Linear team; the key is read from LINEAR_API_KEY",
        "TEAM",
        "the API's root (default: https://api.linear.app)",
        linear.connect,
        linear.fetch,
        linear.is_closed,
        None,
        lambda issues, extras: {"nodes": issues, "isLast": True, **extras},
    ),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Example: shipwhen pull github OWNER/NAME | shipwhen gate -"
    commands = parser.add_subparsers(dest="tracker", required=True, metavar="TRACKER")
    for name, tracker in TRACKERS.items():
        command = commands.add_parser(
            name, help=tracker.summary, description=tracker.summary, allow_abbrev=False
        )
        command.add_argument("project", metavar=tracker.project)
        command.add_argument("--url", help=tracker.about_url, required=tracker.needs_url)
        command.add_argument(
            "--since",
            type=past_day,
            metavar="DATE",
            help="leave out closed issues that have not changed since this day, such as 2026-01-31; "
            "the gate then counts new bugs from it",
        )
        command.add_argument(
            "--max-wait",
            type=seconds,
            default=MAX_WAIT,
            metavar="SECONDS",
            help="the most to wait, in all, for rate limits and retries (default: %(default)s)",
        )
        if name == "jira":
            command.add_argument("--jql", help="a further condition, such as 'component = Checkout'")


def seconds(text: str) -> float:
    if not 0 <= (value := float(text)) < math.inf:
        raise ValueError(text)
    return value


def past_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError("Give a day as YYYY-MM-DD.") from None
    if not date(1970, 1, 1) <= day <= datetime.now(UTC).date():
        raise argparse.ArgumentTypeError("Give a day from 1970 up to today.")
    return day


def run(arguments: argparse.Namespace) -> int:
    tracker, project, since = TRACKERS[arguments.tracker], arguments.project, arguments.since
    options = {"jql": arguments.jql} if "jql" in arguments else {}
    # Taken first: what happens while the pages are read may be missed.
    extras: dict[str, Any] = {"pulled_at": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")}
    if since:
        extras["since"] = since.isoformat()
    with plain_errors(), closing(tracker.connect(arguments.url, say, arguments.max_wait)) as session:
        if not (issues := tracker.fetch(session, project, since, **options)):
            raise RemoteError(
                f"{session.name} sent no issues. "
                "Check the project, any filter, and that the token may read issues."
            )
        if tracker.releases:
            try:
                extras["releases"] = release_dates(tracker.releases(session, project), say)
            except RemoteError as error:
                say(
                    f"warning: the release dates are left out; the policy's [releases] can give them. {error}"
                )
            else:
                say(f"{session.name}: release dates, {len(extras['releases']):,} fetched")
        if session.warnings:
            extras["warnings"] = session.warnings
        text = fitted(issues, extras, tracker.wrap, tracker.is_closed)
    write(text)
    return 0
