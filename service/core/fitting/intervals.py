"""Profile-likelihood intervals for every parameter of many fits at once.

Each end is the extreme of one parameter over the points whose log-likelihood is within χ²/2 of the
maximum. It is found by Newton's method on the Lagrangian (after Venzon and Moolgavkar), in the search
coordinates u, v and in r = ln(μ(T)/n), which adds n·(r - exp(r) + 1) to the profile log-likelihood.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy import special

from service.core.fitting.fitter import Fit, Surface
from service.core.fitting.newton import DERIVATIVES, OFFSETS
from service.core.numerics import Array, quiet

MOST_STEPS = 60
Intervals = dict[str, tuple[float | None, float | None]]


def cut_off(level: float) -> float:
    """How far below its maximum the log-likelihood is at the ends of an interval."""
    return float(special.chdtri(1, 1 - level)) / 2


@quiet
def profile_intervals(fits: Sequence[Fit], level: float) -> list[Intervals | None]:
    """None for a fit that did not converge, and for an end that a limit of the model leaves open."""
    drop = cut_off(level)
    ends: list[tuple[int, int, int]] = []
    surfaces: list[Surface] = []
    starts = []
    for number, fit in enumerate(fits):
        if fit.surface is None or fit.peak is None:
            continue
        open_ends = " ".join(opens for value, opens in fit.limits if value >= fit.peak.value - drop).split()
        for index, name in enumerate(("a", *fit.family.parameters)):
            for sign, mark in ((-1, "-"), (1, "+")):
                if name + mark not in open_ends:
                    ends.append((number, index, sign))
                    surfaces.append(fit.surface)
                    starts.append((fit.peak.u, fit.peak.v, 0.0))
    found = {}
    if ends:
        _, indices, signs = np.array(ends).T
        found = dict(zip(ends, _extremes(surfaces, indices, signs, np.array(starts), drop), strict=True))

    def end(number: int, index: int, sign: int, name: str) -> float | None:
        value = (np.sinh if name == "location" else np.exp)(found.get((number, index, sign), np.nan))
        return float(value * _unit(fits[number].surface, name)) if abs(value) < 1e270 else None

    return [
        None
        if fit.parameters is None or fit.surface is None
        else {
            name: (end(number, i, -1, name), end(number, i, 1, name)) for i, name in enumerate(fit.parameters)
        }
        for number, fit in enumerate(fits)
    ]


def _unit(surface: Surface | None, name: str) -> float:
    """A location in plain time is tracked in units of the record's length."""
    linear = surface is not None and name == "location" and surface.family.axis == "linear"
    return surface.likelihood.frame.end if surface and linear else 1.0


def _stencils(surfaces: list[Surface], indices: Array, points: Array) -> tuple[Array, Array]:
    """Derivatives of the log-likelihood, and of each end's parameter on a log-like scale."""
    us, vs = (points[:, :2].T[:, :, None] + OFFSETS[:, None]).reshape(2, -1, 1)
    size = OFFSETS.shape[1]
    values, parameters = np.empty(us.size), np.zeros((3, us.size))
    start = 0
    for surface, group in groupby(surfaces):
        rows = slice(start, start := start + size * len(list(group)))
        shape = surface.shape(us[rows], vs[rows])
        values[rows], log_share = surface.sample.evaluate(surface.family, shape, surface.q)
        parameters[0, rows] = np.log(surface.sample.failures) - log_share
        for index, (name, value) in enumerate(zip(surface.family.parameters, shape, strict=True), start=1):
            column = value[:, 0]
            parameters[index, rows] = (
                np.arcsinh(column / _unit(surface, name)) if name == "location" else np.log(column)
            )
    own = parameters.reshape(3, -1, size)[indices, np.arange(indices.size)]
    return (values.reshape(-1, size) @ DERIVATIVES).T, (own @ DERIVATIVES).T


def _extremes(surfaces: list[Surface], indices: Array, signs: Array, points: Array, drop: float) -> Array:
    """NaN marks an end that was not reached, which is reported as open."""
    count = len(surfaces)
    failures = np.array([surface.sample.failures for surface in surfaces])
    used = np.array([[len(surface.family.parameters) > axis for surface in surfaces] for axis in (0, 1)])
    result, multiplier, radius = np.full(count, np.nan), np.zeros(count), np.full(count, 1.5)
    last_step, top = np.zeros((count, 3)), np.zeros(count)
    active = np.arange(count)
    for iteration in range(MOST_STEPS):
        like, goal = _stencils([surfaces[i] for i in active], indices[active], points[active])
        if iteration == 0:
            top = like[0].copy()
        sign, n, r = signs[active], failures[active], points[active, 2]
        is_a = sign * (indices[active] == 0)
        height = like[0] - top[active] + drop + n * (r - np.expm1(r))
        goal *= sign
        use_u, use_v = used[:, active]
        uu, vv, uv = -(like[3:] + multiplier[active] * goal[3:])
        inverse = _inverse(np.where(use_u, uu, 1), np.where(use_v, vv, 1), uv * use_v, n * np.exp(r))
        uphill = np.array((like[1] * use_u, like[2] * use_v, -n * np.expm1(r)))
        outward = np.array((goal[1] * use_u, goal[2] * use_v, is_a))
        to_top, to_goal = np.einsum("ijk,gjk->gik", inverse, np.array((uphill, outward)))
        reach = (outward * to_goal).sum(axis=0)
        pull = np.sqrt(np.maximum(2 * height + (uphill * to_top).sum(axis=0), 0) / reach)
        step = to_top + pull * to_goal
        decrement = (step * (uphill + pull * outward)).sum(axis=0)
        done = (decrement < 2e-3 * drop) & (np.abs(height) < 0.05 * drop)
        result[active[done]] = (sign * (goal[0] + is_a * r + (outward * step).sum(axis=0)))[done]
        # A step that fell off the ridge is taken again at half its length.
        lost = ~np.isfinite(decrement) | (height < -6 * drop)
        step = step.T * np.minimum(1, radius[active] / np.abs(step).max(axis=0))[:, None]
        turned = (step * last_step[active]).sum(axis=1) < 0
        if iteration > 2:
            # Along a nearly level valley Newton only creeps, so lengthen the stride there.
            step[~turned & (np.abs(height) < 0.05 * drop)] *= 3
        length = np.abs(last_step[active]).max(axis=1)
        radius[active] = np.where(
            lost | (turned & (iteration > 3)), length / 2, np.minimum(radius[active] * 1.5, 3)
        )
        points[active] += np.where(lost[:, None], -last_step[active] / 2, step)
        last_step[active] = np.where(lost[:, None], last_step[active] / 2, step)
        multiplier[active] = np.where(lost, multiplier[active], pull)
        active = active[~done]
        if not active.size:
            break
    return result


def _inverse(uu: Array, vv: Array, uv: Array, rr: Array) -> Array:
    """Of the matrices [[uu, uv, 0], [uv, vv, 0], [0, 0, rr]], with every eigenvalue made positive."""
    middle, radius = (uu + vv) / 2, np.hypot((uu - vv) / 2, uv)
    first, second = 1 / (np.abs(middle + radius) + 1e-9), 1 / (np.abs(middle - radius) + 1e-9)
    mean, tilt = (first + second) / 2, (first - second) / (2 * radius + 1e-300)
    lean, cross, zero = tilt * (uu - vv) / 2, tilt * uv, np.zeros_like(uu)
    return np.array(((mean + lean, cross, zero), (cross, mean - lean, zero), (zero, zero, 1 / rr)))
