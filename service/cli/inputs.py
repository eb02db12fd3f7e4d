"""The export, the policy and the flags laid over it, as `gate`, `report` and `init` take them."""

import argparse
import sys
from datetime import datetime
from pathlib import Path
from typing import Any

from schemas.importing import LIST_OPTIONS, ImportOptions
from schemas.policy import Policy
from service.cli.text import note, plain_errors
from service.errors import InputError
from service.ingest.policy import MAX_POLICY_BYTES, read_policy

DEFAULT_POLICY = "shipwhen.toml"
PLACEHOLDERS = {
    "start": "DATE",
    "as_of": "DATE",
    "idle": "FIRST/LAST",
    "date_order": "ORDER",
    "decimal_mark": "MARK",
}


def add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("export", help="a tracker export or a table of failures; - reads standard input")
    parser.add_argument(
        "--policy", default=DEFAULT_POLICY, metavar="FILE", help="TOML or JSON (default: %(default)s)"
    )
    parser.add_argument(
        "--deadline", metavar="DATE", help="the planned release day, in place of the policy's"
    )
    parser.add_argument(
        "--horizon", metavar="DAYS", help="name no date further ahead than this, in place of the policy's"
    )
    add_release_flags(parser, "These add to the policy's [releases], whose own entries win.")
    add_import_flags(parser, "Each replaces the setting of the same name in the policy's [import] table.")


def add_titles_flag(parser: argparse.ArgumentParser, where: str) -> None:
    parser.add_argument(
        "--titles", action="store_true", help=f"put issues' titles, which may be confidential, in {where}"
    )


def add_release_flags(parser: argparse.ArgumentParser, effect: str) -> None:
    group = parser.add_argument_group("past releases", effect)
    # An optional value of --git-tags would swallow a file name that follows it.
    group.add_argument("--git-tags", action="store_true", help="take them from this repository's tags")
    group.add_argument(
        "--tag-pattern", metavar="GLOB", help="likewise, from the tags that match, such as 'v*'"
    )
    group.add_argument(
        "--releases", metavar="FILE", help="take them from name,date rows or a [releases] table"
    )


def add_import_flags(parser: argparse.ArgumentParser, effect: str) -> None:
    group = parser.add_argument_group(
        "reading the export", f"{effect} Repeat a filter to give it several values."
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
    """The export's bytes, and the policy with the flags laid over it."""
    content = _read_file(arguments.policy, "Write one with `shipwhen init`, or name yours with --policy.")
    with plain_errors(arguments.policy):
        policy = read_policy(content)
    options = import_options(arguments, policy.import_options)
    flags = {"deadline": arguments.deadline, "horizon": arguments.horizon, "import": options}
    policy = _with(policy, {name: value for name, value in flags.items() if value is not None})
    if sources := release_sources(arguments, options):
        from service.releases.merging import merged

        # A server takes no larger a policy, and must give the same answer as this process would.
        room = MAX_POLICY_BYTES - len(policy.model_dump_json().encode())
        policy = _with(policy, {"releases": merged(policy.releases, sources, room, note)})
    return read_export(arguments.export), policy


def import_options(arguments: argparse.Namespace, standing: ImportOptions) -> ImportOptions:
    flags = {name: getattr(arguments, f"import_{name}") for name in ImportOptions.model_fields}
    given = {name: value for name, value in flags.items() if value is not None}
    return ImportOptions.model_validate(dict(standing) | given)


def release_sources(arguments: argparse.Namespace, options: ImportOptions) -> list[dict[str, datetime]]:
    """The releases that the flags ask for, the more trusted first. Few runs need these imports."""
    sources = []
    if arguments.releases is not None:
        from service.releases.listed import listed_releases

        content = _read_file(arguments.releases, "Check the path given to --releases.")
        with plain_errors(arguments.releases):
            sources.append(listed_releases(content, options, note))
    if arguments.git_tags or arguments.tag_pattern is not None:
        from service.cli.git_tags import tagged_releases

        sources.append(tagged_releases(arguments.tag_pattern))
    return sources


def read_export(name: str) -> bytes:
    if name != "-":
        content = _read_file(name, "Check the path of the export.")
    elif sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing is piped in. Pipe an export into this command, or name a file.")
    else:
        content = sys.stdin.buffer.read()
    if not content or content.isspace():
        source = "Standard input" if name == "-" else name
        raise InputError(f"{source} is empty. Check that the command that writes the export succeeded.")
    return content


def _with(policy: Policy, changes: dict[str, Any]) -> Policy:
    fields = Policy.model_fields
    written = {fields[name].alias or name: getattr(policy, name) for name in policy.model_fields_set}
    return Policy.model_validate(written | changes)


def _read_file(name: str, advice: str) -> bytes:
    try:
        return Path(name).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. {advice}") from None
