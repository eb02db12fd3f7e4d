"""Tells the caller's fault from ours."""

from pydantic import ValidationError

from schemas.base import Reply
from schemas.problem import Problem
from service.errors import InputError
from service.wording.problems import problem_from


def refusal(error: Exception) -> Problem | None:
    """What to tell a caller who is at fault. None for a bug, such as a reply that fails its schema."""
    if isinstance(error, InputError):
        return problem_from(error)
    if isinstance(error, ValidationError) and error.title not in _names_below(Reply):
        return problem_from(error)
    return None


def _names_below(base: type) -> set[str]:
    return {base.__name__}.union(*map(_names_below, base.__subclasses__()))
