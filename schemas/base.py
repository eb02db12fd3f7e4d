"""What all requests and replies share: base classes, number types and warnings."""

import difflib
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)
from pydantic_core import PydanticCustomError

LARGEST = 1e30
# A long list of bad values yields one error, not one for each.
FIRST_ERROR = Field(fail_fast=True)


def refuse(field: str, message: str, *, limit: bool = False) -> PydanticCustomError:
    """An error for a validator to raise about `field`, a path below the object being checked."""
    return PydanticCustomError("limit" if limit else "refused", "{text}", {"field": field, "text": message})


def did_you_mean(word: str, known: list[str]) -> str:
    """What to say of a name that is not among `known`."""
    close = difflib.get_close_matches(word[:100].lower(), known, n=1)
    return (f"Did you mean {close[0]}? " if close else "") + f"Choose from: {', '.join(known)}."


class Request(BaseModel):
    """Refuses unknown fields, so that a typo cannot silently become a default."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _name_unknown_field(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    raise refuse(str(key)[:100], f"Unknown field. {did_you_mean(str(key), known)}")
        return given


class Reply(BaseModel):
    """Replies never hold NaN or Infinity."""

    model_config = ConfigDict(
        allow_inf_nan=False, json_schema_serialization_defaults_required=True, defer_build=True
    )


Settings = Annotated[
    list[str],
    Field(description="The settings to change, by their place in a policy file, such as `import.as_of`."),
]


class Notice(Reply):
    """A warning. Programs match on `code`; people read `message`."""

    code: str
    message: str
    settings: Settings = []

    @classmethod
    def of(cls, code: str, message: str, *settings: str) -> Self:
        return cls(code=code, message=message, settings=list(settings))


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise refuse("", "Give a number, not true or false.")
    return value


def read_moment(value: Any) -> datetime:
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (TypeError, ValueError, OverflowError):
        raise refuse("", "Give an ISO 8601 date or time, such as 2026-03-02T10:00:00Z.") from None


def period_ends(period: str) -> tuple[datetime, datetime]:
    """Of `first/last`. A bare date at the end includes that whole day."""
    first, _, last = (part.strip() for part in period.partition("/"))
    start, end = read_moment(first), read_moment(last or first)
    with suppress(ValueError, OverflowError):
        date.fromisoformat(last or first)
        end += timedelta(days=1)
    return start, end


def _period(value: str) -> str:
    try:
        start, end = period_ends(value)
    except PydanticCustomError:
        raise refuse("", "Give a day, or the first and last days, such as 2025-12-22/2026-01-02.") from None
    if end <= start:
        raise refuse("", "This ends before it begins. Give the earlier date first.")
    return value


def _time_or_date(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    try:
        return handler(value)
    except ValidationError:
        raise refuse("", "Give a time from 0, or an ISO 8601 date such as 2026-03-02.") from None


# Numbers may arrive as strings: Argo Rollouts templates send them so.
NUMERIC = BeforeValidator(_not_boolean)
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), NUMERIC]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST), NUMERIC]
Positive = Annotated[float, Field(gt=0, le=LARGEST), NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), NUMERIC]
Probability = Annotated[float, Field(gt=0, lt=1), NUMERIC]
Count = Annotated[int, Field(ge=0, le=10**15), NUMERIC]
Moment = Annotated[datetime, BeforeValidator(read_moment)]
Period = Annotated[str, Field(max_length=100), AfterValidator(_period)]
When = Annotated[NonNegative | Moment, Field(union_mode="left_to_right"), WrapValidator(_time_or_date)]
