"""What the forecast takes the field to be."""

from service.answers.steps.calendar import figure


def _times_as_fast(coefficient: float) -> str:
    times = figure(1 / coefficient, 2)
    return "as fast" if times == "1" else f"{times} times as fast"


def fixed_field(given: float | None) -> str:
    if given is None:
        return "Bugs are taken to come as fast after release as they do now."
    return f"Users are taken to find bugs {_times_as_fast(given)} as testing does, as you set."


def learnt_field(releases: int, lower: float, median: float, upper: float) -> str:
    source = (
        f"public releases and {releases:,} of your own"
        if releases
        else "public projects' releases; the dates of your own would sharpen it"
    )
    return (
        f"After release, expect this version's bugs {_times_as_fast(median)} as now "
        f"({figure(1 / upper, 2)} to {figure(1 / lower, 2)} times). That rests on {source}."
    )
