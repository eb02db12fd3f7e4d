"""For each past release, what `auto` would have forecast that day, beside what came."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from schemas.release import NewBugs, PastRelease
from service.core.decision.field import Field, Support
from service.core.forecast.auto import auto_outlook
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import Pattern
from service.core.forecast.releases.activity import MONTH, SHORTEST_SPAN
from service.core.forecast.releases.futures import field_alone, with_field
from service.decide.plan import Plan
from service.decide.shipping import new_bugs
from service.estimate.evidence import ENOUGH_FAILURES, Evidence
from service.estimate.past_releases import Dated, PastReleases
from service.estimate.usual import bugs_by, told_releases

# Each row is a forecast of its own, and the page asks again at each edit.
MOST_ROWS = 50


def track_record(evidence: Evidence, plan: Plan) -> tuple[list[PastRelease], int]:
    """The latest rows, oldest first, and how many past releases have none."""
    past, now = evidence.context.past, evidence.record.end
    rows = rows_for(evidence, plan, told_releases(evidence)[-MOST_ROWS:])
    return rows, sum(each.time < now for each in past.releases) - len(rows) if past else 0


def rows_for(evidence: Evidence, plan: Plan, releases: Sequence[Dated]) -> list[PastRelease]:
    """A release with nothing to forecast from has no row."""
    past, now, support, rows = evidence.context.past, evidence.record.end, past_support(plan), []
    if past is None or not releases:
        return []
    outlooks = (
        _of_versions(past, releases, support)
        if past.version
        else (outlook_on(evidence, each.time) for each in releases)
    )
    for release, outlook in zip(releases, outlooks, strict=True):
        if outlook is None or (bugs := forecast(outlook, support, plan)) is None:
            continue
        before, after = bugs_by(evidence, release, min(release.time + bugs.period, now))
        over = release.time + bugs.period <= now
        rows.append(
            PastRelease(
                **bugs.model_dump(include={"lower", "median", "upper", "passing_limit"}),
                name=release.name,
                date=release.date,
                bugs_before=before,
                actual=after - before,
                covered=bugs.lower <= after - before <= bugs.upper if over else None,
            )
        )
    return rows


def past_support(plan: Plan) -> Support:
    """A life cycle is this release's own, so a past one is judged over the mission time, or a month."""
    support = plan.support
    period = support.mission_time or support.warranty or MONTH
    if support.life_cycle is None:
        return replace(support, mission_time=period)
    return Support(period, environment=support.environment, mission_time=period)


def forecast(outlook: Outlook, support: Support, plan: Plan) -> NewBugs | None:
    return new_bugs(Field(outlook, support, np.array([outlook.now])), plan.goal)


def outlook_on(evidence: Evidence, time: float) -> Outlook | None:
    """From the bugs of every version as they stood then, if there were enough."""
    past = evidence.context.past
    if past and past.by_cycle:
        cycle_start = max(
            (each.time for each in past.releases if each.covered and each.time < time), default=time
        )
        then = past.record_until(past.all_bugs, time, past.stretch_start(cycle_start, time))
    else:
        then = evidence.record.until(max(time, 0.0))
    if then.failures < ENOUGH_FAILURES or not then.end:
        return None
    if evidence.exposed is evidence.record or (past and past.by_cycle):
        # The same outlook, without building evidence for each release.
        return auto_outlook(Pattern(then, 1.0))
    earlier = evidence.as_of(max(time, 0.0))
    return earlier.auto if earlier.exposed.end else None


def _of_versions(past: PastReleases, releases: Sequence[Dated], support: Support) -> Iterator[Outlook | None]:
    for learnt in past.history.forecasts([each.version for each in releases if each.version]):
        # The curve of testing matters only where fixes reach users, or the coefficient is given.
        if support.environment is None and not (support.packs or support.patch_rates.any()):
            yield field_alone(learnt)
            continue
        then = past.record_until(learnt.version.found, learnt.version.time)
        if support.environment is None:
            yield with_field(auto_outlook(Pattern(then.lengthened_to(SHORTEST_SPAN), 1.0)), learnt)
        else:
            yield auto_outlook(Pattern(then, 1.0)) if then.end else None
