"""POST /reliability, /cost and /forecast: answers that are curves over time."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.base import FIRST_ERROR, Positive, Probability, Reply, When, refuse
from schemas.limits import MAX_TIMES
from schemas.release import Answer, CostTerms
from schemas.scenario import Costs, Horizon, Operation, Releases, Scenario, Subject, Target

Times = Annotated[list[When], Field(min_length=1, max_length=MAX_TIMES), FIRST_ERROR]
TIMES = "Dates, or times from the start of testing. Default: an even grid from now."


class Row(Reply):
    time: float
    date: datetime | None


class ReliabilityRequest(Subject):
    operation: Operation | None = None
    target: Target | None = None
    mission_time: Positive | None = Field(None, description="For use without a target.")
    times: Times | None = Field(None, description=TIMES)
    releases: Releases = {}
    horizon: Horizon = None
    release_time: When | None = Field(
        None, description="For `after_release`. Default: when the target is met, or else now."
    )

    @model_validator(mode="after")
    def _one_mission(self) -> Self:
        if self.mission_time and self.target and self.target.mission_time not in (None, self.mission_time):
            raise refuse("mission_time", "This differs from target.mission_time. Give only one of them.")
        return self


class ReliabilityRow(Row):
    """What follows from releasing at `time`."""

    reliability: float
    reliability_lower: float | None = Field(description="Under `auto`: the low end of a 90% interval.")
    reliability_upper: float | None
    probability: float | None = Field(description="Under `auto`: the probability that the target holds.")
    meets_target: bool | None
    intensity: float | None = Field(
        description="Failures per unit of test time or effort. Null if unbounded."
    )
    remaining_faults: float | None = Field(description="Null unless one curve with a known ceiling is used.")
    expected_field_failures: float | None = Field(description="Within the mission time. Null if unbounded.")


class FieldRateRow(Row):
    """The failure rate in the field. Two rows share the time of a service pack: before it, and after."""

    since_release: float
    packs_shipped: int
    rate: float | None = Field(description="Failures per unit of time. Null if unbounded.")
    lower: float | None = Field(description="Under `auto`: the low end of a 90% interval.")
    upper: float | None


class ReliabilityReply(Answer):
    reason: str | None = Field(description="When the target is met, or why it never is.")
    reliability_time: float | None
    reliability_date: datetime | None
    curve: list[ReliabilityRow]
    after_release: list[FieldRateRow] = []


class CostRequest(Scenario):
    """A target is optional, and marks the rows that meet it."""

    costs: Costs
    times: Times | None = Field(None, description=TIMES)


class CostRow(CostTerms, Row):
    total: float
    meets_target: bool | None


class CostReply(Answer):
    reason: str
    minimum: CostRow | None = Field(description="Ignores the target. Null when cost never stops falling.")
    service_packs: int
    curve: list[CostRow]


class ForecastRequest(Subject):
    times: Times | None = Field(None, description=TIMES)
    level: Probability = 0.9


class ForecastRow(Row):
    """New failures between now and `time`, if testing goes on."""

    lower: int
    median: int
    upper: int
    mean: float


class ForecastReply(Answer):
    level: float
    failures_so_far: int
    forecast: list[ForecastRow]
