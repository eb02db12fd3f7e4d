"""POST /history."""

import math
from typing import Any

from schemas.explore import HistoryReply, HistoryRequest, HistoryRow
from schemas.limits import MAX_HISTORY_POINTS
from service.answers.guards.finite import answer
from service.answers.guards.work import check_work, search_work
from service.answers.release import decision
from service.core.record import Record
from service.decide.assessment import assess
from service.decide.checks.check import Facts
from service.decide.doubts import about_timing
from service.decide.plan import Plan
from service.decide.question import as_of
from service.errors import LimitError
from service.estimate.estimate import estimate_from, evidence_of
from service.findings import Refusal
from service.wording.evidence import OPENING
from service.wording.refusals import as_error
from service.wording.warnings.forecast import notices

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

    def place(time: float) -> dict[str, Any]:
        return {"time": time, "date": calendar.date(time), "failures": int(record.count_until(time))}

    def row(time: float) -> HistoryRow:
        try:
            then = assess(as_of(latest.facts, time))
        except Refusal as refusal:
            # The request holds for the whole record, so only the shortness of this part is at fault.
            reason = f"{OPENING}: {as_error(refusal).message}"
            return HistoryRow(verdict="inconclusive", reason=reason, **place(time))
        return decision(HistoryRow, then, **place(time))

    # One past at a time: together they could fill the memory.
    rows = [*map(row, cuts), decision(HistoryRow, latest, **place(record.end))]
    findings = [*present.findings, *about_timing(latest.facts.timing)]
    return HistoryReply(history=rows, warnings=notices(findings, calendar))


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
