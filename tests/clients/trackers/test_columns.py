"""What the gate judges and names an issue by comes through each client and the reader."""

import json
from dataclasses import dataclass
from datetime import datetime

import pytest

from schemas.importing import ImportOptions
from service.answers.importing import load_export
from service.ingest.formats.records import read_records
from service.ingest.grid.headers import find_columns
from service.ingest.grid.table import ITEM_SEPARATOR
from tests.clients.trackers.test_every_tracker import CASES

EARLIER, LATER = "2026-02-01T10:00:00Z", "2026-02-02T10:00:00Z"
TITLED, NAMED = {"title": "3.0"}, {"name": "3.0"}


@dataclass
class Fields:
    """The names of the update time and closing time; an issue's key and link; and a task that blocks 3.0."""

    updated: str
    closed: str
    key: str
    link: str
    task: dict
    columns: dict


FIELDS = {
    "github": Fields(
        "updated_at",
        "closed_at",
        "#1",
        "https://github.example/acme/shop/issues/1",
        {"type": {"name": "Task"}, "labels": [{"name": "blocker"}], "milestone": TITLED},
        {"label": "blocker", "milestone": "3.0"},
    ),
    "gitlab": Fields(
        "updated_at",
        "closed_at",
        "#1",
        "https://gitlab.example/acme/web/shop/-/issues/1",
        {"type": "Task", "issue_type": "task", "labels": ["blocker"], "milestone": TITLED},
        {"label": "blocker", "milestone": "3.0"},
    ),
    "jira": Fields(
        "updated",
        "resolutiondate",
        "SHOP-1",
        "{site}/browse/SHOP-1",
        {"issuetype": {"name": "Task"}, "versions": [{"name": "2.9"}], "fixVersions": [NAMED]},
        {"priority": "High", "version": "2.9", "fix_version": "3.0"},
    ),
    "redmine": Fields(
        "updated_on",
        "closed_on",
        "#1",
        "{site}/issues/1",
        {
            "tracker": {"name": "Task"},
            "custom_fields": [{"name": "Affected version", "value": "2.9"}],
            "fixed_version": NAMED,
        },
        {"priority": "High", "version": "2.9", "fix_version": "3.0"},
    ),
    "azure-devops": Fields(
        "System.ChangedDate",
        "Microsoft.VSTS.Common.ClosedDate",
        "#1",
        "{site}/acme/Web%20Shop/_workitems/edit/1",
        {"System.WorkItemType": "Task", "Microsoft.VSTS.Build.FoundIn": "2.9", "System.IterationPath": "3.0"},
        {"severity": "2 - High", "version": "2.9", "milestone": "3.0"},
    ),
    "linear": Fields(
        "updatedAt",
        "completedAt",
        "ENG-1",
        "https://linear.example/acme/issue/ENG-1/fault-1",
        {"labels": {"nodes": [{"name": "Task"}]}, "projectMilestone": NAMED},
        {"priority": "High", "milestone": "3.0"},
    ),
}
pytestmark = pytest.mark.parametrize("name", FIELDS)


@pytest.fixture
def issues():
    return []


@pytest.fixture
def site(host, name, issues):
    return host(lambda call: CASES[name].serve(issues)(call))


@pytest.fixture
def pull(shipwhen, monkeypatch, name, site, issues):
    monkeypatch.setenv(CASES[name].variable, "s3cret")

    def pull(**fields):
        issues[:] = [CASES[name].issue(1, **fields)]
        outcome = shipwhen("pull", name, CASES[name].project, "--url", site.url)
        assert outcome.code == 0, outcome.err
        return outcome.out

    return pull


def test_an_issue_of_any_type_keeps_its_grade_and_versions(pull, name):
    table = read_records([json.loads(pull(**FIELDS[name].task, **CASES[name].is_open))], None)
    (row,) = table.rows
    held = {
        role: ITEM_SEPARATOR.join(map(row.cell, positions)).split(ITEM_SEPARATOR)
        for role, positions in find_columns(table.header).items()
    }
    assert "Task" in held.get("type", held.get("label"))
    assert {role: value for role, value in FIELDS[name].columns.items() if value not in held[role]} == {}


def test_an_open_issue_can_be_named(pull, name, site):
    bugs = load_export(pull(**CASES[name].is_open).encode(), ImportOptions()).bugs
    fields = FIELDS[name]
    assert bugs.references(bugs.counted) == [(fields.key, fields.link.format(site=site.url), "Fault 1")]


@pytest.mark.parametrize("reopened", [True, False])
def test_the_newer_of_two_pulls_says_whether_an_issue_is_open(pull, client, name, reopened):
    fields = FIELDS[name]
    opened_at, closed_at = (LATER, EARLIER) if reopened else (EARLIER, LATER)
    texts = [
        pull(**{fields.updated: opened_at}, **CASES[name].is_open),
        pull(**{fields.updated: closed_at, fields.closed: closed_at}),
    ]
    for joined in ("".join(texts), "".join(reversed(texts))):
        (state,) = client.post("/import", content=joined).json()["states"]
        assert state == "open" if reopened else datetime.fromisoformat(state) == datetime.fromisoformat(LATER)
