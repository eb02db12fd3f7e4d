"""Small numerical pieces that the rest of the core shares."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
P = ParamSpec("P")
R = TypeVar("R")


def quiet(function: Callable[P, R]) -> Callable[P, R]:
    """For code that works in logs, where ln 0 = -inf and exp(1000) = inf are meant."""

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return call


def log1mexp(x: Array) -> Array:
    """ln(1 - exp(-x)), to full relative precision at both ends."""
    return np.where(x < 0.693, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))


def thinned(size: int, most: int) -> Array:
    """At most `most` evenly spread indices below `size`, the last among them."""
    return np.arange(size) if size <= most else np.linspace(0, size - 1, most).round().astype(int)


def gauss_rule(points: Array, weights: Array, size: int) -> tuple[Array, Array]:
    """`size` nodes and weights with the same first 2·size moments as the weighted points.

    A sum of a smooth function over many points then costs only `size` evaluations (Golub and Welsch).
    """
    total = weights.sum()
    centre = points @ weights / total
    x = points - centre
    tiny = 1e-9 * np.abs(x).max()
    jacobi = np.zeros((size, size))
    previous, current, norm = np.zeros_like(x), np.sqrt(weights / total), 0.0
    for k in range(size):
        following = x * current
        jacobi[k, k] = diagonal = following @ current
        following -= diagonal * current + norm * previous
        norm = float(following @ following) ** 0.5
        if k + 1 == size or norm <= tiny:
            break
        jacobi[k + 1, k] = norm
        previous, current = current, following / norm
    nodes, vectors = np.linalg.eigh(jacobi[: k + 1, : k + 1])
    return np.clip(nodes + centre, points.min(), points.max()), total * vectors[0] ** 2


def finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


# Lower, median and upper. None is never.
Interval = tuple[float | None, float | None, float | None]
