"""What every answer passes through: floats stay finite."""

import math
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from pydantic import ValidationError

from service.core.numerics import quiet
from service.errors import InputError

Question = TypeVar("Question")
Reply = TypeVar("Reply")
TOO_EXTREME = "These numbers take the result beyond what a float can hold. Use less extreme values or units."


def answer(function: Callable[[Question], Reply]) -> Callable[[Question], Reply]:
    """Overflow is harmless until it reaches the reply, which refuses it."""

    @wraps(function)
    def call(request: Question) -> Reply:
        try:
            return quiet(function)(request)
        except ValidationError as error:
            if any(detail["type"] == "finite_number" for detail in error.errors()):
                raise InputError(TOO_EXTREME) from error
            raise

    return call


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
