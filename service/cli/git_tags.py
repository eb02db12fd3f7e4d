"""The tags of the repository in the current folder, as past releases."""

import os
import subprocess
from datetime import UTC, datetime
from fnmatch import fnmatchcase

from service.cli.text import say
from service.errors import InputError
from service.releases.names import Catalogue
from service.wording.phrases import some_of

FLAG = "--git-tags"
LONGEST_NAME = 255
LAST_SECOND = datetime(9999, 1, 1, tzinfo=UTC).timestamp()
FETCH = "Run `git fetch --tags`, or check out with `fetch-depth: 0` (GitHub) or `GIT_DEPTH: 0` (GitLab)."


def tagged_releases(pattern: str | None) -> dict[str, datetime]:
    """An annotated tag is dated by its making, and a lightweight one by its commit."""
    tags = _tags()
    if _git("rev-parse", "--is-shallow-repository").strip() == "true":
        if not tags:
            raise InputError(f"This is a shallow clone with no tags. {FETCH}", FLAG)
        say(f"warning: this is a shallow clone, so tags may be missing. {FETCH}")
    if pattern is not None:
        matching = {name: date for name, date in tags.items() if fnmatchcase(name, pattern)}
        if tags and not matching:
            raise InputError(
                f"No tag matches {pattern!r}. The newest: {some_of(list(tags))}. "
                "Give a pattern for the whole name, such as 'v*', in quotes.",
                "--tag-pattern",
            )
        tags = matching
    names = Catalogue(name for name in tags if len(name) <= LONGEST_NAME)
    if pattern is None:
        # No user had a release candidate, and `latest` moves.
        wanted = {name for name in names.names if any(map(str.isdigit, name)) and not names.is_preview(name)}
    else:
        # `*-rc*` asks for previews. `alpha-shop-*` asks for that product's full releases.
        previews = pattern == "*" or names.is_preview(pattern.partition("*")[2])
        wanted = {name for name in names.names if previews or not names.is_preview(name, names)}
    releases = {name: date for name, date in tags.items() if date and name in wanted}
    others = [name for name in tags if name not in releases]
    if not tags:
        say("warning: this repository has no tags. If it should, run `git fetch --tags`.")
    elif others:
        say(
            f"took {len(releases):,} of {len(tags):,} git tags for releases, and left out {some_of(others)}. "
            "To choose, give --tag-pattern."
        )
    return releases


def _tags() -> dict[str, datetime | None]:
    """The newest first. A tag of a file or a folder has no date."""
    listing = _git(
        "for-each-ref", "--sort=-creatordate", "--format=%(creatordate:unix) %(refname:strip=2)", "refs/tags"
    )
    rows = (line.partition(" ") for line in listing.split("\n") if line)
    return {
        name: datetime.fromtimestamp(int(time), UTC) if time.isdigit() and int(time) < LAST_SECOND else None
        for time, _, name in rows
    }


def _git(*words: str) -> str:
    try:
        done = subprocess.run(
            ["git", *words], stdin=subprocess.DEVNULL, capture_output=True, env=os.environ | {"LC_ALL": "C"}
        )
    except OSError as error:
        raise InputError(
            f"Cannot run git: {error.strerror}. Install it, or list the releases in the policy.", FLAG
        ) from None
    if done.returncode == 0:
        return done.stdout.decode(errors="replace")
    complaint = done.stderr.decode(errors="replace").strip()
    if "not a git repository" in complaint:
        raise InputError("This folder is not in a git repository. Run the command in your checkout.", FLAG)
    raise InputError(f"git failed: {complaint[:500]}", FLAG)
