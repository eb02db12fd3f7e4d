"""Every error that shipwhen raises on purpose."""

from collections.abc import Sequence


class ShipwhenError(Exception):
    """A failure whose message is fit to show to the user."""


class InputError(ShipwhenError):
    """Bad input: HTTP 422. The message names the cause, and what to do about it.

    `field` is where the fault lies: a dotted path into the request, or a row and column of a file.
    `settings` are those that the message asks the user to set, by their place in a policy file.
    """

    def __init__(self, message: str, field: str | None = None, settings: Sequence[str] = ()) -> None:
        super().__init__(message, field, settings)
        self.message = message
        self.field = field
        self.settings = list(settings)

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class LimitError(InputError):
    """Input past a stated limit: HTTP 413."""


class RemoteError(ShipwhenError):
    """A tracker or a shipwhen server that the command line called failed, or answered in part."""
