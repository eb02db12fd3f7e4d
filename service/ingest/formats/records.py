"""JSON values as a table."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice, zip_longest
from typing import Any

from schemas.limits import MAX_RELEASES
from service.findings import Finding, Refusal
from service.ingest import findings
from service.ingest.bounds import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from service.ingest.faults import FileFault
from service.ingest.formats.pages import Pages, Record
from service.ingest.formats.tracker_fields import flatten, format_of
from service.ingest.grid.headers import LONGEST_NAME, find_columns
from service.ingest.grid.numerals import Exact
from service.ingest.grid.table import ITEM_SEPARATOR, Row, Table, bounded, find_table
from service.ingest.trackers import profile_of

_NAMES = ("name", "title", "value", "nodes", "edges", "node")
_MOST_WARNINGS = 5
_LONGEST_WARNING = 400


def read_records(documents: list[Any], created_column: str | None) -> Table:
    found = Pages(documents)
    items = found.items
    if len(items) == 1 and isinstance(items[0], dict) and (grid := _from_columns(items[0])):
        return find_table(bounded(grid), created_column)
    if not any(isinstance(item, dict) for item in items):
        rows = (Row(number, _cells(item)) for number, item in enumerate(items, start=1))
        return find_table(bounded(rows), created_column)
    for number, item in enumerate(items, start=1):
        if not isinstance(item, dict):
            raise Refusal(FileFault.NOT_AN_OBJECT, f"row {number}")
    # `pull` puts its notes on the first issue where the tracker's reply is a bare array.
    pulls = [item.pop("shipwhen") for item in items if isinstance(item.get("shipwhen"), dict)]
    notes = [*found.pages, *pulls]
    table = records_table(items, format_of(items), created_column)
    pulled = sum(count for pull in pulls if isinstance(count := pull.get("count"), int))
    table.complete = found.complete or pulled == len(items)
    table.releases = _releases(notes)
    table.since = max(filter(None, (_moment(note.get("since")) for note in notes)), default=None)
    table.pulled_at = _pulled_at(notes)
    table.warnings += _warnings(notes)
    return table


def records_table(items: list[Record], format: str, created_column: str | None) -> Table:
    """One row for each record, under the names of their fields."""
    tracker = profile_of(format)
    keys: dict[str, None] = {}
    for item in items:
        flatten(item, tracker, created_column)
        keys.update(dict.fromkeys(item))
        check_limit(len(keys), MAX_COLUMNS, "columns")
    # GitLab's moved_to_id refers to `id`, so that leads the identifiers.
    header = sorted(keys, key=lambda key: key != "id")
    columns = find_columns(header, created_column)
    if keys.keys() <= {"id", "url", "self", "expand"} and keys and not created_column:
        raise Refusal(FileFault.ONLY_IDS)
    if len(header) > 10 and "created" in columns:
        header = [header[position] for positions in columns.values() for position in positions]
    check_limit(len(header) * len(items), 2 * MAX_CELLS, "cells")
    rows = (Row(number, _cells(list(map(item.get, header)))) for number, item in enumerate(items, start=1))
    return Table(list(map(_text, header)), rows, format=format, separator=",")


def _releases(notes: list[Record]) -> dict[str, datetime]:
    """The newest that fit the limit. Another program's `releases` may hold anything, and is passed over."""
    tables = (note["releases"] for note in notes if isinstance(note.get("releases"), dict))
    dated = {
        _text(name).strip()[:LONGEST_NAME]: moment
        for table in tables
        for name, day in table.items()
        if name.strip() and (moment := _moment(day))
    }
    return dict(sorted(dated.items(), key=lambda release: release[1])[-MAX_RELEASES:])


def _warnings(notes: list[Record]) -> list[Finding]:
    """What the tracker or `pull` says may be missing, each cause once."""
    said = (note[key] for note in notes for key in ("warnings", "warningMessages") if note.get(key))
    listed = (each for value in said for each in (value if isinstance(value, list) else [value]))
    causes = dict.fromkeys(_text(str(each)[:_LONGEST_WARNING]) for each in listed)
    return [findings.TrackerWarned(list(islice(causes, _MOST_WARNINGS)))] if causes else []


def _pulled_at(notes: list[Record]) -> datetime | None:
    """Joined pulls are as old as the oldest, which is unknown if one of them does not give its time."""
    times = [_moment(note.get("pulled_at")) for note in notes]
    return min(filter(None, times)) if times and all(times) else None


def _moment(value: Any) -> datetime | None:
    with suppress(TypeError, ValueError, OverflowError):
        moment = datetime.fromisoformat(value)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    return None


def _from_columns(value: Record) -> Iterator[Row] | None:
    """`{"T": [1, 2], "FC": [5, 3]}` as rows."""
    if not value or not all(isinstance(column, list) for column in value.values()):
        return None
    length = max(map(len, value.values()))
    check_limit(length * len(value), MAX_CELLS, "cells")
    lines = [list(value), *map(list, islice(zip_longest(*value.values()), MAX_ROWS + 1))]
    return (Row(number, _cells(line)) for number, line in enumerate(lines))


def _cells(item: Any) -> list[str]:
    if not isinstance(item, list):
        return [_text(item) or "null"]
    check_limit(len(item), MAX_COLUMNS, "columns")
    return list(map(_text, item))


def _text(value: Any) -> str:
    if isinstance(value, str):
        # JSON can spell half of a surrogate pair, which no reply could carry.
        return value if value.isascii() else value.encode(errors="replace").decode()
    if value is None or value is False:
        return ""
    if isinstance(value, list):
        return ITEM_SEPARATOR.join(map(_text, value))
    if isinstance(value, dict):
        return next((_text(value[key]) for key in _NAMES if key in value), "")
    return Exact(value)
