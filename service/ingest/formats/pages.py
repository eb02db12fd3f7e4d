"""The items in a tracker's JSON replies: pages are joined, and a list that is plainly partial is refused."""

import re
from itertools import islice
from typing import Any

from service.findings import Refusal
from service.ingest.bounds import MAX_ROWS, check_limit
from service.ingest.faults import FileFault
from service.ingest.grid.headers import DATE_ROLES, NUMBER_ROLES, find_columns, role_of

Record = dict[str, Any]
_LISTS = (
    "issues",
    "bugs",
    "items",
    "nodes",
    "edges",
    "value",
    "values",
    "workItems",
    "results",
    "records",
    "rows",
    "data",
)
_WRAPPERS = ("data", "result", "repository", "project", "issues", "workItems", "search")
_OTHER_CONNECTIONS = ("pullRequests", "mergeRequests", "labels", "milestones", "releases", "discussions")
_TOTALS = ("total", "total_count", "totalCount", "total_matches", "issueCount")
_MORE = ("nextPageToken", "next", "nextPage", "next_page", "has_more", "@odata.nextLink")
_ERRORS = ("errorMessages", "message", "errors", "error")


class Pages:
    """`items` are the rows, and `pages` the objects that held them."""

    def __init__(self, documents: list[Any]) -> None:
        self.items: list[Any] = []
        self.pages: list[Record] = []
        # One GraphQL reply can hold a page of each of several lists.
        self._last_reply = -1
        self._gather(documents)
        check_limit(len(self.items), MAX_ROWS, "rows")
        if self.items and _is_error_reply(self.items[-1]):
            raise _error_reply(self.items[-1])
        self.complete = self._check_complete()
        if not self.items:
            raise Refusal(FileFault.EMPTY_LIST)

    def _gather(self, values: list[Any]) -> None:
        for value in values:
            if isinstance(value, dict):
                self._gather_object(value)
            elif not isinstance(value, list):
                self.items.append(value)
            elif not value or isinstance(value[0], dict | list) or (len(values) == 1 and not self.items):
                self._gather(value)
            else:
                self.items.append(value)

    def _gather_object(self, value: Record) -> None:
        # A repository or a team has an id and a date of its own.
        for key in ("issues", "workItems"):
            if _is_connection(value.get(key)):
                return self._gather_object(value[key])
        if "id" in value or "number" in value or "created" in value or "created_at" in value:
            return self.items.append(value)
        if "data" in value:
            self._last_reply = len(self.pages) if isinstance(value["data"], dict) else -1
            if value.get("errors"):
                raise _error_reply(value)
        for key in _LISTS:
            if isinstance(value.get(key), list):
                if isinstance(value.get("columns"), list):
                    self.items.append(value["columns"])
                self.pages.append(value)
                return self._gather([value[key]])
        if isinstance(value.get("node"), dict):
            return self._gather_object(value["node"])
        # GraphQL names each part of a reply as the query did.
        inner = [
            each for key, each in value.items() if key not in _OTHER_CONNECTIONS and _has_connection(each)
        ]
        if inner and any(role_of(key) in DATE_ROLES for key in islice(value, 200)):
            inner = []
        inner = inner or [value[key] for key in _WRAPPERS if isinstance(value.get(key), dict)][:1]
        return self._gather(inner) if inner else self.items.append(value)

    def _check_complete(self) -> bool:
        """Whether the pages prove that nothing is missing. Raises if they prove that something is."""
        if not (pages := self.pages):
            return False
        totals = [_count(page.get(key)) for page in pages for key in _TOTALS]
        totals += [_count(page.get("count")) for page in pages if _is_connection(page)]
        total = max((each for each in totals if each is not None), default=None)
        if total is not None:
            check_total(self.items, total)
        last = pages[self._last_reply :] or pages[-1:]
        follow = [_more_follows(page) for page in last]
        if any(follow) or any(page.get("incomplete_results") for page in pages):
            raise Refusal(FileFault.MORE_PAGES)
        skipped = _count(pages[0].get("startAt", pages[0].get("offset"))) or _info(pages[0]).get(
            "hasPreviousPage"
        )
        if total is None and skipped:
            raise Refusal(FileFault.NO_FIRST_PAGE)
        return total is not None or None not in follow


def check_total(items: list[Any], total: int) -> None:
    """Pages may overlap, so an issue that is listed twice counts once."""
    names = (item.get("id", item.get("key")) if isinstance(item, dict) else None for item in items)
    held = len({str(name) if name else position for position, name in enumerate(names)})
    if held < total:
        raise Refusal(FileFault.PARTIAL, held=held, total=total)


def _is_connection(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("nodes", value.get("edges")), list)


def _has_connection(value: Any, depth: int = 4) -> bool:
    if not depth or not isinstance(value, dict):
        return False
    inner = (each for key, each in value.items() if key not in _OTHER_CONNECTIONS)
    return _is_connection(value) or any(_has_connection(each, depth - 1) for each in inner)


def _info(page: Record) -> Record:
    return info if isinstance(info := page.get("pageInfo"), dict) else {}


def _more_follows(page: Record) -> bool | None:
    """None where the page does not say."""
    info = _info(page)
    if any(page.get(key) for key in _MORE) or page.get("isLast") is False or info.get("hasNextPage"):
        return True
    return False if page.get("isLast") is True or info.get("hasNextPage") is False else None


def _is_error_reply(item: Any) -> bool:
    if isinstance(item, dict) and item.keys() == {"detail"}:
        return True
    if not isinstance(item, dict) or not any(map(item.get, _ERRORS)):
        return False
    roles = find_columns([key for key in islice(item, 200) if key not in _ERRORS])
    return not any(role in roles for role in (*DATE_ROLES, *NUMBER_ROLES, "id"))


def _error_reply(reply: Record) -> Refusal:
    said = next(filter(None, map(reply.get, _ERRORS)), reply.get("detail"))
    return Refusal(FileFault.ERROR_REPLY, said=said)


def _count(value: Any) -> int | None:
    text = str(value) if isinstance(value, int | float | str) else ""
    return int(match[1]) if (match := re.fullmatch(r"(\d{1,15})(?:\.0)?", text)) else None
