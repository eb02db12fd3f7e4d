"""What the layers below wording/ say in place of a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, dataclass_transform


@dataclass_transform(frozen_default=True)
class Finding:
    """A fact for the user: a warning, or why a check does not pass. Each kind is a frozen dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)


class MayBeIncomplete(Finding):
    """The base of every sign that the export lacks some of the tracker's issues."""


class Refusal(Exception):
    """Input that cannot be used. wording/refusals/ turns its `kind` and `facts` into an InputError.

    `field` and `settings` are those of the InputError.
    """

    def __init__(
        self, kind: Enum, field: str | None = None, settings: Sequence[str] = (), /, **facts: Any
    ) -> None:
        super().__init__(kind, field, settings)
        self.kind, self.field, self.settings, self.facts = kind, field, settings, facts


class PastLimit(Refusal):
    """It becomes a LimitError."""
