"""The release answer for a time that a rule sets, or for no time at all."""

from typing import Any

import numpy as np

from schemas.curves import CostRequest, ReliabilityRequest
from schemas.release import CostTerms, ReleaseReply, ReleaseRequest
from service.answers.cost import cost
from service.answers.reliability import reliability

TIMES_TRIED = 40
NO_TIME: dict[str, Any] = dict.fromkeys(
    (
        "release_time",
        "release_date",
        "remaining_test_time",
        "binding_constraint",
        "expected_cost",
        "cost_terms",
        "reliability",
        "release_time_interval",
    )
)


def with_packs(question: ReleaseRequest, reply: ReleaseReply) -> ReleaseRequest:
    """With the number of service packs that the costs chose, for questions that have no costs."""
    operation = question.operation
    if operation is None or operation.service_packs != "optimal":
        return question
    chosen = operation.model_copy(update={"service_packs": reply.service_packs or 0})
    return question.model_copy(update={"operation": chosen})


def postponed(question: ReleaseRequest, first: float, last: float) -> dict[str, Any] | None:
    """The reply's fields for the best time from `first` to `last` that meets the target, if one does."""
    end = question.operation and question.operation.life_cycle
    times = first + (max(first, last) - first) * np.linspace(0, 1, TIMES_TRIED) ** 2
    times = np.unique(times[times < (end or np.inf)])
    if not times.size:
        return None
    shared = {name: getattr(question, name) for name in ("data", "model", "operation", "target", "releases")}
    shared |= {"horizon": question.horizon, "times": times.tolist()}
    rows = reliability(ReliabilityRequest.model_construct(**shared)).curve
    allowed = [index for index, row in enumerate(rows) if row.meets_target is not False]
    if not allowed:
        return None
    best, fields = allowed[0], {}
    if question.costs is not None:
        prices = cost(CostRequest.model_construct(**shared, costs=question.costs)).curve
        best = min(allowed, key=lambda index: prices[index].total)
        terms = CostTerms(**{term: getattr(prices[best], term) for term in CostTerms.model_fields})
        fields = {"expected_cost": prices[best].total, "cost_terms": terms}
    return fields | {
        "release_time": rows[best].time,
        "reliability": rows[best].reliability,
        "binding_constraint": "reliability" if best == allowed[0] else "cost",
    }
