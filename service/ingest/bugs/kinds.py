"""Which rows are bugs, where the user does not say."""

import re
from dataclasses import dataclass

import numpy as np

from schemas.importing import ImportOptions
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn
from service.ingest.trackers import UNKNOWN

_TYPE_LABEL = re.compile(r"\W*(?:type|kind)\s*[:/_-]", re.IGNORECASE)


@dataclass(frozen=True)
class Kinds:
    bug: Mask
    types: NameColumn
    # Whether types or labels pick the bugs out. If not, a row is a bug unless it is marked otherwise.
    marked: bool
    # Rows that a type or a label marks as something known to be no bug, such as a story.
    other_work: Mask


def find_kinds(issues: Issues, options: ImportOptions) -> Kinds:
    rows = ~issues.pull_request
    labels = issues["label"]
    types = issues["type"]
    # The type Issue says nothing, unless the file also has Bug: in Azure it then means an impediment.
    if issues.tracker.issue_is_default_type or not any(map(words.is_plain_bug, types.names)):
        types = types.keeping(lambda name: words.word(name) not in words.NO_TYPE)
    bug = types.where(_is_bug_type) | labels.where(_is_bug_label)
    by_category = not (bug | types.filled)[rows].any()
    if by_category and _category_is_type(issues):
        types = issues["category"]
        bug = types.where(lambda name: _is_bug_type(name) or words.word(name) in words.DEFECT_KINDS)
    elif _sorts_defects(issues, types):
        wish = types.where(lambda name: words.word(name) in words.WISHES)
        return Kinds(~wish, types, True, wish)
    elif issues.lists_bugs:
        bug |= types.where(lambda name: words.word(name) in words.DEFECT_KINDS)
    if issues.tracker.only_types_mark_bugs:
        marked = bool(types.filled[rows].any())
    else:
        # Labels but no bug label is a mistake to report, unless the user names the label to count.
        by_label = not issues.tracker.labels_are_topics and not options.label
        marked = bool((bug | types.filled | (labels.filled & by_label))[rows].any())
    if not marked:
        wishes = issues["category"].keeping(lambda name: words.word(name) in words.WISHES)
        types = wishes + issues["severity"].keeping(lambda name: words.word(name) in words.ENHANCEMENT)
        return Kinds(~types.filled, types, False, types.filled)
    other_work = np.where(types.filled, types.where(is_other_work), labels.where(is_other_work))
    return Kinds(bug, types, True, other_work)


def is_other_work(name: str) -> bool:
    return words.word(name) in words.NOT_BUGS


def _is_bug_type(name: str) -> bool:
    return words.names_a_bug(name) or words.word(name) in words.BUG_TYPES


def _is_bug_label(label: str) -> bool:
    return _is_bug_type(label) if _TYPE_LABEL.match(label) else words.names_a_bug(label)


def _category_is_type(issues: Issues) -> bool:
    """Mantis has no types: a team's categories are either those, or the parts of its product."""
    counts = issues["category"].counts()
    typed = sum(count for name, count in counts.items() if _is_bug_type(name) or is_other_work(name))
    return any(map(words.is_plain_bug, counts)) and typed > counts.total() / 2 and not issues.lists_bugs


def _sorts_defects(issues: Issues, types: NameColumn) -> bool:
    """Whether the file lists only bugs, and its types say what kind each is: UI, Logic, Performance."""
    counts = types.counts()
    # A tester's sheet may share a header or two with a tracker's export.
    if not issues.format.endswith(("_table", "_csv")) or not counts:
        return False
    if any(map(words.is_plain_bug, counts)) or issues["label"].where(words.names_a_bug).any():
        return False
    if issues.tracker is not UNKNOWN and any(map(is_other_work, counts)):
        return False
    kinds = sum(count for name, count in counts.items() if words.word(name) in words.DEFECT_KINDS)
    return issues.lists_bugs or kinds > counts.total() / 2
