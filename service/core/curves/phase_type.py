"""Phase-type curves in canonical form 1.

A fault starts in phase j with chance alpha_j, leaves each phase from there on at that phase's rate, and is
found on leaving the last. A shape is the rates, and then every alpha but the first, which is the rest.
"""

import math
from functools import lru_cache

import numpy as np

from service.core.curves.family import Family, Shape
from service.core.numerics import Array

TAYLOR_TERMS = 22
# Past this many mean stays in the slowest phase the chances underflow, and only that phase still matters.
LONGEST = 600.0


class _Chain:
    """exp(Q·t) as a product of matrices with no negative entry: exact in both tails, and if rates tie."""

    def __init__(self, shape: tuple[float, ...]) -> None:
        phases = (len(shape) + 1) // 2
        alphas = np.array([max(1 - math.fsum(shape[phases:]), 0.0), *shape[phases:], 0.0])
        first = int(np.argmax(alphas > 0))
        rates = np.array([*shape[first:phases], 0.0])
        self.slowest, self.last, self.step = rates[:-1].min(), rates[-2], 0.5 / rates.max()
        generator = (np.diag(rates[:-1], 1) - np.diag(rates)) * self.step
        terms = [np.eye(rates.size)]
        for order in range(1, TAYLOR_TERMS):
            terms.append(terms[-1] @ generator / order)
        self.series = alphas[first:] @ np.array(terms)
        self.powers = [np.sum(terms, axis=0)]
        span = 2 * self.step
        while span * self.slowest <= LONGEST:
            self.powers.append(self.powers[-1] @ self.powers[-1])
            # Squaring would double the diagonal's rounding error each time.
            np.fill_diagonal(self.powers[-1], np.exp(-rates * span))
            span *= 2

    def states(self, time: Array) -> tuple[Array, Array]:
        """The chance of each phase and then of being found; and the hazard that lies past `LONGEST`."""
        capped = np.minimum(time, LONGEST / self.slowest)
        whole, part = np.divmod(np.ravel(capped) / self.step, 1)
        states = np.vander(part, TAYLOR_TERMS, increasing=True) @ self.series
        for power in self.powers:
            if not whole.any():
                break
            whole, odd = np.divmod(whole, 2)
            states = np.where(odd[:, None] > 0, states @ power, states)
        return states.reshape(*np.shape(time), len(self.powers[0])), (time - capped) * self.slowest


_chains = lru_cache(maxsize=16)(_Chain)


def _chain(shape: Shape) -> _Chain:
    """These curves come one at a time, though a parameter may arrive repeated in an array."""
    return _chains(tuple(float(np.ravel(value)[0]) for value in shape))


def _spread(time: Array, shape: Shape) -> Array:
    return np.asarray(time + np.zeros_like(shape[0]))


def _hazard(time: Array, *shape: Array) -> Array:
    states, beyond = _chain(shape).states(_spread(time, shape))
    found, hidden = states[..., -1], states[..., :-1].sum(axis=-1)
    return np.asarray(np.where(found < 0.5, -np.log1p(-found), -np.log(hidden)) + beyond)


def _log_density(time: Array, *shape: Array) -> Array:
    chain = _chain(shape)
    states, beyond = chain.states(_spread(time, shape))
    return np.asarray(np.log(states[..., -2] * chain.last) - beyond)


def _family(phases: int) -> Family:
    numbers = range(1, phases + 1)
    return Family(
        f"phase_type_{phases}",
        f"μ(t) = a·F(t), F being the time to pass from phase j to the end of phase {phases}, leaving each "
        "phase k at rate_k; j has chance alpha_j, and alpha_1 is the rest",
        (*(f"rate_{k}" for k in numbers), *(f"alpha_{k}" for k in numbers[1:])),
        hazard=_hazard,
        log_density=_log_density,
        # These have a search of their own: see fitting/phase_type.py.
        place=lambda frame, *shape: shape,
    )


PHASE_TYPES = {_family(phases): phases for phases in range(2, 6)}
