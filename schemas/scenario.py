"""The building blocks of a release question: model, operation, costs and target."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from schemas.base import (
    NUMERIC,
    Count,
    Moment,
    NonNegative,
    Number,
    Positive,
    Probability,
    Request,
    Share,
    refuse,
)
from schemas.data import Data
from schemas.limits import MAX_RELEASES, MAX_SERVICE_PACKS

Name = Annotated[str, Field(max_length=100)]
Releases = Annotated[
    dict[Annotated[str, Field(min_length=1, max_length=255)], Moment],
    Field(max_length=MAX_RELEASES, description="Past releases: the date of each, by name."),
]
Horizon = Annotated[
    Positive | None,
    Field(description="Name no time further ahead than this. Default: 365 days for `auto` on dated data."),
]


class Debugging(Request):
    """Imperfect debugging. Data cannot identify these two: they are inputs."""

    removal_efficiency: Annotated[float, Field(gt=0, le=1), NUMERIC] = Field(
        1.0, description="Share of fixes that remove their fault."
    )
    introduction_rate: Share = Field(0.0, description="New faults brought in for each fix.")

    @model_validator(mode="after")
    def _faults_fall(self) -> Self:
        if self.removal_efficiency <= self.introduction_rate:
            raise refuse(
                "removal_efficiency",
                "This must be greater than introduction_rate, or fixing never reduces the faults.",
            )
        return self


class Effort(Request):
    """How testing effort goes on: at a planned pace, or along a curve. Default: the recent working pace."""

    pace: Positive | None = Field(None, description="Effort planned for each unit of time from now on.")
    curve: Literal["exponential", "rayleigh", "weibull", "logistic"] | SkipJsonSchema[None] = Field(
        default_factory=lambda: None
    )
    parameters: Annotated[dict[Name, Positive], Field(max_length=10)] | None = Field(
        None, description="`total`, `rate`, and `shape` or `offset`. Left out: fitted to `data.effort`."
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if (self.pace is None) == (self.curve is None) or (self.pace and self.parameters is not None):
            raise refuse("curve", "Give a curve, with or without its parameters, or else a pace.")
        return self


class Model(Request):
    """With parameters: used as given. Name alone: fitted to the data."""

    name: Name = Field("auto", description="A name from GET /models, or `auto`: the calibrated combination.")
    parameters: Annotated[dict[Name, Number], Field(max_length=10)] | None = None
    debugging: Debugging | None = None
    effort: Effort | None = None


class Operation(Request):
    """What happens after release."""

    warranty: NonNegative | None = Field(None, description="Length of support. Default: the mission time.")
    life_cycle: Positive | None = Field(None, description="When support ends, from the start of testing.")
    service_packs: Count | Literal["optimal"] = Field(0, description="Evenly spaced packs that carry fixes.")
    patch_rate: Share | Annotated[list[Share], Field(max_length=MAX_SERVICE_PACKS + 1)] = Field(
        0.0, description="Share of faults patched at once; or one share for each stretch between packs."
    )
    environment_coefficient: Positive | None = Field(
        None, description="Below 1, the field is harsher than testing. Default: 1, or learnt for a version."
    )

    @field_validator("service_packs", "patch_rate", mode="wrap")
    @classmethod
    def _one_message(cls, value: Any, handler: ValidatorFunctionWrapHandler, info: Any) -> Any:
        try:
            return handler(value)
        except ValidationError:
            if info.field_name == "service_packs":
                raise refuse("", 'Give a whole number from 0, or "optimal".') from None
            raise refuse(
                "", "Give a share from 0 to 1, or a list of service_packs + 1 such shares."
            ) from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        packs = self.service_packs
        if self.warranty is not None and self.life_cycle is not None:
            raise refuse("life_cycle", "Give warranty or life_cycle, not both.")
        if packs != "optimal" and packs > MAX_SERVICE_PACKS:
            raise refuse("service_packs", f"{packs:,} is past the limit of {MAX_SERVICE_PACKS}.", limit=True)
        if isinstance(self.patch_rate, list):
            if packs == "optimal":
                raise refuse("patch_rate", 'With service_packs "optimal", give one rate rather than a list.')
            if len(self.patch_rate) != packs + 1:
                raise refuse(
                    "patch_rate",
                    f"{packs} service packs make {packs + 1} stretches. "
                    f"Give {packs + 1} rates or a single number, not a list of {len(self.patch_rate)}.",
                )
        return self


class Costs(Request):
    """In any one currency. Each defaults to 0."""

    fixed: NonNegative = Field(0.0, description="Paid whenever the release comes.")
    testing_rate: NonNegative = Field(0.0, description="For each unit of test time, or of effort.")
    fix_in_test: NonNegative = Field(0.0, description="For each fault fixed before release.")
    fix_in_field: NonNegative = Field(0.0, description="For each fault fixed after release.")
    field_failure: NonNegative = Field(0.0, description="For each failure that users meet.")
    patch: NonNegative = Field(0.0, description="For each patch shipped.")
    service_pack: NonNegative = Field(0.0, description="For each service pack shipped.")
    support_rate: NonNegative = Field(0.0, description="For each unit of time under support.")


class Target(Request):
    """A chance of `reliability` that users meet at most `max_failures` within `mission_time`."""

    reliability: Probability
    mission_time: Positive | None = Field(None, description="Default: the whole time under support.")
    max_failures: Count = 0
    confidence: Probability = Field(
        0.9, description="Under `auto`, how sure we must be that the target holds."
    )


class Subject(Request):
    """The software in question: its data, a model with parameters, or both."""

    data: Data | None = None
    model: Model | None = None


class Scenario(Subject):
    """A release question."""

    operation: Operation | None = None
    costs: Costs | None = None
    target: Target | None = None
    releases: Releases = {}
    horizon: Horizon = None
