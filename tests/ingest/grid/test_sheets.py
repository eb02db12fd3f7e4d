"""Bug lists as testers keep them, saved as CSV and as workbooks."""

import random

import pytest

from tests.ingest.support import codes, delimited, read, refusal, workbook

HEADER = ["Bug ID", "Module", "Summary", "Steps", "Expected", "Severity", "Status", "Date Reported"]
BUGS = [
    [
        f"BUG-{day}",
        "Cart",
        f"Total {day} is wrong",
        "1. Open the cart",
        "A sum",
        "High",
        "Closed",
        f"2026-03-{day}",
    ]
    for day in range(13, 18)
]
STAMPS = [f"{bug[-1]}T00:00:00Z" for bug in BUGS]
SAVERS = {"csv": delimited, "xlsx": lambda rows: workbook({"Bugs": rows})}


def row(**cells):
    return [cells.get(name.split()[0].lower(), "") for name in HEADER]


ABOVE = {
    "title": [["Bug report"], row()],
    "banner": [
        ["Project:", "Shop", "", "Version:", "1.0"],
        ["Tester", "Ann", "", "", "", "", "Date", "2026-03-01"],
    ],
    "blank form": [["Project", "", "Date", ""], ["Module", "", "Status", ""]],
    "tally": [["Status", "Count"], ["Open", "3"], ["Closed", "2"], row()],
    "groups": [row(bug="Identity", steps="Details", severity="Tracking")],
}
FIRST = {
    "brackets": [row(module="<part>", summary="[short name]", date="<day>")],
    "pattern": [row(severity="High/Medium/Low", status="Open/Closed", date="DD/MM/YYYY")],
    "pattern alone": [row(date="dd-mm-yyyy")],
    "sentences": [row(bug="Unique number", summary="What went wrong", date="The date when it was seen")],
    "example": [row(bug="Example", summary="Login fails", status="Open", date="2020-01-01")],
    "e.g.": [row(bug="e.g. BUG-0", summary="e.g. Login fails", date="e.g. 2020-01-31")],
    "translation": [["番号", "機能", "概要", "手順", "期待", "重要度", "ステータス", "発見日"]],
}
BETWEEN = {
    "section": [row(bug="Checkout")],
    "section set apart": [row(), row(bug="Sprint 2 findings")],
    "section in the second column": [row(module="Payments")],
    "merged section": [["Checkout page"] * 8],
    "caption": [row(bug="Module:", module="Checkout")],
    "steps": [row(steps="2. Press pay"), row(steps="3. Wait", expected="A receipt")],
    "steps under the title": [row(summary="2) press pay")],
    "stray cell": [row(expected="?")],
    "stray date": [row(date="2026-09-09")],
    "stray word for a date": [row(date="see above")],
    "header again": [row(), row(bug="Second round"), HEADER],
}
BELOW = {
    "unused ids": [row(bug="BUG-98"), row(bug="BUG-99")],
    "unused rows with a default": [row(bug="BUG-98", status="New"), row(bug="BUG-99", status="New")],
    "tally": [row(), row(summary="Severity", steps="Count"), row(summary="High", steps="5")],
    "total": [row(status="Total bugs", date="5")],
    "signature": [row(), row(bug="Prepared by:", module="Ann"), row(status="Signed on:", date="2026-09-09")],
}
SHEETS = {
    **{f"above: {name}": [*rows, HEADER, *BUGS] for name, rows in ABOVE.items()},
    **{f"first: {name}": [HEADER, *rows, *BUGS] for name, rows in FIRST.items()},
    **{f"between: {name}": [HEADER, *BUGS[:2], *rows, *BUGS[2:]] for name, rows in BETWEEN.items()},
    **{f"below: {name}": [HEADER, *BUGS, *rows] for name, rows in BELOW.items()},
    "steps repeat the id": [
        HEADER,
        *(each for bug in BUGS for each in (bug, row(bug=bug[0], steps="2. Pay"))),
    ],
    "legend beside": [[*HEADER, "", ""], *([*bug, "", "High"] for bug in BUGS), [*row(), "", "Low"]],
    "two header rows": [
        [*HEADER[:-1], "Date", ""],
        [*[""] * 7, "Found", "Closed"],
        *([*b, b[-1]] for b in BUGS),
    ],
    "dates named below": [
        [*HEADER[:-1], "Tracking", ""],
        [*[""] * 7, "Opened", "Closed"],
        *([*b, b[-1]] for b in BUGS),
    ],
}


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("name", SHEETS)
def test_only_the_bugs_are_rows(name, saver):
    reply = read(SAVERS[saver](SHEETS[name]))
    assert (reply["rows"], reply["data"]["timestamps"]) == (5, STAMPS)
    assert reply["seen"]["severities"] == [{"name": "High", "count": 5}]


def test_any_mixture():
    rng = random.Random(1)
    for _ in range(150):
        above, first, below = (rng.choice([[], *each.values()]) for each in (ABOVE, FIRST, BELOW))
        body = [each for bug in BUGS for each in (bug, *rng.choice([[], *BETWEEN.values()]))]
        rows = [*above, HEADER, *first, *body[: body.index(BUGS[-1]) + 1], *below]
        assert read(delimited(rows))["data"]["timestamps"] == STAMPS, rows


def test_what_was_passed_over_is_reported():
    (warning,) = read(delimited(SHEETS["between: section"]))["warnings"][:1]
    assert warning["code"] == "rows_ignored"
    assert "row 4 'Checkout'" in warning["message"]
    assert "footer_ignored" in codes(read(delimited(SHEETS["below: unused ids"])))


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("position", [0, 2, 5])
@pytest.mark.parametrize(
    "bug",
    [
        [*BUGS[0][:-1], ""],
        row(bug="BUG-9", summary="Login fails", date="TBD"),
        row(bug="BUG-9", summary="Login fails", date="DD/MM/YYYY"),
        row(bug="BUG-9", summary="[Cart]", severity="High/Medium"),
        row(bug="BUG-9", steps="1. Log in"),
        row(summary="Login fails", severity="Low"),
        row(summary="Login fails", date="last week"),
        row(summary="The cart forgets its items"),
        row(module="Cart", steps="1. Log in", status="Open"),
    ],
)
def test_a_bug_with_no_date_names_its_row(bug, position, saver):
    rows = [HEADER, *BUGS[1:], BUGS[1]]
    rows.insert(position + 1, bug)
    assert refusal(SAVERS[saver](rows)).field.startswith(f"row {position + 2}")


@pytest.mark.parametrize(
    "name",
    [
        "Date Identified",
        "Bug Reported Date",
        "Date of Defect",
        "Date Bug Found",
        "Logged On",
        "Date\n(YYYY-MM-DD)",
        "Date (found)",
    ],
)
def test_headers_of_the_date(name):
    assert read(delimited([[*HEADER[:-1], name], *BUGS]))["data"]["timestamps"] == STAMPS


def test_a_header_may_settle_the_order():
    assert read("ID,Date (DD/MM/YYYY)\n1,03/04/2026\n")["data"]["start"] == "2026-04-03T00:00:00Z"


def test_a_name_under_reported_is_no_date():
    assert read("ID,Reported,Date\n1,Ann,2026-03-02\n")["counted"] == 1


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("above", ABOVE)
def test_with_no_date_column_the_true_headers_are_listed(above, saver):
    error = refusal(SAVERS[saver]([*ABOVE[above], HEADER[:-1], *(bug[:-1] for bug in BUGS)]))
    assert "No column says when" in error.message
    assert "Bug ID, Module, Summary" in error.message


def test_an_empty_date_column_is_the_cause():
    assert "column is empty" in refusal(delimited([HEADER, *([*bug[:-1], ""] for bug in BUGS)])).message
