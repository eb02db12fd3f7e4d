"""Which release a git tag or branch names, if any."""

import re

from service.releases.names import Catalogue, parse, without_preview
from service.releases.next_release import Undated, guess_next
from service.releases.timeline import padded
from service.releases.versions import Versions

BRANCH = "refs/heads/"
_KIND = re.compile(
    r"(?:refs/(?:heads|tags)/)?(?:(?:releases?|hotfix(?:es)?|maint(?:enance)?|support|stable|branch)[/_-])*",
    re.IGNORECASE,
)
_LINE = re.compile(r"[._-](?:x|stable|maint(?:enance)?|branch|lts)$", re.IGNORECASE)


def release_of(ref: str, versions: Versions) -> str | None:
    """A preview is judged with its release. A branch whose release is out is for the next of its line."""
    timeline, bare = versions.timeline, _KIND.sub("", ref, count=1)
    name = without_preview(_LINE.sub("", bare))
    known, parts = Catalogue([*versions.catalogue.names, *timeline.dates]), parse(name)
    # Another word before the number, as in `docs-2.3` or `bump-lodash-4.17`, is another product's.
    products = {"", *(parse(each).product for each in known.names if versions.is_ours(each))}
    if not (parts.is_version and parts.product in products and known.names):
        return name if parts.number and not parts.is_version and known.matching(name) else None
    whole_line = bare.lower().endswith("x") or (ref.startswith(BRANCH) and timeline.is_out(name))
    if not whole_line:
        return name if versions.could_be(name) else None
    coming = (
        each.name for each in guess_next(Undated(versions)).candidates if each.name and not each.doubtful
    )
    line = padded(parts.number, 2 if parts.dotted else 1)
    return next((each for each in coming if padded(parse(each).number, len(line)) == line), None)
