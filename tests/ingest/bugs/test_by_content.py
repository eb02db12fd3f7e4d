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
            "created": "Fecha del hallazgo",
            "closed": "Fecha de solución",
            "due": "Fecha límite",
        },
        {"id": "No", "title": "内容", "created": "起票年月日", "closed": "対応完了日", "due": "完了予定日"},
        {"title": "Title", "status": "Where it stands", "created": "A", "closed": "B", "some due": "C"},
        {"title": "Title", "build": "Firmware of", "created": "First reported", "closed": "Fix verified on"},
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
    ],
    ids=str,
)
def test_no_other_date_is_taken_for_the_creation(dates):
    error = refusal(delimited(grid({"id": "ID", "title": "Title", "status": "Status"} | dates, bugs())))
    assert error.settings == ["import.created_column"]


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
