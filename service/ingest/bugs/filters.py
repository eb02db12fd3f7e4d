"""Which rows a filter's values match, and what to make of a value that matches none."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.ingest.bugs import severity, words
from service.ingest.bugs.issues import Issues
from service.ingest.bugs.names import Mask, NameColumn, plain, split_names
from service.ingest.grid.headers import fold, folded

FILTERS = ("type", "label", "severity", "component")
NARROWING = ("severity", "label", "component")
# As labels, these say that an issue is in the way of another.
_TOPICS = folded("block, blocking")
_RANK = re.compile(r"(\d+) ?- ?(.+)")
_COMPONENT = re.compile(r"\W*(?:component|comp|area|module)\s*[:/_-]+\s*(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class Unmatched:
    """A filter's value that no row of the file carries."""

    option: str
    value: str
    # False only for a severity that the team could have given and has not, such as no blocker so far.
    misspelt: bool
    # The names that the file has instead.
    seen: Counter[str]


@dataclass(frozen=True)
class Match:
    mask: Mask
    unmatched: tuple[Unmatched, ...]


class Filters:
    def __init__(self, issues: Issues) -> None:
        self._issues = issues
        self._sources: dict[str, tuple[NameColumn, dict[str, list[str]]]] = {}

    @cached_property
    def severities(self) -> NameColumn:
        return severity.severities(self._issues)

    @cached_property
    def components(self) -> NameColumn:
        issues = self._issues
        return issues["component" if issues["component"].names else "category"] + issues["label"].renamed(
            lambda label: match[1] if (match := _COMPONENT.fullmatch(label)) else None
        )

    def match(self, option: str, values: list[str]) -> Match:
        """A row must match one of `values`, if there are any. A value such as `ui,crash` needs both names."""
        if not values:
            return Match(np.ones(len(self._issues), bool), ())
        masks = {value: self._rows(option, value) for value in values}
        mask = np.logical_or.reduce(list(masks.values()))
        missing = [value for value, rows in masks.items() if not rows.any()]
        seen = self._source(option)[0].counts() if missing else Counter()
        return Match(
            mask,
            tuple(
                Unmatched(
                    option, value, option != "severity" or not self._is_absent(value, values, mask), seen
                )
                for value in missing
            ),
        )

    def names_for(self, option: str, value: str) -> list[str]:
        """The names in the file that answer to `value`."""
        return self._source(option)[1].get(plain(value), [])

    def _rows(self, option: str, value: str) -> Mask:
        rows = np.ones(len(self._issues), bool)
        for name in split_names(value) or (value,):
            if (option, name) != ("type", "*"):
                rows &= self._source(option)[0].holding(self.names_for(option, name))
        return rows

    def _is_absent(self, value: str, values: list[str], matched: Mask) -> bool:
        known = any(map(severity.grade, self.severities.counts()))
        return known and severity.is_absent_grade(value, self.severities.counts(~matched), values)

    def _source(self, option: str) -> tuple[NameColumn, dict[str, list[str]]]:
        """The names that a filter looks at, and those that answer to each spelling."""
        if option not in self._sources:
            column = self._column(option)
            spelt: dict[str, list[str]] = {}
            for name in column.names:
                graded = option == "severity" and name in self._issues["severity"].names
                for spelling in _spellings(option, name, graded):
                    spelt.setdefault(spelling, []).append(name)
            self._sources[option] = column, spelt
        return self._sources[option]

    def _column(self, option: str) -> NameColumn:
        issues, labels = self._issues, self._issues["label"]
        match option:
            case "type":
                return issues["type"] + issues["category"] + labels
            case "severity":
                return severity.graded_column(issues) + self.severities + labels
            case "component":
                return self.components if issues["component"].names else self.components + labels
            case "version":
                return issues["version"] + issues["fix_version"] + labels
            case "milestone":
                return issues["milestone"] + issues["fix_version"]
        return labels


def _spellings(option: str, name: str, graded: bool) -> set[str]:
    """`1 - Critical` answers to `critical`, `severity::high` to `high`, `App\\Sprint 1` to `sprint 1`."""
    name = plain(name)
    spellings = {name, words.unscoped(name), name.rpartition("\\")[2]}
    if option == "severity":
        spellings.update(rank.groups() if (rank := _RANK.fullmatch(name)) else ())
        spellings.update(severity.parts(name))
        # `release-blocker` and `Show-stopper` are blockers too.
        spellings.update(
            ["blocker"] if severity.is_stopper(name) and (graded or fold(name) not in _TOPICS) else []
        )
    if option == "version":
        spellings.add(words.version_in(name) or name)
    return spellings
