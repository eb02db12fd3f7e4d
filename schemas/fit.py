"""POST /fit and GET /models."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from schemas.base import Count, Notice, Probability, Reply, Request
from schemas.curves import Row
from schemas.data import Data
from schemas.release import Decision, EffortUsed, Status
from schemas.scenario import Costs, Debugging, Effort, Name, Operation, Target


class FitRequest(Request):
    """With costs or a target, each fit also carries its own release time and cost."""

    data: Data
    models: Annotated[list[Name], Field(min_length=1, max_length=50)] | None = Field(
        None, description="Names from GET /models. Default: all that it marks `ranked`."
    )
    debugging: Debugging | None = None
    effort: Effort | None = None
    level: Probability = Field(0.95, description="Of the parameter intervals.")
    goodness_of_fit: bool = Field(False, description="Run a Kolmogorov-Smirnov test on each fit.")
    seed: Count = Field(0, description="For that test's simulation.")
    backtest: bool = Field(False, description="Forecast the later part of the data from the earlier part.")
    operation: Operation | None = None
    costs: Costs | None = None
    target: Target | None = None


class Interval(Reply):
    """A profile-likelihood interval. Null marks an end that the data leaves open."""

    lower: float | None
    upper: float | None


class GoodnessOfFit(Reply):
    statistic: float
    p_value: float = Field(description="From simulated data sets, each refitted. Below 0.05 is a poor fit.")
    simulations: int


class ModelFit(Reply):
    model: str
    status: Status
    reason: str | None = Field(description="Why the status is not `converged`.")
    rank: int | None = Field(description="By AIC, among the converged fits; 1 is best.")
    parameters: dict[str, float] | None = Field(description="The coefficient of a covariate `x` is `beta_x`.")
    intervals: dict[str, Interval] | None = Field(description="By parameter. Null for a phase-type curve.")
    log_likelihood: float | None = Field(
        description="The supremum if there is no maximum; null if unbounded."
    )
    aic: float | None
    bic: float | None
    squared_error: float | None = Field(description="Summed over the observed cumulative counts.")
    mean_squared_error: float | None
    remaining_faults: float | None
    intensity: float | None = Field(description="Failures per unit of test time or effort, now.")
    mean_time_to_failure: float | None = Field(description="1 / intensity.")
    goodness_of_fit: GoodnessOfFit | None
    release: Decision | None


class TrendRow(Row):
    laplace: float


class Trend(Reply):
    """The Laplace test. Below -1.96 failures are thinning out; above 1.96 they come faster."""

    laplace: float | None
    p_value: float | None = Field(description="Two-sided.")
    direction: Literal["improving", "stable", "worsening", "unknown"]
    series: list[TrendRow]


class FittedRow(Row):
    """Cumulative failures: `observed`, and a column named after each model that has a curve."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float]

    observed: int


class BacktestRow(Row):
    """A forecast made at `time` from the data known then, against what came by `until`."""

    model: str
    until: float
    lower: int
    median: int
    upper: int
    actual: int
    covered: bool


class BacktestScore(Reply):
    """Errors are on ln(1 + count). Lower is better."""

    model: str
    forecasts: int
    coverage: float
    interval_score: float
    median_error: float


class Backtest(Reply):
    level: float
    scores: list[BacktestScore]
    rows: list[BacktestRow]


class FitReply(Reply):
    best: str | None = Field(description="The converged fit with the lowest AIC.")
    failures: int
    now: float
    now_date: datetime | None
    fits: list[ModelFit] = Field(description="In the order asked for.")
    trend: Trend
    fitted: list[FittedRow] = Field(description="Fitted against observed, at up to 100 of the data's times.")
    effort: EffortUsed | None
    backtest: Backtest | None
    warnings: list[Notice]


class CatalogueEntry(Reply):
    name: str
    formula: str
    parameters: list[str]


class CatalogueModel(CatalogueEntry):
    aliases: list[str]
    has_ceiling: bool
    ranked: bool = Field(
        description="In `auto` and in the default of /fit. The others are used by name only."
    )


class ModelsReply(Reply):
    models: list[CatalogueModel]
    effort_curves: list[CatalogueEntry]
