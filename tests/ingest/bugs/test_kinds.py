"""Which rows are bugs, and which are the same bug."""

import pytest

from tests.ingest.support import codes, delimited, read


def table(header, *rows):
    dated = [[f"2026-03-{day:02}", *row.split("|")] for day, row in enumerate(rows, start=1)]
    return delimited([["Created", *header.split("|")], *dated])


@pytest.mark.parametrize(
    "cell",
    [
        '["bug", "ui"]',
        "['bug', 'ui']",
        "('bug', 'ui')",
        "[u'bug', u'ui']",
        "[bug, ui]",
        "{bug,ui}",
        '{"bug","ui"}',
        "['bug' 'ui']",
        'c("bug", "ui")',
        '[{"name": "bug", "description": "not a duplicate, invalid"}, {"name": "ui"}]',
        "[{'id': 1, 'name': 'bug', 'default': True, 'description': \"isn't working\"}, {'name': 'ui'}]",
        '{"nodes": [{"name": "bug"}, {"name": "ui"}]}',
        '[Label(name="bug"), Label(name="ui")]',
        '["\\u0062ug", "ui"]',
        "bug|ui",
        "bug; ui",
    ],
)
def test_labels_listed_in_a_cell(cell):
    other = '[{"name": "enhancement", "description": "no bug, a bug fix"}]'
    text = delimited(
        [["Created", "Labels"], ["2026-03-02", cell], ["2026-03-03", other], ["2026-03-04", "[]"]]
    )
    reply = read(text, label="ui")
    assert (reply["counted"], [each["name"] for each in reply["seen"]["labels"]]) == (1, ["bug", "ui"])
    assert reply["left_out"] == {"types": [], "labels": [{"name": "enhancement", "count": 1}], "unmarked": 1}


@pytest.mark.parametrize(
    ("header", "rows", "counted", "warnings"),
    [
        ("Issue Type", ["Bug", "Regression", "Crash", "Story", "Sub-task"], 3, []),
        ("Issue Type", ["Bug", "Incident"], 1, ["unknown_types"]),
        ("Labels", ["bug", "kind/regression", "crash"], 2, ["untyped_rows"]),
        ("Defect Type", ["Wording", "Logic Defect", "Documentation", "Suggestion"], 3, []),
        ("Bug ID|Type", ["1|Bug", "2|UI", "3|Enhancement"], 2, []),
        ("Bug ID|Issue Type", ["1|Functional", "2|Wording"], 2, []),
        ("Type", ["UI", "Functional", "Wording"], 3, []),
        ("Category", ["Bug", "Feature", "Bug", "GUI"], 3, []),
        ("Category", ["Cart", "Login", "Feature request"], 2, ["no_type"]),
        ("Category", ["Cart", "Login", "Error"], 3, ["no_type"]),
        ("Category|Severity", ["General|minor", "General|feature"], 1, ["no_type"]),
        ("Tracker|Category", ["Feature|Bugs", "Bug|Docs"], 1, []),
        ("Title|Status|Count", ["Crash|unresolved|120", "Hang|resolved|3"], 2, ["no_type"]),
    ],
)
def test_kinds(header, rows, counted, warnings):
    reply = read(table(header, *rows))
    assert (reply["counted"], codes(reply)) == (counted, warnings)


@pytest.mark.parametrize(
    ("statuses", "warned"),
    [
        (["New", "Accepted", "Sitting with Ann"], True),
        (["New", "Sitting with Ann", "Closed"], False),
        (["A", "B"], False),
    ],
)
def test_open_only(statuses, warned):
    assert ("open_only" in codes(read(table("Status", *statuses)))) == warned


@pytest.mark.parametrize(
    ("header", "first", "second", "date", "counted"),
    [
        ("Bug ID,Summary", "1,Crash", "1,Hang", "2026-03-02", 2),
        ("Bug ID,Summary", "1,Crash", "1,Hang", "2026-03-02 10:00", 2),
        ("Bug ID,Issue Type,Summary", "1,Bug,Crash", "1,Bug,Hang", "2026-03-02", 2),
        ("Bug ID,Description,Title", "1,1. Open,Login", "1,2. Type,Login", "2026-03-02", 1),
        ("Bug ID,Title,Steps", "1,Login,1. Open", "1,,2. Type", "2026-03-02", 1),
        ("Bug ID,Title,Steps", "1,Login,1. Open", ",,2. Type", "2026-03-02", 1),
        ("Bug ID,Title,Steps", "1,Login,1. Open", "2,,1. Type", "2026-03-02", 2),
        ("Bug ID,Module", "1,Cart", "1,Login", "2026-03-02", 2),
        ("Bug ID,What happened", "1,Crash", "1,Hang", "2026-03-02", 2),
        ("Bug ID,Summary,Status", "1,Crash,Open", "1,Crash,Closed", "2026-03-02", 1),
        ("Issue key,Summary", "A-1,Crash", "A-1,Crash on save", "2026-03-02 10:00", 1),
        ("Issue key,Issue id", "A-1,100", "B-7,100", "2026-03-02 10:00", 1),
        ("Issue key,Issue id", "A-1,100", "A-2,101", "2026-03-02 10:00", 2),
        ("ID,URL", "5,https://x.test/a/5", "5,https://x.test/b/5", "2026-03-02", 2),
    ],
)
def test_identity(header, first, second, date, counted):
    assert read(f"Created,{header}\n{date},{first}\n{date},{second}\n")["counted"] == counted


def test_a_transferred_github_issue_counts_once():
    bug = {"title": "Crash", "created_at": "2026-03-02T10:00:07Z", "labels": ["bug"]}
    moved = [
        bug | {"number": 1, "html_url": "https://x.test/a/issues/1"},
        bug | {"number": 9, "html_url": "https://x.test/b/issues/9"},
    ]
    assert read(moved)["skipped"] == {"repeated": 1}
    assert read([bug | {"number": 1}, bug | {"number": 2}])["counted"] == 2


def test_a_further_row_of_steps_leaves_the_state_alone():
    text = "Bug ID,Title,Steps,Status,Date,Closed\n"
    text += "1,Login,Open,Closed,2026-03-02,2026-03-02\n1,,Type,,2026-03-02,\n"
    assert read(text)["states"] == ["2026-03-02T00:00:00Z"]


def test_copies_that_disagree_leave_the_state_open():
    text = "Issue key,Status,Created\nA-1,Done,2026-03-02\nA-1,Reopened,2026-03-02\nA-2,Done,2026-03-03\n"
    assert read(text)["states"] == ["open", "closed"]
