"""Faults of the export that withhold a verdict. Nobody reads the warnings of a green pipeline."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from service.answers.checks.check import Cause, Check, Effect, Facts, GateFacts
from service.answers.steps.calendar import DAY

# The import's warnings that mean bugs may be missing.
SHORTENED = ("open_only", "row_cap", "tracker_warning")


@dataclass(frozen=True)
class TooOld(Cause):
    end: datetime


class HabitChanged(Cause):
    """The import warns that bugs are no longer marked as they were."""


@dataclass(frozen=True)
class VersionsDropped(Cause):
    """Far fewer of the cycle's bugs say where they were found than used to."""


@dataclass(frozen=True)
class Superseded(Cause):
    """The version that the policy names is out, and a newer one is in test."""

    name: str
    in_test: str
    # False where no release has a date, so that only the fixes show it.
    dated: bool


class Undated(Cause):
    """A table without dates has no age."""


class Shortened(Cause):
    """The import warns that bugs may be missing."""


def wall_clock() -> datetime:
    return datetime.now(UTC)


def export(facts: Facts) -> Iterator[Check]:
    if facts.gate is not None:
        yield from filter(None, (check(facts, facts.gate) for check in EXPORT_CHECKS))


def _age(facts: Facts, gate: GateFacts) -> Check | None:
    if (limit := gate.policy.max_export_age) is None:
        return None
    if (end := facts.estimate.calendar.date(facts.estimate.now)) is None:
        return Check("export_age", "unknown", Effect.VOIDS, Undated(), threshold=limit)
    if (age := max(0.0, (wall_clock() - end) / DAY)) <= limit:
        return Check("export_age", "passed", actual=age, threshold=limit)
    return Check("export_age", "failed", Effect.VOIDS, TooOld(end), age, limit)


def _habits(facts: Facts, gate: GateFacts) -> Check | None:
    changed = next((each for each in gate.export.warnings if each.code == "habit_changed"), None)
    if changed is None:
        return None
    if changed.settings != ["import.version"]:
        return Check("steady_habits", "unknown", Effect.VOIDS, HabitChanged())
    # Most counts of open bugs need no version, and a check that fails without these bugs fails with them.
    policy = gate.policy
    by_version = any(rule.max_new is not None or rule.scope == "version" for rule in policy.rules)
    if policy.target or policy.costs or by_version:
        return Check("steady_habits", "unknown", Effect.CANNOT_JUDGE, VersionsDropped())
    return None


def _in_test(facts: Facts, gate: GateFacts) -> Check | None:
    release = None if gate.export.bugs is None else gate.export.bugs.release
    if release is None or release.superseded_by is None:
        return None
    return Check(
        "release_in_test",
        "failed",
        Effect.VOIDS,
        Superseded(release.names[0], release.superseded_by, bool(gate.question.releases)),
    )


def _complete(facts: Facts, gate: GateFacts) -> Check | None:
    if gate.policy.require_complete_export and any(each.code in SHORTENED for each in gate.export.warnings):
        return Check("complete_export", "unknown", Effect.BARS_RELEASE, Shortened())
    return None


EXPORT_CHECKS = [_age, _habits, _in_test, _complete]
