"""Files as people save them give the clean file's result, and damaged ones give none."""

import csv
from datetime import datetime

import pytest

from tests.ingest.support import STORY, cells, codes, delimited, read, refusal, sample, workbook

JIRA = sample("jira.csv")
ROWS = cells(JIRA)
HEADER = JIRA.partition("\n")[0]
DATED = [ROWS[0]] + [[*r[:7], datetime.strptime(r[7], "%d/%b/%y %I:%M %p"), *r[8:]] for r in ROWS[1:]]
SAVED = {
    **{name: JIRA.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "old Mac line ends": JIRA.replace("\n", "\r"),
    "doubled line ends": JIRA.replace("\n", "\r\r\n"),
    "no last line end": JIRA.rstrip(),
    "semicolons": delimited(ROWS, delimiter=";"),
    "tabs": delimited(ROWS, delimiter="\t", quoting=csv.QUOTE_ALL),
    "declared separator": "sep=;\n" + delimited(ROWS, delimiter=";"),
    "capitals": JIRA.upper(),
    "padding": delimited([f" {cell} " for cell in row] for row in ROWS),
    "titles": "Bugs\nCreated:,2026-04-01\n\n" + JIRA,
    "footer": JIRA + "Generated at Mon Apr 20 13:00:00 UTC 2026 using Jira 9.12",
    "total": JIRA + "Total,7,,,,,,,,,,,,,\n",
    "blank rows": JIRA.replace("Search hangs", "\n,,,,\n  \nSearch hangs"),
    "repeated header": JIRA.replace("Search hangs", f"\ufeff{HEADER}\nSearch hangs"),
    "joined with other columns": delimited(ROWS[:4] + [row[::-1] for row in ROWS[:1] + ROWS[4:]]),
    "trimmed rows": "\n".join(line.rstrip(",") for line in JIRA.splitlines()),
    "long cell": JIRA.replace("Steps:", "log, line\n" * 40_000),
    "quote in a bare cell": JIRA.replace("Search hangs", '"Search" hangs'),
    "code fence": f"```csv\n{JIRA}```",
    "workbook": workbook({"Issues": ROWS}),
    "workbook with dates": workbook({"About": [["Our bugs"]], "Issues": [["Bugs"], [], *DATED]}),
    "workbook from 1904": workbook({"Issues": DATED}, date_1904=True),
    "workbook with inline text": workbook({"Issues": DATED}, constant_memory=True),
}


@pytest.mark.parametrize("name", SAVED)
def test_same_result(name):
    assert str(read(SAVED[name])).lower() == str(read(JIRA)).lower()


def test_an_unknown_footer_is_reported():
    reply = read(JIRA + "\nCompany confidential\n")
    assert (reply["data"], codes(reply)) == (STORY, ["footer_ignored"])


def test_an_issue_called_total_is_no_footer():
    assert read("Title,Created\nCrash,2026-03-02\nTotal,2026-03-03\n")["counted"] == 2


def test_every_cut_inside_the_last_row_is_noticed():
    for end in range(JIRA.index("Update the manual") + 1, len(JIRA) - 1):
        refusal(JIRA[:end])


def test_cuts_inside_a_quote_a_last_date_json_and_a_workbook():
    assert "cut off" in refusal(JIRA[: JIRA.index("menu, then")]).message
    assert "cut off" in refusal("id,created\n1,2026-03-01 10:00\n2,2026-03-02 10:00\n3,2026-03-1").message
    assert "cut off" in refusal(sample("github.json")[:900]).message
    assert "cut-off" in refusal(SAVED["workbook"][:3000]).message


@pytest.mark.parametrize("bad", ["", "soon", "31/Feb/26 9:00 AM", "########", "0001-01-01"])
def test_an_unreadable_date_names_its_cell(bad):
    assert refusal(JIRA.replace("13/Mar/26 12:30 AM", bad)).field == "row 5, column Created"
    assert refusal(JIRA.replace("25/Mar/26 8:00 AM", bad)).field == "row 8, column Created"


def test_rows_out_of_shape_are_refused():
    assert refusal("Created,Title,Type\n2026-03-02,Slow, then stops,Bug\n").field == "row 2"
    assert "above the header" in refusal(delimited([ROWS[1], ROWS[0], *ROWS[2:]])).message
    assert "quote opens" in refusal(JIRA.replace("Search hangs", '"Search hangs')).message


def test_a_guessed_code_page_is_reported_where_it_matters():
    content = "Type,Created,Labels\nBug,2026-03-02,оплата\n".encode("cp1251")
    assert codes(read(content)) == ["encoding_assumed"]
    assert codes(read(content, encoding="cp1251", label="оплата")) == []
    assert refusal(content, encoding="utf-8").field == "line 2"
    assert refusal(content, encoding="rot13").field == "encoding"


def test_shift_jis_json_whose_second_byte_is_a_backslash():
    content = '[{"title": "データ表", "created": "2026-03-02"}]'.encode("cp932")
    assert read(content)["counted"] == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (HEADER, "no rows"), (b"%PDF-1.7", "a PDF"), (b"\x89PNG\0\0\0\r", "not text")],
)
def test_files_that_are_no_table(content, cause):
    assert cause in refusal(content).message
