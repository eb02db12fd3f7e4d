import tomllib

import pytest
from pydantic import ValidationError

from schemas.importing import ImportOptions
from tests.ingest.support import codes, read, refusal, sample


def days(reply):
    return [int(stamp[8:10]) for stamp in reply["data"]["timestamps"]]


def labelled(*label_lists):
    return [
        {"number": day, "created_at": f"2026-03-{day:02}T10:00:00Z", "labels": labels}
        for day, labels in enumerate(label_lists, start=1)
    ]


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("jira.csv", {"label": "UI"}, [2, 20]),
        ("jira.csv", {"label": ["crash", "billing"]}, [2, 13]),
        ("jira.csv", {"label": "ui,search"}, [20]),
        ("jira.csv", {"severity": ["critical", "major"]}, [2, 20]),
        ("jira.csv", {"version": "2.0"}, [2, 20]),
        ("jira.csv", {"version": "2.0", "severity": "major"}, [20]),
        ("jira.csv", {"milestone": "2.0"}, [2, 20]),
        ("jira.csv", {"type": ["Bug", "Story"]}, [2, 4, 13, 20]),
        ("jira.csv", {"type": "*"}, [2, 4, 13, 20, 25]),
        ("jira.json", {"severity": "high"}, [2]),
        ("jira.json", {"version": "2.0"}, [2, 13]),
        ("github.json", {"milestone": "2.1"}, [2, 13, 20]),
        ("github.json", {"type": "enhancement"}, [4]),
        ("gitlab.json", {"severity": "high"}, [2]),
        ("azure_devops.csv", {"severity": "Critical"}, [2]),
        ("azure_devops.csv", {"severity": "3"}, [13, 20]),
        ("azure_devops.csv", {"milestone": "Sprint 2"}, [20]),
        ("azure_devops.csv", {"label": "menu"}, [2]),
    ],
)
def test_filters(name, options, expected):
    reply = read(sample(name), **options)
    assert days(reply) == expected
    assert reply["data"]["as_of"] == "2026-03-25T08:00:00Z"


def test_reasons_are_tested_in_order():
    reply = read(sample("jira.csv"), version="2.0", start="2026-03-06")
    assert reply["skipped"] == {"not_a_bug": 2, "filtered": 1, "outside_window": 2, "invalid": 1}
    assert reply["data"]["start"] == "2026-03-06T00:00:00Z"


def test_a_date_as_of_includes_its_whole_day():
    options = tomllib.loads("start = 2026-03-01\nas_of = 2026-03-20")
    assert days(read(sample("jira.csv"), **options)) == [2, 13, 20]
    assert days(read(sample("jira.csv"), as_of="2026-03-20")) == [2, 13, 20]
    assert days(read(sample("jira.csv"), as_of="2026-03-20T17:00:00 01:00")) == [2, 13]


@pytest.mark.parametrize("options", [{"version": 2.10}, {"start": "2026-03-02", "as_of": "2026-03-01"}])
def test_bad_options(options):
    with pytest.raises(ValidationError):
        ImportOptions(**options)


def test_labels_that_do_and_do_not_mark_a_bug():
    bugs = ["bug", "Type: Bug", "kind/bug", "wine-bug", "🐛 bug", "type::defect", "C-bug"]
    others = ["debug", "not a bug", "error handling", "bugzilla"]
    assert days(read(labelled(*[[name] for name in bugs + others]))) == [1, 2, 3, 4, 5, 6, 7]


def test_a_fix_outweighs_a_forgotten_label():
    text = "Created,Type,Resolution,Labels\n2026-03-02,Bug,Fixed,cannot-reproduce\n2026-03-03,Bug,,invalid\n"
    assert read(text)["skipped"] == {"invalid": 1}


def test_with_no_bug_the_message_lists_what_was_seen():
    issues = labelled(["crash"], ["crash"], ["idea"])
    assert "Labels seen: crash (2), idea (1)" in refusal(issues).message
    assert days(read(issues, type="crash")) == days(read(issues, label="crash")) == [1, 2]


def test_a_misspelt_filter_is_reported():
    assert refusal(sample("jira.csv"), version="20").settings == ["import.version"]
    assert codes(read(sample("jira.csv"), label=["ui", "biling"])) == ["filter_unmatched"]


def test_an_empty_window_names_the_dates_of_the_file():
    assert "from 2026-03-02 to 2026-03-25" in refusal(sample("jira.csv"), start="2026-04-01").message


def test_where_nothing_marks_a_type_every_row_counts():
    for content in (labelled([], []), "2026-03-01\n2026-03-02\n", ["2026-03-01", "2026-03-02"]):
        reply = read(content)
        assert (days(reply), codes(reply)) == ([1, 2], ["no_type"])


def test_rows_that_may_be_bugs_are_reported():
    assert codes(read(labelled(["bug"], []))) == ["untyped_rows"]
    assert codes(read(labelled(["bug"], ["regression"]), label=["bug", "regression"])) == ["untyped_rows"]
    assert codes(read(labelled(["bug", "ui"], ["enhancement", "ui"]), label="ui")) == []


@pytest.mark.parametrize(
    "text",
    [
        "Type,Created,Status\nBug,2026-03-02,New\nBug,2026-03-03,In Progress\n",
        "Type,Created,Status,Resolution\nBug,2026-03-02,With QA,Unresolved\nBug,2026-03-03,Parked,\n",
    ],
)
def test_open_only(text):
    assert codes(read(text)) == ["open_only"]


@pytest.mark.parametrize(("rows", "expected"), [(30, ["row_cap"]), (31, []), (500, ["row_cap"])])
def test_row_caps(rows, expected):
    assert codes(read("Type,Created\n" + "Bug,2026-03-02\n" * rows)) == expected


def test_a_total_that_matches_clears_the_row_cap():
    assert codes(read({"items": labelled(*[["bug"]] * 30), "total_count": 30})) == []


def test_a_stale_export_or_a_mistyped_year_is_reported():
    assert codes(read(sample("jira.csv"), as_of="2026-06-01")) == ["quiet_tail"]
    assert codes(read(sample("jira.csv").replace("25/Mar/26", "25/Mar/62"))) == ["stray_date"]
