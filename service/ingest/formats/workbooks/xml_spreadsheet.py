"""The sheets of Excel's "XML Spreadsheet 2003", which Mantis and others export as .xls or .xml."""

from xml.parsers.expat import ExpatError

from service.ingest.bounds import MAX_SHEETS, check_limit
from service.ingest.formats.markup.xml_stream import Attributes, XmlStream, chunks_of, not_xml
from service.ingest.formats.workbooks.grids import Budget, Sheet, exact, put, truth
from service.ingest.formats.workbooks.merges import Merges
from service.ingest.grid.numerals import is_number
from service.ingest.grid.table import Row


def xml_spreadsheet_sheets(text: str) -> list[Sheet]:
    stream, budget = XmlStream(), Budget()
    sheets: list[Sheet] = []
    rows: list[Row] = []
    cells: list[str] = []
    value, hidden = "", False
    number = column = 0
    merges = Merges(budget)

    def close(tag: str, given: Attributes, text: str) -> None:
        nonlocal rows, cells, value, hidden, number, column, merges
        given = {name.rpartition(":")[2]: each for name, each in given.items()}
        if tag == "Data" and stream.opened[-1][0] == "Cell":
            value = _value(given.get("Type"), text)
        elif tag == "Cell":
            column = max(int(given.get("Index", 0)), column + 1)
            if value:
                put(cells, column - 1, value)
                if down := int(given.get("MergeDown", 0)):
                    top = int(stream.opened[-1][1].get("ss:Index", number + 1))
                    merges.add(top, top + down, column - 1)
            value, column = "", column + max(int(given.get("MergeAcross", 0)), 0)
        elif tag == "Row":
            number = int(given.get("Index", number + 1))
            budget.add_row(rows, number, cells)
            cells, column = [], 0
        elif tag == "Visible":
            hidden = "Hidden" in text
        elif tag == "Worksheet":
            sheets.append(Sheet(given.get("Name", ""), merges.fill(rows).copy, hidden))
            check_limit(len(sheets), MAX_SHEETS, "sheets")
            rows, hidden, number, merges = [], False, 0, Merges(budget)

    try:
        wanted = ("Data", "Cell", "Row", "Visible", "Worksheet")
        stream.read(chunks_of(text), close, wanted, ("Data", "Visible", "Font", "B", "I", "U", "S"))
    except ExpatError as error:
        raise not_xml(error, text) from None
    return sheets


def _value(kind: str | None, text: str) -> str:
    if kind == "Boolean" and text.strip():
        return truth(text.strip().lower() in ("1", "true"))
    return exact(float(text)) if kind == "Number" and is_number(text) else text
