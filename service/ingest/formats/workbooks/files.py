"""A binary spreadsheet file as a table, whichever kind it is."""

import struct
import zipfile
import zlib
from xml.parsers.expat import ExpatError

from schemas.importing import ImportOptions
from service.errors import InputError
from service.ingest.formats.workbooks.archive import Archive
from service.ingest.formats.workbooks.grids import Sheet
from service.ingest.formats.workbooks.ods import ods_sheets
from service.ingest.formats.workbooks.sheets import read_sheets
from service.ingest.formats.workbooks.xls import xls_sheets
from service.ingest.formats.workbooks.xlsx import xlsx_sheets
from service.ingest.grid.table import Table

_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, struct.error, EOFError, OSError)
_NONSENSE = (LookupError, ValueError, RuntimeError, OverflowError)
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "an xlsb workbook. Save it as xlsx or CSV",
    "word/document.xml": "a Word document. Copy its table into a spreadsheet",
    "Index/Document.iwa": "a Numbers document. Export it as xlsx or CSV",
}


def read_workbook(content: bytes, options: ImportOptions) -> Table:
    try:
        return read_sheets(_zipped(content) if content.startswith(b"PK") else xls_sheets(content), options)
    except (*_DAMAGE, *_NONSENSE):
        raise InputError("The file is a damaged or cut-off workbook. Save it again as xlsx or CSV.") from None


def _zipped(content: bytes) -> list[Sheet]:
    archive = Archive(content)
    if "xl/workbook.xml" in archive.names:
        return xlsx_sheets(archive)
    if "content.xml" in archive.names or "encrypted-package" in archive.names:
        return ods_sheets(archive)
    for part, what in _OTHER_ARCHIVES.items():
        if part in archive.names:
            raise InputError(f"The file is {what}.")
    raise InputError("The file is a zip archive, not a workbook. Unpack it, and send the export inside.")
