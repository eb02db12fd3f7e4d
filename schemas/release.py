"""POST /release."""

from datetime import datetime
from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.base import Notice, Reply, When, refuse
from schemas.scenario import Scenario

Verdict = Literal["release", "keep_testing", "inconclusive"]
Binding = Literal["cost", "reliability"]
Status = Literal["converged", "no_finite_estimate", "not_applicable"]


class Question(Scenario):
    """Needs data or a model with parameters, and costs or a target."""

    @model_validator(mode="after")
    def _has_a_goal(self) -> Self:
        if self.costs is None and self.target is None:
            raise refuse(
                "target", "Give a target, costs, or both: without them no time is better than another."
            )
        return self


class ReleaseRequest(Question):
    """Needs data or a model with parameters, and costs or a target."""

    deadline: When | None = Field(None, description="The planned release, as a date or a time.")


class EffortUsed(Reply):
    curve: str
    parameters: dict[str, float]
    squared_error: float | None = Field(description="Against the recorded cumulative effort, when fitted.")
    pace: float | None = Field(
        None, description="Effort per unit of time from now on. If set, the curve only describes the past."
    )
    working_pace: float | None = Field(None, description="That of recent testing, and so of the field.")


class ModelUsed(Reply):
    name: str
    status: Status | None = Field(None, description="Null for `auto` and for given parameters.")
    parameters: dict[str, float] | None = None
    effort: EffortUsed | None = None


class Answer(Reply):
    """What every reply about one model carries."""

    now: float = Field(description="The end of the data, or 0 without data.")
    now_date: datetime | None
    model: ModelUsed
    warnings: list[Notice]


class CostTerms(Reply):
    fixed: float
    testing: float
    fix_in_test: float
    fix_in_field: float
    field_failure: float
    patch: float
    service_pack: float
    support: float


class Condition(Reply):
    """One test of releasing now."""

    name: str = Field(description="`enough_evidence`, `reliability`, `confidence` or `cost`.")
    description: str
    threshold: float | None
    actual: float | None
    status: Literal["passed", "failed", "unknown"]


class TimeInterval(Reply):
    level: float
    lower: float
    median: float | None
    upper: float | None = Field(description="Null when the data allows that the time never comes.")
    lower_date: datetime | None
    median_date: datetime | None
    upper_date: datetime | None


class Decision(Reply):
    verdict: Verdict
    reason: str
    release_time: float | None = Field(None, description="Null when there is none; `reason` says why.")
    release_date: datetime | None = None
    remaining_test_time: float | None = None
    binding_constraint: Binding | None = Field(
        None, description="`cost` needs costs, and `reliability` a target. See also `binding_rule`."
    )
    cost_optimal_time: float | None = Field(None, description="The cheapest time, ignoring the target.")
    cost_optimal_date: datetime | None = None
    reliability_time: float | None = Field(None, description="The first time from now that meets the target.")
    reliability_date: datetime | None = None
    expected_cost: float | None = Field(None, description="At the release time.")
    reliability: float | None = Field(None, description="At the release time.")
    service_packs: int | None = None
    reliability_now: float | None = None
    probability_now: float | None = Field(
        None, description="Under `auto`: the probability that releasing now meets the target."
    )


class NewBugs(Reply):
    """New bugs in the mission time after a release."""

    period: float = Field(description="The mission time.")
    level: float = Field(description="The chance that the count falls from `lower` to `upper`.")
    lower: int
    median: int
    upper: int
    passing_limit: int | None = Field(description="The least `max_failures` that would pass. Needs a target.")
    usual: float | None = Field(
        None,
        description="The median that your last ten like releases had in that time. Null with under three.",
    )
    times_usual: float | None = Field(
        None, description="`median` over `usual`, with half a bug added to each, and a divisor of at least 1."
    )


class Environment(Reply):
    """How the field compares with testing. Below 1, users find bugs faster."""

    basis: Literal["given", "like_testing", "public_releases", "own_releases"]
    coefficient: float = Field(description="The median, where it is uncertain.")
    lower: float | None = Field(description="Of a 90% interval. Null where it is taken as known.")
    upper: float | None
    releases_used: int
    description: str


class PastRelease(Reply):
    """What `auto` would have forecast on the day, beside what came."""

    name: str
    date: datetime
    bugs_before: int
    lower: int
    median: int
    upper: int
    passing_limit: int | None
    actual: int = Field(description="Found in the mission time; so far, if `covered` is null.")
    covered: bool | None = Field(description="Null until the mission time is over.")


class PassesOn(Reply):
    """The day by which the same question, asked again each day, should first have given `release`.

    With `next`, that takes every release in flight that is not ready.
    """

    even_odds: datetime | None = Field(description="With a chance of 50%. Null if no day can be given.")
    likely: datetime | None = Field(description="With a chance of 90%.")
    reason: str


class Deadline(Reply):
    """What follows from releasing on the planned day, if testing goes on until then."""

    time: float
    date: datetime | None
    probability: float | None = Field(description="That the target holds then. 0 or 1 for a named model.")
    chance_of_passing: float | None = Field(
        None,
        description="That the same question, asked again on that very day, gives `release`. A green gate can "
        "turn red again, so the chance of a green day by then, which `passes_on` uses, may be higher; "
        "`reason` then gives both.",
    )
    meets_target: bool | None
    new_bugs: NewBugs | None
    expected_cost: float | None
    extra_cost: float | None = Field(description="Over the cost at the best release time.")
    reason: str = Field(description="The chance, what it would take to make the day, and the bugs to expect.")


class ReleaseReply(Answer, Decision):
    release_time_interval: TimeInterval | None = Field(
        description="Under `auto`: where the best time would fall if the true curve were known."
    )
    cost_terms: CostTerms | None = Field(description="`expected_cost`, term by term.")
    conditions: list[Condition]
    if_released_now: NewBugs | None = Field(None, description="Null when nothing can be forecast.")
    environment: Environment | None = None
    passes_on: PassesOn | None = Field(
        None, description="Null if undated, or if the verdict is `inconclusive`."
    )
    deadline: Deadline | None = None
    track_record: list[PastRelease] = Field([], description="A row for each of `releases`, oldest first.")
    releases_left_out: int = Field(
        0, description="Past releases with no row: no bug names them, or too little data precedes them."
    )
