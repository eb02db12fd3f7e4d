"""`shipwhen pull`: a tracker's issues on standard output, whole or not at all."""

import argparse
import json
import math

import httpx

from service.cli.text import plain_errors, say, write
from service.clients.trackers import github, gitlab, jira

MAX_WAIT = 600


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Example: shipwhen pull github OWNER/NAME | shipwhen gate -"
    trackers = parser.add_subparsers(dest="tracker", required=True, metavar="TRACKER")

    def add(name: str, summary: str, project: str, about_url: str) -> argparse.ArgumentParser:
        tracker = trackers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        tracker.add_argument("project", metavar=project)
        tracker.add_argument("--url", help=about_url, required=name == "jira")
        tracker.add_argument(
            "--max-wait",
            type=seconds,
            default=MAX_WAIT,
            metavar="SECONDS",
            help="the most to wait, in all, for rate limits and retries (default: %(default)s)",
        )
        return tracker

    add(
        "github",
        "a GitHub repository; the token is read from GITHUB_TOKEN or GH_TOKEN",
        "OWNER/NAME",
        "the API's root (default: $GITHUB_API_URL, or https://api.github.com)",
    )
    add(
        "gitlab",
        "a GitLab project, by path or number; the token is read from GITLAB_TOKEN",
        "GROUP/NAME",
        "the site (default: $CI_SERVER_URL, or https://gitlab.com)",
    )
    add(
        "jira",
        "a Jira project; the token is read from JIRA_TOKEN, with JIRA_EMAIL for Jira Cloud",
        "KEY",
        "the site, such as https://example.atlassian.net",
    ).add_argument("--jql", help="a further condition, such as 'created >= 2026-01-01'")


def seconds(text: str) -> float:
    if not 0 <= (value := float(text)) < math.inf:
        raise ValueError(text)
    return value


def run(arguments: argparse.Namespace) -> int:
    issues: object
    with plain_errors(), httpx.Client() as client:
        source = (client, arguments.project, arguments.url, say, arguments.max_wait)
        if arguments.tracker == "jira":
            issues = jira.fetch(*source, arguments.jql)
        else:
            issues = (github.fetch if arguments.tracker == "github" else gitlab.fetch)(*source)
    # ASCII only, which survives a shell that re-encodes its pipes.
    write(json.dumps(issues, separators=(",", ":")) + "\n")
    return 0
