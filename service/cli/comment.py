"""`shipwhen gate --comment`: the verdict on an issue or a merge request."""

import argparse
from typing import TYPE_CHECKING

from schemas.gate import GateReply
from service.cli import formats
from service.cli.text import say
from service.errors import InputError, ShipwhenError

if TYPE_CHECKING:
    from service.clients.comments.posting import Target

# A title is markup, so it holds nothing from the export.
TITLES = {"release": "Ready", "keep_testing": "Not ready", "inconclusive": "Cannot be judged"}


def add_comment_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "writing back",
        "The token is read as for `shipwhen pull`. A failed post leaves the exit code as it is.",
    )
    group.add_argument(
        "--comment",
        type=_target,
        metavar="ISSUE",
        help="keep the verdict in one comment on github:OWNER/NAME#12, gitlab:GROUP/NAME#12, "
        "gitlab:GROUP/NAME!12, jira:SHOP-12 or redmine:12",
    )
    group.add_argument(
        "--comment-url",
        metavar="URL",
        help="the tracker's address, as for `pull --url`; Jira and Redmine need it",
    )


def post_comment(arguments: argparse.Namespace, reply: GateReply) -> None:
    """Never raises, so that the exit code stays the verdict's."""
    target, url = arguments.comment, arguments.comment_url
    if target is None:
        if url is not None:
            say("warning: no comment was posted. --comment-url needs --comment, which names the issue.")
        return
    # Imported late: most runs post nothing.
    from service.clients.comments.posting import post
    from service.clients.http.access import base_url

    title = f"shipwhen: {TITLES[reply.verdict]}"
    try:
        if url is not None or target.tracker in ("jira", "redmine"):
            base_url(url or "", "--comment-url")
        edited = post(target, url, title, formats.as_text(reply, arguments.details), say)
    except Exception as error:
        cause = str(error) if isinstance(error, ShipwhenError) else f"Unexpected {type(error).__name__}."
        say(f"warning: the verdict was not posted on {target}, so any comment there is out of date. {cause}")
    else:
        say(f"{'edited the' if edited else 'added a'} comment on {target}")


def _target(text: str) -> "Target":
    from service.clients.comments.posting import read_target

    try:
        return read_target(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
