"""The request's operation, costs and target, in the core's terms."""

from dataclasses import dataclass, replace

from schemas.scenario import Costs, Operation, Scenario, Target
from service.core.decision.field import Goal, Prices, Support
from service.core.faults import QuestionFault
from service.findings import Refusal

# What a rule is judged with, in a policy that has no target.
RULE_TARGET = Target(reliability=0.8, mission_time=30, confidence=0.9)


@dataclass(frozen=True)
class Plan:
    support: Support
    costs: Prices | None
    goal: Goal | None
    choose_packs: bool
    horizon: float | None = None
    # The planned release. A day that has passed is taken as now, so that a pipeline does not break on it.
    deadline: float | None = None
    deadline_passed: float | None = None

    @classmethod
    def of(
        cls,
        now: float,
        operation: Operation | None,
        costs: Costs | None,
        target: Target | None,
        mission_time: float | None = None,
        horizon: float | None = None,
    ) -> "Plan":
        operation = operation or Operation()
        mission = mission_time or (target.mission_time if target else None)
        warranty, end, packs = operation.warranty, operation.life_cycle, operation.service_packs
        if end is None and warranty is None:
            warranty = mission
        if end is None and (warranty is None or (target and not warranty and not mission)):
            if target:
                raise Refusal(
                    QuestionFault.TARGET_WITHOUT_PERIOD, "target.mission_time", ["operation.warranty"]
                )
            raise Refusal(QuestionFault.NO_SUPPORT, "operation.warranty", ["target.mission_time"])
        if end is not None and end <= now:
            raise Refusal(QuestionFault.LIFE_CYCLE_OVER, "operation.life_cycle", now=now)
        if packs == "optimal" and not (costs and costs.service_pack):
            raise Refusal(QuestionFault.FREE_PACKS, "operation.service_packs", ["costs.service_pack"])
        rate = operation.patch_rate
        support = Support(
            warranty,
            end,
            0 if packs == "optimal" else packs,
            tuple(rate) if isinstance(rate, list) else rate,
            operation.environment_coefficient,
            mission,
        )
        goal = Goal(target.reliability, target.max_failures, target.confidence) if target else None
        return cls(
            support, Prices(**costs.model_dump()) if costs else None, goal, packs == "optimal", horizon
        )

    @classmethod
    def asked(cls, now: float, scenario: Scenario) -> "Plan":
        mission = None if scenario.target or scenario.costs else RULE_TARGET.mission_time
        return cls.of(now, scenario.operation, scenario.costs, scenario.target, mission, scenario.horizon)

    def with_deadline(self, now: float, asked: float) -> "Plan":
        if self.support.life_cycle is not None and max(asked, now) >= self.support.life_cycle:
            raise Refusal(QuestionFault.DEADLINE_TOO_LATE, "deadline")
        return replace(self, deadline=max(asked, now), deadline_passed=asked if asked < now - 1 else None)

    @property
    def has_goal(self) -> bool:
        """False for a policy of rules alone."""
        return self.goal is not None or self.costs is not None

    @property
    def prices(self) -> Prices:
        return self.costs or Prices()
