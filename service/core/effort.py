"""Testing-effort curves (Che 2005)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from service.core.numerics import Array, quiet


class EffortShape(NamedTuple):
    formula: str
    parameters: tuple[str, ...]
    spent: Callable[..., Array]
    """(W(t) - W(0))/total."""
    power: Callable[..., float] = lambda *rest: 1.0
    """`rate` is per this power of time."""


EFFORT_SHAPES = {
    "exponential": EffortShape(
        "W(t) = total·(1 − exp(−rate·t))", ("total", "rate"), lambda t, k: -np.expm1(-k * t)
    ),
    "rayleigh": EffortShape(
        "W(t) = total·(1 − exp(−rate·t²/2))",
        ("total", "rate"),
        lambda t, k: -np.expm1(-k * t * t / 2),
        lambda: 2.0,
    ),
    "weibull": EffortShape(
        "W(t) = total·(1 − exp(−rate·t^shape))",
        ("total", "rate", "shape"),
        lambda t, k, s: -np.expm1(-k * t**s),
        lambda s: s,
    ),
    "logistic": EffortShape(
        "W(t) = total/(1 + offset·exp(−rate·t))",
        ("total", "rate", "offset"),
        lambda t, k, a: -np.expm1(-k * t) * special.expit(k * t - np.log(a)) * a / (1 + a),
    ),
}
# Bounds on ln(rate), on a record of length 1, and on the log of the third parameter.
LOG_BOUNDS = {"rate": (-20.0, 12.0), "shape": (-3.0, 2.3), "offset": (-12.0, 60.0)}
STARTS = {
    "rate": (-3.0, -1.0, 0.0, 1.0, 2.0, 3.0),
    "shape": (-0.7, 0.0, 0.7, 1.4),
    "offset": (0.0, 2.0, 5.0, 10.0),
}


@dataclass(frozen=True)
class EffortCurve:
    name: str
    parameters: dict[str, float]
    squared_error: float | None = None

    @quiet
    def spent(self, time: Array) -> Array:
        """W(t) - W(0)."""
        shape = EFFORT_SHAPES[self.name]
        total, *rest = (self.parameters[name] for name in shape.parameters)
        return np.asarray(total * shape.spent(time, *rest))


def best_effort(times: Array, effort: Array) -> EffortCurve:
    """The curve with the best small-sample AIC."""

    def criterion(curve: EffortCurve) -> float:
        count, size = len(curve.parameters), times.size
        error = (curve.squared_error or 0.0) / effort.sum() ** 2 + 1e-14
        return float(size * np.log(error) + 2 * count * size / max(size - count - 1, 1e-3))

    return min((fit_effort(times, effort, name) for name in EFFORT_SHAPES), key=criterion)


@quiet
def fit_effort(times: Array, effort: Array, name: str) -> EffortCurve:
    """Least squares on cumulative effort."""
    # Slow to load, and most requests record no effort.
    from scipy import optimize

    shape, spent = EFFORT_SHAPES[name], np.cumsum(effort)
    names, scaled, shares = shape.parameters[1:], times / times[-1], spent / spent[-1]

    def best_total(logs: Array) -> tuple[float, Array]:
        curve = shape.spent(scaled, *np.exp(logs))
        total = curve @ shares / (curve @ curve)
        return total, total * curve - shares

    def residuals(logs: Array) -> Array:
        return best_total(logs)[1]

    starts = sorted(
        product(*(STARTS[each] for each in names)), key=lambda x: np.square(residuals(np.array(x))).sum()
    )
    bounds = np.array([LOG_BOUNDS[each] for each in names]).T
    results = [
        optimize.least_squares(
            residuals, start, bounds=bounds, xtol=1e-12, ftol=1e-12, gtol=1e-14, max_nfev=100
        )
        for start in starts[:2]
    ]
    best = min(results, key=lambda result: result.cost)
    rate, *rest = np.exp(best.x).tolist()
    values = (best_total(best.x)[0] * spent[-1], rate / times[-1] ** shape.power(*rest), *rest)
    parameters = {key: float(value) for key, value in zip(shape.parameters, values, strict=True)}
    return EffortCurve(name, parameters, float(2 * best.cost * spent[-1] ** 2))
