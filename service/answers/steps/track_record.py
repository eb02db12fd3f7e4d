"""For each past release, what `auto` would have forecast that day, beside what came."""

from dataclasses import replace

import numpy as np

from schemas.release import NewBugs, PastRelease
from service.answers.steps.evidence import ENOUGH_FAILURES, Evidence
from service.answers.steps.past_releases import PastReleases, Release
from service.answers.steps.plan import Plan
from service.answers.steps.shipping import new_bugs
from service.core.decision.field import Field, Support
from service.core.forecast.auto import auto_outlook
from service.core.forecast.environment import MONTH, field_outlook
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import Pattern
from service.core.numerics import Array


def track_record(evidence: Evidence, plan: Plan) -> tuple[list[PastRelease], int]:
    """The rows, oldest first, and how many past releases have none."""
    rows = [past_release(evidence, plan, release) for release in releases_so_far(evidence)]
    return [row for row in rows if row], sum(row is None for row in rows)


def releases_so_far(evidence: Evidence) -> list[Release]:
    """Those from now on are the release in question, or later ones."""
    past = evidence.context.past
    return [each for each in past.releases if each.time < evidence.record.end] if past else []


def past_release(evidence: Evidence, plan: Plan, release: Release) -> PastRelease | None:
    """None for a version that no bug names, or a release with too little data before it."""
    past, now, support = evidence.context.past, evidence.record.end, past_support(plan)
    assert past is not None
    outlook = _of_version(past, release, support) if past.version else _of_all(evidence, release.time)
    if outlook is None or (bugs := forecast(outlook, support, plan)) is None:
        return None
    ends = np.array([release.time, min(release.time + bugs.period, now)])
    before, after = map(release.found_by, ends) if past.version else _counted_by(evidence, ends)
    return PastRelease(
        **bugs.model_dump(exclude={"period", "level"}),
        name=release.name,
        date=release.date,
        bugs_before=before,
        actual=after - before,
        covered=bugs.lower <= after - before <= bugs.upper if release.time + bugs.period <= now else None,
    )


def past_support(plan: Plan) -> Support:
    """A life cycle is this release's own, so a past one is judged over the mission time, or a month."""
    support = plan.support
    period = support.mission_time or support.warranty or MONTH
    if support.life_cycle is None:
        return replace(support, mission_time=period)
    return Support(period, environment=support.environment, mission_time=period)


def forecast(outlook: Outlook, support: Support, plan: Plan) -> NewBugs | None:
    return new_bugs(Field(outlook, support, np.array([outlook.now])), plan.goal)


def _of_all(evidence: Evidence, time: float) -> Outlook | None:
    """From the counted bugs as they stood then, if there were enough."""
    if evidence.record.count_until(time) < ENOUGH_FAILURES:
        return None
    then = evidence.record.until(time)
    if evidence.exposed is evidence.record:
        # The same outlook, without building evidence for each of what may be hundreds of releases.
        return auto_outlook(Pattern(then, 1.0)) if then.end else None
    earlier = evidence.on(then)
    return earlier.auto if earlier.exposed.end else None


def _counted_by(evidence: Evidence, times: Array) -> list[int]:
    record = evidence.record
    if record.grouped:
        counts = np.interp(times, np.append(0.0, record.times), np.append(0.0, record.cumulative))
        return [round(count) for count in counts]
    return [int(count) for count in record.count_until(times)]


def _of_version(past: PastReleases, release: Release, support: Support) -> Outlook | None:
    if release.bugs is None:
        return None
    testing = None
    # The curve of testing matters only where fixes reach users, or the coefficient is given.
    if support.environment is not None or support.packs or support.patch_rates.any():
        then = past.record_until(release.bugs, release.time)
        testing = auto_outlook(Pattern(then, 1.0)) if then.end else None
    if support.environment is not None:
        return testing
    version = past.standing_of(release)
    return field_outlook(testing, version, past.experience.first_month(version))
