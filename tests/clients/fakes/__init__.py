"""Loopback servers that answer in the shapes the trackers document."""

from tests.clients.fakes.azure_api import azure, azure_item
from tests.clients.fakes.github_api import github, github_issue
from tests.clients.fakes.gitlab_api import gitlab, gitlab_issue, work_item
from tests.clients.fakes.jira_api import jira, jira_issue
from tests.clients.fakes.linear_api import linear, linear_issue
from tests.clients.fakes.redmine_api import redmine, redmine_issue
from tests.clients.fakes.site import START, Answer, created, hosting, many
from tests.clients.fakes.threads import Thread

__all__ = [
    "START",
    "Answer",
    "Thread",
    "azure",
    "azure_item",
    "created",
    "github",
    "github_issue",
    "gitlab",
    "gitlab_issue",
    "hosting",
    "jira",
    "jira_issue",
    "linear",
    "linear_issue",
    "many",
    "redmine",
    "redmine_issue",
    "work_item",
]
