"""POST /backlog: the bugs that are open, and when they will clear."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from schemas.base import FIRST_ERROR, Moment, Positive, Probability, Reply, Request, When, refuse
from schemas.curves import Row
from schemas.data import Data
from schemas.limits import MAX_FAILURES, MAX_TIMES
from schemas.release import Answer
from schemas.scenario import Horizon, Model


def _one_message(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    try:
        return handler(value)
    except ValidationError:
        raise refuse("", 'Give the ISO 8601 time of closing, "open", "closed" or "unknown".') from None


State = Annotated[
    Literal["open", "closed", "unknown"] | Moment,
    Field(union_mode="left_to_right"),
    WrapValidator(_one_message),
]


class BacklogRequest(Request):
    """`data` and `states` as /import gives them."""

    data: Data
    states: Annotated[list[State], Field(max_length=MAX_FAILURES), FIRST_ERROR] = Field(
        description="For each of `data.timestamps`: when it was closed, or `open`, `closed` or `unknown`."
    )
    model: Model | None = Field(None, description="Forecasts the new bugs.")
    times: Annotated[list[When], Field(min_length=1, max_length=MAX_TIMES), FIRST_ERROR] | None = Field(
        None, description="Dates, or days from the start, past or to come. Rows are in time order."
    )
    level: Probability = 0.9
    period: Positive = Field(30.0, description="The days that `closed_in_period` covers.")
    horizon: Horizon = None

    @model_validator(mode="after")
    def _one_state_for_each_bug(self) -> Self:
        if self.data.timestamps is None:
            raise refuse("data", "Open bugs need dates. Give timestamps, as /import does for an export.")
        if len(self.states) != len(self.data.timestamps):
            raise refuse(
                "states",
                f"Give one for each of the {len(self.data.timestamps):,} timestamps, "
                f"not {len(self.states):,}.",
            )
        return self


class CountRange(Reply):
    lower: int
    median: int
    upper: int


class Clearing(Reply):
    """The first time at which no bug is open, those still to be found included."""

    status: Literal["clear", "clearing", "not_clearing", "unknown"] = Field(
        description="`clear`: none is open now. `clearing`: more likely than not within the horizon."
    )
    reason: str
    probability: float | None = Field(None, description="That it clears within the horizon.")
    lower: float | None = None
    median: float | None = None
    upper: float | None = Field(None, description="Null, as the other two are, when past the horizon.")
    lower_date: datetime | None = None
    median_date: datetime | None = None
    upper_date: datetime | None = None


class BacklogRow(Row):
    """Totals since the start: counts up to now, and medians after."""

    forecast: bool
    found: int
    closed: int | None = Field(description="Null, as `open` is, where the data cannot tell.")
    open: int | None
    open_lower: int | None
    open_upper: int | None = Field(description="Includes the bugs whose state at that time is not known.")


class Backlog(Reply):
    count: int | None = Field(description="Bugs open at the end of the data. Null if no state is known.")
    unknown: int = Field(description="Bugs that may be open or closed. They are not in `count`.")
    period: float = Field(description="In days. For the gate, the mission time.")
    level: float = Field(description="The chance that each range holds the outcome.")
    closed_in_period: CountRange | None = Field(
        description="How many of `count` close within `period`. Null without closing dates to learn from."
    )
    clearing: Clearing
    curve: list[BacklogRow]


class BacklogReply(Backlog, Answer):
    pass
