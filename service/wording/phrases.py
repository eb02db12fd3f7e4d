"""Parts of sentences: counts, shares, dates and lists."""

from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

MOST_QUOTED = 3


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    """An estimate is never shown as 0% or 100%."""
    if share > 0.999:
        return "over 99.9%"
    return "under 0.1%" if share < 0.001 else f"{100 * share:.3g}%"


def stated_percent(share: float) -> str:
    """A threshold, with all the digits that it was given."""
    return f"{100 * share:.10g}%"


def date_of(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d}"


def sentence(clause: str, end: str = ".") -> str:
    return clause[0].upper() + clause[1:] + end


def some_of(names: Sequence[str], most: int = 3) -> str:
    """The first few, and how many more there are."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def with_counts(counts: Counter[str], most: int = 15) -> str:
    """The commonest names, such as `Major (12), Minor (3)`."""
    return some_of([f"{name[:60]} ({count:,})" for name, count in counts.most_common()], most) or "none"


def one_of(values: Sequence[str]) -> str:
    """Such as `Blocker, Critical or Major`."""
    shown = [value[:40] for value in values[: MOST_QUOTED + (len(values) == MOST_QUOTED + 1)]]
    if len(values) > len(shown):
        shown.append(f"{len(values) - len(shown)} more")
    return " or ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def no_row_has(option: str, values: Sequence[str]) -> str:
    return f"No row has the {option} {' or '.join(map(repr, values))}"


def beside_usual(median: int, usual: float) -> str:
    """Such as `twice your usual 6`."""
    if not usual:
        return "where you usually have none" if median else "as usual"
    ratio, yours = median / usual, f"your usual {usual:,.10g}"
    if ratio < 1.25:
        return f"{'below' if ratio < 0.8 else 'near'} {yours}"
    times = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.2g}"
    return f"{'twice' if times == '2' else f'{times} times'} {yours}"
