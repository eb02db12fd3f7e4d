"""The best release time by the target and the costs, and what releasing now or then would mean."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from schemas.limits import MAX_SERVICE_PACKS
from service.core.decision.field import Field, Support
from service.core.decision.packs import optimise_packs
from service.core.decision.search import NEVER, Optimum, best_times, cheapest_so_far, optimise
from service.core.decision.waiting import Waiting
from service.core.faults import QuestionFault
from service.core.numerics import Interval, finite, quiet
from service.decide.plan import Plan
from service.decide.shipping import LEVEL
from service.estimate.estimate import Estimate
from service.findings import Refusal

NoDate = Literal[
    "too_early", "no_growth", "too_far", "effort_ends", "life_ends", "may_level_off", "free_testing", "never"
]

# Testing is young for half the usual time between the recent releases, within these bounds.
EARLY_DAYS = (42.0, 90.0)
# It is never young for over twice that usual time, or this many days if that is more.
LEAST_EARLY_DAYS = 14.0
RECENT_RELEASES = 8
SPENT = ("fixed", "testing", "fix_in_test")


@dataclass(frozen=True, eq=False)
class Timing:
    """A figure is None where it was not asked for, or cannot be given."""

    estimate: Estimate
    plan: Plan
    support: Support
    # False where there is too little evidence for a verdict.
    decided: bool
    time: float | None = None
    optimum: Optimum | None = None
    cost_time: float | None = None
    goal_time: float | None = None
    packs: int | None = None
    meets_now: bool | None = None
    probability_now: float | None = None
    reliability_now: float | None = None
    reliability: float | None = None
    cost_now: float | None = None
    # The part of `cost_now` that comes after the release.
    cost_from_here: float | None = None
    # If testing goes on for as long as it pays, whatever the target.
    least_cost: float | None = None
    cost_terms: dict[str, float] | None = None

    @property
    def cost(self) -> float | None:
        return sum(self.cost_terms.values()) if self.cost_terms else None

    @property
    @quiet
    def repeats_faults(self) -> bool:
        """Whether the forecast is largely of the same faults, which fail again and again until patched."""
        outlook, times = self.estimate.outlook, np.array([self.estimate.now])
        if outlook is None or self.support.patch_rates.min() == 1:
            return False
        field, patched = (
            Field(outlook, each, times) for each in (self.support, replace(self.support, patch_rate=1.0))
        )
        failures, faults = (outlook.expected(each.mission_failures).item() for each in (field, patched))
        return outlook.certain or (field.learnt is None and failures > 2 * faults)

    @property
    def no_date(self) -> NoDate | None:
        """Why there is no `time`, where the evidence is enough for a verdict."""
        if self.optimum is None or self.time is not None or not self.decided:
            return None
        why = why_out_of_reach if self.optimum.time is None else why_no_minimum
        return why(self.estimate, self.plan, self.optimum)

    @property
    def likely(self) -> Interval:
        return self.interval or (self.time, self.time, self.time)

    @cached_property
    @quiet
    def interval(self) -> Interval | None:
        """Where the best time would fall if the true curve were known."""
        optimum, plan, time = self.optimum, self.plan, self.time
        if optimum is None or optimum.grid.outlook.certain or not self.decided:
            return None
        if optimum.withheld == "no_growth":
            return None if time is None else (time, time, time)
        times = best_times(optimum, plan.prices, plan.goal)
        times[times > self.estimate.now + self.estimate.reach(plan.horizon)] = NEVER
        lower, median, upper = np.quantile(times, ((1 - LEVEL) / 2, 0.5, (1 + LEVEL) / 2), method="lower")
        if finite(lower) is None:
            return None
        # The advised time hedges across futures, so at a high confidence it can lie beyond most of them.
        if time is None:
            return lower, finite(median), None
        return min(lower, time), finite(median), finite(max(upper, time))


def best_time(estimate: Estimate, plan: Plan, not_before: float = 0.0) -> Timing:
    now, goal = estimate.now, plan.goal
    if not plan.has_goal:
        return Timing(estimate, plan, plan.support, decided=True, time=max(now, not_before))
    if not estimate.gives_times:
        return Timing(estimate, plan, plan.support, decided=False)
    outlook, optimum = estimate.required_outlook(), solve(estimate, plan, not_before)
    time = finite(optimum.time)
    at = Field(outlook, optimum.support, np.array([now, now if time is None else time]))
    if np.isnan(at.mission_failures).any():
        raise Refusal(QuestionFault.TOO_EXTREME)
    reliability_now, reliability = at.reliabilities(goal.max_failures if goal else 0).mean(axis=0).tolist()
    probability = at.probability(goal)[0].item() if goal else 0.0
    terms = at.cost_terms(plan.prices) if plan.costs else {}
    cost_now = sum(each[0].item() for each in terms.values())
    today = Timing(
        estimate,
        plan,
        optimum.support,
        # Too few failures for a trend can still be few enough to release.
        decided=not estimate.too_little
        or bool(goal and not outlook.certain and optimum.goal_time is not None),
        optimum=optimum,
        meets_now=None if goal is None else probability >= goal.confidence,
        probability_now=probability if goal and not outlook.certain else None,
        reliability_now=reliability_now,
        cost_now=finite(cost_now) if terms else None,
        cost_from_here=finite(sum(terms[term][0] for term in terms if term not in SPENT)) if terms else None,
        least_cost=_least_cost(optimum, plan, cost_now) if terms else None,
    )
    if not (today.decided or outlook.certain):
        return today
    return replace(
        today,
        time=time,
        cost_time=finite(optimum.cost_time) if plan.costs else None,
        goal_time=finite(optimum.goal_time) if goal else None,
        packs=None if plan.choose_packs and time is None else optimum.support.packs,
        reliability=None if time is None else reliability,
        cost_terms={term: each[1].item() for term, each in terms.items()}
        if terms and time is not None
        else None,
    )


def _least_cost(optimum: Optimum, plan: Plan, cost_now: float) -> float | None:
    """Where cost keeps falling, this is the cost that it falls towards."""
    if optimum.cost_time == NEVER and optimum.withheld:
        return None
    cheapest = replace(optimum.grid, times=np.minimum([optimum.cost_time], optimum.grid.times[-1]))
    least = sum(each.item() for each in cheapest.cost_terms(plan.prices).values())
    return finite(min(least, cost_now - optimum.waiting.gain) if optimum.waiting else least)


def cheapest_passed(plan: Plan, optimum: Optimum) -> float | None:
    """Only a named curve tells what an earlier release would have cost."""
    outlook = optimum.grid.outlook
    if not (plan.costs and outlook.certain and 0 < outlook.now == optimum.cost_time):
        return None
    time = cheapest_so_far(outlook, optimum.support, plan.prices)
    return time if 0 < time < outlook.now else None


def solve(estimate: Estimate, plan: Plan, not_before: float = 0.0) -> Optimum:
    """The optimum, less any date that lies too far ahead, or would rest on assumed growth."""
    outlook = estimate.required_outlook()
    optimum = _search(estimate, plan, not_before)
    if not outlook.certain and not estimate.improving:
        return _without_growth(optimum, plan, max(outlook.now, not_before))
    last = outlook.now + estimate.reach(plan.horizon)
    if not any(
        time is not None and last < time < NEVER
        for time in (optimum.time, optimum.cost_time, optimum.goal_time)
    ):
        return optimum
    goal_time = optimum.goal_time if optimum.goal_time is not None and optimum.goal_time <= last else None
    time = (
        None if goal_time is None or optimum.time is None else optimum.time if optimum.time <= last else NEVER
    )
    cost_time = optimum.cost_time if optimum.cost_time <= last else NEVER
    return replace(optimum, time=time, goal_time=goal_time, cost_time=cost_time, withheld="too_far")


def _search(estimate: Estimate, plan: Plan, not_before: float) -> Optimum:
    outlook, support, window = estimate.required_outlook(), plan.support, (not_before, NEVER)
    if plan.choose_packs:
        optimum = optimise_packs(outlook, support, plan.prices, plan.goal, MAX_SERVICE_PACKS, window)
        if outlook.certain:
            return optimum
        support = optimum.support
    waiting = None
    if plan.costs and not outlook.certain:
        waiting = Waiting(outlook, support, plan.costs, estimate.improving, estimate.evidence.day)
    return optimise(outlook, support, plan.prices, plan.goal, window, waiting=waiting)


def _without_growth(optimum: Optimum, plan: Plan, first: float) -> Optimum:
    """The data does not show that waiting helps, so the first time allowed is the only one to judge."""
    outlook = optimum.grid.outlook
    now = Field(outlook, optimum.support, np.array([outlook.now]))
    cost_time = NEVER if optimum.waiting and optimum.waiting.gain > 0 else first
    goal_time = first if plan.goal is None or now.meets(plan.goal).item() else None
    time = None if goal_time is None else cost_time
    return replace(optimum, time=time, cost_time=cost_time, goal_time=goal_time, withheld="no_growth")


def too_early(estimate: Estimate) -> bool:
    """Whether bugs are not thinning out, but testing is too young for that to be expected yet."""
    evidence, past = estimate.longer or estimate.evidence, estimate.evidence.context.past
    if estimate.improving or not evidence.day:
        return False
    days = [each.time for each in past.releases if each.time <= estimate.now] if past else []
    usual = float(np.median(np.diff(days[-RECENT_RELEASES:]))) if len(days) > 1 else 0.0
    young = float(np.clip(usual / 2, *EARLY_DAYS))
    if usual:
        young = min(young, max(2 * usual, LEAST_EARLY_DAYS))
    return evidence.exposed.end / evidence.day < young


def _why_no_growth(estimate: Estimate) -> NoDate:
    return "too_early" if too_early(estimate) else "no_growth"


def why_out_of_reach(estimate: Estimate, plan: Plan, optimum: Optimum) -> NoDate:
    """For an optimum in which no time meets the target."""
    if estimate.from_data and not estimate.improving:
        return _why_no_growth(estimate)
    if optimum.withheld == "too_far":
        return "too_far"
    if estimate.evidence.clock.effort is not None:
        return "effort_ends"
    if plan.support.life_cycle is not None:
        return "life_ends"
    return "never" if estimate.required_outlook().certain else "may_level_off"


def why_no_minimum(estimate: Estimate, plan: Plan, optimum: Optimum) -> NoDate:
    """For an optimum in which no time is cheapest."""
    # Each day before the life cycle ends is a day less of support.
    support_outweighs = plan.support.life_cycle and 0 < plan.prices.support_rate >= plan.prices.testing_rate
    if support_outweighs and optimum.withheld == "no_growth":
        return "life_ends"
    if optimum.withheld == "no_growth":
        return _why_no_growth(estimate)
    if not plan.prices.testing_rate:
        return "free_testing"
    if optimum.withheld == "too_far":
        return "too_far"
    if plan.support.life_cycle is not None:
        return "life_ends"
    return "never" if estimate.evidence.clock.effort is None else "effort_ends"
