"""Warnings about the model and the question, in plain words."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from schemas.base import Notice
from schemas.release import PastRelease
from service.core.curves.curve import Curve
from service.core.fitting.fitter import Fit
from service.core.forecast.outlook import Outlook
from service.core.record import Record
from service.core.trend import BINS, dispersion

HIGHEST_LEVEL = 0.99
IGNORES_UNCERTAINTY = Notice(
    code="ignores_uncertainty",
    message="A named model is taken as exactly right, so this answer ignores uncertainty and is likely "
    "overconfident. For a decision, give data and leave the model out.",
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
COVARIATES_UNUSED = Notice(
    code="covariates_unused",
    message="The covariates play no part in this answer. Only logit, probit and cloglog use them, when they "
    "are named in a fit.",
)
UNEVEN_INTERVALS = Notice(
    code="uneven_intervals",
    message="The intervals differ in length or effort, but logit, probit and cloglog take each as one step. "
    "Give the length or effort as a covariate too, if it is not one.",
)
NO_CEILING = Notice(
    code="debugging_without_ceiling",
    message="Imperfect debugging leaves a curve with no ceiling as it is; only the cost of testing changes.",
)
NO_FIELD_COST = Notice(
    code="no_field_cost",
    message="No cost is put on bugs after release, so by cost alone it always pays to release now. "
    "Give costs.fix_in_field or costs.field_failure.",
    settings=["costs.fix_in_field", "costs.field_failure"],
)


def about_level(outlook: Outlook, level: float) -> list[Notice]:
    if outlook.certain or level <= HIGHEST_LEVEL:
        return []
    message = (
        f"Probabilities above {HIGHEST_LEVEL:.0%} are beyond what has been checked, and may be overstated."
    )
    return [Notice(code="beyond_calibration", message=message)]


def about_scatter(ratio: float) -> list[Notice]:
    if ratio < 2:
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
    ratio, p_value = dispersion(counts, expected, len(curve.shape) + 1)
    return about_scatter(ratio) if p_value <= 0.01 else []


def about_fits(fits: Sequence[Fit]) -> list[Notice]:
    return [ZEROS_MOVED] if any(fit.zeros_moved for fit in fits) else []


def no_estimate(fit: Fit) -> Notice:
    message = f"{fit.family.name} has no finite estimate. {fit.reason} Nothing can be said of total faults."
    return Notice(code="no_finite_estimate", message=message)


def about_track_record(rows: list[PastRelease], left_out: int, by_version: bool) -> list[Notice]:
    found = []
    if left_out and not rows:
        why = (
            "no bug names one as the version that it was found in" if by_version else "the data begins later"
        )
        found.append(
            Notice(code="releases_unused", message=f"None of the past releases could be used: {why}.")
        )
    recent = [row for row in rows if row.covered is not None][-10:]
    # By chance, one release in twenty exceeds its range.
    if (over := sum(row.actual > row.upper for row in recent)) and special.bdtrc(
        over - 1, len(recent), 0.05
    ) < 0.02:
        advice = (
            "" if by_version else " Filter to the version in test, so that its field is learnt from them."
        )
        message = (
            f"{over} of your last {len(recent)} releases had more bugs than the top of our range, so today's "
            f"forecast may be too low as well.{advice}"
        )
        found.append(Notice(code="forecasts_ran_low", message=message))
    return found
