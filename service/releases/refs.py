"""Which release a git tag or branch names, if any."""

import re
from typing import NamedTuple

from service.releases.names import Catalogue, parse, without_preview
from service.releases.next_release import Guess, guess_next
from service.releases.timeline import padded
from service.releases.undated import Undated
from service.releases.versions import Versions

_REF = re.compile(
    r"(?:refs/(?P<kind>heads|tags)/)?"
    r"(?P<purpose>(?:releases?|hotfix(?:es)?|maint(?:enance)?|support|stable|branch)[/_-])*"
    r"(?P<name>.*?)(?P<line>[._-](?:x|stable|maint(?:enance)?|branch|lts))?",
    re.IGNORECASE | re.DOTALL,
)


class Named(NamedTuple):
    """With a `guess`, the ref names a line, and that holds its releases in flight."""

    name: str
    guess: Guess | None = None


def release_of(ref: str, versions: Versions) -> Named | None:
    """A preview is judged with its release. A branch such as `release/2.3` is for 2.3 and its patches."""
    match = _REF.fullmatch(ref)
    assert match is not None
    name, on_branch = without_preview(match["name"]), match["kind"] == "heads"
    parts, known = parse(name), Catalogue([*versions.catalogue.names, *versions.timeline.dates])
    if not (parts.number and known.names):
        return None
    if not parts.is_version or parts.variant or parts.code_name:
        # Any words can follow a number, as in `2-add-login`, so these must be known as they are.
        return Named(name) if parts in map(parse, known.names) else None
    # Another word before the number, as in `docs-2.3` or `bump-lodash-4.17`, must be a known product's.
    if parts.product not in {"", *(parse(each).product for each in known.names)}:
        return None
    if on_branch and not (parts.dotted or match["purpose"] or match["line"]):
        return None
    whole_line = match["line"] or (on_branch and (not parts.is_patch or versions.timeline.is_out(name)))
    if whole_line and versions.is_ours(name):
        line = padded(parts.number, 2 if parts.dotted else 1)
        guess = guess_next(Undated(versions), line)
        if guess.chosen.name:
            return Named(f"{'.'.join(map(str, line))}.x", guess)
    over = match["line"] and versions.timeline.is_out(name)
    return Named(name) if versions.could_be(name) and not over else None
