"""The request's operation, costs and target, in the core's terms."""

from dataclasses import dataclass

from schemas.base import Notice
from schemas.limits import MAX_SERVICE_PACKS
from schemas.scenario import Costs, Operation, Scenario, Target
from service.answers.wording import notices
from service.core.decision.field import Goal, Prices, Support
from service.core.decision.packs import optimise_packs
from service.core.decision.search import NEVER, Optimum, optimise
from service.core.forecast.outlook import Outlook
from service.errors import InputError


@dataclass(frozen=True)
class Plan:
    support: Support
    costs: Prices | None
    goal: Goal | None
    choose_packs: bool
    horizon: float | None = None
    not_before: float = 0.0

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
                raise InputError(
                    "Give the time that the target covers, or operation.warranty.", "target.mission_time"
                )
            raise InputError(
                "Give the length of support, operation.life_cycle, or a mission time.", "operation.warranty"
            )
        if end is not None and end <= now:
            raise InputError(
                f"This counts from the start of testing, and the data already runs to {now:g}. "
                "Give a later end, or use warranty.",
                "operation.life_cycle",
            )
        if packs == "optimal" and not (costs and costs.service_pack):
            raise InputError(
                'Free packs have no best number. Give costs.service_pack, or a number in place of "optimal".',
                "operation.service_packs",
            )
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
        return cls.of(now, scenario.operation, scenario.costs, scenario.target, horizon=scenario.horizon)

    @property
    def prices(self) -> Prices:
        return self.costs or Prices()

    def solve(self, outlook: Outlook) -> Optimum:
        window = (self.not_before, NEVER)
        if self.choose_packs:
            return optimise_packs(outlook, self.support, self.prices, self.goal, MAX_SERVICE_PACKS, window)
        return optimise(outlook, self.support, self.prices, self.goal, window)

    def warnings(self, optimum: Optimum) -> list[Notice]:
        found = notices.about_level(optimum.grid.outlook, self.goal.confidence) if self.goal else []
        if self.goal is None and not (
            self.prices.fix_in_field or self.prices.field_failure or self.prices.patch
        ):
            found.append(notices.NO_FIELD_COST)
        if self.choose_packs and optimum.support.packs == MAX_SERVICE_PACKS:
            message = f"Cost was still falling at {MAX_SERVICE_PACKS} service packs, the most that is tried."
            found.append(Notice(code="service_packs_at_limit", message=message))
        return found
