"""POST /history."""

import math
from typing import Any

from schemas.explore import HistoryReply, HistoryRequest, HistoryRow
from schemas.limits import MAX_HISTORY_POINTS
from service.answers.assessment import assess
from service.answers.checks.check import Facts
from service.answers.release import decision
from service.answers.steps.estimate import estimate_from, evidence_of
from service.answers.steps.finite import answer
from service.answers.steps.plan import Plan
from service.answers.steps.work import check_work, search_work
from service.answers.wording.evidence import too_short
from service.answers.wording.timing_notices import about_timing
from service.core.record import Record
from service.errors import InputError, LimitError

WEEK = 7.0
UNDATED_ROWS = 20


@answer
def history(request: HistoryRequest) -> HistoryReply:
    evidence = evidence_of(request)
    record, calendar = evidence.record, evidence.calendar
    cuts = _cuts(record, request.step or (WEEK if calendar.start else record.end / UNDATED_ROWS))
    check_work((len(cuts) + 1) * search_work(request.model, request.operation), "step")
    plan = Plan.asked(record.end, request)
    present = estimate_from(evidence, request.model, request.operation)
    latest = assess(Facts(present, plan))

    def place(past: Record) -> dict[str, Any]:
        return {"time": past.end, "date": calendar.date(past.end), "failures": past.failures}

    def as_it_stood(past: Record) -> HistoryRow:
        try:
            then = assess(Facts(estimate_from(evidence.on(past), request.model, request.operation), plan))
        except InputError as error:
            # The request holds for the whole record, so only the shortness of this part is at fault.
            return HistoryRow(verdict="inconclusive", reason=too_short(error), **place(past))
        return decision(HistoryRow, then, **place(past))

    # One past at a time: together they could fill the memory.
    rows = [*map(as_it_stood, map(record.until, cuts)), decision(HistoryRow, latest, **place(record))]
    return HistoryReply(history=rows, warnings=present.warnings + about_timing(latest.facts.timing))


def _cuts(record: Record, step: float) -> list[float]:
    """Where the record ended at each whole step before now, oldest first."""
    if not (record.end and step):
        return []
    steps = record.end / step * (1 - 1e-9)
    if steps > MAX_HISTORY_POINTS:
        raise LimitError(
            f"This makes more rows than the limit of {MAX_HISTORY_POINTS}. "
            f"Give a step of at least {record.end / MAX_HISTORY_POINTS * 1.001:.4g}.",
            "step",
        )
    ends = {record.until(record.end - back * step).end for back in range(1, math.floor(steps) + 1)}
    return sorted(end for end in ends if 0 < end < record.end)
