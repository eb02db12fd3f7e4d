"""The standard distributions that the catalogue is built from, each exact far into its tails."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from service.core.numerics import Array, log1mexp

LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


class Law(NamedTuple):
    formula: str
    log_pdf: Callable[[Array], Array]
    hazard: Callable[[Array], Array]
    """-ln(1 - cdf)."""
    log_cdf: Callable[[Array], Array]
    offset: Callable[[Array, Array], Array]
    """z at the centre of the data, from search coordinates that keep the likelihood's ridge straight."""


def _softplus(z: Array) -> Array:
    return np.asarray(np.logaddexp(0.0, z))


def _logistic_log_pdf(z: Array) -> Array:
    left = -np.abs(z)
    return np.asarray(left - 2 * np.log1p(np.exp(left)))


def _gumbel_min_log_cdf(z: Array) -> Array:
    return np.where(z < -40, z, log1mexp(np.exp(z)))


NORMAL = Law(
    "Φ(z)",
    lambda z: -0.5 * z * z - LOG_ROOT_TWO_PI,
    lambda z: -special.log_ndtr(-z),
    special.log_ndtr,
    lambda u, v: u * np.exp(-v),
)
LOGISTIC = Law("1/(1 + exp(−z))", _logistic_log_pdf, _softplus, lambda z: -_softplus(-z), lambda u, v: u)
GUMBEL_MAX = Law(
    "exp(−exp(−z))",
    lambda z: -z - np.exp(-z),
    lambda z: -_gumbel_min_log_cdf(-z),
    lambda z: -np.exp(-z),
    lambda u, v: u + v,
)
GUMBEL_MIN = Law("1 − exp(−exp(z))", lambda z: z - np.exp(z), np.exp, _gumbel_min_log_cdf, lambda u, v: u - v)


def _gamma_log_kernel(x: Array, shape: Array) -> Array:
    """ln(x^shape·exp(-x)/Γ(shape)), arranged so that nothing cancels when the shape is huge."""
    log_shape, ratio = np.log(shape), x / shape
    stirling = log_shape / 2 - LOG_ROOT_TWO_PI - 1 / (12 * shape)
    at_mean = np.where(shape > 3e3, stirling, shape * (log_shape - 1) - special.gammaln(shape))
    return np.asarray(shape * (np.log(ratio) - (ratio - 1)) + at_mean)


def gamma_log_pdf(t: Array, shape: Array, rate: Array) -> Array:
    return np.asarray(_gamma_log_kernel(rate * t, shape) - np.log(t))


def gamma_hazard(t: Array, shape: Array, rate: Array) -> Array:
    x = rate * t
    below = special.gammainc(shape, x)
    if np.max(shape) > 1e4:
        # scipy cuts its series short here; the saddlepoint formula is then exact to about 1/shape.
        ratio = x / shape
        root = -np.sqrt(2 * shape * (ratio - 1 - np.log(ratio)))
        saddle = special.ndtr(root + np.log(np.sqrt(shape) * (ratio - 1) / root) / root)
        below = np.where((shape > 1e4) & (root < -4) & (ratio < 1) & (x > 0), saddle, below)
    value: Array = -np.log1p(-below)
    tail = below > 0.99
    if tail.any():
        k, x = np.broadcast_to(shape, tail.shape)[tail], np.broadcast_to(x, tail.shape)[tail]
        above = special.gammaincc(k, x)
        # Where that underflows, three terms of Legendre's continued fraction are exact.
        fraction = x + 1 - k + (k - 1) / (x + 3 - k + 2 * (k - 2) / (x + 5 - k))
        far = np.log(fraction) - _gamma_log_kernel(x, k)
        value[tail] = np.where(above > 1e-290, -np.log(above), far)
    return value


def gamma_log_cdf(t: Array, shape: Array, rate: Array) -> Array:
    """Only for the far left tail, where the cdf underflows and its continued fraction is short."""
    x = rate * t
    fraction = shape - shape * x / (shape + 1 + x / (shape + 2 - (shape + 1) * x / (shape + 3)))
    return np.asarray(_gamma_log_kernel(x, shape) - np.log(fraction))
