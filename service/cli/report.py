"""`shipwhen report`: the dashboard's view of an export and a policy, as one HTML file."""

import argparse
import os
import sys
from pathlib import Path, PurePath

from service.answers.view import report_view
from service.cli import formats
from service.cli.inputs import add_inputs, add_titles_flag, read_inputs
from service.cli.text import plain_errors, write
from service.errors import InputError
from service.web.report import as_html


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit codes: 0 written, whatever the verdict; 2 bad input or failure."
    add_inputs(parser)
    add_titles_flag(parser, "the report")
    parser.add_argument("--output", metavar="FILE", help="write here (default: standard output)")


def run(arguments: argparse.Namespace) -> int:
    with plain_errors():
        export, policy = read_inputs(arguments)
        _check_output(arguments, export)
        view = report_view(export, policy)
        name = "standard input" if arguments.export == "-" else PurePath(arguments.export).name
        html = as_html(view, name, arguments.titles)
    if arguments.output is None:
        write(html)
    else:
        Path(arguments.output).write_bytes(html.encode("utf-8", "backslashreplace"))
    formats.log_verdict(view.decision)
    return 0


def _check_output(arguments: argparse.Namespace, export: bytes) -> None:
    if arguments.output is None:
        if sys.stdout.isatty():
            raise InputError("The report is a web page. Name a file for it, such as report.html.", "--output")
        return
    piped = arguments.export == "-"
    inputs = [_standard_input() if piped else arguments.export, arguments.policy, arguments.releases]
    named = any(_is_same_file(arguments.output, each) for each in inputs if each is not None)
    # A pipe does not say which file went into it, but the content does.
    if named or (piped and _holds(Path(arguments.output), export)):
        raise InputError("This would overwrite an input. Name another file.", "--output")


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _standard_input() -> int | None:
    try:
        return sys.stdin.fileno()
    except (OSError, ValueError):
        return None


def _is_same_file(output: str, given: str | int) -> bool:
    """By what the names lead to, so that links count."""
    try:
        return os.path.samestat(os.stat(output), os.stat(given))
    except OSError:
        return False
