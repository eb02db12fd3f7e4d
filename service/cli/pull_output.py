"""What `pull` writes: JSON that the gate's limits allow."""

import json
from collections.abc import Callable
from typing import Any

from schemas.limits import MAX_BODY_BYTES
from service.cli.text import say
from service.clients.http.paging import Issue
from service.errors import LimitError
from service.findings import PastLimit
from service.ingest.bounds import MAX_ROWS
from service.ingest.formats.json_text import parse_json

# Left for the policy, when `gate --url` sends both in one request.
ROOM = 128 * 1024
# What a closed issue can do without. An open one needs them, to be named in the verdict.
DETAILS = (
    *("title", "subject", "summary", "System.Title"),
    *("link", "url", "html_url", "repository_url", "web_url"),
    *("updated", "updated_at", "updated_on", "updatedAt", "System.ChangedDate"),
)

# From the issues, and the notes on the pull such as its time and the release dates, to the document.
Wrap = Callable[[list[Issue], dict[str, Any]], object]


def as_array(issues: list[Issue], extras: dict[str, Any]) -> object:
    """Every element is an issue, as programs that read the array expect, so the first carries the rest."""
    return [issues[0] | {"shipwhen": extras | {"count": len(issues)}}, *issues[1:]]


def fitted(
    issues: list[Issue], extras: dict[str, Any], wrap: Wrap, is_closed: Callable[[Issue], bool]
) -> str:
    """The document, less what is never counted if that is what it takes to fit."""
    if text := _within_limits(issues, extras, wrap):
        return text
    rest = [issue for issue in issues if "pull_request" not in issue]
    cuts = ["pull requests"] if len(rest) < len(issues) else []
    text = _within_limits(rest, extras, wrap) if cuts else None
    if not text:
        cuts.append("the titles, links and update times of closed issues")
        text = _within_limits([_bare(issue) if is_closed(issue) else issue for issue in rest], extras, wrap)
    advice = "Narrow it with --since DATE, such as the day of a release a year or two ago."
    if not text:
        raise LimitError(f"The list of {len(rest):,} issues is more than the gate reads. {advice}")
    say(f"warning: the list is too large for the gate, so these are left out: {'; '.join(cuts)}. {advice}")
    return text


def _within_limits(issues: list[Issue], extras: dict[str, Any], wrap: Wrap) -> str | None:
    # ASCII only, which survives a shell that re-encodes its pipes.
    text = json.dumps(wrap(issues, extras), separators=(",", ":")) + "\n"
    if len(issues) > MAX_ROWS or len(text) > MAX_BODY_BYTES - ROOM:
        return None
    try:
        parse_json(text)
    except PastLimit:
        return None
    return text


def _bare(issue: Issue) -> Issue:
    kept = {key: value for key, value in issue.items() if key not in DETAILS}
    return kept | {"fields": _bare(kept["fields"])} if "fields" in kept else kept
