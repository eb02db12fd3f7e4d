import random
from datetime import datetime, timedelta

import pytest

from tests.ingest.support import codes, delimited, read, refusal, workbook

FIRST = datetime(2026, 1, 14, 9)


def bugs(seed=0, count=24):
    """Every fourth bug is open. Each has its dates under a plain name."""
    rng, rows, created = random.Random(seed), [], FIRST
    for number in range(1, count + 1):
        created += timedelta(hours=rng.randrange(20, 60))
        closed = None if number % 4 == 0 else created + timedelta(hours=rng.randrange(1, 500))
        rows.append(
            {
                "id": f"B-{number}",
                "title": f"Fault {number}",
                "status": "Closed" if closed else "Open",
                "own status": "Lezárva" if closed else "Nyitott",
                "created": created,
                "closed": closed,
                "updated": closed or created + timedelta(hours=rng.randrange(500)),
                "due": created + timedelta(days=rng.randrange(1, 30)),
                "some due": created + timedelta(days=9) if number % 3 else None,
                "build": created - timedelta(days=rng.randrange(1, 9)),
                "account": FIRST - timedelta(days=100 + number * 37 % 500),
                "long before": created - timedelta(days=90),
                "constant": FIRST,
                "count": rng.randrange(9),
            }
        )
    return rows


def grid(headers, rows):
    return [list(headers.values()), *([row[name] or "" for name in headers] for row in rows)]


def stamps(rows, name):
    return [f"{row[name].isoformat()}Z" if row[name] else "open" for row in rows]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "headers",
    [
        {"id": "ID", "title": "Otsikko", "status": "Status", "created": "Kirjattu", "closed": "Suljettu"},
        {
            "title": "Cím",
            "own status": "Status",
            "created": "Felvéve",
            "closed": "Lezárás",
            "updated": "Módosítva",
        },
        {
            "title": "Fallo",
            "status": "Estado",
            "created": "Fecha del hallazgo",
            "closed": "Fecha de solución",
            "due": "Fecha límite",
        },
        {"id": "No", "title": "内容", "created": "起票年月日", "closed": "対応完了日", "updated": "更新日"},
        {"title": "Title", "status": "Where it stands", "created": "A", "closed": "B", "some due": "C"},
        {
            "id": "ID",
            "title": "Title",
            "status": "Status",
            "build": "Firmware of",
            "created": "First reported",
            "closed": "Fix verified on",
        },
        {"title": "Title", "created": "Created", "closed": "Data de correção", "updated": "Last touched"},
    ],
    ids=lambda headers: headers["created"],
)
def test_creation_and_closing_are_told_by_their_content(headers, seed):
    rows = bugs(seed)
    order = random.Random(seed).sample(list(headers), len(headers))
    cells = grid({name: headers[name] for name in order}, rows[::-1] if seed else rows)
    content = (
        workbook({"Bugs": [["Our bugs"], *cells]}) if seed == 2 else delimited(cells, delimiter=";,"[seed])
    )
    reply = read(content)
    assert (reply["data"]["timestamps"], reply["states"]) == (stamps(rows, "created"), stamps(rows, "closed"))
    assert "column_assumed" in codes(reply)


def test_a_lone_date_column_that_follows_the_ids_is_the_creation():
    rows = bugs()
    content = delimited(grid({"id": "ID", "title": "Title", "created": "Kirjattu"}, rows))
    reply = read(content)
    assert reply["data"]["timestamps"] == stamps(rows, "created")
    assert reply["warnings"][0]["settings"] == ["import.created_column"]
    assert "column_assumed" not in codes(read(content, created_column="Kirjattu"))


@pytest.mark.parametrize(
    "dates",
    [
        *(
            {"created": name}
            for name in ("Updated", "Due", "dueDate", "Last touched", "Fecha límite", "更新日付")
        ),
        *(
            {"created": name}
            for name in ("Planned report date", "Date reopened", "Срок", "Fecha de corrección")
        ),
        {"updated": "X"},
        {"due": "X"},
        {"closed": "X"},
        {"updated": "X", "due": "Y"},
        {"updated": "X", "due": "Deadline"},
        {"updated": "X", "closed": "Closed"},
        {"due": "X", "updated": "Updated"},
        {"closed": "Report sent", "created": "Updated"},
        {"account": "Account created", "created": "When", "closed": "Closed"},
        {"account": "Customer since", "created": "When", "closed": "Closed"},
        {"account": "Reporter joined", "created": "Updated"},
        {"long before": "First occurred", "created": "When"},
        {"constant": "Report run on"},
        {"constant": "Report generated", "updated": "Updated"},
        {"created": "Needed by"},
    ],
    ids=str,
)
def test_no_other_date_is_taken_for_the_creation(dates):
    error = refusal(delimited(grid({"id": "ID", "title": "Title", "status": "Status"} | dates, bugs())))
    assert error.settings == ["import.created_column"]


@pytest.mark.parametrize("name", ["Account created", "Customer since"])
def test_a_much_older_date_is_no_creation_in_a_list_without_ids(name):
    headers = {"title": "Title", "status": "Status", "account": name, "created": "When"}
    assert refusal(delimited(grid(headers, bugs()))).settings == ["import.created_column"]


def test_the_day_of_a_report_is_not_the_creation():
    rows = [row | {"constant": datetime(2026, 6, 1)} for row in bugs()]
    content = delimited(
        grid({"id": "ID", "title": "Title", "created": "When", "constant": "Report run on"}, rows)
    )
    assert read(content)["data"]["timestamps"] == stamps(rows, "created")


def test_counts_by_the_day_are_not_taken_for_bugs():
    refusal(delimited(grid({"created": "Reporting day", "count": "Darab", "title": "Megjegyzés"}, bugs())))


@pytest.mark.parametrize(
    "more",
    [
        {"some due": "X"},
        {"updated": "X"},
        {"closed": "X"},
        {"some due": "Fix by (target)"},
        {"some due": "X", "status": "Status"},
    ],
    ids=str,
)
def test_no_other_date_is_taken_for_the_closing(more):
    reply = read(delimited(grid({"title": "Title", "created": "Created"} | more, bugs())))
    assert set(reply["states"] or ()) <= {"open", "closed"}
    assert "column_assumed" not in codes(reply)


@pytest.mark.parametrize("more", [{}, {"status": "Status"}, {"updated": "Updated"}], ids=str)
@pytest.mark.parametrize("column", ["due", "some due"])
@pytest.mark.parametrize(
    "name", ["Fix By", "要求完成日期", "Zu erledigen bis", "Исправить до", "Disclosure Date", "Fix committed"]
)
def test_a_due_date_closes_nothing_whatever_its_header(name, column, more):
    headers = {"id": "ID", "title": "Title", "created": "Created"} | more
    assert read(delimited(grid(headers | {column: name}, bugs()))) == read(delimited(grid(headers, bugs())))


def test_work_in_hand_that_has_a_date_is_not_closed():
    rows = bugs()
    for row in rows[5:]:
        row["status"] = "With dev" if row["closed"] else "Open"
    headers = {"title": "Title", "status": "Status", "created": "Created", "closed": "Fix committed"}
    assert set(read(delimited(grid(headers, rows)))["states"][5:]) == {"open", "unknown"}


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Dev Status,QA Status", "Open,", "Fixed,Failed"),
        ("Dev Status,QA Status", "Open,", "Fixed,Try again"),
        ("Dev,QA", "Open,", "Fixed,Failed"),
        ("Support ticket,Owner", "Open,A", "Closed,B"),
        ("Helpdesk,Stage", "Open,Live", "Closed,With dev"),
    ],
)
def test_a_status_is_not_guessed_where_another_may_have_the_last_word(header, first, second):
    assert read(f"Title,Created,{header}\nA,2026-03-02,{first}\nB,2026-03-03,{second}\n")["states"] is None


def test_sheets_and_records_with_an_unknown_header_are_read_whole():
    rows, headers = bugs(), {"id": "ID", "title": "Title", "status": "Status", "created": "提出日期"}
    book = workbook({"Cart": grid(headers, rows[:9]), "Search": grid(headers, rows[9:])})
    records = [{header: str(row[name]) for name, header in headers.items()} for row in rows]
    assert read(book)["data"]["timestamps"] == read(records)["data"]["timestamps"] == stamps(rows, "created")


def test_an_unsettled_order_of_day_and_month_is_still_asked_for():
    text = "Title,Kirjattu,Suljettu\n" + "".join(
        f"F{day},0{day}/03/2026,0{day + 1}/03/2026\n" for day in range(1, 8)
    )
    assert refusal(text).settings == ["import.date_order"]
    assert read(text, date_order="dmy")["counted"] == 7
