import random
from datetime import UTC, datetime, timedelta

import pytest

from schemas.importing import ImportOptions
from service.answers.importing import load_export
from service.counting.bug_list import State
from tests.ingest.support import codes, delimited, read

CLOSED = "2026-03-05T00:00:00Z"


def states(header, *rows, **options):
    """Each row is created on 2 March, and the data ends on the 31st."""
    separator = ";" if ";" in header else ","
    text = "\n".join([header, *(f"2026-03-02{separator}{row}" for row in rows)]) + "\n"
    return read(text, **{"as_of": "2026-03-31"} | options)["states"]


@pytest.mark.parametrize(
    ("header", "rows", "expected"),
    [
        (
            "Created,Issue Type,Status,Resolution,Resolved",
            ["Bug,Shipped,Fixed,2026-03-05", "Bug,With QA,,", "Bug,Reopened,Fixed,2026-03-05", "Bug,Done,,"],
            [CLOSED, "open", "open", "closed"],
        ),
        (
            "Created,Issue Type,Status,Status Category,Resolved",
            ["Bug,Accepted,Done,2026-03-05", "Bug,Resolved,In Progress,2026-03-05"],
            [CLOSED, "open"],
        ),
        ("Created At (UTC),State,Closed At (UTC)", ["Closed,2026-03-05", "Open,"], [CLOSED, "open"]),
        (
            "Created Date,Work Item Type,State,Reason,Closed Date",
            [
                "Bug,Closed,Verified,2026-03-05",
                "Bug,Active,Approved,",
                "Bug,Resolved,Fixed,",
                "Bug,QA,Moved,",
            ],
            [CLOSED, "open", "open", "open"],
        ),
        (
            "opendate,bug_status,resolution,changeddate",
            ["RESOLVED,FIXED,2026-03-05", "NEEDINFO, ---,2026-03-05", "VERIFIED,WONTFIX,2026-03-05"],
            ["closed", "open", "closed"],
        ),
        (
            "Angelegt;Tracker;Status;Geschlossen am",
            ["Fehler;Erledigt;05.03.2026", "Fehler;In Bearbeitung;05.03.2026", "Fehler;Gelöst;"],
            [CLOSED, "open", "open"],
        ),
        ("作成日,トラッカー,ステータス,終了日", ["バグ,終了,2026/03/05", "バグ,新規,"], [CLOSED, "open"]),
        ("Date Found,Date Fixed", ["2026-03-05", "", "-", "N/A"], [CLOSED, "open", "open", "open"]),
        (
            "Created,Issue Type,Status,Resolution,Resolved",
            ["Bug,Accepted,Done,2026-03-05", "Bug,Accepted,,"],
            [CLOSED, "open"],
        ),
        ("Date,Closed", ["Yes", "No"], ["closed", "open"]),
        (
            "Date,Defect Status",
            ["Closed - Fixed", "4. Done", "✅ Fixed", "Not fixed", "Fixed / Retest", "Fixed in dev", ""],
            ["closed", "closed", "closed", "open", "open", "unknown", "unknown"],
        ),
        ("Date,Status,Resolution", ["Parked,Ask Ann", "Closed,"], ["unknown", "closed"]),
        ("Created,Updated", ["2026-03-05"], None),
    ],
)
def test_states(header, rows, expected):
    assert states(header, *rows) == expected


@pytest.mark.parametrize("key", ["closed_at", "closedAt"])
def test_json(key):
    bug = {"created_at": "2026-03-02", "labels": ["bug"]}
    issues = [
        bug | {"number": 1, "state": "CLOSED", key: CLOSED},
        bug | {"number": 2, "state": "open", key: None},
    ]
    assert read(issues, as_of="2026-03-06")["states"] == [CLOSED, "open"]


def test_a_state_is_that_of_as_of():
    text = "Created,Status,Closed\n2026-03-01,Closed,2026-03-05\n2026-03-02,Closed,\n2026-03-09,Open,\n"
    assert read(text, as_of="2026-03-04")["states"] == ["open", "unknown"]
    assert read(text)["states"] == [CLOSED, "closed", "open"]


JIRA = "Created,Issue Type,Status,Resolution,Resolved"
DONE = "Bug,Done,Fixed,2026-03-05"


def imported(header, *rows, **options):
    return read("\n".join([header, *(f"2026-03-02,{row}" for row in rows)]) + "\n", **options)


@pytest.mark.parametrize(
    "status",
    [
        "QA Failed",
        "Failed QA",
        "Test Failed",
        "Needs Rework",
        "Returned",
        "Rejected by QA",
        "UAT rejected",
        "差し戻し",
    ],
)
def test_an_issue_that_was_sent_back_is_open(status):
    assert states(JIRA, DONE, f"Bug,{status},Fixed,2026-03-05") == [CLOSED, "open"]


@pytest.mark.parametrize("marks", ["Fixed,2026-03-05", "Duplicate,2026-03-05", "Fixed,"])
def test_an_unfamiliar_status_beside_a_resolution_is_unknown_until_the_user_says(marks):
    rows = [*[DONE] * 9, f"Bug,With Vendor,{marks}"]
    reply = imported(JIRA, *rows)
    (warning,) = reply["warnings"]
    assert (reply["states"][-1], warning["code"]) == ("unknown", "status_unknown")
    assert "With Vendor" in warning["message"]
    assert warning["settings"] == ["import.closed_status"]
    assert imported(JIRA, *rows, closed_status="Done")["states"][-1] == "open"
    settled = imported(JIRA, *rows, closed_status="with vendor")
    assert (set(settled["states"]) - {CLOSED, "closed"}, codes(settled)) == (set(), [])


def test_the_status_in_which_most_issues_end_is_closed():
    reply = imported(JIRA, *["Bug,Live,Fixed,2026-03-05"] * 4, DONE, "Bug,With Vendor,Fixed,2026-03-05")
    assert reply["states"] == [*[CLOSED] * 5, "unknown"]
    assert codes(reply) == ["status_unknown", "status_assumed"]


def test_in_bugzilla_a_resolution_settles_any_status():
    assert states("opendate,bug_status,resolution", "RELEASE_PENDING,FIXED") == ["closed"]


@pytest.mark.parametrize(
    ("header", "open_row", "closed_row"),
    [
        ("Created,Issue Type,Status,Resolution", "Bug,Reopened,Duplicate", "Bug,Closed,Duplicate"),
        ("Created,Issue Type,Status,Resolution", "Bug,Open,Cannot Reproduce", "Bug,Done,Cannot Reproduce"),
        ("Created,State,Labels", "open,bug;invalid", "closed,bug;invalid"),
        ("Created,Closed,Labels", ",bug;duplicate", "2026-03-05,bug;duplicate"),
        (
            "Created,Tracker,Status,Related issues",
            "Bug,New,Is duplicate of #1",
            "Bug,Closed,Is duplicate of #1",
        ),
    ],
)
def test_only_a_closed_issue_is_dismissed(header, open_row, closed_row):
    assert imported(header, open_row, closed_row)["states"] == ["open"]


@pytest.mark.parametrize("bad", ["31/31/2026", "2025-01-01", "week 9"])
def test_a_bad_closing_date_is_a_warning(bad):
    reply = read(
        f"Created,Type,Status,Closed\n2026-03-01,Bug,Closed,{bad}\n2026-03-09,Bug,Closed,2026-03-09\n"
    )
    assert (reply["states"][0], codes(reply)) == ("closed", ["closing_date_unreadable"])


def test_open_counts_agree_with_a_count_by_hand():
    rng = random.Random(1)
    first = datetime(2026, 1, 1, tzinfo=UTC)
    bugs = []
    for _ in range(300):
        found = first + timedelta(hours=rng.randrange(2_000))
        bugs.append(
            (
                found,
                rng.choice([None, found + timedelta(hours=rng.randrange(900))]),
                rng.choice(["Blocker", "Major"]),
            )
        )
    rows = [[found, closed, "Closed" if closed else "Open", grade] for found, closed, grade in bugs]
    content = delimited([["Created", "Resolved", "Status", "Priority"], *rows]).encode()
    for day in range(5, 120, 10):
        now = first + timedelta(days=day)
        listed = load_export(content, ImportOptions(as_of=now)).bugs
        expected = sum(
            found <= now < (closed or now + timedelta(1))
            for found, closed, grade in bugs
            if grade == "Blocker"
        )
        assert ((listed.state == State.OPEN) & listed.serious).sum() == expected
        assert (listed.matching(severity=["blocker"]).mask == listed.serious).all()


@pytest.mark.parametrize("status", ["In Production", "Finished", "Incomplete", "Неполная"])
def test_a_status_that_may_not_end_the_work_needs_a_closing_date(status):
    rows = ["Fixed,2026-03-05", f"{status},2026-03-05", f"{status},"]
    assert states("Created,Status,Resolved", *rows) == [CLOSED, CLOSED, "open"]


def test_youtracks_russian_wont_fix_and_long_date():
    reply = read("Создана;Состояние\n02 сентября 2026 г. в 04:00:00 MSK;Исправлять не будем\n")
    assert (reply["data"]["timestamps"], reply["states"]) == (["2026-09-02T01:00:00Z"], ["closed"])


@pytest.mark.parametrize(("yes", "no"), [("True", "False"), ("1", "0")])
def test_bugzillas_is_open_as_a_column(yes, no):
    assert states("creation_time,summary,is_open", f"A,{yes}", f"B,{no}") == ["open", "closed"]
