"""Finding our comment on an issue, by its marker and its author, and editing it or adding it."""

import re
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from service.clients.comments import markup
from service.clients.http.graphql import ask
from service.clients.http.paging import (
    PAGE_SIZE,
    Collector,
    Issue,
    counted_list,
    dig,
    linked_list,
    linked_pages,
)
from service.clients.http.session import Progress, RefusedError, Session
from service.clients.trackers import github, gitlab, jira_site, redmine
from service.errors import InputError, RemoteError

MAX_WAIT = 120
FORMS = (
    "github:OWNER/NAME#NUMBER, gitlab:GROUP/NAME#NUMBER (an issue), "
    "gitlab:GROUP/NAME!NUMBER (a merge request), jira:KEY-NUMBER or redmine:NUMBER"
)


@dataclass(frozen=True)
class Target:
    tracker: str
    parts: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.tracker}:{''.join(self.parts)}"


def read_target(text: str) -> Target:
    name, _, place = text.strip().partition(":")
    if name not in TRACKERS or not (match := re.fullmatch(TRACKERS[name].pattern, place, re.ASCII)):
        raise InputError(f"Name the issue as {FORMS}.")
    return Target(name, match.groups())


def post(target: Target, url: str | None, title: str, text: str, progress: Progress) -> bool:
    """Returns whether an earlier comment was edited. One that cannot be edited is an error, never doubled."""
    tracker = TRACKERS[target.tracker]
    with closing(tracker.connect(url, progress, MAX_WAIT)) as session:
        if not session.authorization:
            raise InputError(tracker.advice)
        session.advice = {
            **dict.fromkeys((401, 403), tracker.advice),
            404: f"Check the issue's number and --comment-url. {tracker.advice}",
            429: "Try again later.",
        }
        return tracker.write(session, title, text, *target.parts)


def _ours(comments: Iterable[Issue], body: str, author: tuple[str, str], me: Any) -> int | None:
    """The id of the newest marked comment by the token's user."""
    if not me:
        raise RemoteError("The tracker did not say whose token this is. Check --comment-url.")
    mine = (each for each in comments if dig(each, *author) == me and markup.is_marked(each.get(body)))
    return max((int(each["id"]) for each in mine), default=None)


def _save(session: Session, route: str, edit: tuple[str, str], found: int | None, body: object) -> bool:
    if found is None:
        page = session.send("POST", session.url(route), {"body": body}, repeatable=False)
    else:
        page = session.send(edit[0], session.url(f"{edit[1]}/{found}"), {"body": body})
    # GitLab answers a note that it did not keep with no id.
    if not dig(page.body, "id"):
        raise RemoteError(f"{session.name} did not confirm the comment. Check --comment-url.")
    return found is not None


def _listed(session: Session, route: str, *, query_only: bool = False) -> list[Issue]:
    pages = linked_pages(session, session.url(route, per_page=PAGE_SIZE), query_only=query_only)
    return linked_list(Collector(session, "id", kind="comments"), pages)


def _github(session: Session, title: str, text: str, repository: str, _: str, number: str) -> bool:
    try:
        me = dig(session.get(session.url("user")).body, "login")
    except RefusedError as error:
        if error.status != 403:
            raise
        # The token of a workflow or an app may ask who it is only in GraphQL, which can leave off the suffix.
        url = session.url("../graphql" if session.base.path.endswith("/api/v3/") else "graphql")
        me = dig(ask(session, url, "query { viewer { login } }"), "viewer", "login")
        me = me and f"{str(me).removesuffix('[bot]')}[bot]"
    issues = f"repos/{repository}/issues"
    route = f"{issues}/{number}/comments"
    found = _ours(_listed(session, route), "body", ("user", "login"), me)
    return _save(session, route, ("PATCH", f"{issues}/comments"), found, markup.markdown(title, text))


def _gitlab(session: Session, title: str, text: str, project: str, sign: str, number: str) -> bool:
    me = dig(session.get(session.url("user")).body, "id")
    route = f"{gitlab.route(project)}/{'issues' if sign == '#' else 'merge_requests'}/{number}/notes"
    found = _ours(_listed(session, route, query_only=True), "body", ("author", "id"), me)
    return _save(session, route, ("PUT", route), found, markup.markdown(title, text))


def _jira(session: Session, title: str, text: str, key: str) -> bool:
    cloud, user = jira_site.sign_in(session)
    identity = "accountId" if cloud else "key"
    route = f"rest/api/{3 if cloud else 2}/issue/{key}/comment"
    comments = counted_list(
        Collector(session, "id", kind="comments"),
        lambda offset: jira_site.get(session, route, startAt=offset, maxResults=PAGE_SIZE),
        "comments",
        "total",
    )
    found = _ours(comments, "body", ("author", identity), user.get(identity))
    body = markup.jira_document(title, text) if cloud else markup.jira_wiki(title, text)
    return _save(session, route, ("PUT", route), found, body)


def _redmine(session: Session, title: str, text: str, number: str) -> bool:
    me, notes = redmine.whoami(session), markup.redmine(title, text)
    issue = session.url(f"issues/{number}.json")

    def find() -> int | None:
        collector = Collector(session, "id", kind="notes")
        collector.add(dig(session.get(issue.copy_set_param("include", "journals")).body, "issue", "journals"))
        return _ours(collector.complete(), "notes", ("user", "id"), me)

    if (found := find()) is not None:
        session.send("PUT", session.url(f"journals/{found}.json"), {"journal": {"notes": notes}})
        return True
    session.send("PUT", issue, {"issue": {"notes": notes}}, repeatable=False)
    # A user who may edit issues but not add notes is told that all went well.
    if find() is None:
        raise RemoteError(f"Redmine did not keep the note. {session.advice[403]}")
    return False


@dataclass(frozen=True)
class Tracker:
    pattern: str
    connect: Callable[[str | None, Progress, float], Session]
    write: Callable[..., bool]
    advice: str


TRACKERS = {
    "github": Tracker(
        rf"({github.REPOSITORY})(#)(\d+)",
        github.connect,
        _github,
        "Set GITHUB_TOKEN to a token that may write to issues, or to pull requests if this is one.",
    ),
    "gitlab": Tracker(
        rf"({gitlab.PROJECT})([#!])(\d+)",
        gitlab.connect,
        _gitlab,
        "Set GITLAB_TOKEN to a token with the api scope.",
    ),
    "jira": Tracker(
        r"([A-Za-z]\w*-\d+)",
        jira_site.connect,
        _jira,
        "Set JIRA_TOKEN, with JIRA_EMAIL on Cloud, for a user who may add comments and edit their own. "
        "A token with scopes needs read:jira-user, read:jira-work and write:jira-work.",
    ),
    "redmine": Tracker(
        r"#?(\d+)",
        redmine.connect,
        _redmine,
        "Set REDMINE_API_KEY for a user who may add notes and edit their own, on Redmine 5 or later.",
    ),
}
