"""What past releases teach: how many bugs follow a given level of activity, by each age of a release.

    ln(expected bugs by an age) = level + the public releases' curve + team + kind + this release's own luck

The last three are random effects. What is learnt does not depend on the bugs of the release in question, so
more of those raise every quantile of its forecast.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from service.core.forecast.releases.activity import MONTH
from service.core.numerics import Array

# Days since release. The field is learnt at each, and interpolated between them.
AGES = np.array([1.0, 3, 7, 14, MONTH, 60, 90, 180, 365, 730, 1825])
# A past release's weight halves in this many days.
MEMORY = 730.0
# The public releases count as this many of the team's own, in judging how much releases differ.
SPREAD_EVIDENCE = 4.0
# Teams and kinds follow Student's t with these degrees of freedom, so a plain difference is soon believed.
TAILS = 2.0
ROUNDS = 6
# However fast a release is replaced, its bugs still grow as this power of its age.
LEAST_GROWTH = 0.01


class Kind(IntEnum):
    MAJOR = 0
    MINOR = 1
    PATCH = 2
    BACKPORT = 3
    """A higher version was out before it."""
    PREVIEW = 4


@dataclass(frozen=True)
class Constants:
    """`make tune` fits them to public releases. All but `half_age` are in ln(bugs)."""

    offset: float = -0.71
    """From the level to the bugs of the first month."""
    backport: float = -0.86
    half_age: float = 179.0
    """The days after release by which half of all its bugs have come."""
    team_spread: float = 0.38
    kind_spread: float = 0.29
    release_spread: float = 0.44
    late_spread: float = 0.18
    """Added after the first month, by the root of ln(the age in months)."""
    unfinished_spread: float = 0.29
    """Added for a past release that is younger than the age in question, by the root of ln(their ratio)."""

    def public(self, kinds: Array, ages: Array) -> Array:
        """ln(bugs by each age) at a level of 0."""
        share = ages / (ages + self.half_age) * (MONTH + self.half_age) / MONTH
        return np.asarray(self.offset + self.backport * (kinds == Kind.BACKPORT) + np.log(share))


class Lessons(NamedTuple):
    """A row for each release to forecast, and in it a column for each release before, the newest first."""

    known: Array
    """False where a row is only padded."""
    kinds: Array
    ages: Array
    levels: Array
    """As each stood on its release day."""
    counts: Array
    """On a third axis: its bugs by each age in question, or so far if it is younger."""


@dataclass(frozen=True, eq=False)
class Experience:
    """For one release: ln(expected bugs by each of AGES) is normal about its level plus `shifts`."""

    shifts: Array
    spreads: Array

    def spread(self, age: float) -> float:
        return float(np.interp(age, AGES, self.spreads))

    def mean(self, ages: Array | float) -> Array:
        """Expected bugs by each age, at a level of 0. It never falls with age."""
        logs = np.log(AGES)
        means = np.maximum.accumulate(self.shifts + self.spreads**2 / 2 - LEAST_GROWTH * logs)
        at = np.log(np.maximum(ages, AGES[0]))
        first_day = np.minimum(ages / AGES[0], 1.0)
        return np.asarray(np.exp(np.interp(at, logs, means) + LEAST_GROWTH * at) * first_day)

    def factors(self, age: float, scores: Array) -> Array:
        """Expected bugs by that age over their mean, at these standard normal scores."""
        spread = self.spread(age)
        return np.asarray(np.exp(spread * scores - spread**2 / 2))


def learn(kinds: Array, lessons: Lessons, constants: Constants, ages: Array = AGES) -> tuple[Array, Array]:
    """The shifts and the spreads: a row for each release to forecast, and a column for each age."""
    members = (lessons.kinds[:, None, :] == np.arange(len(Kind))[:, None]) & lessons.known[:, None, :]
    weights = (lessons.known * 0.5 ** (lessons.ages / MEMORY))[..., None]
    seen = np.minimum(lessons.ages[..., None], ages)
    expected = np.exp(lessons.levels[..., None] + constants.public(lessons.kinds[..., None], seen))
    own_luck = constants.release_spread**2 + constants.late_spread**2 * np.log(np.maximum(ages / MONTH, 1))
    luck = own_luck + constants.unfinished_spread**2 * np.log(ages / seen)
    effects = _effects(members.astype(float), weights, lessons.counts, expected, luck, constants)
    # A team whose releases kept close to their forecasts gets narrower ones.
    scatter = (weights * effects.squares).sum(axis=1) + SPREAD_EVIDENCE
    scale = scatter / (weights.sum(axis=1) - effects.fitted + SPREAD_EVIDENCE)
    own = np.arange(kinds.size), kinds
    spreads = np.sqrt(scale * (own_luck + effects.variances[own]))
    return constants.public(kinds[:, None], ages) + effects.shifts[own], spreads


class _Effects(NamedTuple):
    shifts: Array
    """Team plus kind, for each kind."""
    variances: Array
    squares: Array
    """Each past release's squared error, over its variance."""
    fitted: Array
    """The degrees of freedom that the shifts took."""


def _effects(
    members: Array, weights: Array, counts: Array, expected: Array, luck: Array, constants: Constants
) -> _Effects:
    """Poisson counts are linearised about the last round's estimate, and then pooled as if normal."""
    team_prior, kind_prior = constants.team_spread**2, constants.kind_spread**2
    team_variance, kind_variance = np.array(team_prior), np.array(kind_prior)
    of_each = members.transpose(0, 2, 1)
    shifts = np.log((members @ (weights * counts) + 1) / (members @ (weights * expected) + 1))
    for _ in range(ROUNDS):
        usual = expected * np.exp(of_each @ shifts)
        own = usual * (1 + luck * counts) / (1 + luck * usual)
        errors, precisions = np.log(own / expected) + counts / own - 1, 1 / (luck + 1 / own)
        evidence = members @ (weights * precisions) + 1e-12
        means = members @ (weights * precisions * errors) / evidence
        say = 1 / (kind_variance + 1 / evidence)
        team_error = 1 / (1 / team_variance + say.sum(axis=1, keepdims=True))
        team = team_error * (say * means).sum(axis=1, keepdims=True)
        trust = kind_variance * say
        kind, kind_error = trust * (means - team), (1 - trust) * kind_variance
        shifts, variances = team + kind, kind_error + (1 - trust) ** 2 * team_error
        team_variance = (TAILS * team_prior + team**2 + team_error) / (TAILS + 1)
        kind_variance = (TAILS * kind_prior + kind**2 + kind_error + trust**2 * team_error) / (TAILS + 1)
    return _Effects(shifts, variances, precisions * (errors - of_each @ shifts) ** 2, trust.sum(axis=1))
