"""`shipwhen report`: the dashboard's view of an export and a policy, as one HTML file."""

import argparse
import sys
from pathlib import Path, PurePath

from service.answers.view import report_view
from service.cli import formats
from service.cli.inputs import add_inputs, read_inputs
from service.cli.text import plain_errors, write
from service.errors import InputError
from service.web.report import as_html


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exit codes: 0 written, whatever the verdict; 2 bad input or failure."
    add_inputs(parser)
    parser.add_argument("--output", metavar="FILE", help="write here (default: standard output)")


def run(arguments: argparse.Namespace) -> int:
    with plain_errors():
        export, policy = read_inputs(arguments)
        _check_output(arguments)
        view = report_view(export, policy)
        name = "standard input" if arguments.export == "-" else PurePath(arguments.export).name
        html = as_html(view, name, formats.headline(view.decision))
    if arguments.output is None:
        write(html)
    else:
        Path(arguments.output).write_bytes(html.encode("utf-8", "backslashreplace"))
    formats.log_verdict(view.decision)
    return 0


def _check_output(arguments: argparse.Namespace) -> None:
    if arguments.output is None:
        if sys.stdout.isatty():
            raise InputError("The report is a web page. Name a file for it, such as report.html.", "--output")
    elif Path(arguments.output).exists():
        for given in (arguments.export, arguments.policy):
            if given != "-" and Path(arguments.output).samefile(given):
                raise InputError("This would overwrite an input. Name another file.", "--output")
