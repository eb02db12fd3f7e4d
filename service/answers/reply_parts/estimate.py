"""What a reply says of the estimate that it rests on."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from schemas.release import Environment
from service.core.forecast.releases.activity import MONTH
from service.decide.plan import Plan
from service.estimate.estimate import Estimate
from service.findings import Finding
from service.wording import field as words
from service.wording.warnings.forecast import notices


def header(estimate: Estimate, *more: Iterable[Finding]) -> dict[str, Any]:
    """The fields of schemas.release.Answer."""
    calendar = estimate.calendar
    warnings = notices(chain(estimate.findings, *more), calendar)
    return {
        "now": estimate.now,
        "now_date": calendar.date(estimate.now),
        "model": estimate.model,
        "warnings": warnings,
    }


def environment(estimate: Estimate, plan: Plan) -> Environment:
    given, outlook = plan.support.environment, estimate.outlook
    if given is not None or outlook is None or outlook.after_release is None or outlook.learnt is None:
        return Environment(
            basis="like_testing" if given is None else "given",
            coefficient=given or 1.0,
            lower=None,
            upper=None,
            releases_used=0,
            description=words.fixed_field(given),
        )
    now = np.array([outlook.exposure_now])
    testing, field = (each.draws(each.rate(now)) for each in (outlook, outlook.after_release))
    lower, median, upper = (np.median(testing) / np.quantile(field, (0.95, 0.5, 0.05))).tolist()
    learnt, past, support = outlook.learnt, estimate.evidence.context.past, plan.support
    period = support.mission_time or support.warranty or MONTH
    return Environment(
        basis="own_releases" if learnt.training_releases else "public_releases",
        coefficient=median,
        lower=lower,
        upper=upper,
        releases_used=len(learnt.training_releases),
        description=words.learnt_field(learnt, period, estimate.calendar, bool(past and past.has_fixes)),
    )
