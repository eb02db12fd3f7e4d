"""Every tracker sample tells one story: seven issues, of which three count."""

import csv
import io
import json
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from schemas.importing import ImportOptions
from service.answers.importing import import_export
from service.errors import InputError

SAMPLES = Path(__file__).parent / "samples"
CASES = Path(__file__).parent / "cases"
STORY = {
    "timestamps": ["2026-03-02T09:15:00Z", "2026-03-13T00:30:00Z", "2026-03-20T16:45:00Z"],
    "start": "2026-03-02T09:15:00Z",
    "as_of": "2026-03-25T08:00:00Z",
}


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def read(content, **options):
    """The reply as a client sees it. Lists and dicts are sent as JSON."""
    if isinstance(content, list | dict):
        content = json.dumps(content)
    if isinstance(content, str):
        content = content.encode()
    reply = import_export(content, ImportOptions(**options)).model_dump(mode="json")
    assert reply["rows"] == reply["counted"] + sum(reply["skipped"].values())
    return reply


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    return caught.value


def codes(reply):
    return [warning["code"] for warning in reply["warnings"]]


def cells(content):
    return list(csv.reader(io.StringIO(content)))


def delimited(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def workbook(sheets, **settings):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd/mm/yyyy hh:mm", **settings}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def xls(sheets, from_1904=False):
    book, out = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    dated, plain = xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm"), xlwt.easyxf()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value, dated if isinstance(value, datetime) else plain)
    book.save(out)
    return out.getvalue()


def ods(sheets):
    book, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row:
                if isinstance(value, datetime):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    for paragraph in value.split("\n"):
                        cell.addElement(text.P(text=paragraph))
                elif isinstance(value, bool):
                    cell = table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
                    cell.addElement(text.P(text="WAHR" if value else "FALSCH"))
                else:
                    cell = table.TableCell(valuetype="float", value=repr(value))
                line.addElement(cell)
            # As LibreOffice pads every row and sheet.
            line.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
        rest.addElement(table.TableCell(numbercolumnsrepeated=16_384))
    book.write(out)
    return out.getvalue()
