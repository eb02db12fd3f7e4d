"""The command line. Each subcommand is a module with `configure(parser)` and `run(arguments)`."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from pydantic import ValidationError

from service.errors import ShipwhenError
from service.wording.problems import problem_from

COMMANDS = {
    "fit": "rank the growth models and test the trend, from an export or a table",
    "gate": "say whether to release, from a tracker export and a policy",
    "init": "write a commented policy file",
    "pull": "fetch issues and release dates from a tracker",
    "report": "write the decision as one self-contained HTML file",
    "serve": "run the HTTP service and its dashboard",
}
FAILURE = 2


def main(argv: Sequence[str] | None = None) -> int:
    # The arrays are small, so BLAS threads only fight the workers. This must precede numpy's import.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    words = list(sys.argv[1:] if argv is None else argv)
    if argv is None and words[:1] != ["serve"]:
        _collect_less()
    parser = argparse.ArgumentParser(prog="shipwhen", description="Can we release, and if not, when?")
    parser.add_argument("--version", action="version", version=f"shipwhen {version('shipwhen')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    try:
        for name, summary in COMMANDS.items():
            # Flags are a promise, and a new flag would break an abbreviation that someone relies on.
            command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
            if words[:1] == [name]:
                import_module(f"service.cli.{name}").configure(command)
        arguments = parser.parse_args(words)
        return int(import_module(f"service.cli.{arguments.command}").run(arguments))
    except ValidationError as error:
        message = problem_from(error).detail
    except (ShipwhenError, OSError) as error:
        message = str(error)
    print(f"shipwhen: {message}", file=sys.stderr)
    return FAILURE


def _collect_less() -> None:
    """A command is over in a second, of which the collector would spend a fifth walking imported modules."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
