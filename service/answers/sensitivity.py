"""POST /sensitivity."""

import math
from itertools import product
from statistics import fmean
from typing import Any

from schemas.explore import Effect, FrontierRow, SensitivityReply, SensitivityRequest, SweepRow
from schemas.limits import MAX_SWEEP_POINTS
from schemas.release import Decision
from schemas.scenario import Operation, Scenario
from service.answers.guards.finite import answer
from service.answers.guards.work import check_work, search_work
from service.answers.release import decision
from service.answers.reply_parts.estimate import header
from service.answers.variation import PARAMETERS, Variations
from service.decide.assessment import Assessment, assess
from service.decide.checks.check import Facts
from service.decide.doubts import about_timing
from service.decide.plan import Plan
from service.errors import InputError, LimitError
from service.estimate.estimate import Estimate, estimate_of
from service.findings import Refusal

NUDGE = 0.2
FRONTIER = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999)
COEFFICIENT = "operation.environment_coefficient"
SHARES = ("patch_rate", "removal_efficiency", "introduction_rate")


@answer
def sensitivity(request: SensitivityRequest) -> SensitivityReply:
    paths = [axis.input for axis in request.sweep]
    if (size := math.prod(len(axis.values) for axis in request.sweep)) > MAX_SWEEP_POINTS:
        raise LimitError(f"{size:,} points is past the limit of {MAX_SWEEP_POINTS:,}. Sweep fewer.", "sweep")
    if len(set(paths)) < len(paths):
        raise InputError("This is swept twice. Name two different inputs.", "sweep[1].input")
    estimate = estimate_of(request)
    plan = Plan.asked(estimate.now, request)
    variations = Variations(request, estimate)
    for index, path in enumerate(paths):
        variations.check_input(path, f"sweep[{index}].input")

    points = list(product(*(axis.values for axis in request.sweep))) if paths else []
    swept = [variations.scenario(dict(zip(paths, point, strict=True))) for point in points]
    nudged = _nudged(variations, request, estimate)
    steps = sorted({*FRONTIER, *([request.target.reliability] if request.target else [])})
    if plan.support.warranty == 0 and not plan.support.mission_time:
        steps = []
    stepped = [variations.scenario({"target.reliability": step}) for step in steps]
    scenarios = [request, *swept, *stepped, *(scenario for ends in nudged.values() for _, scenario in ends)]
    check_work(sum(search_work(each.model, each.operation) for each in scenarios), "sweep")

    base = assess(Facts(estimate, plan))
    return SensitivityReply(
        **header(estimate, about_timing(base.facts.timing)),
        base=decision(Decision, base),
        inputs=paths,
        rows=[
            decision(SweepRow, _assess(variations, scenario), value=point[0], second_value=(*point, None)[1])
            for point, scenario in zip(points, swept, strict=True)
        ],
        ranking=sorted(
            (_effect(variations, path, ends) for path, ends in nudged.items()), key=_size, reverse=True
        ),
        frontier=_frontier(steps, [_assess(variations, scenario) for scenario in stepped]),
    )


def _assess(variations: Variations, scenario: Scenario) -> Assessment:
    return assess(Facts(variations.estimate(scenario), variations.plan(scenario)))


def _moved(name: str, value: Any, sign: int) -> Any:
    """A fifth down or up. For a probability that is a fifth of its distance from the nearer bound."""
    if isinstance(value, list):
        return [_moved(name, each, sign) for each in value]
    if name in ("service_packs", "max_failures"):
        return max(0, value + sign * max(1, round(NUDGE * value)))
    if name in ("reliability", "confidence"):
        return value + sign * NUDGE * min(value, 1 - value)
    if name == "patch_rate" and not value:
        return max(0.0, sign * NUDGE)
    moved = value + sign * NUDGE * abs(value)
    return min(moved, 1.0) if name in SHARES else moved


def _nudged(
    variations: Variations, request: Scenario, estimate: Estimate
) -> dict[str, list[tuple[float, Scenario]]]:
    """Each input in use, moved down and up. A move that would be refused leaves that side unmoved."""
    defaults = {f"operation.{name}": value for name, value in request.operation or Operation()}
    # A coefficient that is learnt is a spread of values, and no one input to move.
    if not (estimate.outlook and estimate.outlook.after_release):
        defaults[COEFFICIENT] = defaults[COEFFICIENT] or 1.0
    found = {}
    for path, value in (variations.inputs() | defaults).items():
        name = path.rpartition(".")[2]
        if value in (None, "optimal") or (name == "confidence" and estimate.model.name != "auto"):
            continue
        ends = []
        for moved in (_moved(name, value, -1), _moved(name, value, 1)):
            try:
                scenario = variations.scenario({path: moved})
                variations.plan(scenario)
                if path.startswith(PARAMETERS):
                    variations.estimate(scenario)
            except (InputError, Refusal):
                moved, scenario = value, variations.scenario({})
            ends.append((fmean(moved) if isinstance(moved, list) else moved, scenario))
        if ends[0][0] != ends[1][0]:
            found[path] = ends
    return found


def _rise(before: float | None, after: float | None) -> float | None:
    return None if before is None or after is None else after - before


def _effect(variations: Variations, path: str, ends: list[tuple[float, Scenario]]) -> Effect:
    low, high = (decision(Decision, _assess(variations, scenario)) for _, scenario in ends)
    return Effect(
        input=path,
        low=ends[0][0],
        high=ends[1][0],
        release_time_low=low.release_time,
        release_time_high=high.release_time,
        expected_cost_low=low.expected_cost,
        expected_cost_high=high.expected_cost,
        time_effect=_rise(low.release_time, high.release_time),
        cost_effect=_rise(low.expected_cost, high.expected_cost),
    )


def _size(effect: Effect) -> tuple[float, float]:
    """An input that decides whether there is a date at all outranks any other."""
    decisive = (effect.release_time_low is None) != (effect.release_time_high is None)
    return math.inf if decisive else float(f"{abs(effect.time_effect or 0.0):.5g}"), abs(
        effect.cost_effect or 0.0
    )


def _frontier(steps: list[float], results: list[Assessment]) -> list[FrontierRow]:
    times, costs = ([None, *(getattr(each.timing, name) for each in results)] for name in ("time", "cost"))
    return [
        decision(
            FrontierRow,
            each,
            target_reliability=step,
            extra_time=_rise(*times[index : index + 2]),
            extra_cost=_rise(*costs[index : index + 2]),
        )
        for index, (step, each) in enumerate(zip(steps, results, strict=True))
    ]
