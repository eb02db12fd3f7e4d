"""Gathering pages into one list, and proving as far as the tracker allows that none is missing."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import httpx

from service.clients.http.session import Page, Session
from service.errors import RemoteError

PAGE_SIZE = 100
MOST_PAGES = 20_000
MOST_PAGES_WITH_NOTHING_NEW = 20

Issue = dict[str, Any]


class Haul:
    """The issues so far, each once, cut down by `trim` as they arrive."""

    def __init__(self, session: Session, identity: str, trim: Callable[[Issue], Issue]) -> None:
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
            raise RemoteError(f"The reply is not a list of {name} issues. Check --url.")
        self._issues.update((str(issue[self._identity]), self._trim(issue)) for issue in issues)
        # A deletion shifts later pages past an issue and lowers the total to match, so keep the highest.
        self._total = max(self._total, total or 0)
        self._pages += 1
        self._barren = self._barren + 1 if len(self) == before else 0
        if self._pages > MOST_PAGES or self._barren > MOST_PAGES_WITH_NOTHING_NEW:
            raise endless(self._session)
        of_total = f" of {self._total:,}" if self._total else ""
        self._session.progress(f"{name}: page {self._pages}, {len(self):,}{of_total} fetched")

    def complete(self) -> list[Issue]:
        name = self._session.name
        if len(self) < self._total:
            raise RemoteError(
                f"{name} reported {self._total:,} issues but sent {len(self):,}. "
                "The list was cut short, or changed while it was read. Try again."
            )
        if not self._issues:
            raise RemoteError(
                f"{name} sent no issues. Check the project, any filter, and that the token may read issues."
            )
        return list(self._issues.values())


def endless(session: Session) -> RemoteError:
    return RemoteError(f"{session.name}'s pages repeat or never end, so the list is incomplete. Try again.")


def linked_pages(session: Session, url: httpx.URL) -> Iterator[Page]:
    """Every page from `url` on, by the headers that GitHub and GitLab send."""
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
        # The number is preferred: behind a proxy, GitLab's links may name a host that we must not call.
        if following := headers.get("x-next-page"):
            url = url.copy_set_param("page", following)
        elif link := page.response.links.get("next"):
            try:
                url = url.join(link["url"])
            except httpx.InvalidURL:
                raise RemoteError(f"{session.name}'s link to the next page is not an address.") from None
        elif not signposted and len(page.body) >= PAGE_SIZE:
            # Either the list ends exactly here or a proxy dropped the headers. Asking settles it,
            # once out of GitLab's keyset mode, which ignores page numbers.
            url = url.copy_remove_param("pagination").copy_set_param("page", number + 1)
        else:
            return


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
