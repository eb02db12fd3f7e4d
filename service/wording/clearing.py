"""When the open bugs will clear. `which` is as in "found in 2.4", or empty for those of a whole tracker."""

from service.estimate.calendar import Calendar
from service.estimate.open_counts import Obstacle
from service.wording.phrases import percent

OBSTACLES: dict[Obstacle, str] = {
    "no_bugs": "no bug has been found",
    "no_states": "the data does not say which bugs are open",
    "no_closing_dates": "the data does not say when bugs were closed",
    "none_closed": "no bug has been closed",
    "none_closed_lately": "no bug has been closed for two years",
    "no_arrivals": "new bugs cannot be forecast",
}
HOPELESS = 0.2


def _only(bugs: str, which: str) -> str:
    return f"{bugs} {which}".rstrip()


def none_open(which: str) -> str:
    return f"{_only('No bug', which)} is open."


def no_clearing_forecast(obstacle: Obstacle | None, stuck: bool, which: str) -> str:
    opening = (
        f"{_only('The open bugs', which)} are not clearing" if stuck else "No clearing date can be given"
    )
    return f"{opening}: {OBSTACLES[obstacle or 'no_arrivals']}."


def none_known_open(unknown: int, which: str) -> str:
    return f"{_only('No bug', which)} is known to be open, but the state of {unknown:,} is not known."


def not_clearing(chance: float, horizon: str, which: str) -> str:
    state = "not clearing" if chance < HOPELESS else "unlikely to clear"
    return (
        f"{_only('The open bugs', which)} are {state}: "
        f"the chance that none is left within {horizon} is {percent(chance)}."
    )


def clearing(
    calendar: Calendar,
    lower: float,
    median: float,
    upper: float | None,
    horizon: float,
    unknown: int,
    which: str,
) -> str:
    when = calendar.when
    latest = f"more than {calendar.span(horizon)} from now" if upper is None else when(upper)
    aside = f" That leaves out {unknown:,} whose state is not known." if unknown else ""
    bugs = _only("The open bugs", which)
    return f"{bugs} should clear about {when(median)} ({when(lower)} to {latest}).{aside}"
