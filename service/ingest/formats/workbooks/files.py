"""A binary spreadsheet file as a table, whichever kind it is."""

import struct
import zipfile
import zlib
from xml.parsers.expat import ExpatError

from schemas.importing import ImportOptions
from service.findings import Refusal
from service.ingest.faults import FileFault
from service.ingest.formats.workbooks.archive import Archive
from service.ingest.formats.workbooks.grids import Sheet
from service.ingest.formats.workbooks.ods import ods_sheets
from service.ingest.formats.workbooks.sheets import read_sheets
from service.ingest.formats.workbooks.xls import xls_sheets
from service.ingest.formats.workbooks.xlsx import xlsx_sheets
from service.ingest.grid.table import Table

_DAMAGE = (zipfile.BadZipFile, zlib.error, ExpatError, struct.error, EOFError, OSError)
_NONSENSE = (LookupError, ValueError, RuntimeError, OverflowError)


def read_workbook(content: bytes, options: ImportOptions) -> Table:
    try:
        return read_sheets(_zipped(content) if content.startswith(b"PK") else xls_sheets(content), options)
    except (*_DAMAGE, *_NONSENSE):
        raise Refusal(FileFault.DAMAGED_WORKBOOK) from None


def _zipped(content: bytes) -> list[Sheet]:
    archive = Archive(content)
    if "xl/workbook.xml" in archive.names:
        return xlsx_sheets(archive)
    if "content.xml" in archive.names or "encrypted-package" in archive.names:
        return ods_sheets(archive)
    raise Refusal(FileFault.OTHER_ARCHIVE, parts=archive.names)
