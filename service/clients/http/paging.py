"""Gathering pages into one list, and proving as far as the tracker allows that none is missing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

import httpx

from service.clients.http.session import Page, Session
from service.errors import RemoteError

PAGE_SIZE = 100
MOST_PAGES = 20_000
MOST_PAGES_WITH_NOTHING_NEW = 20

Issue = dict[str, Any]


class Collector:
    """The issues so far, or whatever `kind` names, each once, cut down by `trim` as they arrive."""

    def __init__(
        self, session: Session, identity: str, trim: Callable[[Issue], Issue] = dict, kind: str = "issues"
    ) -> None:
        self._kind = kind
        self._session = session
        self._identity = identity
        self._trim = trim
        self._issues: dict[str, Issue] = {}
        self._total = 0
        self._pages = 0
        self._barren = 0

    def __len__(self) -> int:
        return len(self._issues)

    def add(self, issues: Any, total: int | None = None) -> None:
        """Take one page. `total` is how many issues the tracker says there are in all."""
        name, before = self._session.name, len(self)
        if not isinstance(issues, list) or not all(
            isinstance(issue, dict) and self._identity in issue for issue in issues
        ):
            raise RemoteError(f"The reply is not a list of {name} {self._kind}. Check the address.")
        self._issues.update((str(issue[self._identity]), self._trim(issue)) for issue in issues)
        # A deletion shifts later pages past an issue and lowers the total to match, so keep the highest.
        self._total = max(self._total, total or 0)
        self._pages += 1
        self._barren = self._barren + 1 if len(self) == before else 0
        if self._pages > MOST_PAGES or self._barren > MOST_PAGES_WITH_NOTHING_NEW:
            raise endless(self._session)
        of_total = f" of {self._total:,}" if self._total else ""
        if self._kind in ("issues", "work items"):
            self._session.progress(
                f"{name}: {self._kind}, page {self._pages}, {len(self):,}{of_total} fetched"
            )

    def complete(self) -> list[Issue]:
        name = self._session.name
        if len(self) < self._total:
            raise RemoteError(
                f"{name} reported {self._total:,} {self._kind} but sent {len(self):,}. "
                "The list was cut short, or changed while it was read. Try again."
            )
        return list(self._issues.values())


def endless(session: Session) -> RemoteError:
    return RemoteError(f"{session.name}'s pages repeat or never end, so the list is incomplete. Try again.")


def linked_list(collector: Collector, pages: Iterable[Page]) -> list[Issue]:
    for page in pages:
        total = page.response.headers.get("x-total", "")
        collector.add(page.body, int(total) if total.isdecimal() else None)
    return collector.complete()


def counted_list(collector: Collector, page_at: Callable[[int], Any], items: str, total: str) -> list[Issue]:
    """Page by offset, through replies that hold a list under `items` and its full length under `total`."""
    offset = 0
    while True:
        body = page_at(offset)
        if not isinstance(length := dig(body, total), int):
            raise RemoteError("The reply has no total, so the list cannot be checked. Check the address.")
        collector.add(body.get(items), length)
        offset += len(body[items])
        if not body[items] or offset >= length:
            return collector.complete()


def merged(identity: str, lists: Iterable[list[Issue]]) -> list[Issue]:
    """Each issue once, as the last list has it."""
    return list({str(issue[identity]): issue for issues in lists for issue in issues}.values())


def linked_pages(session: Session, url: httpx.URL, *, query_only: bool = False) -> Iterator[Page]:
    """Every page from `url` on, by the headers that GitHub and GitLab send.

    GitLab's links name its configured host, not the alias or tunnel that we called: hence `query_only`.
    """
    seen = set()
    signposted = False
    for number in count(1):
        if url in seen:
            raise endless(session)
        seen.add(url)
        page = session.get(url)
        yield page
        url, headers = page.response.url, page.response.headers
        signposted = signposted or "link" in headers or "x-next-page" in headers
        if following := headers.get("x-next-page"):
            url = url.copy_set_param("page", following)
        elif link := page.response.links.get("next"):
            try:
                target = url.join(link["url"])
                url = url.copy_with(query=target.query) if query_only else target
            except httpx.InvalidURL:
                raise RemoteError(f"{session.name}'s link to the next page is not an address.") from None
        elif not signposted and len(page.body) >= PAGE_SIZE:
            # Either the list ends exactly here or a proxy dropped the headers. Asking settles it,
            # once out of GitLab's keyset mode, which ignores page numbers.
            url = url.copy_remove_param("pagination").copy_set_param("page", number + 1)
        else:
            return


def dig(value: Any, *keys: str) -> Any:
    """The value under these nested keys, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def keep(value: Any, *keys: str) -> Any:
    """An object, or each in a list, with only these keys. Anything else as it is."""
    if isinstance(value, list):
        return [keep(each, *keys) for each in value]
    return {key: value[key] for key in keys if key in value} if isinstance(value, dict) else value


def trimmed(issue: Issue, shape: dict[str, tuple[str, ...]]) -> Issue:
    """The fields named in `shape`, each with only its listed keys (all of them if none is listed)."""
    return {
        field: keep(issue[field], *keys) if keys else issue[field]
        for field, keys in shape.items()
        if field in issue
    }
