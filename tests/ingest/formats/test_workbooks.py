import html
import io
import struct
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.importing import ImportOptions
from service.answers.importing import load_export
from service.ingest.formats.workbooks.archive import Archive
from service.ingest.formats.workbooks.xls import xls_sheets
from service.ingest.formats.workbooks.xlsx import xlsx_sheets
from tests.ingest.formats.verdicts import blocker_verdict
from tests.ingest.support import STORY, cells, codes, delimited, ods, read, refusal, sample, workbook, xls

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=30)
ROWS = cells(sample("jira.csv"))
DATED = [ROWS[0]] + [[*r[:7], datetime.strptime(r[7], "%d/%b/%y %I:%M %p"), *r[8:]] for r in ROWS[1:]]
HEADER = ["ID", "Title", "Status", "Date found"]


def flat_ods(sheets):
    return (
        zipfile.ZipFile(io.BytesIO(ods(sheets))).read("content.xml").replace(b"document-content", b"document")
    )


def xml_spreadsheet(sheets):
    def cell(column, value):
        kind = "String" if isinstance(value, str) else "DateTime" if isinstance(value, datetime) else "Number"
        kind, value = ("Boolean", int(value)) if isinstance(value, bool) else (kind, value)
        data = f'<Data ss:Type="{kind}">{html.escape(str(value))}</Data><Comment><Data>Note</Data></Comment>'
        return f'<Cell ss:Index="{column}">{data}</Cell>' if value != "" else ""

    def table(rows):
        return "".join(f"<Row>{''.join(map(cell, range(1, 99), row))}</Row>" for row in rows)

    parts = (
        f'<Worksheet ss:Name="{name}"><Table>{table(rows)}</Table></Worksheet>'
        for name, rows in sheets.items()
    )
    return (
        f'<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?><Workbook>{"".join(parts)}</Workbook>'
    )


def bugs(title, *days):
    return [
        HEADER,
        *([at, f"{title} {at}", "Closed", datetime(2026, 3, day)] for at, day in enumerate(days, 1)),
    ]


every_kind = pytest.mark.parametrize("save", [workbook, xls, ods, flat_ods, xml_spreadsheet])


@every_kind
def test_a_workbook_reads_as_its_csv(save):
    for rows in (ROWS, [["Bugs"], [], *DATED]):
        assert read(save({"Empty": [], "Issues": rows})) == read(sample("jira.csv"))
    times = [0.07, 1.125, 2, 1e6 + 0.1, 2**31]
    assert read(save({"Data": [["FT"], *zip(times)]}))["data"] == {"failure_times": times}


@every_kind
def test_true_and_false_read_as_in_a_csv(save):
    rows = [["Bug ID", "Created", "Severity", "Closed"]]
    rows += [[f"B-{day}", datetime(2026, 3, day), "Minor", True] for day in range(1, 9)]
    rows[4][2:] = "Blocker", False
    content = save({"Bugs": rows})
    assert read(content)["states"] == ["closed"] * 3 + ["open"] + ["closed"] * 4
    assert read(content) == read(delimited(rows))
    assert blocker_verdict(content) == "keep_testing"
    gaps = [["Time", "Indicator"], [3, True], [4, True], [5, False]]
    for content in (save({"Data": gaps}), delimited(gaps)):
        assert read(content)["data"] == {"gaps": [3, 4], "observed_until": 12}


def test_a_formula_that_gave_true_or_false():
    sheet = xlsxwriter.Workbook(out := io.BytesIO())
    sheet.add_worksheet().write_formula(0, 0, "=1=2", None, False)
    sheet.close()
    assert xlsx_sheets(Archive(out.getvalue()))[0].rows()[0].cells == ["FALSE"]
    # xlwt saves an empty text as every formula's result.
    content, empty = xls({"Data": [[xlwt.Formula("1=1")]]}), bytes.fromhex("030000000000ffff")
    [sheet] = xls_sheets(content.replace(empty, bytes.fromhex("010001000000ffff")))
    assert sheet.rows()[0].cells == ["TRUE"]


def test_an_xls_from_1904():
    assert read(xls({"Issues": DATED}, from_1904=True))["data"] == STORY


@QUICK
@given(
    st.lists(st.tuples(st.text(min_size=1).filter(str.strip), st.integers(1, 900)), min_size=1, max_size=9)
)
def test_xls_text_survives_being_split_between_records(pieces):
    texts = [(text * times)[:9_000] for text, times in pieces]
    [sheet] = xls_sheets(xls({"Data": [texts]}))
    assert sheet.rows()[0].cells == texts


@QUICK
@given(
    st.lists(
        st.integers(-(2**40), 2**40) | st.floats(-1e9, 1e9) | st.integers(-9999, 9999).map(lambda n: n / 100),
        min_size=1,
        max_size=9,
    )
)
def test_xls_numbers_in_every_packing(numbers):
    [sheet] = xls_sheets(xls({"Data": [numbers]}))
    assert list(map(float, sheet.rows()[0].cells)) == pytest.approx(numbers, rel=1e-14)


@every_kind
def test_a_sheet_for_each_module(save):
    search = [[*row[::-1], "Notes" if row is HEADER else ""] for row in bugs("Search", 2, 13)]
    summary = [["Module", "Bugs"], ["Cart", 3], ["Search", 2]]
    content = save({"Summary": summary, "Cart": bugs("Cart", 2, 4, 9), "Search": [["Search"], *search]})
    reply = read(content)
    assert (reply["rows"], reply["counted"]) == (5, 5)
    assert {each["code"]: each["message"].split(": ")[1].split(".")[0] for each in reply["warnings"][:2]} == {
        "sheets_joined": "Cart, Search",
        "sheets_left_out": "Summary",
    }
    assert read(content, component="search")["counted"] == read(content, sheet="search")["counted"] == 2
    assert [each["settings"] for each in reply["warnings"][:2]] == [["import.sheet"]] * 2
    error = refusal(content, sheet="Other")
    assert (error.field, error.settings) == ("sheet", ["import.sheet"])


def test_an_error_names_the_sheet():
    content = workbook(
        {"Cart": bugs("Cart", 2), "Search": [*bugs("Search", 4), [2, "Hangs", "Open", "soon"]]}
    )
    assert refusal(content).field == "row 3 of sheet Search, column Date found"


@pytest.mark.parametrize(
    ("rows", "code", "row"),
    [
        ([[], ["", "checked by the night shift, twice over"]], "footer_ignored", 5),
        ([["Checkout page"], *bugs("Pay", 5, 6)[1:]], "rows_ignored", 4),
    ],
)
def test_a_warning_names_the_sheet(rows, code, row):
    reply = read(workbook({"Cart": bugs("Cart", 2), "Search": [*bugs("Search", 3, 4), *rows]}))
    [message] = (each["message"] for each in reply["warnings"] if each["code"] == code)
    assert f"row {row} of sheet Search" in message


def test_a_bug_without_a_key_is_named_by_its_sheet():
    sheets = {name: [row[1:] for row in bugs(name, 2, 4)] for name in ("Cart", "Search")}
    references = load_export(workbook(sheets), ImportOptions()).bugs.references(np.arange(4))
    assert {each.key for each in references} == {
        f"row {n} of sheet {name}" for name in sheets for n in (2, 3)
    }


def test_a_cell_that_looks_like_a_row_number_is_quoted_as_it_is():
    search = [*bugs("Search", 4), [2, "Hangs", "Open", "row 20000002"]]
    assert "row 20000002" in refusal(workbook({"Cart": bugs("Cart", 2), "Search": search})).message


def test_a_sheet_whose_bugs_have_no_dates_is_an_error():
    content = workbook({"Cart": bugs("Cart", 2), "Search": [HEADER, [1, "Search hangs", "Open"]]})
    assert refusal(content).field == "row 2 of sheet Search, column Date found"


def test_copies_test_cases_and_features_are_left_out_and_named():
    tests = [["Test case", "Status", "Date"], ["Log in", "Pass", datetime(2026, 3, 9)]]
    for other in ({"Open": bugs("Cart", 2)}, {"Tests": tests}, {"Features": bugs("Wish", 9)}):
        reply = read(workbook(other | {"Bugs": bugs("Cart", 2, 4)}))
        assert (reply["rows"], codes(reply)[0]) == (2, "sheets_left_out")
        assert f": {next(iter(other))}." in reply["warnings"][0]["message"]


def test_sheets_that_cannot_be_joined_need_a_choice():
    assert "one of: A, B" in refusal(workbook({"A": bugs("Cart", 2), "B": ROWS})).message
    assert "one of: A, B" in refusal(workbook({"A": [["FT"], [9]], "B": [["FT"], [7]]})).message
    undated = [row[:3] for row in bugs("Cart", 2)]
    assert "No column says when" in refusal(workbook({"About": [["Ours"]], "Bugs": undated})).message


def zipped(name):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr(name, "x")
    return out.getvalue()


def test_refusals_give_the_cause():
    content = xls({"Issues": ROWS})
    code_page = struct.pack("<HH", 0x42, 2)
    for damaged, cause in {
        content.replace(code_page, struct.pack("<HH", 0x2F, 2), 1): "password",
        content.replace("Workbook".encode("utf-16-le"), "Document".encode("utf-16-le")): "no workbook",
        content[:3000]: "cut-off",
        zipped("bugs.csv"): "Unpack it",
        zipped("xl/workbook.bin"): "xlsb",
    }.items():
        assert cause in refusal(damaged).message


MERGED = [
    ["ID", "Title", "Step", "Module", "Date found"],
    [1, "Total is wrong", "Open the cart", "Cart", "2026-03-02"],
    ["", "", "Add a lamp", "", ""],
    [2, "Cannot pay", "Press Pay", "", ""],
    [3, "Search hangs", "Type a word", "Search", "2026-03-04"],
]
# How many rows each column's cell in row 2 spans.
SPANS = {0: 2, 1: 2, 3: 3, 4: 3}


def merged_xlsx():
    book = openpyxl.load_workbook(io.BytesIO(workbook({"Bugs": MERGED})))
    for column, span in SPANS.items():
        book.active.merge_cells(None, 2, column + 1, 1 + span, column + 1)
    book.save(out := io.BytesIO())
    return out.getvalue()


def merged_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bugs")
    for number, row in enumerate(MERGED):
        for column, value in enumerate(row):
            if value:
                span = SPANS.get(column, 1) if number == 1 else 1
                sheet.write_merge(number, number + span - 1, column, column, value)
    book.save(out := io.BytesIO())
    return out.getvalue()


def merged_markup(document, row, cell, covered=""):
    def line(number, values):
        spans = [SPANS.get(column, 1) if number == 1 else 1 for column in range(5)]
        cells = (
            cell.format(it, spans[at], spans[at] - 1, at + 1) if it else covered
            for at, it in enumerate(values)
        )
        return row.format("".join(cells))

    return document.format("".join(map(line, range(5), MERGED)))


@pytest.mark.parametrize(
    "make",
    [
        merged_xlsx,
        merged_xls,
        lambda: merged_markup("<table>{}</table>", "<tr>{}", "<td rowspan={1}>{0}"),
        lambda: merged_markup(
            "<Workbook><Worksheet>{}</Worksheet></Workbook>",
            "<Row>{}</Row>",
            '<Cell ss:Index="{3}" ss:MergeDown="{2}"><Data>{0}</Data></Cell>',
        ),
        lambda: merged_markup(
            '<document xmlns="opendocument"><table>{}</table></document>',
            "<table-row>{}</table-row>",
            '<table-cell table:number-rows-spanned="{1}"><p>{0}</p></table-cell>',
            "<covered-table-cell/>",
        ),
    ],
)
def test_a_merged_cell_belongs_to_each_bug_but_not_to_each_step(make):
    reply = read(make(), component="cart")
    assert (reply["rows"], reply["data"]["timestamps"]) == (3, ["2026-03-02T00:00:00Z"] * 2)
