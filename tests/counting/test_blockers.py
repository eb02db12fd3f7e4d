import pytest

from schemas.importing import ImportOptions
from schemas.policy import Policy
from service.answers.gate import gate
from service.answers.importing import load_export
from service.counting.blockers import propose_rule

JIRA = "Issue key,Issue Type,Created,Priority,Status"
YOUTRACK = "Issue Id,Type,Created,Priority,State"
AZURE = "ID,Work Item Type,Created Date,Severity,State"
REDMINE = "#,Tracker,Created,Priority,Status"


def export(header, closed, still_open=()):
    rows = [(name, "Closed") for name in closed] + [(name, "New") for name in still_open]
    lines = [f"K-{n},Bug,2026-03-{n:02},{name},{state}" for n, (name, state) in enumerate(rows, 1)]
    return "\n".join([header, *lines]).encode()


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        (JIRA, ["Blocker", "Critical", "Major", "Minor"]),
        (JIRA, ["Highest", "High", "Medium", "Low"]),
        (JIRA, ["P0", "P2", "P3", "P4"]),
        (YOUTRACK, ["Show-stopper", "Major", "Normal", "Minor"]),
        (AZURE, ["1 - Critical", "2 - High", "3 - Medium", "4 - Low"]),
        (REDMINE, ["Immediate", "Urgent", "High", "Normal", "Low"]),
        (REDMINE, ["Sofort", "Hoch", "Normal", "Niedrig"]),
    ],
)
@pytest.mark.parametrize("skipped", [0, 1, 2], ids=["all used", "top unused", "two unused"])
def test_the_rule_covers_the_top_of_the_scale_and_nothing_below(header, scale, skipped):
    used = scale[skipped:]
    proposed = propose_rule(load_export(export(header, used), ImportOptions()).bugs)
    policy = Policy(version=1, rules=[proposed.rule])
    assert (proposed.unfit, gate(export(header, used, scale[1:]), policy).verdict) == (None, "release")
    assert gate(export(header, used, scale[:1]), policy).verdict == "keep_testing"
