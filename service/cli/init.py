"""`shipwhen init`: a policy to start from."""

import argparse
import os
import shlex
from datetime import datetime
from pathlib import Path

from schemas.importing import ImportOptions
from schemas.policy import Policy
from schemas.proposal import EXAMPLE_TARGET
from service.cli import inputs
from service.cli.policy_file.blockers import fitted_rule, usual_rule
from service.cli.policy_file.draft import policy_text
from service.cli.policy_file.limits import about_limit, limit_lines
from service.cli.text import note, plain_errors, say, write
from service.errors import InputError
from service.releases.merging import ROOM_FOR_RELEASES, merged


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        default=inputs.DEFAULT_POLICY,
        help="where to write it; - is standard output (default: %(default)s)",
    )
    parser.add_argument(
        "--from",
        dest="export",
        metavar="EXPORT",
        help="propose the limit from this tracker export; - reads standard input",
    )
    inputs.add_release_flags(parser, "These are written to the policy's [releases].")
    inputs.add_import_flags(parser, "Each but --as-of and --ref is written to the policy's [import] table.")


def run(arguments: argparse.Namespace) -> int:
    name = arguments.file
    with plain_errors():
        if name != "-" and os.path.lexists(name):
            raise _exists(name)
        options = inputs.import_options(arguments, ImportOptions())
        if options.as_of and arguments.export is None:
            raise InputError("This cuts an export short. Name one with --from, or leave this out.", "--as-of")
        sources = inputs.release_sources(arguments, options)
        if arguments.export is None:
            releases = merged({}, sources, ROOM_FOR_RELEASES, note)
            text = policy_text([*usual_rule(), "", *limit_lines(None, None)], options, releases)
        else:
            text = _proposed(inputs.read_export(arguments.export), options, sources)
        if name == "-":
            write(text)
            return 0
        _create(name, text)
    step = "Set a limit on new bugs in it" if arguments.export is None else "Read it over"
    say(f"wrote {name}. {step}, then run: {_next_command(arguments)}")
    return 0


def _proposed(content: bytes, options: ImportOptions, sources: list[dict[str, datetime]]) -> str:
    # Imported late: it is slow to load, and plain `init` has no use for it.
    from service.answers.starting import starting_policy
    from service.wording.warnings.counting import about_export

    given = merged({}, sources, ROOM_FOR_RELEASES, note)
    plain = {"version": 1, "target": EXAMPLE_TARGET, "import": options, "releases": given}
    start = starting_policy(content, Policy.model_validate(plain))
    export, policy = start.export, start.policy
    releases = merged(given, [export.summary.releases], ROOM_FOR_RELEASES, note)
    rule, why_not = fitted_rule(start.rule, export.bugs)
    if (release := export.summary.release) and release.taken_as_next:
        names = " and ".join([release.name or "one with no name yet", *release.also_in_test])
        say(f"the policy judges every release in flight: today, {names}.")
    say(about_limit(policy, start.proposal, start.has_usual))
    for warning in about_export(export.findings):
        say(f"WARNING ({warning.code}): {warning.message}")
    if why_not:
        say(why_not)
    lines = [*rule, "", *limit_lines(policy, start.proposal, start.has_usual)]
    return policy_text(lines, policy.import_options, releases, export.summary.seen)


def _create(name: str, text: str) -> None:
    try:
        with Path(name).open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise _exists(name) from None
    except OSError as error:
        raise InputError(f"Cannot write {name}: {error.strerror}. Give another path.") from None


def _exists(name: str) -> InputError:
    return InputError(f"{name} exists and was left as it is. Remove it, or give another name.")


def _next_command(arguments: argparse.Namespace) -> str:
    words = ["shipwhen", "gate", "YOUR-EXPORT" if arguments.export in (None, "-") else arguments.export]
    if arguments.file != inputs.DEFAULT_POLICY:
        words += ["--policy", arguments.file]
    # The dates in the policy are today's. These keep them fresh.
    if arguments.tag_pattern is not None:
        words += ["--tag-pattern", arguments.tag_pattern]
    elif arguments.git_tags:
        words.append("--git-tags")
    if arguments.releases is not None:
        words += ["--releases", arguments.releases]
    if arguments.import_as_of is not None:
        words += ["--as-of", arguments.import_as_of]
    return shlex.join(words)
