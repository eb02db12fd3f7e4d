"""Any refusal as a Problem: the one error shape of the routes, the batch and the command line."""

from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from schemas.problem import FieldError, Problem
from service.errors import InputError, LimitError
from service.wording.refusals import worded

MOST_ERRORS = 10
ADVICE = {
    "missing": "This is required. Add it.",
    "finite_number": "Give a finite number.",
    "int_from_float": "Give a whole number, not a fraction.",
    "model_type": "Give an object with named fields.",
    "greater_than_equal": "Give a number of at least {ge:g}.",
    "greater_than": "Give a number greater than {gt:g}.",
    "less_than_equal": "Give a number of at most {le:g}.",
    "less_than": "Give a number less than {lt:g}.",
    "too_short": "Give at least {min_length} value.",
    "too_long": "This is past the limit of {max_length:,} values. Send fewer.",
}


def plain_problem(status: int, detail: str, errors: list[FieldError] | None = None) -> Problem:
    # Python renamed these two phrases in 3.13, and replies must not depend on the interpreter.
    title = {413: "Content Too Large", 422: "Unprocessable Content"}.get(status) or HTTPStatus(status).phrase
    return Problem(title=title, status=status, detail=detail, errors=errors or [])


def problem_from(error: InputError | ValidationError) -> Problem:
    if isinstance(error, InputError):
        errors = [FieldError(field=error.field, message=error.message, settings=error.settings)]
        past_limit = isinstance(error, LimitError)
    else:
        details = error.errors(include_url=False, include_input=False)[:MOST_ERRORS]
        errors = [_field_error(detail) for detail in details]
        past_limit = any(detail["type"] in ("limit", "too_long") for detail in details)
    text = " ".join(f"{each.field}: {each.message}" if each.field else each.message for each in errors)
    return plain_problem(413 if past_limit else 422, text, errors)


def _field_error(detail: ErrorDetails) -> FieldError:
    context = detail.get("ctx", {})
    steps = [*detail["loc"], context.get("field", "")]
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:100]}" for step in steps if step != "")
    advice = ADVICE.get(detail["type"])
    message = advice.format(**context) if advice else detail["msg"]
    return FieldError(field=path.removeprefix(".") or None, message=message)


@contextmanager
def as_input_errors() -> Iterator[None]:
    """For a caller that knows only InputError: raise a Refusal or a ValidationError as one."""
    try:
        with worded():
            yield
    except ValidationError as error:
        problem = problem_from(error)
        kind = LimitError if problem.status == 413 else InputError
        raise kind(problem.errors[0].message, problem.errors[0].field) from None
