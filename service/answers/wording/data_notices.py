"""Warnings about the data, in plain words."""

import numpy as np

from schemas.base import Notice
from service.answers.steps.calendar import Calendar, figure
from service.core.clock import Clock, paces
from service.core.forecast.pattern import Pattern
from service.core.record import Record

FEW_FAILURES = 20
NO_GROWTH = Notice(
    code="no_growth",
    message="Bugs are not clearly thinning out. That is usual while development goes on, and it means that "
    "the data does not show that more testing helps.",
)
ENDLESS_EFFORT = Notice(
    code="effort_not_winding_down",
    message="The recorded effort shows no sign of winding down, so its fitted total is no estimate; the "
    "present pace is taken to continue.",
)


def about_record(
    record: Record, pattern: Pattern, level: bool, calendar: Calendar, now: float
) -> list[Notice]:
    found = []
    if record.failures < FEW_FAILURES:
        message = (
            f"Failures so far: {record.failures}. With fewer than {FEW_FAILURES}, any estimate is rough."
        )
        found.append(Notice(code="too_few_failures", message=message))
    if record.end > 0 and record.failures:
        if level:
            found.append(NO_GROWTH)
        if (surge := max(pattern.surges, key=lambda each: each.credence)).credence > 0.5:
            share = 1.5 * surge.length
            when = (
                f"since about {calendar.when(now * (1 - share))}"
                if calendar.start
                else f"in about the last {share:.0%} of the data"
            )
            message = (
                f"Failures have surged {when}. If new code or new tests caused that, the earlier data "
                "flatters the software."
            )
            found.append(Notice(code="recent_surge", message=message))
    return found


def batch(failures: int, when: str) -> Notice:
    message = (
        f"{failures:,} bugs came in one batch, around {when}. A migration or a bug bash shows no growth. "
        "If they were entered then but found earlier, use the dates of finding, or set start after the batch."
    )
    return Notice(code="bulk_entry", message=message, settings=["import.start"])


def strays(record: Record, began: float, calendar: Calendar) -> Notice:
    few = int(record.counts[record.starts < began].sum())
    advice = f"set start to {calendar.when(began)}" if calendar.start else f"count time from {figure(began)}"
    message = (
        f"{'One bug' if few == 1 else f'{few} bugs'} came long before all the others, so the quiet time "
        f"between counts as testing, which can change the verdict. If testing began later, {advice}."
    )
    return Notice(
        code="stray_early_bugs", message=message, settings=["import.start"] if calendar.start else []
    )


def already_released(name: str, when: str) -> Notice:
    message = (
        f"{name!r} was released on {when}, so its recent bugs come from the field already, and are taken "
        "to go on as they are. To judge the next release, name its version."
    )
    return Notice(code="already_released", message=message, settings=["import.version"])


def about_effort(record: Record, clock: Clock, week: float) -> list[Notice]:
    if record.effort is None or not record.effort.any():
        return []
    if (curve := clock.effort) is not None:
        fitted = curve.squared_error is not None
        return [ENDLESS_EFFORT] if fitted and curve.parameters["total"] > 1e3 * record.effort.sum() else []
    usual = float(np.quantile(paces(record, week), 0.75))
    if clock.working_pace >= usual / 2:
        return []
    message = (
        f"Testing has slowed to {clock.working_pace / usual:.0%} of its earlier pace, and users are taken to "
        "work the software only as hard as that. If they will work it as hard as testing did before, set "
        f"environment_coefficient to {clock.working_pace / usual:.2g}."
    )
    return [
        Notice(code="effort_flatters_field", message=message, settings=["operation.environment_coefficient"])
    ]


def about_effort_curve(record: Record, clock: Clock, period: float) -> list[Notice]:
    """Under Che's curves the field replays the start of testing, which may have been slow."""
    if clock.effort is None or not (record.end and period):
        return []
    recent = clock.working_pace
    if record.effort is None:
        recent = np.diff(clock.exposure(record.end * np.array([0.9, 1.0]))).item() / (0.1 * record.end)
    if (replayed := clock.in_field(np.array(period)).item() / period) >= 0.8 * recent:
        return []
    message = (
        f"With a named effort curve the field repeats the start of testing, which ran at "
        f"{replayed / recent:.0%} of the recent pace, so the field looks too quiet. "
        "Leave the curve out to use the recent pace."
    )
    return [Notice(code="effort_flatters_field", message=message)]
