"""Each route's fields as keywords, for type checkers. The request's schema checks their values."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, TypedDict

Block = Mapping[str, Any] | None
When = float | str | date


class Goal(TypedDict, total=False):
    operation: Block
    target: Block


class Fit(Goal, total=False):
    models: Iterable[str] | None
    debugging: Block
    effort: Block
    level: float
    goodness_of_fit: bool
    seed: int
    backtest: bool
    costs: Block


class Scenario(Goal, total=False):
    model: Block
    releases: Mapping[str, str | date]
    horizon: float | None


class Reliability(Scenario, total=False):
    mission_time: float | None
    times: Iterable[When] | None
    release_time: When | None


class Cost(Scenario, total=False):
    costs: Block
    times: Iterable[When] | None


class Release(Scenario, total=False):
    costs: Block
    deadline: When | None


class Forecast(TypedDict, total=False):
    model: Block
    times: Iterable[When] | None
    level: float
