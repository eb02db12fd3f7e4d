"""The one decision: every check, combined. Nothing alters an Assessment, and it holds no sentence."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from schemas.release import Binding, Verdict
from service.core.numerics import Interval, quiet
from service.decide.checks import export, forecast, rules
from service.decide.checks.check import Check, Effect, Facts
from service.decide.checks.rules import RuleCheck, met_by
from service.decide.timing import Timing, best_time

# In the order of the reply's conditions.
CHECKS = (export.export, forecast.forecast, rules.rules)
VERDICTS: dict[Effect, Verdict] = {Effect.ALLOWS: "release", Effect.HOLDS_BACK: "keep_testing"}


@dataclass(frozen=True, eq=False)
class Assessment:
    facts: Facts
    checks: Sequence[Check]
    verdict: Verdict
    # The deciding check, where it leaves nothing else to say.
    withheld_by: Check | None = None
    # The best time that every check allows. None where some check rules out any date.
    timing: Timing | None = None
    binding_constraint: Binding | None = None
    # The check with a wait of its own that sets the date, or that leaves none.
    binding_check: Check | None = None
    # Those of the other releases in flight. None has a worse verdict.
    others: Sequence["Assessment"] = ()

    @property
    def time(self) -> float | None:
        return self.timing.time if self.timing else None

    @property
    def held(self) -> list["Assessment"]:
        """This release, and each other in flight that is not ready."""
        return [self, *(each for each in self.others if each.verdict != "release")]

    @property
    def rules(self) -> list[RuleCheck]:
        return [each for each in self.checks if isinstance(each, RuleCheck)]

    @property
    def interval(self) -> Interval | None:
        """Where the time could turn out to be. Each end is the latest of the target's and the rules'."""
        waits = [limit.wait.likely for rule in self.rules for limit in rule.limits if limit.wait]
        if self.timing is None or not waits:
            return self.timing.interval if self.timing else None
        lower, median, upper = (
            None if None in ends else max(ends) for ends in zip(self.facts.timing.likely, *waits, strict=True)
        )
        if self.time is None or lower is None or lower == upper:
            return None
        return min(lower, self.time), median, None if upper is None else max(upper, self.time)


@quiet
def assess(facts: Facts) -> Assessment:
    return combine(facts, [check for source in CHECKS for check in source(facts)])


def combine(facts: Facts, checks: Sequence[Check]) -> Assessment:
    alone = facts.timing
    if alone.decided and alone.time is not None and (day := max(alone.time, *map(met_by, checks))) < math.inf:
        checks = [each.on_day(day) for each in checks]
    worst = max(checks, key=lambda each: each.effect)
    result = Assessment(facts, checks, VERDICTS.get(worst.effect, "inconclusive"))
    if worst.leaves_no_date:
        return replace(result, withheld_by=worst)
    if not any(each.wait for each in checks):
        return replace(result, timing=alone, binding_constraint=_binding(facts, alone))
    latest, day = last_to_be_met(checks), max(map(met_by, checks))
    if day == math.inf or alone.time is None or not alone.decided:
        return replace(result, binding_check=latest if latest and met_by(latest) == math.inf else None)
    if day <= alone.time:
        return replace(result, timing=alone, binding_constraint=_binding(facts, alone))
    timing = best_time(facts.estimate, facts.plan, not_before=day)
    if timing.time is None:
        return replace(result, binding_check=latest)
    return replace(
        result, timing=timing, binding_constraint=_binding(facts, timing, day), binding_check=latest
    )


def last_to_be_met(checks: Sequence[Check]) -> Check | None:
    waiting = (each for each in checks if each.wait and each.effect == Effect.HOLDS_BACK)
    return max(waiting, key=lambda each: (met_by(each), each.status == "failed"), default=None)


def _binding(facts: Facts, timing: Timing, not_before: float = math.nan) -> Binding | None:
    """Only what was asked for can bind."""
    if timing.time is None:
        return None
    if timing.time == timing.cost_time and not math.isclose(timing.time, not_before):
        return "cost"
    return "reliability" if facts.plan.goal else None


def all_of(chances: Sequence[float | None]) -> float | None:
    """Taken as independent. In truth they rise and fall together, so this errs low."""
    known = math.prod(each for each in chances if each is not None)
    return known if chances and (None not in chances or not known) else None
