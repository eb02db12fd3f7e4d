"""Signing in to Jira, and telling Cloud from Data Center."""

import re
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from service.clients.http.access import base_url, basic, secret
from service.clients.http.paging import dig
from service.clients.http.session import Progress, RefusedError, Session
from service.errors import InputError, RemoteError

GATEWAY = "https://api.atlassian.com/ex/jira/"
SCOPES = "A token with scopes needs read:jira-work and read:jira-user."
SIGN_IN = (
    "For Jira Cloud set JIRA_EMAIL and JIRA_TOKEN (an API token); "
    "for Data Center set JIRA_TOKEN alone (a personal access token)."
)
ADVICE = {
    400: "Check the project's key, --jql, and that the token may browse the project.",
    401: f"The token is missing, wrong or has expired. {SIGN_IN}",
    403: f"The token may not read this. {SIGN_IN}",
    404: "Give the site's root as the address, with its context path (such as /jira) if it has one.",
}
# Otherwise Cloud translates types, priorities and resolutions into the language of the token's owner.
ENGLISH = {"Accept-Language": "en", "X-Force-Accept-Language": "true"}


def connect(url: str | None, progress: Progress, max_wait: float) -> Session:
    base, token, email = base_url(url or ""), secret("JIRA_TOKEN"), secret("JIRA_EMAIL")
    if email and not token:
        raise InputError("This is empty, though JIRA_EMAIL is set. Set it to an API token.", "JIRA_TOKEN")
    authorization = token and (basic(email, token) if email else f"Bearer {token}")
    session = Session("Jira", base, authorization, ADVICE, progress, max_wait, ENGLISH)
    if _at_gateway(session):
        session.advice = ADVICE | {401: f"The token is wrong, has expired or lacks a scope. {SCOPES}"}
    return session


def sign_in(session: Session) -> tuple[bool, dict[str, Any]]:
    """Whether the site is Jira Cloud, and the token's user, if there is a token."""
    try:
        cloud = _at_gateway(session) or get(session, "rest/api/2/serverInfo").get("deploymentType") == "Cloud"
        return cloud, myself(session)
    except RefusedError as error:
        if error.status in (401, 403) and (cloud_id := _cloud_id(session)):
            # Only the user may send the token to another host.
            raise RemoteError(
                f"Jira did not accept the token. If it has scopes, it works only at {GATEWAY}{cloud_id}: "
                f"give that as the address. {SCOPES} Otherwise it is wrong or has expired. {SIGN_IN}"
            ) from None
        raise


def web_address(session: Session) -> str | None:
    """The root of the site's pages, with a final slash. Atlassian's gateway serves none, but can name it."""
    if not _at_gateway(session):
        return str(session.base)
    with suppress(RefusedError, InputError):
        return str(base_url(str(get(session, "rest/api/2/serverInfo").get("baseUrl"))))
    return None


def myself(session: Session) -> dict[str, Any]:
    return get(session, "rest/api/2/myself") if session.authorization else {}


def get(session: Session, path: str, **query: str | int) -> dict[str, Any]:
    page = session.get(session.url(path, **query))
    headers = page.response.headers
    login = headers.get("x-seraph-loginreason", "")
    anonymous = headers.get("x-ausername") == "anonymous"
    if session.authorization and ("FAILED" in login or "DENIED" in login or anonymous):
        raise RefusedError(f"Jira did not accept the token: it is wrong or has expired. {SIGN_IN}", 401)
    if not isinstance(page.body, dict):
        raise RemoteError("The reply is not Jira's. Check the address.")
    if warnings := page.body.get("warnings") or page.body.get("warningMessages"):
        raise RemoteError(
            f"Jira warned about the search, so the list may be incomplete: {str(warnings)[:300]}. "
            "Correct or narrow --jql."
        )
    return page.body


def _at_gateway(session: Session) -> bool:
    return session.base.path.startswith("/ex/jira/")


def _cloud_id(session: Session) -> str | None:
    if session.authorization and not _at_gateway(session):
        with closing(replace(session, authorization=None, max_wait=0)) as stranger, suppress(RemoteError):
            found = dig(stranger.get(stranger.url("/_edge/tenant_info")).body, "cloudId")
            return found if isinstance(found, str) and re.fullmatch(r"[\w-]{1,64}", found, re.ASCII) else None
    return None
