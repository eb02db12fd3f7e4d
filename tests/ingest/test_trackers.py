import json
import subprocess
import sys

import pytest

from schemas.data import Data
from tests.ingest.support import STORY, codes, read, refusal, sample

FORMATS = {
    "github.json": "github_json",
    "gh.json": "github_json",
    "gitlab.json": "gitlab_json",
    "gitlab.csv": "gitlab_csv",
    "jira.json": "jira_json",
    "jira.csv": "jira_csv",
    "azure_devops.csv": "azure_devops_csv",
    "bugzilla.json": "bugzilla_json",
    "bugzilla.csv": "bugzilla_csv",
    "redmine.csv": "redmine_csv",
    "redmine_de.csv": "redmine_csv",
}
GITHUB = json.loads(sample("github.json"))
JIRA = json.loads(sample("jira.json"))["issues"]


@pytest.mark.parametrize(("name", "expected"), FORMATS.items())
def test_every_tracker_tells_the_same_story(name, expected):
    reply = read(sample(name))
    assert {name: reply[name] for name in ("data", "format", "rows", "counted", "skipped", "warnings")} == {
        "data": STORY,
        "format": expected,
        "rows": 7,
        "counted": 3,
        "skipped": {"not_a_bug": 2, "duplicate": 1, "invalid": 1},
        "warnings": [],
    }
    assert len(Data(**reply["data"]).timestamps) == 3


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(GITHUB[:3]) + json.dumps(GITHUB[3:]) + "[]",
        [GITHUB[:3], GITHUB[3:], []],
        "\n".join(map(json.dumps, GITHUB)),
        {"total_count": 7, "incomplete_results": False, "items": GITHUB},
        {"data": {"repository": {"issues": {"nodes": GITHUB, "pageInfo": {"hasNextPage": False}}}}},
        {"issues": JIRA},
        JIRA,
        [{"issues": JIRA[:4], "nextPageToken": "a", "isLast": False}, {"issues": JIRA[4:], "isLast": True}],
        [{"issues": JIRA[:4], "startAt": 0, "total": 7}, {"issues": JIRA[4:], "startAt": 4, "total": "7"}],
    ],
    ids=range(9),
)
def test_pages_are_joined(content):
    assert read(content)["data"] == STORY


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"issues": JIRA, "total": 120}, "holds 7 of 120 issues"),
        ([{"issues": JIRA, "total": 14}] * 2, "holds 7 of 14 issues"),
        ({"issues": JIRA, "nextPageToken": "abc"}, "more issues follow"),
        ({"issues": JIRA, "isLast": False}, "more issues follow"),
        ({"issues": JIRA, "startAt": 50}, "first page is missing"),
        ({"items": GITHUB, "total_count": 7, "incomplete_results": True}, "more issues follow"),
        ({"nodes": GITHUB, "pageInfo": {"hasNextPage": True}}, "more issues follow"),
        ({"issues": [], "isLast": True}, "token has not expired"),
        ([], "list is empty"),
        (json.dumps(GITHUB) + '{"message": "API rate limit exceeded"}', "API rate limit exceeded"),
        ({"errorMessages": ["No such project"]}, "No such project"),
        ({"issues": [{"id": "1"}, {"id": "2"}], "isLast": True}, "No column says when"),
        ("<!DOCTYPE html><title>Sign in</title>", "sign-in page"),
    ],
    ids=range(13),
)
def test_a_partial_list_is_refused(content, cause):
    assert cause in refusal(content).message


def test_a_warning_from_jira_is_passed_on():
    assert codes(read({"issues": JIRA, "warnings": [{"message": "Truncated"}]})) == ["tracker_warning"]


def test_pull_requests_and_overlapping_pages_are_skipped():
    pull = GITHUB[-1] | {"id": 1, "number": 99, "pull_request": {}}
    reply = read([pull, *GITHUB, GITHUB[-1]])
    assert reply["data"] == STORY
    assert list(reply["skipped"].items())[:2] == [("pull_request", 1), ("repeated", 1)]


def test_one_number_in_two_repositories_is_two_bugs():
    issues = [{"number": 1, "createdAt": f"2026-03-0{day}", "labels": ["bug"]} for day in (1, 2)]
    assert read(issues)["counted"] == 2


def test_a_moved_gitlab_issue_counts_once():
    bug = {"labels": ["bug"], "created_at": "2026-03-02T10:00:00Z"}
    issues = [bug | {"iid": 1, "id": 50, "moved_to_id": 60}, bug | {"iid": 70, "id": 60}]
    reply = read([*issues, bug | {"iid": 2, "id": 51, "moved_to_id": 70}])
    assert (reply["counted"], reply["skipped"]) == (2, {"repeated": 1})


@pytest.mark.parametrize(
    ("header", "bug", "other", "date", "encoding"),
    [
        ("Tipo de Incidencia,Creada", "Error", "Tarea", "13/abr/26 8:56 PM", "utf-8"),
        ("Tipo de item,Criado", "Bug", "Tarefa", "13/abr/26 8:56 PM", "cp1252"),
        ("Typ zgłoszenia,Utworzono", "Błąd w programie", "Zadanie", "13/kwi/26 8:56 PM", "cp1250"),
        ("Vorgangstyp,Erstellt", "Fehler", "Aufgabe", "13.04.2026 20:56", "cp1252"),
        ("Type de ticket,Création", "Bogue", "Tâche", "13/avr./26 8:56 PM", "mac-roman"),
        ("이슈 유형,만듦", "버그", "작업", "13/4월/26 8:56 오후", "cp949"),
        ("Tracker,Créé", "Anomalie", "Evolution", "13/04/2026 20:56", "iso-8859-1"),
        ("Трекер,Создано", "Ошибка", "Улучшение", "13.04.2026 20:56", "cp1251"),
        ("トラッカー,作成日", "バグ", "機能", "2026/04/13 20:56", "cp932"),
        ("跟踪,创建于", "错误", "功能", "2026-04-13 20:56", "gb18030"),
    ],
)
def test_translated_exports_in_their_code_pages(header, bug, other, date, encoding):
    reply = read(f"{header}\n{bug},{date}\n{other},{date}\n".encode(encoding))
    assert reply["data"]["timestamps"] == ["2026-04-13T20:56:00Z"]
    assert (reply["skipped"], reply["warnings"]) == ({"not_a_bug": 1}, [])


def test_bugzilla_field_names_and_mozilla_types():
    text = '"bug_id";"opendate";"bug_severity";"bug_type"\n1;"2026-03-02 10:00:00";"S2";"defect"\n'
    reply = read(text + '2;"2026-03-03 10:00:00";"S3";"task"\n')
    assert (reply["format"], reply["counted"], reply["skipped"]) == ("bugzilla_csv", 1, {"not_a_bug": 1})


@pytest.mark.parametrize("column", ["Changed", "Updated", "Date (closed)", "Due Date"])
def test_no_other_date_stands_in_for_created(column):
    assert "No column says when" in refusal(f"Bug ID,Status,{column}\n1,NEW,2026-03-02\n").message
    assert "No column says when" in refusal(f"{column}\n2026-03-02\n2026-03-03\n").message


def test_a_column_can_be_named():
    text = "Created,Seen in test\n2026-01-01,2026-03-02\n"
    assert read(text, created_column="seen in test")["data"]["timestamps"] == ["2026-03-02T00:00:00Z"]
    assert "Created, Seen in test" in refusal(text, created_column="Seen").message


def test_importing_does_not_load_scipy():
    code = "import sys, service.answers.importing; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
