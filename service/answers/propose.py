"""POST /propose."""

import math
from statistics import median_high

from schemas.proposal import ProposalReply, ProposalRequest
from schemas.release import PastRelease
from schemas.scenario import Target
from service.answers.guards.finite import answer
from service.core.forecast.releases.activity import MONTH
from service.decide.plan import Plan
from service.decide.track_record import forecast, outlook_on, past_support, rows_for
from service.errors import InputError
from service.estimate.evidence import Evidence
from service.estimate.past_releases import Dated
from service.estimate.usual import FEWEST_RELEASES, MOST_RELEASES, OLDEST_DAYS, told_releases

PASSING = 0.8
RELIABILITY = 0.8
MONTHS = 12
LEAST_MONTHS = 4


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
    rows, which = _recent_releases(evidence, plan)
    if len(rows) >= FEWEST_RELEASES:
        basis, limits = "releases", _limits(rows)
        span, came = (
            f"{rows[0].name} to {rows[-1].name}",
            [row.actual for row in rows if row.covered is not None],
        )
        hint = (
            f" They then had {min(came):,} to {max(came):,}; a limit must leave room for bad luck."
            if came
            else ""
        )
    elif evidence.context.past and evidence.context.past.version:
        return _nothing(
            f"A limit for one version is learnt from {FEWEST_RELEASES} or more past releases whose "
            f"names the bugs carry, and there are {len(rows)}. Give their dates."
        )
    else:
        (limits, span), basis, which, hint = _at_months(evidence, plan), "months", "months", ""
        if len(limits) < LEAST_MONTHS:
            return _nothing(
                f"The past is too short to learn a limit from: that takes {FEWEST_RELEASES} releases, "
                f"or {LEAST_MONTHS} earlier months that were not one test campaign."
            )
    limit = _passing_most(limits)
    passed = sum(each <= limit for each in limits)
    reason = (
        f"A limit of {limit:,} new bugs in {evidence.calendar.span(request.mission_time)} would have passed "
        f"{passed} of your last {len(limits)} {which} ({span}), judged as each stood at the time.{hint} "
        "It stops what looks worse than usual for you, though that often turns out fine. "
        "Lower it to ask for more."
    )
    return ProposalReply.model_validate(
        {"target": target.model_copy(update={"max_failures": limit}), "basis": basis, "reason": reason}
        | {"compared": len(limits), "passed": passed, "warnings": []}
    )


def _nothing(reason: str) -> ProposalReply:
    return ProposalReply(target=None, basis=None, compared=0, passed=0, reason=reason, warnings=[])


def _recent_releases(evidence: Evidence, plan: Plan) -> tuple[list[PastRelease], str]:
    """Oldest first, and what to call them. Previews are kept apart, if that leaves enough."""
    past = evidence.context.past
    if past is None:
        return [], "releases"
    is_preview = past.timeline.is_preview
    preview = bool(past.version and all(map(is_preview, past.version)))
    recent = [each for each in told_releases(evidence) if each.time >= evidence.record.end - OLDEST_DAYS]
    for releases in ([each for each in recent if is_preview(each.name) == preview], recent):
        if len(rows := _with_limits(evidence, plan, releases)) >= FEWEST_RELEASES:
            break
    # Among many patches, a major must still be able to pass.
    kind = version.kind if (version := evidence.version_in_test) else None
    alike = _with_limits(
        evidence, plan, [each for each in recent if each.version and each.version.kind == kind]
    )
    if len(alike) >= FEWEST_RELEASES and median_high(_limits(alike)) > _passing_most(_limits(rows)):
        return alike, "releases like this one"
    return rows, "releases"


def _limits(rows: list[PastRelease]) -> list[int]:
    return [row.passing_limit or 0 for row in rows]


def _passing_most(limits: list[int]) -> int:
    return sorted(limits)[math.ceil(PASSING * len(limits) - 1e-9) - 1]


def _with_limits(evidence: Evidence, plan: Plan, releases: list[Dated]) -> list[PastRelease]:
    return [
        row for row in rows_for(evidence, plan, releases[-MOST_RELEASES:]) if row.passing_limit is not None
    ]


def _at_months(evidence: Evidence, plan: Plan) -> tuple[list[int], str]:
    past, now, limits, times = evidence.context.past, evidence.record.end, [], []
    first = past.all_bugs.min(initial=0.0) if past and past.by_cycle else 0.0
    # One test phase cannot set its own limit.
    if evidence.growth and now - first < MONTHS * MONTH:
        return [], ""
    for back in range(MONTHS, 0, -1):
        if (time := now - back * MONTH) < first + MONTH:
            continue
        outlook = outlook_on(evidence, time)
        bugs = outlook and forecast(outlook, past_support(plan), plan)
        if bugs and bugs.passing_limit is not None:
            limits.append(bugs.passing_limit)
            times.append(evidence.calendar.when(time))
    return limits, f"{times[0]} to {times[-1]}" if times else ""
