"""A file that lists releases: rows of a name and a date, or a policy's [releases] table."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from itertools import islice

from pydantic import TypeAdapter

from schemas.importing import ImportOptions
from schemas.scenario import Releases
from service.findings import Finding, Refusal
from service.ingest.formats.delimited import read_delimited
from service.ingest.formats.text import decode
from service.ingest.grid.dates import is_date, read_moments
from service.ingest.grid.headers import NUMBER_ROLES, find_columns, fold, folded
from service.ingest.grid.table import Row
from service.ingest.policy import read_document
from service.releases.faults import ReleaseFault, UndatedReleases

NAMES = folded("name, version, release, tag, tag name, version name, release name, milestone")
DATES = folded("date, release date, released, released on, released at, date released, published at")
PROJECTS = folded("project, product")
TABLE = re.compile(r"\A\s*\{|^\s*\[\s*releases\s*\]|^\s*version\s*=\s*1", re.MULTILINE)
VERSION = re.compile(r"\d\.\d")
OF_BUGS = {"severity", "priority", "resolution", "component", "created", "found", "closed", *NUMBER_ROLES}
PEEK = 200


def lists_releases(content: bytes, options: ImportOptions) -> bool:
    """Whether a file of unknown kind has the shape of such a list, and not that of an export or a policy."""
    try:
        text, _ = decode(content, options.encoding)
        if TABLE.search(text):
            return list(read_document(text.encode())) == ["releases"]
        table = read_delimited(text, ImportOptions())
        rows, header = list(islice(table.rows, PEEK)), [fold(cell) for cell in table.header]
        position, _ = _columns(header, rows)
    except Refusal:
        return False
    names = [row.cell(position) for row in rows]
    # In a list of bugs or of counts, the versions or the counts repeat.
    if find_columns(table.header).keys() & OF_BUGS or len(set(names)) < 0.9 * len(names):
        return False
    headed = position < len(header) and header[position] in NAMES
    dotted = sum(bool(VERSION.search(name)) for name in names) > len(names) / 2
    return dotted or (headed and (len(header) == 2 or header[position] != "name"))


def listed_releases(
    content: bytes, options: ImportOptions, tell: Callable[[Finding], None]
) -> dict[str, datetime]:
    """Of `options`, only the encoding and the order of dates apply. `tell` hears of rows left out."""
    if content.startswith(b"PK\x03\x04"):
        raise Refusal(ReleaseFault.WORKBOOK)
    text, _ = decode(content, options.encoding)
    if not text.strip():
        raise Refusal(ReleaseFault.EMPTY)
    if not TABLE.search(text):
        return _from_rows(text, options, tell)
    if not (table := read_document(text.encode()).get("releases")):
        raise Refusal(ReleaseFault.NO_TABLE)
    return TypeAdapter(Releases).validate_python(table)


def _from_rows(text: str, options: ImportOptions, tell: Callable[[Finding], None]) -> dict[str, datetime]:
    table = read_delimited(text, ImportOptions())
    rows = [row for row in table.rows if row.cells != table.header]
    header = [fold(cell) for cell in table.header]
    name, date = _columns(header, rows)
    for position in (position for position, cell in enumerate(header) if cell in PROJECTS):
        if len(projects := list(dict.fromkeys(row.cell(position) for row in rows))) > 1:
            raise Refusal(ReleaseFault.SEVERAL_PROJECTS, projects=projects)
    if undated := [row.cell(name) for row in rows if not row.cell(date)]:
        tell(UndatedReleases(undated))
    rows = [row for row in rows if row.cell(date)]
    if not rows:
        raise Refusal(ReleaseFault.NO_DATES)
    texts = [row.cell(date) for row in rows]
    # The only warnings are of a time zone that may be some hours off, which is nothing to a release date.
    (moments,) = read_moments(texts, options.date_order, lambda at: table.place(rows[at].number, date), [])
    dates = [moment.replace(tzinfo=UTC) for moment in moments.tolist()]
    releases: dict[str, datetime] = {}
    for row, moment in zip(rows, dates, strict=True):
        place = table.place(row.number, name)
        if not 0 < len(row.cell(name)) <= 255:
            raise Refusal(ReleaseFault.BAD_NAME, place)
        if releases.setdefault(row.cell(name), moment) != moment:
            raise Refusal(ReleaseFault.TWO_DATES, place, name=row.cell(name))
    return releases


def _columns(header: list[str], rows: list[Row]) -> tuple[int, int]:
    """Those of the name and the date: by their headers or, where there are only two, by what they hold."""
    used = sorted({position for row in rows for position, cell in enumerate(row.cells) if cell.strip()})
    names, dates = (
        [position for position in used if position < len(header) and header[position] in words]
        for words in (NAMES, DATES)
    )
    if len(names) == len(dates) == 1:
        return names[0], dates[0]
    if len(used) == 2:
        # A version such as 1.2.10 can pass for a date, so a tie goes to the usual order.
        first, second = (sum(is_date(row.cell(position)) for row in rows) for position in used)
        if first or second:
            return (used[1], used[0]) if first > second else (used[0], used[1])
    raise Refusal(ReleaseFault.UNKNOWN_COLUMNS)
