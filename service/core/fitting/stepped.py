"""Jelinski-Moranda and geometric: the failure rate is level between failures, and steps down at each.

After j failures the rate is c·sⱼ. With gaps x₀…xₙ₋₁ and the quiet time xₙ, the best c is n/Σ sⱼxⱼ, and
ln L = Σ_{j<n} ln sⱼ + n·ln c - n. One coordinate u from 0 to 1 sets the steps, and 0 is no growth:
sⱼ = u·(a - j) with a = n - 1 + 1/u, or sⱼ = (1 - u)ʲ.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from service.core.fitting.findings import Findings, PastModel
from service.core.fitting.intervals import Intervals, cut_off
from service.core.numerics import Array, quiet
from service.core.record import Record

NO_RELEASE = "its rate steps down at each failure, while reliability and cost need a Poisson process"
JELINSKI_MORANDA = PastModel(
    "jelinski_moranda", "After j failures the rate is b·(a − j)", ("b",), True, NO_RELEASE
)
GEOMETRIC = PastModel("geometric", "After j failures the rate is a·k^j", ("k",), False, NO_RELEASE)
# A ratio k of exactly 0 has no likelihood.
STEEPEST = {JELINSKI_MORANDA: 1.0, GEOMETRIC: 1 - 1e-15}


class _Profile:
    def __init__(self, model: PastModel, record: Record) -> None:
        self.model, self.n = model, record.failures
        times = np.repeat(record.times, record.counts.astype(int))
        self.log_gaps = np.log(np.diff(times, prepend=0.0, append=record.end))
        self.found = np.arange(self.n + 1.0)

    def log_steps(self, u: float) -> Array:
        if self.model is GEOMETRIC:
            return self.found * math.log1p(-u)
        return np.asarray(np.log1p(u * (self.n - 1 - self.found)))

    def at(self, u: float) -> tuple[float, float]:
        """The log-likelihood, and the best ln c."""
        steps = self.log_steps(u)
        terms = steps + self.log_gaps
        log_c = math.log(self.n) - terms.max() - np.log(np.exp(terms - terms.max()).sum())
        return float(steps[:-1].sum() + self.n * (log_c - 1)), float(log_c)

    def parameters(self, u: float, log_c: float) -> dict[str, float]:
        c = float(np.exp(log_c))
        if self.model is GEOMETRIC:
            return {"a": c, "k": 1 - u}
        return {"a": self.n - 1 + 1 / u if u else math.inf, "b": c * u}


@quiet
def fit_stepped(model: PastModel, record: Record, level: float) -> Findings:
    n = record.failures
    if record.grouped:
        return Findings("not_applicable", "It needs the time of each failure, and the data has only counts.")
    if n < 2:
        return Findings("not_applicable", "2 parameters need at least 2 failures.")
    at_zero = record.counts[0] if record.times[0] == 0 else 0
    if at_zero == n or (model is GEOMETRIC and 2 * at_zero >= n - 1):
        reason = "So many failures came at time 0 that the fit improves without end as the first rate grows."
        return Findings("no_finite_estimate", reason)
    profile = _Profile(model, record)
    u = _highest(lambda u: profile.at(u)[0], 0.0, STEEPEST[model])
    value, log_c = profile.at(u)
    parameters = profile.parameters(u, log_c)
    spent = float(np.exp(log_c)) * record.times
    if u == 0:
        means = spent
    elif model is GEOMETRIC:
        # The curve through the expected time of each failure.
        means = np.log1p(spent * u / (1 - u)) / -math.log1p(-u)
    else:
        means = parameters["a"] * -np.expm1(-u * spent)
    intensity = float(np.exp(log_c + profile.log_steps(u)[-1]))
    if u == 0 and model is JELINSKI_MORANDA:
        reason = "The fit keeps improving as the number of faults runs off to infinity: there is no growth."
        return Findings("no_finite_estimate", reason, value, 2, means=means, intensity=intensity)
    remaining = parameters["a"] - n if model.ceiling else None
    intervals = _intervals(profile, u, value - cut_off(level))
    return Findings("converged", None, value, 2, parameters, intervals, means, remaining, intensity)


def _highest(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one peak has it. An end wins a tie."""
    # This is slow to import, and few requests need it.
    from scipy import optimize

    found = optimize.minimize_scalar(
        lambda u: -function(u), bounds=(low, high), method="bounded", options={"xatol": 1e-13}
    )
    end = max((low, high), key=function)
    return end if function(end) >= -found.fun - 1e-13 * abs(found.fun) else float(found.x)


def _intervals(profile: _Profile, best: float, floor: float) -> Intervals:
    """The extremes of each parameter over the points whose log-likelihood is at least `floor`."""
    from scipy import optimize

    def slack(u: float) -> float:
        return profile.at(u)[0] - floor

    edges = [
        end if slack(end) >= 0 else optimize.brentq(slack, best, end, xtol=1e-15)
        for end in (0.0, STEEPEST[profile.model])
    ]

    def extreme(name: str, sign: int) -> float | None:
        def furthest(u: float) -> float:
            # c times y costs n·(y - 1 - ln y), which Lambert's function inverts.
            value, log_c = profile.at(u)
            cost = max((value - floor) / profile.n, 1e-15)
            y = -special.lambertw(-math.exp(-1 - cost), -1 if sign > 0 else 0).real
            return sign * profile.parameters(u, log_c + math.log(y))[name]

        end = sign * furthest(_highest(furthest, *edges))
        return end if 0 < end < math.inf else None

    return {name: (extreme(name, -1), extreme(name, 1)) for name in ("a", *profile.model.parameters)}
