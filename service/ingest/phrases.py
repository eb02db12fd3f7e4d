"""Parts of messages."""

from collections.abc import Sequence


def some_of(names: Sequence[str], most: int = 3) -> str:
    """The first few, and how many more there are."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")
