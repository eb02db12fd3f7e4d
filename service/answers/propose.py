"""POST /propose."""

import math

from schemas.proposal import ProposalReply, ProposalRequest
from schemas.scenario import Target
from service.answers.steps.evidence import Evidence
from service.answers.steps.finite import answer
from service.answers.steps.plan import Plan
from service.answers.steps.release_names import is_preview
from service.answers.steps.study import study
from service.answers.steps.track_record import forecast, past_support, track_record
from service.core.forecast.environment import MONTH
from service.errors import InputError

PASSING = 0.8
RELIABILITY = 0.8
RELEASES = 10
LEAST_RELEASES = 3
MONTHS = 12
LEAST_MONTHS = 4
# Older releases were those of another team, in effect.
OLDEST_DAYS = 5 * 365


@answer
def propose(request: ProposalRequest) -> ProposalReply:
    evidence = Evidence.of(request.data, None, releases=request.releases)
    if evidence.calendar.start is None:
        return _nothing(
            "The data has no dates, so there are no past releases or months to learn a limit from."
        )
    target = Target(reliability=RELIABILITY, mission_time=request.mission_time)
    if request.operation and request.operation.service_packs == "optimal":
        raise InputError(
            'A limit is proposed without costs. Give a number in place of "optimal".',
            "operation.service_packs",
        )
    plan = Plan.of(evidence.record.end, request.operation, None, target)
    limits, span = _at_releases(evidence, plan)
    basis, hint = "releases", ""
    if len(limits) < LEAST_RELEASES:
        (limits, span), basis = _at_months(evidence, plan), "months"
        hint = " Past releases would be a better guide: give their dates."
        if len(limits) < LEAST_MONTHS:
            return _nothing(
                f"The past is too short to learn a limit from: that takes {LEAST_RELEASES} releases, "
                f"or {LEAST_MONTHS} earlier months that were not one test campaign."
            )
    limit = sorted(limits)[math.ceil(PASSING * len(limits) - 1e-9) - 1]
    passed = sum(each <= limit for each in limits)
    reason = (
        f"A limit of {limit:,} new bugs in {evidence.calendar.span(request.mission_time)} would have passed "
        f"{passed} of your last {len(limits)} {basis} ({span}), judged as each stood at the time. "
        f"It stops what is worse than usual for you; lower it to ask for more.{hint}"
    )
    return ProposalReply.model_validate(
        {"target": target.model_copy(update={"max_failures": limit}), "basis": basis, "reason": reason}
        | {"compared": len(limits), "passed": passed, "warnings": []}
    )


def _nothing(reason: str) -> ProposalReply:
    return ProposalReply(target=None, basis=None, compared=0, passed=0, reason=reason, warnings=[])


def _at_releases(evidence: Evidence, plan: Plan) -> tuple[list[int], str]:
    """The least limit that would have passed each recent release, and which they were."""
    calendar, past = evidence.calendar, evidence.context.past
    earliest = evidence.record.end - OLDEST_DAYS
    rows = [
        row
        for row in track_record(evidence, plan)[0]
        if row.bugs_before and row.passing_limit is not None and calendar.time(row.date) >= earliest
    ]
    preview = bool(past and past.version and all(map(is_preview, past.version)))
    alike = [row for row in rows if is_preview(row.name) == preview]
    rows = (alike if len(alike) >= LEAST_RELEASES else rows)[-RELEASES:]
    return [row.passing_limit or 0 for row in rows], f"{rows[0].name} to {rows[-1].name}" if rows else ""


def _at_months(evidence: Evidence, plan: Plan) -> tuple[list[int], str]:
    now, limits, times = evidence.record.end, [], []
    # A campaign's own busy months would only excuse it.
    if evidence.growth and now < MONTHS * MONTH:
        return [], ""
    for back in range(MONTHS, 0, -1):
        if (time := now - back * MONTH) < MONTH:
            continue
        then = study(evidence.as_it_stood(time), None)
        bugs = forecast(then.required_outlook(), past_support(plan), plan) if then.gives_times else None
        if bugs and bugs.passing_limit is not None:
            limits.append(bugs.passing_limit)
            times.append(evidence.calendar.when(time))
    return limits, f"{times[0]} to {times[-1]}" if times else ""
