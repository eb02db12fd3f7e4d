"""JSON values as a table: pages are joined, and a list that shows itself to be partial is refused."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

from schemas.base import Notice
from service.errors import InputError
from service.ingest.bounds import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_limit
from service.ingest.grid.headers import DATE_ROLES, NUMBER_ROLES, find_columns
from service.ingest.grid.numerals import Exact
from service.ingest.grid.table import ITEM_SEPARATOR, Row, Table, bounded, find_table

Record = dict[str, Any]
_LISTS = (
    "issues",
    "bugs",
    "items",
    "nodes",
    "value",
    "values",
    "workItems",
    "results",
    "records",
    "rows",
    "data",
)
_WRAPPERS = ("data", "result", "repository", "project", "issues", "search")
_TOTALS = ("total", "total_count", "totalCount", "total_matches")
_MORE = ("nextPageToken", "next", "nextPage", "next_page", "has_more", "@odata.nextLink")
_ERRORS = ("errorMessages", "message", "errors", "error")
_NAMES = ("name", "title", "value", "nodes")
_FETCH_ALL = "A short list would pass for reliable software. Fetch every page, as `shipwhen pull` does."
# Fields that give a tracker away; the first match wins.
_SIGNS = {
    "jira_json": {"issuetype", "key"},
    "gitlab_json": {"iid", "web_url"},
    "bugzilla_json": {"creation_time"},
    "github_json": {"number", "html_url", "state_reason", "stateReason", "pull_request"},
}


def read_records(documents: list[Any], created_column: str | None) -> Table:
    items: list[Any] = []
    pages: list[Record] = []
    _gather(documents, items, pages)
    check_limit(len(items), MAX_ROWS, "rows")
    if items and _is_error_reply(items[-1]):
        raise _error_reply(items[-1])
    complete = _check_whole(pages, items)
    if not items:
        raise InputError("The list is empty. Check the query, and that the token has not expired.")
    if len(items) == 1 and isinstance(items[0], dict) and (grid := _from_columns(items[0])):
        return find_table(bounded(grid), created_column)
    if not any(isinstance(item, dict) for item in items):
        rows = (Row(number, _cells(item)) for number, item in enumerate(items, start=1))
        return find_table(bounded(rows), created_column)
    table = _from_records(items, created_column)
    table.complete = complete
    said = next(
        (page[key] for page in pages for key in ("warnings", "warningMessages") if page.get(key)), None
    )
    if said:
        table.warnings.append(Notice(code="tracker_warning", message=f"The tracker warned: {said!r:.300}"))
    return table


def _gather(values: list[Any], items: list[Any], pages: list[Record]) -> None:
    for value in values:
        if isinstance(value, dict):
            _gather_object(value, items, pages)
        elif not isinstance(value, list):
            items.append(value)
        elif not value or isinstance(value[0], dict | list) or (len(values) == 1 and not items):
            _gather(value, items, pages)
        else:
            items.append(value)


def _gather_object(value: Record, items: list[Any], pages: list[Record]) -> None:
    if not ("id" in value or "number" in value or "created" in value or "created_at" in value):
        if value.get("errors") and "data" in value:
            raise _error_reply(value)
        for key in _LISTS:
            if isinstance(value.get(key), list):
                if isinstance(value.get("columns"), list):
                    items.append(value["columns"])
                pages.append(value)
                return _gather([value[key]], items, pages)
        for key in _WRAPPERS:
            if isinstance(value.get(key), dict):
                return _gather_object(value[key], items, pages)
    return items.append(value)


def _is_error_reply(item: Any) -> bool:
    if not isinstance(item, dict) or not any(map(item.get, _ERRORS)):
        return False
    roles = find_columns([key for key in islice(item, 200) if key not in _ERRORS])
    return not any(role in roles for role in (*DATE_ROLES, *NUMBER_ROLES, "id"))


def _error_reply(reply: Record) -> InputError:
    said = next(filter(None, map(reply.get, _ERRORS)))
    return InputError(f"The file holds the tracker's error reply: {said!r:.200}. Fetch the list again.")


def _check_whole(pages: list[Record], items: list[Any]) -> bool:
    """Whether the pages prove that nothing is missing. Raises if they prove that something is."""
    if not pages:
        return False
    first, last = pages[0], pages[-1]
    totals = [total for page in pages for key in _TOTALS if (total := _count(page.get(key))) is not None]
    if totals:
        names = (item.get("id", item.get("key")) if isinstance(item, dict) else None for item in items)
        held = len({str(name) if name else position for position, name in enumerate(names)})
        if held < max(totals):
            raise InputError(f"The file holds {held:,} of {max(totals):,} issues. {_FETCH_ALL}")
    info = last["pageInfo"] if isinstance(last.get("pageInfo"), dict) else {}
    more = any(last.get(key) for key in _MORE) or last.get("isLast") is False or info.get("hasNextPage")
    if more or any(page.get("incomplete_results") for page in pages):
        raise InputError(f"The last page says that more issues follow. {_FETCH_ALL}")
    if not totals and _count(first.get("startAt", first.get("offset"))):
        raise InputError(f"The first page is missing. {_FETCH_ALL}")
    return bool(totals) or last.get("isLast") is True


def _count(value: Any) -> int | None:
    text = str(value) if isinstance(value, int | float | str) else ""
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,15})(?:\.0)?", text)) else None


def _from_columns(value: Record) -> Iterator[Row] | None:
    """`{"T": [1, 2], "FC": [5, 3]}` as rows."""
    if not value or not all(isinstance(column, list) for column in value.values()):
        return None
    length = max(map(len, value.values()))
    check_limit(length * len(value), MAX_CELLS, "cells")
    lines = [list(value), *map(list, islice(zip_longest(*value.values()), MAX_ROWS + 1))]
    return (Row(number, _cells(line)) for number, line in enumerate(lines))


def _from_records(items: list[Any], created_column: str | None) -> Table:
    keys: dict[str, None] = {}
    for number, item in enumerate(items, start=1):
        if not isinstance(item, dict):
            raise InputError("This is not an object like the others. Remove it.", f"row {number}")
        if isinstance(item.get("fields"), dict):
            item.update(item.pop("fields"))
        if isinstance(item.get("_links"), dict):
            item["closed_as_duplicate_of"] = item.pop("_links").get("closed_as_duplicate_of")
        if item.get("pull_request") is not None:
            item["pull_request"] = item["pull_request"] is not False
        keys.update(dict.fromkeys(item))
        check_limit(len(keys), MAX_COLUMNS, "columns")
    # GitLab's moved_to_id refers to `id`, so that leads the identifiers.
    header = sorted(keys, key=lambda key: key != "id")
    columns = find_columns(header, created_column)
    if len(header) > 10 and "created" in columns:
        header = [header[position] for positions in columns.values() for position in positions]
    check_limit(len(header) * len(items), 2 * MAX_CELLS, "cells")
    rows = (Row(number, _cells(list(map(item.get, header)))) for number, item in enumerate(items, start=1))
    tracker = next((name for name, signs in _SIGNS.items() if signs & keys.keys()), "dated_table")
    return Table(list(map(_text, header)), rows, format=tracker, separator=",")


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
