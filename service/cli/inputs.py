"""The export, the policy and the import flags, as `gate` and `report` both take them."""

import argparse
import sys
from pathlib import Path

from schemas.importing import LIST_OPTIONS, ImportOptions
from schemas.policy import Policy
from service.answers.steps.policy import read_policy
from service.cli.text import plain_errors
from service.errors import InputError

DEFAULT_POLICY = "shipwhen.toml"
PLACEHOLDERS = {"start": "DATE", "as_of": "DATE", "date_order": "ORDER", "decimal_mark": "MARK"}


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("export", help="a tracker export or a table of failures; - reads standard input")
    parser.add_argument(
        "--policy", default=DEFAULT_POLICY, metavar="FILE", help="TOML or JSON (default: %(default)s)"
    )
    group = parser.add_argument_group(
        "reading the export",
        "Each replaces the setting of the same name in the policy's [import] table. "
        "Repeat a filter to give it several values.",
    )
    for name, field in ImportOptions.model_fields.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            dest=f"import_{name}",
            action="append" if name in LIST_OPTIONS else "store",
            metavar=PLACEHOLDERS.get(name, "NAME"),
            help=(field.description or "").replace("%", "%%"),
        )


def read_inputs(arguments: argparse.Namespace) -> tuple[bytes, Policy]:
    """The export's bytes, and the policy with the flags laid over its [import] table."""
    content = _read_file(arguments.policy, "Write one with `shipwhen init`, or name yours with --policy.")
    with plain_errors(arguments.policy):
        policy = read_policy(content)
    flags = {name: getattr(arguments, f"import_{name}") for name in ImportOptions.model_fields}
    given = {name: value for name, value in flags.items() if value is not None}
    options = ImportOptions.model_validate(dict(policy.import_options) | given)
    return _read_export(arguments.export), policy.model_copy(update={"import_options": options})


def _read_export(name: str) -> bytes:
    if name != "-":
        content = _read_file(name, "Check the path of the export.")
    elif sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing is piped in. Pipe an export into this command, or name a file.")
    else:
        content = sys.stdin.buffer.read()
    if not content.strip():
        source = "Standard input" if name == "-" else name
        raise InputError(f"{source} is empty. Check that the command that writes the export succeeded.")
    return content


def _read_file(name: str, mend: str) -> bytes:
    try:
        return Path(name).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. {mend}") from None
