"""Faults of the export that withhold a verdict. Nobody reads the warnings of a green pipeline."""

from collections.abc import Iterator
from datetime import UTC, datetime

from service.counting.doubts import StopsDead
from service.counting.habits import HabitChanged, VersionsDropped
from service.decide.checks.check import Check, Effect, Facts, GateFacts
from service.findings import Finding
from service.units import ONE_DAY


class TooOld(Finding):
    end: datetime


class Superseded(Finding):
    """The version that the policy names is out, and a newer one is in test."""

    name: str
    in_test: str
    # False where it has no date, so that only the fixes show it.
    dated: bool


class TooManyInFlight(Finding):
    """Some were not judged."""


class Undated(Finding):
    """A table without dates has no age."""


class Shortened(Finding):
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
    if (age := max(0.0, (wall_clock() - end) / ONE_DAY)) <= limit:
        return Check("export_age", "passed", actual=age, threshold=limit)
    return Check("export_age", "failed", Effect.VOIDS, TooOld(end), age, limit)


def _habits(facts: Facts, gate: GateFacts) -> Check | None:
    findings = {type(each): each for each in gate.export.findings}
    if changed := findings.get(HabitChanged):
        return Check("steady_habits", "unknown", Effect.VOIDS, changed)
    # Most counts of open bugs need no version, and a check that fails without these bugs fails with them.
    policy = gate.policy
    by_version = any(rule.forecasts or rule.scope == "version" for rule in policy.rules)
    if (dropped := findings.get(VersionsDropped)) and (policy.target or policy.costs or by_version):
        return Check("steady_habits", "unknown", Effect.CANNOT_JUDGE, dropped)
    return None


def _in_test(facts: Facts, gate: GateFacts) -> Check | None:
    release = None if gate.export.bugs is None else gate.export.bugs.release
    if release and release.guess and release.guess.cut_short:
        return Check("release_in_test", "unknown", Effect.BARS_RELEASE, TooManyInFlight())
    if release is None or release.superseded_by is None:
        return None
    cause = Superseded(release.names[0], release.superseded_by, release.is_dated)
    return Check("release_in_test", "failed", Effect.VOIDS, cause)


def _complete(facts: Facts, gate: GateFacts) -> Check | None:
    if stop := next((each for each in gate.export.findings if isinstance(each, StopsDead)), None):
        return Check("complete_export", "unknown", Effect.BARS_RELEASE, stop)
    if gate.policy.require_complete_export and gate.export.may_be_incomplete:
        return Check("complete_export", "unknown", Effect.BARS_RELEASE, Shortened())
    return None


EXPORT_CHECKS = [_age, _habits, _in_test, _complete]
