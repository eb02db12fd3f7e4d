"""POST /sensitivity, /history and /batch: many release questions in one call."""

from typing import Annotated, Any, Literal

from pydantic import Field

from schemas.base import FIRST_ERROR, Notice, Number, Positive, Reply, Request
from schemas.curves import CostReply, ForecastReply, ReliabilityReply, Row
from schemas.data import Data
from schemas.fit import FitReply
from schemas.limits import MAX_BATCH_ITEMS, MAX_SWEEP_POINTS
from schemas.problem import Problem
from schemas.release import Answer, Decision, Question, ReleaseReply
from schemas.scenario import Name


class Axis(Request):
    input: Name = Field(description="A path such as `costs.testing_rate` or `model.parameters.a`.")
    values: Annotated[list[Number], Field(min_length=1, max_length=MAX_SWEEP_POINTS), FIRST_ERROR]


class SensitivityRequest(Question):
    sweep: Annotated[list[Axis], Field(max_length=2)] = Field(
        [], description="One input, or two for every pair of their values."
    )


class SweepRow(Decision):
    value: float = Field(description="Of the first input.")
    second_value: float | None


class Effect(Reply):
    """What moving one input down and up does, with the others held."""

    input: str
    low: float
    high: float
    release_time_low: float | None
    release_time_high: float | None
    expected_cost_low: float | None
    expected_cost_high: float | None
    time_effect: float | None = Field(description="High less low. Null if a side has no release time.")
    cost_effect: float | None


class FrontierRow(Decision):
    target_reliability: float
    extra_time: float | None = Field(description="Over the row before.")
    extra_cost: float | None


class SensitivityReply(Answer):
    base: Decision
    inputs: list[str] = Field(description="The inputs behind `value` and `second_value`.")
    rows: list[SweepRow]
    ranking: list[Effect] = Field(description="Largest effect on the release time first.")
    frontier: list[FrontierRow]


class HistoryRequest(Question):
    data: Data
    step: Positive | None = Field(
        None, description="Time between rows. Default: a week for dated data, else a twentieth of the data."
    )


class HistoryRow(Decision, Row):
    """The decision as it stood at `time`."""

    failures: int


class HistoryReply(Reply):
    history: list[HistoryRow]
    warnings: list[Notice]


class BatchItem(Request):
    id: Annotated[str, Field(max_length=200)] | None = Field(None, description="Returned with the result.")
    route: Literal["release", "fit", "forecast", "reliability", "cost"] = "release"
    request: dict[str, Any] = Field(description="The body that the route takes.")


class BatchRequest(Request):
    # An item that fails as a BatchItem is kept as it came, so that it fails alone.
    items: Annotated[
        list[Annotated[BatchItem | Any, Field(union_mode="left_to_right")]],
        Field(min_length=1, max_length=MAX_BATCH_ITEMS),
    ]


class BatchResult(Reply):
    id: str | None
    status: int = Field(description="The HTTP status that the item would have had alone.")
    reply: ReleaseReply | FitReply | ForecastReply | ReliabilityReply | CostReply | None
    error: Problem | None


class BatchReply(Reply):
    succeeded: int
    failed: int
    results: list[BatchResult] = Field(description="In the order of the items.")
