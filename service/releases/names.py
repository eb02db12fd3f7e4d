"""The one way of matching the names of releases: for versions, milestones, tags and filters.

The command line uses this too, so it loads nothing heavy.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import pairwise

Number = tuple[int, ...]

# Before or after the number, these only say that it is a release.
_FILLER = {"release", "releases", "rel", "version", "ver", "v", "r", "refs", "tags", "final", "ga", "stable"}
# After the number, these make it another release. Any other word there is a code name.
_PLANS = {"x", "next", "later", "backlog"}
_OTHER_RELEASE = {"hotfix", "patch", "sp", "post", "update", "fix", *_PLANS}
_SPRINT = re.compile(r"(.*?(?<![a-z])(?:sprint|iteration))\W*(\d+(?:-\d+(?![-\d]))?)(.*)", re.DOTALL)
# 2026-12-21, 20261221, 2026-W52, 2026 Q4 and 2027-01.
_CALENDAR = re.compile(r"(\D*)(20\d\d)(?:[-/ ]?([wqh])|[-/]|(?=\d{4}$))(\d\d?)(?:[-/]?(\d\d))?")
_DOTTED = re.compile(r"(.*?)(?<!\d)(\d+(?:[._]\d+)+|\d+(?=\.x\b))(.*)", re.DOTALL)
_WHOLE = re.compile(r"(\D*)(\d+)(.*)", re.DOTALL)
_STAGE = r"rc|cr|alpha|beta|milestone|preview|pre|sprint|iteration|snapshot|nightly|canary"
_PREVIEW = re.compile(
    rf"(?<![a-z])(?:{_STAGE}|m(?= ?\d))(?![a-z])|\d[._-](?:head|trunk)$|\d[ab]\d+$|\d[._-]?dev(?![a-z])"
)
_STAGE_WORD = re.compile(rf"{_STAGE}|m")
# Each stage's lowest and highest rank, since teams differ on where a milestone comes. A snapshot has none.
_STAGE_PLACES = {
    **dict.fromkeys(("dev",), (0, 0)),
    **dict.fromkeys(("alpha", "a"), (1, 1)),
    **dict.fromkeys(("beta", "b"), (2, 2)),
    **dict.fromkeys(("milestone", "m", "preview", "pre"), (1, 2)),
    **dict.fromkeys(("rc", "cr"), (3, 3)),
}
# A build is part of its release, as a preview is: `3.0 (412)`, `3.0 build 412`, `3.0.0.412`.
_BUILD, _LEAST_BUILD = re.compile(r"\W*build\W*\d+\W?| ?\(\d+\)"), 100
_WORD = re.compile(r"\d+|[^\W\d_]+")
# A year, or its last two digits: the numbers after it may be months.
_FIRST_YEAR, _MONTHS = 20, 12
# Numbers further apart than this follow different schemes, as 3.0 and 2026.1 do.
_MOST_MAJORS_APART = 10


@dataclass(frozen=True)
class Name:
    """`shop@2.3.0-rc1` has the product `shop`, the number (2, 3) and the preview `rc-1`."""

    product: str
    # Without trailing zeros. Empty for a name such as `trunk`, which is all `product`.
    number: Number
    preview: str = ""
    # As in `2.3-hotfix`, `1.0.2a` and `2.x`.
    variant: str = ""
    code_name: str = ""
    dotted: bool = False

    @property
    def is_version(self) -> bool:
        """`2.3` and `v17` are. `Sprint 12` and `2026-Q1` are numbered by some other scheme."""
        return self.dotted or bool(self.number and not (self.product or self.preview or self.variant))

    @property
    def is_patch(self) -> bool:
        return (self.dotted and bool(self.variant)) or len(self.number) > 2

    @property
    def is_hotfix(self) -> bool:
        """`2.3-hotfix` and `1.0.2a` are. `2.x` and `2.3-later` only hold plans."""
        return self.dotted and bool(self.variant) and _PLANS.isdisjoint(self.variant.split("-"))

    @property
    def is_sprint(self) -> bool:
        return bool(self.number) and not self.dotted and self.product.endswith(("sprint", "iteration"))

    @property
    def can_be_stepped(self) -> bool:
        """Whether the next name has one number raised by one. After a date or a code name, it has not."""
        counts = self.is_sprint or (self.is_version and self.number[0] < 2000)
        return counts and not (self.variant or self.code_name or self.preview)


@lru_cache(maxsize=8192)
def parse(name: str) -> Name:
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    dotted = _DOTTED.fullmatch(text.partition("+")[0])
    if not dotted and (period := _period(text)):
        return period
    match = dotted or _WHOLE.fullmatch(text)
    if match is None:
        return Name(text, ())
    number = [int(part) for part in re.split("[._]", match[2])]
    build = number.pop() if len(number) == 4 and number[3] >= _LEAST_BUILD else None
    while len(number) > 1 and not number[-1]:
        number.pop()
    before, after = ([word for word in _WORD.findall(match[at]) if word not in _FILLER] for at in (1, 3))
    parts, suffix = Name(" ".join(before), tuple(number), dotted=bool(dotted)), "-".join(after)
    if build or _PREVIEW.search(f"0{match[3]}") or (dotted and _BUILD.fullmatch(match[3])):
        return replace(parts, preview=f"build-{build}" if build else suffix)
    if any(word.isdigit() or len(word) == 1 or word in _OTHER_RELEASE for word in after):
        return replace(parts, variant=suffix)
    return replace(parts, code_name=suffix)


def _period(text: str) -> Name | None:
    """A sprint or a day in the calendar. Its numbers after the first are joined, so that none is a patch."""
    if not _SPRINT.fullmatch(text) and (match := _CALENDAR.fullmatch(text)):
        words = [word for word in _WORD.findall(match[1]) if word not in _FILLER]
        return Name(" ".join([*words, match[3] or "date"]), (int(match[2]), int(match[4] + (match[5] or ""))))
    if not (match := _SPRINT.fullmatch(text)):
        return None
    before, after = _WORD.findall(match[1]), _WORD.findall(match[3])
    if before[0] in _FILLER and any(map(str.isdecimal, before)):
        # `Release 3 Sprint 2` is a preview of 3.
        return None
    first, *rest = map(int, [*filter(str.isdecimal, before), *match[2].split("-")])
    number = (first, reduce(lambda joined, part: 1000 * joined + part, rest)) if rest else (first,)
    product = " ".join(word for word in before if not word.isdecimal())
    return Name(product, number, code_name="-".join(after))


def release_key(name: str) -> tuple[object, ...]:
    """The same for `v2.3`, `2.3-Kite` and `rel/release-2.3.0`, whatever the product."""
    parts = parse(name)
    return parts.number, parts.preview, parts.variant, "" if parts.dotted else parts.product


class Catalogue:
    """The names that one tracker, or one list of releases, uses."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(dict.fromkeys(names))
        self._by_number: dict[Number | str, list[str]] = defaultdict(list)
        numbers: dict[str, set[Number]] = defaultdict(set)
        for name in self.names:
            parts = parse(name)
            self._by_number[parts.number or parts.product].append(name)
            if parts.number:
                numbers[parts.product].add(parts.number[:2])
        # A word that goes with only one number, as in `Kite 2.3`, is a code name.
        self._products = {product for product, seen in numbers.items() if len(seen) > 1 or not product}
        self._numbered = set(numbers)
        self._unstaged = {product for product in numbers if product == _without_stage(product)}

    def is_preview(self, name: str, tracker: "Catalogue | None" = None) -> bool:
        """Whether few users take it: a release candidate, a beta, or a sprint on the way to a version.

        Before the number, such a word may be part of the product's name, as in `alpha-shop 2.3`. It is, if
        the `tracker` calls its versions so, or if no name here does without such a word.
        """
        parts, text = parse(name), name.casefold()
        if parts.is_sprint:
            return bool(self._unstaged or (tracker and tracker._unstaged))
        match = _DOTTED.fullmatch(text) or _WHOLE.fullmatch(text)
        if _PREVIEW.search(f"0{match[3]}" if match else text):
            return True
        if (rest := _without_stage(parts.product)) == parts.product:
            return False
        if tracker and parts.product in tracker._numbered and rest not in tracker._unstaged | self._unstaged:
            return False
        # `nightly` and `nightly build` name no product. `beta` may be, if it goes with several numbers.
        plausible = re.search(r"[^\d ]", rest.replace("build", "")) or (
            parts.product in ("alpha", "beta", "m") and parts.product in self._products
        )
        return bool(self._unstaged) or not plausible

    def without_product(self, name: str) -> str:
        """The name's words in lower case, less those that name a product."""
        product = parse(name).product
        skipped = product.split() if product in self._products or parse(name).dotted else []
        return " ".join(word for word in _WORD.findall(name.casefold()) if word not in skipped)

    def matching(self, asked: str) -> list[str]:
        """The names of the release that is `asked` for. Its previews are among them, unless it is one."""
        wanted = parse(asked)
        return [
            name
            for name in self._by_number.get(wanted.number or wanted.product, ())
            if (parts := parse(name)).variant == wanted.variant
            and wanted.preview in ("", parts.preview)
            and (wanted.code_name == parts.code_name or not (wanted.code_name and parts.code_name))
            and self.same_product(asked, name)
        ]

    def same_product(self, asked: str, name: str) -> bool:
        """A name with no product goes with any, unless both kinds are in use here."""
        ours, theirs = parse(asked).product, parse(name).product
        if ours != theirs and not (parse(asked).is_version and parse(name).is_version):
            return False
        if ours == theirs or not (ours and theirs):
            return ours == theirs or not {ours, theirs} <= self._products
        # Two words are two products, unless they are the code names of two releases.
        return not {ours, theirs} & self._products and parse(asked).number != parse(name).number

    def comparable(self, name: str, other: str) -> bool:
        """Whether their numbers say which comes first."""
        first, second = parse(name), parse(other)
        if not (first.number and second.number and first.is_version == second.is_version):
            return False
        return (
            self.same_product(name, other) and abs(first.number[0] - second.number[0]) <= _MOST_MAJORS_APART
        )

    def is_later(self, name: str, asked: str) -> bool:
        """Only where the numbers show it: `Backlog` is not."""
        theirs, ours = parse(name), parse(asked)
        if not self.comparable(name, asked):
            return False
        if theirs.number == ours.number:
            return bool(theirs.preview and ours.preview) and _is_later_preview(theirs.preview, ours.preview)
        # A fourth number may be that of a build.
        depth = max(3, len(ours.number))
        return (*theirs.number, 0, 0, 0)[:depth] > (*ours.number, 0, 0)[:depth]

    def could_follow(self, asked: str) -> bool:
        """Whether it is one usual step on from a name in use, as 1.0.1, 1.1 and 2.0 are from 1.0."""
        number = parse(asked).number
        known = sorted({parse(each).number for each in self.names if self.comparable(asked, each)})
        if not known or parse(asked).variant or number in known:
            return number in known and not parse(asked).variant
        steps: dict[int, int] = defaultdict(lambda: 1)
        for before, after in pairwise(known):
            level, step = _step(before, after)
            steps[level] = max(steps[level], step)
        if dated := number[0] >= _FIRST_YEAR:
            steps[1] = max(steps[1], _MONTHS)
        moves = (_step(before, number) for before in known if before < number)
        return any(step <= steps[level] and (dated or len(number) == level + 1) for level, step in moves)


def _without_stage(product: str) -> str:
    return " ".join(word for word in product.split() if not _STAGE_WORD.fullmatch(word))


def _is_later_preview(preview: str, other: str) -> bool:
    """By stage, and within a stage by number. False where teams differ on the order."""
    (stage, numbers), (other_stage, other_numbers) = map(_stage_and_numbers, (preview, other))
    if stage == other_stage:
        return numbers > other_numbers
    places = _STAGE_PLACES.get(stage), _STAGE_PLACES.get(other_stage)
    return bool(places[0] and places[1] and places[0][0] > places[1][1])


def _stage_and_numbers(preview: str) -> tuple[str, list[int]]:
    words = preview.split("-")
    return "-".join(word for word in words if not word.isdecimal()), list(
        map(int, filter(str.isdecimal, words))
    )


def _step(before: Number, after: Number) -> tuple[int, int]:
    """The first place at which a higher number differs, and by how much."""
    padded = before + (0,) * len(after)
    return next((level, part - padded[level]) for level, part in enumerate(after) if part != padded[level])


def without_preview(name: str) -> str:
    """`v3.0.0` for `v3.0.0-rc1`."""
    if not ((match := _DOTTED.fullmatch(name)) and parse(name).preview):
        return name
    return match[1] + (match[2] if match[3] else match[2].rpartition(".")[0])


def stepped(name: str, level: int) -> str:
    """The name with one part of its number raised: `v2.4.0` for `v2.3.1` at level 1."""
    numbers = list(re.finditer(r"\d+(?:[._]\d+)*", name))
    match = max(reversed(numbers), key=lambda each: not each[0].isdecimal())
    parts = re.split("[._]", match[0])
    # In `2013 Sprint 12`, the year stands apart.
    level = level if parse(name).dotted else 0
    raised = [*parts, "0", "0"][: max(len(parts), level + 1)]
    raised[level:] = [
        str(int(raised[level]) + 1).zfill(len(raised[level])),
        *["0"] * (len(raised) - level - 1),
    ]
    return name[: match.start()] + ("_" if "_" in match[0] else ".").join(raised) + name[match.end() :]
