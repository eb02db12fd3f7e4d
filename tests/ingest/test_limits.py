import io
import zipfile

import pytest

from benchmarks import awkward_files
from schemas.limits import MAX_BODY_BYTES, MAX_FAILURES, MAX_INTERVALS, MAX_NESTING
from service.errors import LimitError
from service.ingest.bounds import MAX_SHEETS
from tests.ingest.support import read, refusal, workbook


def with_sheet(xml):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook({"Data": [["FT"], [9]]}))) as source,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, xml if name.endswith("sheet1.xml") else source.read(name))
    return out.getvalue()


def nested(depth):
    return '[{"created": "2026-03-02", "body": "\\"[[", "x": ' + "[" * (depth - 2) + "]" * (depth - 2) + "}]"


def nested_xml(depth):
    inner = "<a>" * (depth - 3) + "</a>" * (depth - 3)
    return f"<rss><channel><item><created>2026-03-02</created>{inner}</item></channel></rss>"


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (nested, MAX_NESTING),
        (nested_xml, MAX_NESTING),
        (lambda count: awkward_files.xls(count, range(1, 2), range(1)), MAX_SHEETS),
        (lambda count: "FC\n" + "1\n" * count, MAX_INTERVALS),
        (lambda count: f"FC\n1\n{count - 1}\n", MAX_FAILURES),
    ],
)
def test_just_under_and_just_over(make, limit):
    assert read(make(limit))["counted"] > 0
    assert isinstance(refusal(make(limit + 1)), LimitError)


@pytest.mark.parametrize(
    ("make", "what"),
    [
        (lambda: b"1" * (MAX_BODY_BYTES + 1), "32 MB"),
        (lambda: with_sheet(" " * MAX_BODY_BYTES), "unpacks"),
        (lambda: with_sheet("<a>" * 100), "nesting"),
        (lambda: "[" + "{}," * 1_600_000 + "{}]", "objects and arrays"),
        (lambda: [{str(number): 0} for number in range(100_001)], "field names"),
        (lambda: "FT\n" + "\n" * 3_000_000, "lines"),
        (lambda: "Created,Type\n2026-03-02" + "," * 20_000, "columns"),
        (lambda: "Created,Title\n2026-03-02," + "x" * 4_000_001, "characters in a cell"),
        (lambda: {"gaps": [1] * (MAX_FAILURES + 1)}, "200,000"),
        (lambda: awkward_files.ods_block(5_000, 10_000), "cells"),
        (lambda: awkward_files.ods_block(1, 10**12), "columns"),
        (lambda: awkward_files.repeated(("<rss ", "/>"), 'a#="" ', 200_000), "quotes"),
        (lambda: "<table><tr><td>" * 100, "nesting"),
        (lambda: "<table>" + "<tr><td colspan=16000>" * 1_000, "cells"),
        (lambda: "<table><tr><td colspan=20000>", "columns"),
        (lambda: "<table><tr><td>" + "x" * 4_000_001, "characters in a cell"),
        (lambda: awkward_files.repeated(("<table ", ">"), "a# ", 500_000), "a tag"),
        (lambda: "<table>" + "<em>" * 40_000 + "</em>" * 40_000, "tags open"),
        (lambda: awkward_files.xlsx("sheet1.xml", "</row>", "<c/>" * 20_000 + "<c><v>1</v></c>"), "columns"),
        (lambda: awkward_files.xlsx("styles.xml", "</cellXfs>", "<xf/>" * 100_001), "styles"),
    ],
)
def test_past_a_limit(make, what):
    error = refusal(make())
    assert isinstance(error, LimitError)
    assert what in error.message


def test_a_far_cell_costs_nothing():
    rows = '<row r="1"><c r="XFD1" t="str"><v>FT</v></c></row>'
    rows += '<row r="1048576"><c r="XFD1048576"><v>9</v></c></row>'
    assert read(with_sheet(f"<sheetData>{rows}</sheetData>"))["data"] == {"failure_times": [9]}
    assert read(awkward_files.xls(200, range(65_535, 65_536), range(255, 256)))["rows"] == 200


def test_the_names_in_an_xls_are_not_worked_out():
    assert read(awkward_files.xls_with_doubling_names(40))["data"] == {"failure_times": [9]}


def test_a_circle_of_sectors_is_not_followed():
    assert "damaged" in refusal(awkward_files.xls_with_a_circle()).message


def test_a_workbook_may_not_declare_entities():
    assert "damaged" in refusal(with_sheet('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')).message
