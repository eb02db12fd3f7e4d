"""What the values in a column of times show: that it repeats another in a second unit, or holds lengths."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

# A coarser column may be rounded to whole numbers, or off by this share of its largest value.
_SLACK = 0.01


def differ_in_unit(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether one factor turns every value of one column into that of the other."""
    if not (max(first) and max(second)):
        return False
    fine, coarse = sorted((first, second), key=max, reverse=True)
    factor = max(coarse) / max(fine)
    rounded = max(coarse) >= 10 and all(float(value).is_integer() for value in coarse)
    slack = max(_SLACK * max(coarse), rounded)
    return all(abs(exact * factor - given) <= slack for exact, given in zip(fine, coarse, strict=True))


def are_lengths(times: Sequence[float]) -> bool:
    """Whether a column of times beside counts holds how long each interval was, rather than when it ended.

    Ends with a slip in them still mostly rise, or mostly fall, and shuffled ones are evenly spaced.
    """
    if len(times) < 4 or min(times) <= 0:
        return False
    if 2 * max(Counter(times).values()) > len(times):
        return True
    steps = [after - before for before, after in pairwise(times)]
    rises, falls = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    spacings = {round(after - before, 9) for before, after in pairwise(sorted(times))}
    turns = sum(before * after < 0 for before, after in pairwise(filter(None, steps)))
    return len(spacings) > 1 and turns > 2 and min(rises, falls) >= (rises + falls) / 4
