"""The bugs that followed a team's past releases, and how many are usual."""

from itertools import compress

import numpy as np

from service.core.forecast.counts import MOST_FAILURES
from service.core.forecast.releases.history import count_by
from service.core.numerics import Array
from service.estimate.evidence import ENOUGH_FAILURES, Evidence
from service.estimate.past_releases import Dated
from service.releases.names import parse

MOST_RELEASES, FEWEST_RELEASES = 10, 3
# Older releases were those of another team, in effect.
OLDEST_DAYS = 5 * 365


def usual_bugs(evidence: Evidence, period: float) -> float | None:
    """The median that the last like releases had in their first `period` days. None if they are too few.

    Patches are like patches, and the others like each other. Where those are too few, all are taken.
    """
    past, now = evidence.context.past, evidence.record.end
    if past is None:
        return None
    over = [
        each
        for each in told_releases(evidence)
        if now - OLDEST_DAYS <= each.time <= now - period and not past.timeline.is_preview(each.name)
    ]
    alike = [each for each in over if past.asked and parse(each.name).is_patch == past.is_patch]
    releases = (alike if len(alike) >= FEWEST_RELEASES else over)[-MOST_RELEASES:]
    if len(releases) < FEWEST_RELEASES:
        return None
    return float(np.median([np.diff(bugs_by(evidence, each, each.time + period)) for each in releases]))


def times_usual(bugs: int, usual: float) -> float:
    """Half a bug is added to each, and the usual counts as at least one, since it may be none."""
    return (bugs + 0.5) / max(usual + 0.5, 1.0)


def most_within(times: float, usual: float) -> int:
    """The most bugs that are not over so many times the usual."""
    return int(min(max(times * max(usual + 0.5, 1.0) - 0.5, 0), MOST_FAILURES))


def bugs_by(evidence: Evidence, release: Dated, end: float) -> list[int]:
    """A release's bugs by its day, and by `end`. Those of every version, where they name none."""
    ends = np.array([release.time, end])
    return (
        list(count_by(release.version.found, ends).tolist())
        if release.version
        else _counted_by(evidence, ends)
    )


def told_releases(evidence: Evidence) -> list[Dated]:
    """The releases so far whose bugs the data tells, oldest first."""
    past, now = evidence.context.past, evidence.record.end
    if past is None:
        return []
    if past.version:
        known = set(compress(past.history.past, past.history.known(now)))
        return [each for each in past.releases if each.version in known]
    earlier = [each for each in past.releases if each.time < now and (each.covered or not past.by_cycle)]
    counts = _counted_by(evidence, np.array([each.time for each in earlier]))
    return [each for each, count in zip(earlier, counts, strict=True) if count >= ENOUGH_FAILURES]


def _counted_by(evidence: Evidence, times: Array) -> list[int]:
    past, record = evidence.context.past, evidence.record
    if past and past.by_cycle:
        counts = count_by(past.all_bugs, times)
    elif record.grouped:
        counts = np.interp(times, np.append(0.0, record.times), np.append(0.0, record.cumulative))
    else:
        counts = record.count_until(times)
    return [round(count) for count in counts.tolist()]
