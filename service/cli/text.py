"""Writing other people's text to a terminal or a CI log, where it must stay text."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from pydantic import ValidationError

from service.errors import ShipwhenError
from service.findings import Finding
from service.wording.problems import problem_from
from service.wording.refusals import worded
from service.wording.warnings.releases import about_releases


def one_line(text: str) -> str:
    """With no line break, escape sequence or direction override left in it."""
    text = " ".join(text.split())
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def log_safe(text: str) -> str:
    """One line that GitHub Actions and Azure Pipelines will not take for a command."""
    return re.sub(r"##(?=(vso)?\[)", "## ", re.sub(r"^::", ": :", one_line(text)), flags=re.IGNORECASE)


def write(text: str, stream: TextIO | None = None) -> None:
    """UTF-8 whatever the locale: a Windows pipe would otherwise refuse most of the world's labels."""
    stream = stream or sys.stdout
    stream.flush()
    stream.buffer.write(text.encode("utf-8", "backslashreplace"))
    stream.buffer.flush()


def say(message: str) -> None:
    """A line for people, on standard error."""
    write(f"shipwhen: {log_safe(message)}\n", sys.stderr)


@contextmanager
def plain_errors(source: str = "") -> Iterator[None]:
    """Make a refusal safe to print, since it may quote a file or a server, and name its `source`."""
    try:
        with worded():
            yield
    except (ShipwhenError, ValidationError) as error:
        message = problem_from(error).detail if isinstance(error, ValidationError) else str(error)
        raise ShipwhenError(log_safe(f"{source}: {message}" if source else message)) from error


def note(finding: Finding) -> None:
    """Say what was left out of a list of releases."""
    say(about_releases(finding))
