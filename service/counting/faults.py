"""Why a file's bugs cannot be counted. wording/refusals/counting.py has the sentences."""

from collections import Counter
from enum import Enum, auto

from service.findings import Finding


class CountingFault(Enum):
    NONE_LEFT = auto()
    IDLE_WITHOUT_DATES = auto()
    IDLE_BESIDE_EFFORT = auto()


class FilterUnmatched(Finding):
    """No row has these `values` of a filter. `seen` is what the rows have instead."""

    option: str
    values: list[str]
    seen: Counter[str]
