"""POST /release."""

from dataclasses import replace

import numpy as np

from schemas.release import Condition, CostTerms, ReleaseReply, ReleaseRequest, TimeInterval
from service.answers.steps import shipping
from service.answers.steps.decision import Outcome, decide
from service.answers.steps.evidence import ENOUGH_FAILURES
from service.answers.steps.finite import answer, finite
from service.answers.steps.plan import Plan
from service.answers.steps.shipping import LEVEL
from service.answers.steps.study import Study, study_of
from service.answers.steps.track_record import track_record
from service.answers.wording import data_notices, notices, reasons
from service.core.decision.search import NEVER, best_times
from service.core.numerics import quiet


@answer
def release(request: ReleaseRequest) -> ReleaseReply:
    return release_for(study_of(request), request)


@quiet
def release_for(
    study: Study, request: ReleaseRequest, *, not_before: float | None = None, with_past: bool = True
) -> ReleaseReply:
    """`not_before` is the earliest time allowed. `with_past` adds the track record."""
    calendar, now = study.evidence.calendar, study.evidence.record.end
    plan = replace(Plan.asked(now, request), not_before=not_before or 0.0)
    outcome = decide(study, plan)
    decision, limit = outcome.decision, plan.goal.max_failures if plan.goal else None
    interval, reason = _interval(study, plan, outcome), decision.reason
    if interval and decision.binding_constraint != "cost":
        reason = reasons.with_likely_time(reason, study, interval.median, decision.release_time)
    bugs = outcome.optimum and shipping.new_bugs(shipping.released_at(study, plan, outcome, now), plan.goal)
    lead = f"{reasons.ship_now(bugs, limit, calendar)} " if bugs else ""
    if bugs and limit is not None and decision.verdict == "keep_testing":
        reason += reasons.limit_that_passes(bugs, limit)
    elif bugs and limit is not None and decision.verdict == "release" and bugs.upper > limit:
        reason += " The top of the range is past the limit, but that risk is within what your target allows."
    past, left_out = track_record(study.evidence, plan) if with_past else ([], 0)
    header = study.header(outcome.warnings + notices.about_track_record(past, left_out, request.data))
    if decision.verdict == "release" and calendar.start:
        # Steady development is normal, and the verdict does not wait on growth.
        header["warnings"] = [each for each in header["warnings"] if each != data_notices.NO_GROWTH]
    planned = None if request.deadline is None else calendar.time(request.deadline, "deadline")
    terms = {term: values[1] for term, values in outcome.terms.items()}
    return ReleaseReply(
        **dict(decision) | {"reason": lead + reason},
        **header,
        release_time_interval=interval,
        cost_terms=None if decision.expected_cost is None else CostTerms(**terms),
        conditions=_conditions(study, plan, outcome, lead),
        if_released_now=bugs,
        environment=shipping.environment(study, plan),
        deadline=None if planned is None else shipping.deadline(study, plan, outcome, planned),
        track_record=past,
        releases_left_out=left_out,
    )


def _interval(study: Study, plan: Plan, outcome: Outcome) -> TimeInterval | None:
    optimum, time = outcome.optimum, outcome.decision.release_time
    if optimum is None or optimum.grid.outlook.certain or outcome.decision.verdict == "inconclusive":
        return None
    if optimum.withheld == "no_growth":
        times = np.array([NEVER if time is None else time])
    else:
        times = best_times(optimum, plan.prices, plan.goal)
        times[times > study.evidence.record.end + study.reach(plan.horizon)] = NEVER
    lower, median, upper = np.quantile(times, ((1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2), method="lower")
    if finite(lower) is None:
        return None
    # The advised time hedges across futures, so at a high confidence it can lie beyond most of them.
    lower, upper = (lower, None) if time is None else (min(lower, time), finite(max(upper, time)))
    date = study.evidence.calendar.date
    return TimeInterval(
        level=LEVEL,
        lower=lower,
        median=finite(median),
        upper=upper,
        lower_date=date(lower),
        median_date=date(finite(median)),
        upper_date=date(upper),
    )


def _condition(
    name: str, text: str, threshold: float | None, actual: float | None, passed: bool | None
) -> Condition:
    status = "unknown" if passed is None else "passed" if passed else "failed"
    return Condition.model_validate(
        {"name": name, "description": text, "threshold": threshold, "actual": actual, "status": status}
    )


def _conditions(study: Study, plan: Plan, outcome: Outcome, lead: str) -> list[Condition]:
    decision, optimum, goal = outcome.decision, outcome.optimum, plan.goal
    auto, now = study.model.name == "auto", study.evidence.record.end
    rows = []
    if study.estimated:
        enough = decision.verdict != "inconclusive"
        text = "Failures to judge by" + ("" if enough else f": {study.doubt}")
        needed = None if enough and study.doubt else ENOUGH_FAILURES
        rows.append(_condition("enough_evidence", text, needed, study.evidence.record.failures, enough))
    if goal is not None:
        if auto:
            sure, text = decision.probability_now, f"{lead}How sure we are that the limit is safe"
            passed = None if sure is None else sure >= goal.confidence
            rows.append(_condition("confidence", text, goal.confidence, sure, passed))
        else:
            mission, calendar = plan.support.mission_time or plan.support.warranty, study.evidence.calendar
            period = (
                f"the first {calendar.span(mission)}{'' if calendar.start else ' time units'}"
                if mission
                else "the life cycle"
            )
            most = {0: "no failure", 1: "at most 1 failure"}.get(
                goal.max_failures, f"at most {goal.max_failures} failures"
            )
            passed = shipping.released_at(study, plan, outcome, now).meets(goal).item() if optimum else None
            text = f"{lead}Chance of {most} in {period}"
            rows.append(_condition("reliability", text, goal.reliability, decision.reliability_now, passed))
    if plan.costs is not None:
        cost_now = sum(values[0] for values in outcome.terms.values()) if optimum else None
        least = decision.expected_cost or finite(
            optimum.cost if optimum and optimum.time and not optimum.withheld else None
        )
        passed = (
            None
            if cost_now is None or least is None
            else optimum is not None and (optimum.time == now or cost_now <= least)
        )
        text = "Cost of releasing now, against the least that an allowed time offers"
        rows.append(_condition("cost", text, least, finite(cost_now), passed))
    return rows
