"""What shipping on a given day means: the bugs to expect, and what that rests on."""

import numpy as np

from schemas.release import Deadline, Environment, NewBugs
from service.answers.steps.decision import Outcome
from service.answers.steps.finite import finite
from service.answers.steps.plan import Plan
from service.answers.steps.study import Study
from service.answers.wording import reasons
from service.core.decision.field import Field, Goal
from service.core.forecast.counts import MOST_FAILURES, count_bounds
from service.errors import InputError

LEVEL = 0.9


def new_bugs(field: Field, goal: Goal | None) -> NewBugs | None:
    """For a field of one release time. None where there is no mission, or no bound on the rate."""
    period = field.period
    draws = field.in_use.draws(field.mission_failures)
    if not (period and draws.max() < MOST_FAILURES):
        return None
    lower, median, upper = count_bounds(draws, field.in_use.dispersion, LEVEL)[:, 0].tolist()
    judged = field.in_use.draws(field.judged_failures)[:, 0]
    limit = goal.passing_limit(judged) if goal and judged.max() < MOST_FAILURES else None
    return NewBugs(period=period, level=LEVEL, lower=lower, median=median, upper=upper, passing_limit=limit)


def released_at(study: Study, plan: Plan, outcome: Outcome, time: float) -> Field:
    support = outcome.optimum.support if outcome.optimum else plan.support
    return Field(study.required_outlook(), support, np.array([time]))


def environment(study: Study, plan: Plan) -> Environment:
    given, outlook = plan.support.environment, study.outlook
    if given is not None or outlook is None or outlook.after_release is None:
        return Environment(
            basis="like_testing" if given is None else "given",
            coefficient=given or 1.0,
            lower=None,
            upper=None,
            releases_used=0,
            description=reasons.fixed_field(given),
        )
    now = np.array([outlook.exposure_now])
    testing, field = (each.draws(each.rate(now)) for each in (outlook, outlook.after_release))
    lower, median, upper = (np.median(testing) / np.quantile(field, (0.95, 0.5, 0.05))).tolist()
    return Environment(
        basis="own_releases" if study.releases_used else "public_releases",
        coefficient=median,
        lower=lower,
        upper=upper,
        releases_used=study.releases_used,
        description=reasons.learnt_field(study.releases_used, lower, median, upper),
    )


def deadline(study: Study, plan: Plan, outcome: Outcome, asked: float) -> Deadline:
    """A day that has passed is taken as now, so that a pipeline does not break on it."""
    calendar, now, goal = study.evidence.calendar, study.evidence.record.end, plan.goal
    time = max(asked, now)
    if plan.support.life_cycle is not None and time >= plan.support.life_cycle:
        raise InputError("This is not before the end of the life cycle. Give an earlier one.", "deadline")
    chance = bugs = cost = None
    if outcome.optimum is not None:
        # With no growth seen, any gain from waiting would come from the prior.
        gains = study.required_outlook().certain or (study.evidence.growth and not study.doubt)
        field = released_at(study, plan, outcome, time)
        judged = field if gains else released_at(study, plan, outcome, now)
        chance, bugs = judged.probability(goal).item() if goal else None, new_bugs(judged, goal)
        cost = (
            finite(sum(each.item() for each in field.cost_terms(plan.prices).values()))
            if plan.costs
            else None
        )
    best = outcome.decision.expected_cost
    meets = None if goal is None or chance is None else chance >= goal.confidence
    result = Deadline(
        time=time,
        date=calendar.date(time),
        probability=chance,
        meets_target=meets,
        new_bugs=bugs,
        expected_cost=cost,
        extra_cost=None if cost is None or best is None else cost - best,
        reason="",
    )
    return result.model_copy(update={"reason": reasons.for_deadline(study, result, passed=asked < now - 1)})
