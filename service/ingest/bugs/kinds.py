"""Which rows are bugs, where the user does not say."""

import re
from dataclasses import dataclass

import numpy as np

from schemas.importing import ImportOptions
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn
from service.ingest.grid.headers import role_of

# Where labels are the usual mark of a bug, a file with labels and no bug is a mistake to report.
_LABELS_ARE_TOPICS = ("jira", "azure", "bugzilla", "redmine", "youtrack", "sentry")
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
    types = issues["type"].keeping(lambda name: words.word(name) not in words.NO_TYPE)
    bug = types.where(_is_bug_type) | labels.where(_is_bug_label)
    by_category = not (bug | types.filled)[rows].any()
    if by_category and issues["category"].where(words.is_plain_bug).any():
        types = issues["category"]
        bug = types.where(lambda name: _is_bug_type(name) or words.word(name) in words.DEFECT_KINDS)
    elif _sorts_defects(issues, types):
        wish = types.where(lambda name: words.word(name) in words.WISHES)
        return Kinds(~wish, types, True, wish)
    if issues.tracker.startswith("bugzilla"):
        marked = bool(types.filled[rows].any())
    else:
        # With no usual mark in the file, a label that the user names is the mark.
        by_label = not issues.tracker.startswith(_LABELS_ARE_TOPICS) and not options.label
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


def _sorts_defects(issues: Issues, types: NameColumn) -> bool:
    """Whether the file lists only bugs, and its types say what kind each is: UI, Logic, Performance."""
    counts = types.counts()
    if issues.tracker != "dated_table" or not counts:
        return False
    if any(map(words.is_plain_bug, counts)) or issues["label"].where(words.names_a_bug).any():
        return False
    headers = (name for name in issues.header if role_of(name) in ("id", "title", "type"))
    kinds = sum(count for name, count in counts.items() if words.word(name) in words.DEFECT_KINDS)
    return any(map(words.names_a_bug, headers)) or kinds > counts.total() / 2
