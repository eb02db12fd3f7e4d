"""Counts explained by what the team did in each interval.

A fault still hidden is found in interval i with chance pᵢ = G(intercept + β·xᵢ), so the interval's Poisson
mean is a·pᵢ·Π_{k<i}(1 - pₖ). The search runs on covariates made uncorrelated and of unit variance, so their
units cannot matter. As `a` grows, every link tends to the Poisson regression with mean exp(intercept + β·xᵢ).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from service.core.curves import laws
from service.core.fitting.ascent import Objective, ascend, profile_ends
from service.core.fitting.findings import Findings, PastModel
from service.core.fitting.fitter import LARGEST_CEILING, TOO_MANY_FAULTS
from service.core.fitting.intervals import Intervals, cut_off
from service.core.numerics import Array, quiet
from service.core.record import Record

STEP = 1e-4
STENCIL = np.array([0.0, STEP, -STEP])[:, None, None]
DERIVATIVES = np.array([[1, 0, 0], [0, 0.5 / STEP, -0.5 / STEP], [-2 / STEP**2, STEP**-2, STEP**-2]])
# The search starts with no covariate in play, and with these shares of the faults found.
SHARES_FOUND = np.array([0.6, 0.95])
# Less curvature than this at the top is a slope that levels off at infinity.
LEVEL = 1e-4
COLLINEAR = 1e-7
NO_RELEASE = "it would need the covariates of the intervals to come, and of the field"


def _link(name: str, law: laws.Law) -> tuple[PastModel, laws.Law]:
    formula = (
        "The mean of interval i is a·p_i·(1 − p_1)…(1 − p_{i−1}), with p_i = G(intercept + Σ beta_x·x_i) "
        f"over the covariates x, G(z) = {law.formula}"
    )
    return PastModel(name, formula, ("intercept",), True, NO_RELEASE), law


LINKS = dict((_link("logit", laws.LOGISTIC), _link("probit", laws.NORMAL), _link("cloglog", laws.GUMBEL_MIN)))


class _Surface:
    """The log-likelihood over the design's coefficients."""

    def __init__(self, law: laws.Law, record: Record, design: Array) -> None:
        self.law, self.design, self.counts, self.n = law, design, record.counts, record.failures
        self.later = self.n - record.cumulative
        self.squares = (design[:, :, None] * design[:, None]).reshape(len(design), -1)
        self.constant = -float(special.gammaln(self.counts + 1).sum())

    def _sums(self, points: Array) -> list[tuple[Array, Array, Array]]:
        """Σ xᵢ·ln(meanᵢ/a), and the total hazard, each with its gradient and Hessian."""
        linear = points @ self.design.T + STENCIL
        hazards = self.law.hazard(linear)
        terms = np.array((self.counts * self.law.log_cdf(linear) - self.later * hazards, hazards))
        each = (DERIVATIVES @ terms.reshape(2, 3, -1)).reshape(terms.shape)
        hessians = (each[:, 2] @ self.squares).reshape(2, *points.shape, -1)
        return list(zip(each[:, 0].sum(axis=2), each[:, 1] @ self.design, hessians, strict=True))

    def __call__(self, points: Array) -> tuple[Array, Array, Array]:
        """With the best `a` for each point."""
        (values, gradients, hessians), (total, rise, bend) = self._sums(points)
        odds = (1 / np.expm1(total))[:, None]
        square = ((1 + odds) * rise)[:, :, None] * rise[:, None]
        return (
            values + self.n * (np.log(self.n / -np.expm1(-total)) - 1) + self.constant,
            gradients - self.n * odds * rise,
            hessians + self.n * odds[:, :, None] * (square - bend),
        )

    def with_a(self, points: Array) -> tuple[Array, Array, Array]:
        """With ln a as the first coordinate."""
        (values, gradients, hessians), (total, rise, bend) = self._sums(points[:, 1:])
        found, left = np.exp(points[:, 0]) * -np.expm1(-total), np.exp(points[:, 0] - total)[:, None]
        whole = np.empty((*points.shape, points.shape[1]))
        whole[:, 0, 0] = -found
        whole[:, 0, 1:] = whole[:, 1:, 0] = -left * rise
        whole[:, 1:, 1:] = hessians + left[:, :, None] * (rise[:, :, None] * rise[:, None] - bend)
        slopes = np.concatenate(((self.n - found)[:, None], gradients - left * rise), axis=1)
        return values + self.n * points[:, 0] - found + self.constant, slopes, whole

    def limit(self, points: Array) -> tuple[Array, Array, Array]:
        """Of the Poisson regression."""
        linear = points @ self.design.T
        means = np.exp(linear)
        values = linear @ self.counts - means.sum(axis=1) + self.constant
        return values, (self.counts - means) @ self.design, -(means @ self.squares).reshape(*points.shape, -1)


@quiet
def fit_covariates(
    link: PastModel, record: Record, covariates: Mapping[str, Sequence[float]], level: float | None
) -> Findings:
    """`covariates` holds one value of each for each interval. With no `level`, no intervals are sought."""
    size, law = len(covariates) + 2, LINKS[link]
    if not covariates:
        return Findings("not_applicable", "It needs counts with covariates. Give data.covariates.")
    if record.times.size < size:
        return Findings("not_applicable", f"{size} parameters need at least {size} intervals.")
    if isinstance(standard := _standardised(covariates), str):
        reason = (
            f"The covariate {standard} changes too little, or follows from those before it, so its effect "
            "cannot be told apart. Leave it out."
        )
        return Findings("not_applicable", reason)
    design, to_given = standard
    surface, intercept = _Surface(law, record, design), np.eye(size - 1)[:1]
    # Weighted least squares on the logs of the counts comes close to the Poisson regression.
    weighted = design.T * (record.counts + 0.5)
    rough = np.linalg.solve(weighted @ design, weighted @ np.log(record.counts + 0.5))
    flat = ascend(surface.limit, rough[None], 1e-7)
    limit = flat.values.item()
    grid = np.linspace(-15, 3, 73)
    starts = np.interp(-np.log1p(-SHARES_FOUND) / len(design), law.hazard(grid), grid)[:, None] * intercept
    summits = ascend(surface, starts, 1e-7, rival=limit)
    best = summits.values.argmax()
    point, value = summits.points[best], summits.values[best].item()
    if value <= limit + 1e-6:
        reason = (
            "The fit keeps improving as the number of faults runs off to infinity: given these covariates, "
            "bugs show no sign of running out."
        )
        return Findings(
            "no_finite_estimate", reason, limit, size, means=np.exp(design @ flat.points[0]).cumsum()
        )
    hazards = law.hazard(design @ point).cumsum()
    a = float(record.failures / -np.expm1(-hazards[-1]))
    found = Findings("no_finite_estimate", None, value, size, means=a * -np.expm1(-hazards))
    if a > LARGEST_CEILING * record.failures:
        return replace(found, reason=TOO_MANY_FAULTS)
    if np.linalg.eigvalsh(-summits.hessians[best])[0] < LEVEL:
        reason = (
            "The fit keeps improving as a coefficient runs off to infinity: the covariates mark out "
            "intervals that find no fault, or all that are left."
        )
        return replace(found, reason=reason)
    names = ("a", "intercept", *(f"beta_{name}" for name in covariates))
    parameters = dict(zip(names, (a, *(to_given @ point).tolist()), strict=True))
    found = replace(found, status="converged", parameters=parameters, remaining=a * math.exp(-hazards[-1]))
    if level is None:
        return found
    drop, rows = cut_off(level), np.eye(size)
    rows[1:, 1:] = to_given
    # If the limit fits within the cut-off, the intervals take in its own, where `a` has no bound.
    slack, sought = limit - (value - drop), np.ones((2, size), bool)
    sought[1, 0] = sought[0, 1] = slack <= 0
    ends = _ends(surface.with_a, np.append(math.log(a), point), rows, drop, sought)
    if slack > 0:
        # Under probit, the coefficients shrink to 0 on the way there.
        far = (
            _ends(surface.limit, flat.points[0], to_given[1:], slack)
            if law is not laws.NORMAL
            else np.zeros(2)
        )
        ends[:, 2:] = np.minimum(ends[0, 2:], far[0]), np.maximum(ends[1, 2:], far[1])
    ends[:, 0] = np.exp(ends[:, 0])
    intervals: Intervals = {
        name: (low if math.isfinite(low) else None, high if math.isfinite(high) else None)
        for name, (low, high) in zip(names, ends.T.tolist(), strict=True)
    }
    return replace(found, intervals=intervals)


def _standardised(covariates: Mapping[str, Sequence[float]]) -> tuple[Array, Array] | str:
    """The design, and the matrix from its coefficients to the given ones; or a needless covariate."""
    given = np.array(list(covariates.values()), float).T
    # Measured from its own range, a covariate loses no digits to a large offset or a tiny unit.
    low, span = given.min(axis=0), np.ptp(given, axis=0)
    span[span <= 1e-14 * np.abs(low)] = np.inf
    basis, triangle = np.linalg.qr(np.column_stack((np.ones(len(given)), (given - low) / span)))
    diagonal = np.diag(triangle)
    for name, own in zip(covariates, diagonal[1:], strict=True):
        if abs(own) < COLLINEAR:
            return name
    scales = np.sign(diagonal) * math.sqrt(len(given))
    to_given = np.linalg.inv(triangle) * scales
    to_given[1:] /= span[:, None]
    to_given[0] -= low @ to_given[1:]
    if not np.isfinite(np.hypot.reduce(to_given, axis=1)).all():
        return list(covariates)[int(span.argmin())]
    return basis * scales, to_given


def _ends(objective: Objective, peak: Array, rows: Array, drop: float, sought: Array | None = None) -> Array:
    """The lower and the upper ends for the parameters `rows @ peak`. NaN is open, or not sought."""
    lengths, signs = np.hypot.reduce(rows, axis=1), np.array([[-1], [1]])
    distances = np.full((2, len(rows)), np.nan)
    sought = np.isnan(distances) if sought is None else sought
    directions = signs[:, :, None] * rows / lengths[:, None]
    distances[sought] = profile_ends(objective, peak, directions[sought], drop)
    return np.asarray(rows @ peak + signs * lengths * distances)
