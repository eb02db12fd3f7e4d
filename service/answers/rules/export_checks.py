"""Faults of the export that withhold a verdict. Nobody reads the warnings of a green pipeline."""

from dataclasses import dataclass
from datetime import UTC, datetime

from schemas.base import Notice
from schemas.policy import Policy
from schemas.release import Condition
from service.answers.steps.calendar import DAY, Calendar

# The import's warnings that mean bugs may be missing.
SHORTENED = ("open_only", "row_cap", "tracker_warning")
WITHHELD = (
    "The bugs in the export meet the policy, but the export looks shortened, and missing bugs look like "
    "reliable software. Export every issue, open and closed. If it is complete, remove "
    "`require_complete_export` from the policy."
)


@dataclass(frozen=True)
class Check:
    condition: Condition
    reason: str | None
    """Why the verdict is inconclusive. None for a check that passes."""
    only_release: bool = False
    """Whether `keep_testing` stands, since more bugs could not change it."""


def wall_clock() -> datetime:
    return datetime.now(UTC)


def export_checks(policy: Policy, warnings: list[Notice], end: datetime | None) -> list[Check]:
    checks = []
    if policy.max_export_age is not None:
        checks.append(_age(policy.max_export_age, end))
    if changed := next((each for each in warnings if each.code == "habit_changed"), None):
        checks.append(Check(_unknown("steady_habits", "Bugs are filed as they used to be."), changed.message))
    if policy.require_complete_export and any(each.code in SHORTENED for each in warnings):
        checks.append(Check(_unknown("complete_export", "The export holds every bug found."), WITHHELD, True))
    return checks


def _unknown(name: str, text: str) -> Condition:
    return Condition(name=name, description=text, threshold=None, actual=None, status="unknown")


def _age(limit: float, end: datetime | None) -> Check:
    condition = _unknown("export_age", "Days since the end of the data").model_copy(
        update={"threshold": limit}
    )
    if end is None:
        reason = "The table has no dates, so its age is not known. Remove `max_export_age` from the policy."
        return Check(condition, reason)
    age, span = max(0.0, (wall_clock() - end) / DAY), Calendar(end).span
    if age <= limit:
        return Check(condition.model_copy(update={"actual": age, "status": "passed"}), None)
    return Check(
        condition.model_copy(update={"actual": age, "status": "failed"}),
        f"The export is too old to judge by: its data ends on {end.date()}, {span(age)} ago, and the policy "
        f"allows {span(limit)}. Export again; if nothing has been filed since, set as_of to today.",
    )
