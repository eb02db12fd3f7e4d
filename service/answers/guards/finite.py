"""What every answer passes through: floats stay finite, and refusals get their words."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from pydantic import ValidationError

from service.core.faults import QuestionFault
from service.core.numerics import quiet
from service.findings import Refusal
from service.wording.refusals import worded

Question = TypeVar("Question")
Reply = TypeVar("Reply")


def answer(function: Callable[[Question], Reply]) -> Callable[[Question], Reply]:
    """Overflow is harmless until it reaches the reply, which refuses it."""

    @wraps(function)
    @worded()
    def call(request: Question) -> Reply:
        try:
            return quiet(function)(request)
        except ValidationError as error:
            if any(detail["type"] == "finite_number" for detail in error.errors()):
                raise Refusal(QuestionFault.TOO_EXTREME) from error
            raise

    return call
