"""Bounds on a file's structure, so that whatever fits the body limit is read in seconds."""

from service.findings import PastLimit
from service.ingest.faults import FileFault

MAX_ROWS = 300_000
MAX_LINES = 3_000_000
MAX_COLUMNS = 16_384
MAX_SEPARATORS_IN_ROW = 1_000_000
MAX_CELLS = 3_000_000
# Cells of notes, totals and changed headers, each of which is examined closely.
MAX_ODD_CELLS = 200_000
MAX_CELL_LENGTH = 4_000_000
# Types, labels, versions and the like, over all rows.
MAX_NAMES = 1_500_000
MAX_DISTINCT_NAMES = 100_000
MAX_JSON_CONTAINERS = 1_000_000
MAX_JSON_VALUES = 2_000_000
MAX_XML_ELEMENTS = 2_500_000
MAX_XML_ATTRIBUTES = 3_000_000
MAX_WORKBOOK_PARTS = 2_000
MAX_SHEETS = 200
# Over all sheets, with the empty cells before the last filled one of each row.
MAX_SHEET_CELLS = 10_000_000


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise PastLimit(FileFault.PAST_LIMIT, limit=limit, what=what)
