"""Warnings about the data and the model, in plain words."""

from collections.abc import Sequence

import numpy as np

from schemas.base import Notice
from service.core.curves.curve import Curve
from service.core.fitting.fitter import Fit
from service.core.forecast.outlook import Outlook
from service.core.record import Record
from service.core.trend import BINS, dispersion, surge_start

FEW_FAILURES = 20
HIGHEST_LEVEL = 0.99
IGNORES_UNCERTAINTY = Notice(
    code="ignores_uncertainty",
    message="A named model is taken as exactly right, so this answer ignores uncertainty and is likely "
    "overconfident. For a decision, give data and leave the model out.",
)
NO_GROWTH = Notice(
    code="no_growth",
    message="Failures are not clearly thinning out, so the data does not show that more testing helps.",
)
ZEROS_MOVED = Notice(
    code="failure_at_zero",
    message="Some curves are undefined at time 0. For those alone, failures at 0 were placed halfway to the "
    "next failure. Give an earlier start to avoid this.",
)
LOGARITHMIC = Notice(
    code="depends_on_time_unit",
    message="logarithmic_detection gives another answer in another time unit, and ignores any time after the "
    "last failure. It is never ranked against other models.",
)
ENDLESS_EFFORT = Notice(
    code="effort_not_winding_down",
    message="The recorded effort shows no sign of winding down, so its fitted total is no estimate; the "
    "present pace is taken to continue.",
)
NO_CEILING = Notice(
    code="debugging_without_ceiling",
    message="Imperfect debugging leaves a curve with no ceiling as it is; only the cost of testing changes.",
)
NO_FIELD_COST = Notice(
    code="no_field_cost",
    message="No cost is put on bugs after release, so by cost alone it always pays to release now. "
    "Give costs.fix_in_field or costs.field_failure.",
)


def about_level(outlook: Outlook, level: float) -> list[Notice]:
    if outlook.certain or level <= HIGHEST_LEVEL:
        return []
    message = (
        f"Probabilities above {HIGHEST_LEVEL:.0%} are beyond what has been checked, and may be overstated."
    )
    return [Notice(code="beyond_calibration", message=message)]


def about_record(record: Record, growth: bool) -> list[Notice]:
    notices = []
    if record.failures < FEW_FAILURES:
        message = (
            f"Failures so far: {record.failures}. With fewer than {FEW_FAILURES}, any estimate is rough."
        )
        notices.append(Notice(code="too_few_failures", message=message))
    if record.end > 0 and record.failures:
        if not growth:
            notices.append(NO_GROWTH)
        if (start := surge_start(record)) is not None:
            message = (
                f"Failures surged in the last {1 - start:.0%} of the data. If new code or new tests caused "
                "that, the earlier data flatters the software."
            )
            notices.append(Notice(code="recent_surge", message=message))
    return notices


def about_scatter(scatter: tuple[float, float]) -> list[Notice]:
    ratio, p_value = scatter
    if ratio < 2 or p_value > 0.01:
        return []
    message = (
        f"The failures stray from the curve {ratio:.1f} times as much as chance would explain. "
        "They come in bursts, or the way of testing changed, so trust the answer less."
    )
    return [Notice(code="poor_fit", message=message)]


def about_curve(curve: Curve, record: Record) -> list[Notice]:
    if not (record.end > 0 and record.failures):
        return []
    edges, counts = record.binned(BINS // 2)
    expected = np.diff(curve.mean(edges * record.end))
    return about_scatter(dispersion(counts, expected, len(curve.shape) + 1))


def about_fits(fits: Sequence[Fit]) -> list[Notice]:
    return [ZEROS_MOVED] if any(fit.zeros_moved for fit in fits) else []


def no_estimate(fit: Fit) -> Notice:
    message = f"{fit.family.name} has no finite estimate. {fit.reason} Nothing can be said of total faults."
    return Notice(code="no_finite_estimate", message=message)
