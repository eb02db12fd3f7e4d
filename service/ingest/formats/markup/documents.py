"""Which kind of XML or HTML a file is."""

import re

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.faults import FileFault
from service.ingest.formats.markup.tracker_xml import ROOTS, read_tracker_xml
from service.ingest.formats.workbooks.ods import flat_ods_sheets
from service.ingest.formats.workbooks.sheets import read_sheets
from service.ingest.formats.workbooks.xml_spreadsheet import xml_spreadsheet_sheets
from service.ingest.grid.table import Table

_ROOT = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([a-zA-Z][\w.-]*)", re.DOTALL)
_HTML = re.compile(r"<(?:!doctype html|html|head|body|table|div|meta|form|title|h1)\b", re.IGNORECASE)


def read_markup(text: str, options: ImportOptions) -> Table:
    try:
        return _read(text, options)
    except (ValueError, OverflowError):
        raise Refusal(FileFault.BAD_MARKUP_NUMBER) from None


def _read(text: str, options: ImportOptions) -> Table:
    head = text[:100_000]
    root = next((match[1] for match in _ROOT.finditer(head) if match[1]), "")
    if root.lower() in ROOTS:
        return read_tracker_xml(text, root.lower(), options.created_column)
    if root == "Workbook":
        return read_sheets(xml_spreadsheet_sheets(text), options)
    if root == "document" and "opendocument" in head:
        return read_sheets(flat_ods_sheets(text), options)
    if _HTML.search(head):
        # Only a web page needs lxml.
        from service.ingest.formats.markup.html_tables import read_html

        return read_html(text, options)
    if not root:
        raise Refusal(FileFault.NO_XML_ROOT)
    raise Refusal(FileFault.UNKNOWN_XML, root=root)
