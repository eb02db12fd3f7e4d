"""What /fit reports of any model, and the models that are no curve over time."""

from dataclasses import dataclass

from service.core.fitting.fitter import Status
from service.core.fitting.intervals import Intervals
from service.core.numerics import Array


@dataclass(frozen=True, eq=False)
class PastModel:
    """Explains the failures so far. It has no curve to carry on, so no release time."""

    name: str
    formula: str
    parameters: tuple[str, ...]
    """Besides `a`."""
    ceiling: bool
    why_no_release: str


@dataclass(frozen=True, eq=False)
class Findings:
    status: Status
    reason: str | None = None
    log_likelihood: float | None = None
    size: int = 0
    """The number of parameters."""
    parameters: dict[str, float] | None = None
    intervals: Intervals | None = None
    means: Array | None = None
    """Expected failures by each of the record's times."""
    remaining: float | None = None
    intensity: float | None = None

    def criterion(self, penalty: float = 2.0) -> float | None:
        """AIC; with a penalty of ln n, BIC."""
        return None if self.log_likelihood is None else penalty * self.size - 2 * self.log_likelihood
