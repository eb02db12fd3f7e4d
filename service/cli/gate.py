"""`shipwhen gate`: a verdict that a pipeline can act on."""

import argparse
import os
from datetime import UTC, datetime
from pathlib import Path

from schemas.base import Notice
from schemas.gate import GateReply
from schemas.policy import Policy
from service.cli import formats
from service.cli.comment import add_comment_flags, post_comment
from service.cli.inputs import add_inputs, add_titles_flag, read_inputs
from service.cli.text import plain_errors, say, write
from service.errors import InputError

EXIT_CODES = {"release": 0, "keep_testing": 1, "inconclusive": 3}
OLD_DAYS = 7
FORMATS = ("text", "json", "junit", "markdown")
ADVISORY = Notice(code="advisory", message="This is a trial run: whatever the verdict, the gate exits 0.")
GITHUB_FILES = {"GITHUB_STEP_SUMMARY": formats.as_markdown, "GITHUB_OUTPUT": formats.as_github_outputs}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit codes: 0 release, 1 keep testing, 2 bad input or failure, 3 inconclusive."
    add_inputs(parser)
    parser.add_argument(
        "--format", choices=FORMATS, default="text", help="of standard output (default: text)"
    )
    parser.add_argument(
        "--details", action="store_true", help="add to the text all that the verdict rests on"
    )
    add_titles_flag(parser, "Markdown, JUnit, the job summary and the comment")
    parser.add_argument("--advisory", action="store_true", help="report in full, but exit 0 on any verdict")
    parser.add_argument(
        "--github", action="store_true", help="also write a GitHub Actions job summary and step outputs"
    )
    parser.add_argument(
        "--url", help="ask this shipwhen server, with the key in SHIPWHEN_API_KEY (default: decide here)"
    )
    add_comment_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    with plain_errors():
        github_files = {name: _github_file(name) for name in GITHUB_FILES if arguments.github}
        export, policy = read_inputs(arguments)
        reply = _decide(arguments.url, export, policy)
    _say_if_old(reply, policy)
    code = 0 if arguments.advisory else EXIT_CODES[reply.verdict]
    if arguments.advisory:
        reply.warnings.insert(0, ADVISORY)
    posted = reply if arguments.titles else reply.without_titles()
    for name, path in github_files.items():
        with path.open("a", encoding="utf-8", newline="\n") as file:
            file.write(GITHUB_FILES[name](posted))
    match arguments.format:
        case "text":
            more = "" if arguments.details else " Add --details for what it rests on."
            footer = f"Verdict: {reply.verdict} (exit code {code}).{more}"
            write(f"{formats.as_text(reply, arguments.details)}\n{footer}\n")
        case "json":
            write(formats.as_json(reply))
        case other:
            write(formats.as_junit(posted) if other == "junit" else formats.as_markdown(posted))
    if arguments.format != "text":
        formats.log_verdict(reply)
    post_comment(arguments, posted)
    return code


def _decide(url: str | None, export: bytes, policy: Policy) -> GateReply:
    # Imported late: each way is slow to load, and needs nothing of the other.
    if url is not None:
        from service.clients.server import ask_server

        return ask_server(url, export, policy, say)
    from service.answers.importing import load_export

    # A file that is refused need not wait for the statistics to load.
    loaded = load_export(export, policy.import_options, policy.releases)
    from service.answers.gate import decide

    return decide(loaded, policy)


def _say_if_old(reply: GateReply, policy: Policy) -> None:
    """The reply cannot say so: it is the same on whatever day it is asked for."""
    end = None if policy.import_options.as_of or policy.max_export_age else reply.now_date
    if end and (days := (datetime.now(UTC) - end).days) > OLD_DAYS:
        say(
            f"warning: this export is {days:,} days old, so the answer is as of {end:%Y-%m-%d}. "
            "Export again for today's."
        )


def _github_file(variable: str) -> Path:
    if not (path := os.environ.get(variable)):
        raise InputError(f"{variable} is not set. Outside GitHub Actions, use --format markdown.", "--github")
    return Path(path)
