"""Which issues count as bugs, and the one reason why each of the others does not."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import get_args

from schemas.base import Notice
from schemas.importing import ImportOptions, SkipReason
from service.errors import InputError
from service.ingest.bugs import words
from service.ingest.bugs.issues import Issue, Names, Traits, plain, split_names
from service.ingest.grid.headers import fold

# Where labels are the usual mark of a bug, a file with labels and no bug is a mistake to report.
_LABELS_ARE_TOPICS = ("jira", "azure", "bugzilla", "redmine")
_RANK = re.compile(r"(\d+) ?- ?(.+)")
_MOST_SEEN = 15


@dataclass(frozen=True)
class Selection:
    found: list[datetime]
    skipped: dict[SkipReason, int]
    warnings: list[Notice]


class _Filter:
    """One option's values. A value that lists several names, `ui,crash`, needs them all."""

    def __init__(self, option: str, values: list[str], names_of: Callable[[Traits], Names]) -> None:
        self.option, self.values, self.names_of = option, values, names_of
        self.matched: set[str] = set()
        self._wanted = {value: set(map(plain, split_names(value) or (value,))) for value in values}
        self._spellings = cache(self._spell)
        self._accepts = cache(self._match)

    def accepts(self, traits: Traits) -> bool:
        return self._accepts(self.names_of(traits))

    def _match(self, names: Names) -> bool:
        held = {"*"} if self.option == "type" else set()
        held.update(*map(self._spellings, names))
        matched = [value for value, wanted in self._wanted.items() if wanted <= held]
        self.matched.update(matched)
        return bool(matched)

    def _spell(self, name: str) -> Names:
        """`1 - Critical` answers to `critical`, `severity::high` to `high`, `App\\Sprint 1` to `sprint 1`."""
        name = plain(name)
        rank = _RANK.fullmatch(name) if self.option == "severity" else None
        return (name, words.unscoped(name), name.rpartition("\\")[2], *(rank.groups() if rank else ()))


class _Rules:
    def __init__(self, issues: list[Issue], tracker: str, options: ImportOptions) -> None:
        self.word = cache(lambda name: fold(words.unscoped(name)))
        self._names_a_bug = cache(words.names_a_bug)
        traits = {issue.traits for issue in issues if not issue.pull_request}
        has_types = any(self.types(each) for each in traits)
        has_labels = any(each.label for each in traits) and not tracker.startswith(_LABELS_ARE_TOPICS)
        has_bugs = any(map(self._is_marked, traits))
        if tracker.startswith("bugzilla"):
            self.marked = has_types
        else:
            # With no usual mark in the file, a label that the user names is the mark.
            self.marked = has_bugs or has_types or (has_labels and not options.label)
        graded = any(self.word(name) not in words.NO_SEVERITY for each in traits for name in each.severity)
        sources: dict[str, Callable[[Traits], Names]] = {
            "type": lambda each: each.type + each.label,
            "label": lambda each: each.label,
            "severity": lambda each: (each.severity if graded else each.priority) + each.label,
            "version": lambda each: each.version + each.fix_version + each.label,
            "milestone": lambda each: each.milestone + each.fix_version,
        }
        self.filters = [
            _Filter(option, values, names_of)
            for option, names_of in sources.items()
            if (values := getattr(options, option))
        ]
        self.before_window = cache(self._before_window)
        self.may_be_a_bug = cache(self._may_be_a_bug)
        self.after_window = cache(self._after_window)

    def types(self, traits: Traits) -> Names:
        return tuple(name for name in traits.type if self.word(name) not in words.NO_TYPE)

    def _is_marked(self, traits: Traits) -> bool:
        return any(map(self._names_a_bug, traits.type + traits.label))

    def _may_be_a_bug(self, traits: Traits) -> bool:
        """Nobody has sorted the issue yet, or it has only the label that the user asked for."""
        if self.types(traits) or not words.NOT_BUGS.isdisjoint(map(self.word, traits.label)):
            return False
        return not traits.label or any(
            each.accepts(traits) for each in self.filters if each.option == "label"
        )

    def _before_window(self, traits: Traits) -> SkipReason | None:
        accepted = {each.option: each.accepts(traits) for each in self.filters}
        if self.marked:
            usual = self._is_marked(traits)
        else:
            usual = words.ENHANCEMENT.isdisjoint(map(self.word, traits.severity))
        if not (usual or accepted.get("type")):
            return "not_a_bug"
        return None if all(accepted.values()) else "filtered"

    def _after_window(self, traits: Traits) -> SkipReason | None:
        if not words.REAL.isdisjoint(map(self.word, traits.resolution)):
            return None
        outcome = set(map(self.word, traits.resolution + traits.status + traits.label))
        if outcome & words.DUPLICATE:
            return "duplicate"
        return "invalid" if outcome & words.INVALID else None


def select_bugs(issues: list[Issue], tracker: str, options: ImportOptions) -> Selection:
    rules = _Rules(issues, tracker, options)
    present = {issue.ids[0] for issue in issues if issue.ids}
    seen: set[tuple[Names, datetime]] = set()
    skipped: Counter[SkipReason] = Counter()
    found = []
    unmarked = 0
    for issue in issues:
        # Numbers repeat from one project to the next, so the date is part of an issue's identity.
        identity = (issue.ids, issue.created)
        inside = (options.start or issue.created) <= issue.created <= (options.as_of or issue.created)
        reason: SkipReason | None
        if issue.pull_request:
            reason = "pull_request"
        elif (issue.ids and identity in seen) or issue.moved_to in present:
            reason = "repeated"
        else:
            seen.add(identity)
            reason = rules.before_window(issue.traits) or (None if inside else "outside_window")
            reason = reason or ("duplicate" if issue.duplicate else rules.after_window(issue.traits))
        if reason is None:
            found.append(issue.created)
            continue
        skipped[reason] += 1
        unmarked += reason == "not_a_bug" and inside and rules.may_be_a_bug(issue.traits)
    if not found:
        raise InputError(_why_none(issues, rules, skipped))
    in_order = {reason: skipped[reason] for reason in get_args(SkipReason) if reason in skipped}
    return Selection(sorted(found), in_order, _warnings(issues, rules, tracker, unmarked))


def _warnings(issues: list[Issue], rules: _Rules, tracker: str, unmarked: int) -> list[Notice]:
    warnings = []
    chosen = any(each.option in ("type", "label") for each in rules.filters)
    if not (rules.marked or chosen or tracker.startswith("bugzilla")):
        message = "Nothing in the file marks a type, so every row is taken for a bug."
        warnings.append(Notice(code="no_type", message=message))
    if rules.marked and unmarked:
        message = (
            f"Rows that nothing marks as a bug or as anything else were not counted: {unmarked:,}. "
            "Mark any that are bugs, or name their label in type."
        )
        warnings.append(Notice(code="untyped_rows", message=message))
    warnings += [Notice(code="filter_unmatched", message=message) for message in _unmatched(issues, rules)]
    return warnings


def _unmatched(issues: list[Issue], rules: _Rules) -> list[str]:
    return [
        f"No row has the {each.option} {' or '.join(map(repr, missing))}. "
        f"Seen: {_seen(each.names_of(issue.traits) for issue in issues)}."
        for each in rules.filters
        if (missing := [value for value in each.values if value not in each.matched])
    ]


def _why_none(issues: list[Issue], rules: _Rules, skipped: Counter[SkipReason]) -> str:
    reasons = ", ".join(f"{reason} {count:,}" for reason, count in skipped.items())
    parts = [f"No bug is left to count (skipped: {reasons}).", *_unmatched(issues, rules)]
    if "outside_window" in skipped:
        dates = [issue.created for issue in issues]
        parts.append(
            f"The rows run from {min(dates):%Y-%m-%d} to {max(dates):%Y-%m-%d}: check start and as_of."
        )
    if "not_a_bug" in skipped:
        parts.append(
            f"Types seen: {_seen(issue.traits.type for issue in issues)}. "
            f"Labels seen: {_seen(issue.traits.label for issue in issues)}. "
            "Set type to the types or labels that mark a bug, or to * for every row."
        )
    return " ".join(parts)


def _seen(groups: Iterable[Names]) -> str:
    counts = Counter(name for names in groups for name in names)
    listed = ", ".join(f"{name[:60]} ({count:,})" for name, count in counts.most_common(_MOST_SEEN))
    more = f" and {len(counts) - _MOST_SEEN:,} more" if len(counts) > _MOST_SEEN else ""
    return listed + more or "none"
