"""The words for each Refusal, in a file for the step that raises it.

An entry is a template for the refusal's facts, or a function of them. Nothing here loads numpy.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum

from service.errors import InputError, LimitError
from service.findings import PastLimit, Refusal
from service.wording.refusals import counting, files, grid, policy, question, tables

WORDS: dict[Enum, str | Callable[..., str]] = (
    files.WORDS | grid.WORDS | tables.WORDS | policy.WORDS | counting.WORDS | question.WORDS
)


def as_error(refusal: Refusal) -> InputError:
    words = WORDS[refusal.kind]
    message = (words.format if isinstance(words, str) else words)(**refusal.facts)
    kind = LimitError if isinstance(refusal, PastLimit) else InputError
    return kind(message, refusal.field, refusal.settings)


@contextmanager
def worded() -> Iterator[None]:
    """Raise any Refusal as its InputError. This also serves as a decorator."""
    try:
        yield
    except Refusal as refusal:
        raise as_error(refusal) from None
