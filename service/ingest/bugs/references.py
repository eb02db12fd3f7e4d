"""How people refer to an issue: its key, its page and its title."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from service.ingest.grid.headers import fold, folded

LONGEST_KEY = 60
LONGEST_URL = 500
LONGEST_TITLE = 200
# Beside the number that people use, an export may have the database's own, or count its rows.
_PUBLIC = folded("key, iid, number, issue number, #, identifier, short id")
_INTERNAL = folded("id, no, nr, num, s no, sr no, sl no, serial no")
_PROJECT_KEY = re.compile(r"[^\W\d]\w*-\d+")
_URL = re.compile(r"https?://[\w.:\[\]-]+/[^\s<>\"\\]*", re.IGNORECASE)
# Addresses in a tracker's API, and the page that goes with each.
_PAGES = (
    (re.compile(r"(.+)/rest/api/\w+/issue/[\w-]+"), "{0}/browse/{key}"),
    (re.compile(r"(.+)/_apis/wit/workItems/\d+", re.IGNORECASE), "{0}/_workitems/edit/{key}"),
    (re.compile(r"https://api\.github\.com/repos/(.+)"), "https://github.com/{0}"),
    (re.compile(r"(.+)/api/v3/repos/(.+)"), "{0}/{1}"),
)


class Reference(NamedTuple):
    key: str
    url: str | None
    title: str | None


def by_preference(header: Sequence[str], ids: list[int]) -> list[int]:
    """The columns of identifiers, first the one that people are likeliest to quote."""
    return sorted(ids, key=lambda at: (fold(header[at]) not in _PUBLIC, fold(header[at]) in _INTERNAL))


def reference(cells: Sequence[str], title: str, row: str) -> Reference:
    """`cells` are a row's identifiers and links. `row` is its name, which stands in for a key."""
    urls = [
        cell for cell in cells if len(cell) <= LONGEST_URL and cell.isprintable() and _URL.fullmatch(cell)
    ]
    keys = [cell for cell in cells if cell and "://" not in cell]
    keys += [
        last for url in urls if (last := url.rpartition("/")[2]).isdecimal() or _PROJECT_KEY.fullmatch(last)
    ]
    if not keys:
        return Reference(row, None, _one_line(title) or None)
    key = _one_line(next(filter(_PROJECT_KEY.fullmatch, keys), keys[0]))[:LONGEST_KEY]
    url = next(filter(None, (_page(each, key.removeprefix("#")) for each in urls)), None)
    return Reference(f"#{key}" if key.isdecimal() else key or row, url, _one_line(title) or None)


def _page(url: str, key: str) -> str | None:
    """A column called URL may as well say where the bug was seen, so an issue's own page must name it."""
    if not re.fullmatch(r"[\w-]+", key):
        return None
    for api, page in _PAGES:
        if match := api.fullmatch(url):
            url = page.format(*match.groups(), key=key)
            break
    return url if re.search(rf"[^/][/=]{key}(?:$|[/?&#])", url) else None


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())
