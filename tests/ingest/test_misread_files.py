"""Kinds of file that are easily misread, each in several forms."""

from datetime import datetime

import pytest

from schemas.importing import ImportOptions
from schemas.policy import Policy
from service.answers.gate import gate
from service.answers.importing import load_export
from service.counting.bug_list import State
from service.ingest.bugs import severity
from tests.ingest.support import delimited, read, refusal, workbook

DAY = datetime(2026, 3, 2)
CLOSED = "2026-03-16T00:00:00Z"


def summary(text):
    """Bugs counted, open, open and serious, and closed with a date; and the rows skipped."""
    export = load_export(text.encode(), ImportOptions())
    bugs = export.bugs
    is_open = bugs.counted & (bugs.state == State.OPEN)
    dated = bugs.counted & (bugs.closed < float("inf"))
    return *(
        int(rows.sum()) for rows in (bugs.counted, is_open, is_open & bugs.serious, dated)
    ), export.summary.skipped


@pytest.mark.parametrize(
    ("header", "words"),
    [
        (
            "Bug编号,Bug标题,严重程度,Bug状态,创建日期,解决方案,解决日期",
            "已关闭 激活 已解决 重复Bug 设计如此 不予解决",
        ),
        (
            "Bug編號,Bug標題,嚴重程度,Bug狀態,創建日期,解決方案,解決日期",
            "已關閉 激活 已解決 重複Bug 無法重現 不予解決",
        ),
        (
            "ID,Title,Severity,Status,ReportedDate,Resolution,ResolvedDate",
            "closed active fixed duplicate notrepro willnotfix",
        ),
    ],
)
def test_zentao(header, words):
    closed, active, *resolutions = words.split()
    rows = [f"{n},F{n},3,{closed},2026-03-14,{each},2026-03-16" for n, each in enumerate(resolutions, 1)]
    text = "\n".join([header, *rows, f"9,F9,1,{active},2026-03-15,,0000-00-00\n"])
    assert summary(text) == (3, 1, 1, 2, {"duplicate": 1, "invalid": 1})


@pytest.mark.parametrize("day", ["{} Mar 2026 09:30", "{} мар. 2026 г., 09:30", "{}.03.2026 09:30"])
def test_youtrack_in_russian(day):
    made, done = day.format(14), day.format(16)
    header = [
        "ID задачи",
        "Заголовок",
        "Создана",
        "Обновлена",
        "Завершенная",
        "Приоритет",
        "Тип",
        "Состояние",
    ]
    rows = [
        [done, "Обычная", "Ошибка", "Исправлена"],
        [done, "Серьезная", "Исключение", "Проверена"],
        [done, "Обычная", "Ошибка", "Не удаётся воспроизвести"],
        ["", "Неотложная", "Ошибка", "Открыта повторно"],
        ["", "Незначительная", "Ошибка", "Зарегистрирована"],
        ["", "Критическая", "Задание", "В обработке"],
    ]
    text = delimited(
        [
            [*header, "Затронутые версии"],
            *([f"K-{n}", f"F{n}", made, done, *row, "1.0"] for n, row in enumerate(rows)),
        ]
    )
    assert summary(text) == (4, 2, 1, 2, {"not_a_bug": 1, "invalid": 1})
    assert read(text)["seen"]["versions"] == [{"name": "1.0", "count": 4}]


@pytest.mark.parametrize(
    "header",
    [
        "id,creation_time,keywords,resolution,severity,status",
        "bug_id,creation_ts,keywords,resolution,bug_severity,bug_status",
    ],
)
def test_bugzilla_with_the_names_of_its_api(header):
    rows = [
        "['regression'],FIXED,normal,RESOLVED",
        "[],,blocker,NEW",
        "perf,DUPLICATE,major,VERIFIED",
        ",,enhancement,NEW",
    ]
    text = "\n".join([header, *(f"{n},2026-03-02T09:30:00Z,{row}" for n, row in enumerate(rows)), ""])
    assert summary(text) == (2, 1, 1, 0, {"not_a_bug": 1, "duplicate": 1})


@pytest.mark.parametrize("without", ["", "Resolved", "Status Category"])
def test_jira_dates_a_closing_by_the_change_of_category(without):
    rows = [
        [
            "Issue Type",
            "Status",
            "Resolution",
            "Created",
            "Resolved",
            "Status Category",
            "Status Category Changed",
        ],
        ["Bug", "Done", "", "14/Mar/26 9:00 AM", "", "Done", "16/Mar/26 12:00 AM"],
        ["Bug", "In Progress", "", "15/Mar/26 9:00 AM", "", "In Progress", "20/Mar/26 9:00 AM"],
    ]
    reply = read(
        delimited(
            [[cell for name, cell in zip(rows[0], row, strict=True) if name != without] for row in rows]
        )
    )
    assert (reply["states"], reply["data"]["as_of"]) == ([CLOSED, "open"], CLOSED)


def test_issue_is_a_type_beside_bug():
    header = "created_date,id,last_state,title,workitem_type\n"
    issue = "2026-03-02,1,Closed,A,Issue\n"
    reply = read(f"{header}{issue}2026-03-03,2,Active,B,Bug\n")
    assert reply["left_out"] == {"types": [{"name": "Issue", "count": 1}], "labels": [], "unmarked": 0}
    assert reply["states"] == ["open"]
    assert read(header + issue)["counted"] == 1


@pytest.mark.parametrize(
    ("header", "other"),
    [
        ("Titulo Bug,Estado,Fecha de Descubrimiento,Fecha de corrección", "Fixed,Open"),
        ("バグ内容,担当,記入日,解決日", "A,B"),
        ("bug内容描述,功能点,提出日期,修复日期", "登录,登录"),
    ],
)
def test_created_headers_that_are_in_no_list(header, other):
    first, second = other.split(",")
    text = f"{header}\nF1,{first},14/03/2026,16/03/2026\nF2,{second},15/03/2026,\n"
    assert read(text)["states"] == [CLOSED, "open"]


@pytest.mark.parametrize(
    "row",
    [
        "Open,,N/A,Blocker",
        "Open,,Not applicable,Blocker",
        "Awaiting vendor,N/A,Blocker,",
        "Parked,n/a,#N/A,Blocker",
    ],
)
def test_not_applicable_hides_no_blocker(row):
    done = "".join(f"Bug,2026-03-{day},Closed,Fixed,Minor,Major\n" for day in range(10, 20))
    text = f"Issue Type,Created,Status,Resolution,Severity,Priority\n{done}Bug,2026-03-15,{row}\n"
    policy = Policy(version=1, rules=[{"name": "no blocker", "severity": ["Blocker"], "max_open": 0}])
    assert gate(text.encode(), policy).verdict == "keep_testing"


@pytest.mark.parametrize(
    "name", ["Show-stopper", "Showstopper", "1 - Show Stopper", "Release blocker", "Неотложная"]
)
def test_a_stopper_heads_its_scale(name):
    assert severity.is_serious(name)
    assert severity.rank(name) < severity.rank("Critical")


@pytest.mark.parametrize(
    ("upper", "lower"),
    [
        ("Defect_ID,Date,Module,Severity,Summary,Description,,Status", ",,Name,,,Steps,Input Data,"),
        ("ID,Date,Module,Severity,Summary,Steps,Data,Status", ",,Name,,,to repeat,used,"),
        ("ID,Date,Module,Severity,Description,,Data,Status", ",,,,Short,Long,,"),
        (
            "ID,Date,Module,Severity,Summary,Notes,Notes,Status",
            "ID,Date,Module,Severity,Summary,Steps,Input,Status",
        ),
        ("ID,Date,Triage,,Summary,Steps,Data,Status", ",,Module,Severity,,,,"),
    ],
)
def test_a_header_of_two_rows(upper, lower):
    rows = [[f"D{n}", DAY, "Login", "High", f"F{n}", "Open it", "abc", "New"] for n in range(3)]
    reply = read(workbook({"Bugs": [upper.split(","), lower.split(","), *rows]}))
    assert (reply["states"], reply["seen"]["severities"]) == (["open"] * 3, [{"name": "High", "count": 3}])


@pytest.mark.parametrize(
    ("upper", "lower", "cells"),
    [
        ("Severity,,Status", "Initial,Current,", "Minor,Blocker,Open"),
        ("Severity,,Status", "Initial,Current,", "Critical,Blocker,Open"),
        ("Severity,Severity,Status", "Initial,Current,", "Critical,Blocker,Open"),
        ("Priority,Status,", ",Dev,QA", "Blocker,Fixed,Reopened"),
        ("Priority,Status,", ",Dev,QA", "Blocker,Fixed,Not OK"),
        ("Grade,,Status,", "Severity,Priority,Dev,QA", "Blocker,P3,Fixed,Failed"),
    ],
)
def test_a_spanning_header_names_every_column_under_it(upper, lower, cells):
    def rows(key):
        return [
            line.split(",") for line in (f"ID,Title,Created,{upper}", f",,,{lower}", f"{key},A,{DAY},{cells}")
        ]

    for content in (delimited(rows("D1")), workbook({"Cart": rows("D1"), "Search": rows("D2")})):
        reply = read(content)
        assert reply["seen"]["severities"] == [{"name": "Blocker", "count": reply["rows"]}]
        assert set(reply["states"]) == {"open"}


@pytest.mark.parametrize(
    ("section", "key"),
    [("AREA{}", "AREA{}_{}"), ("{}", "{}.{}"), ("TC-0{}", "TC-0{}-0{}"), ("M{}", "M{}0{}")],
)
def test_a_section_named_like_an_id(section, key):
    rows = [["Defect ID", "Module", "Title", "Status", "Created Date"]]
    for part in (1, 2, 3):
        rows += [
            [section.format(part)],
            *([key.format(part, n), "Cart", f"F{part}{n}", "New", DAY] for n in (1, 2)),
        ]
    assert read(workbook({"Bugs": rows}))["states"] == ["open"] * 6


@pytest.mark.parametrize(
    "rows",
    [
        *(
            [
                ["Bug ID", "Description", "Status"],
                *([f"B{n}", f"F{n}", each] for n, each in enumerate(statuses)),
            ]
            for statuses in (["Closed", "Opened"], ["Reported", "Closed", "Reported"], ["Submitted"])
        ),
        [["Summary", "Status"], ["Cart is empty", "Opened"], ["Search hangs", "Closed"]],
        [
            ["Category", "Titles", "Input"],
            *[
                ["Defect id", "Number", 1],
                ["", "Name", "F"],
                ["", "Severity", "Low"],
                ["Platform", "OS", "Linux"],
            ]
            * 3,
        ],
        [
            ["Bug ID", 1],
            ["Title", "F1"],
            ["Severity", "Low"],
            ["Bug ID", 2],
            ["Title", "F2"],
            ["Severity", "Low"],
        ],
    ],
)
def test_a_list_with_no_dates_is_refused_for_that(rows):
    for content in (workbook({"Bugs": rows}), delimited(rows)):
        assert refusal(content).message.startswith("No column says when each bug was created")
