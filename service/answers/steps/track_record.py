"""For each past release, what `auto` would have forecast that day, beside what came."""

from dataclasses import replace

import numpy as np

from schemas.base import Notice
from schemas.release import NewBugs, PastRelease
from service.answers.steps.evidence import ENOUGH_FAILURES, Evidence
from service.answers.steps.past_releases import PastReleases, Release
from service.answers.steps.plan import Plan
from service.answers.steps.shipping import new_bugs
from service.answers.wording import notices
from service.core.decision.field import Field, Support
from service.core.forecast.auto import auto_outlook
from service.core.forecast.environment import MONTH, field_outlook
from service.core.forecast.outlook import Outlook
from service.core.forecast.pattern import Pattern


def track_record(evidence: Evidence, plan: Plan) -> tuple[list[PastRelease], list[Notice]]:
    past, record = evidence.context.past, evidence.record
    if past is None:
        return [], []
    support, rows, left_out = past_support(plan), [], []
    period = support.mission_time or MONTH
    for release in past.releases:
        # Those from now on are the release in question, or later ones.
        if release.time >= record.end:
            continue
        outlook = _of_version(past, release, support) if past.version else outlook_on(evidence, release.time)
        if outlook is None or (bugs := forecast(outlook, support, plan)) is None:
            left_out.append(release.name)
            continue
        ends = np.array([release.time, min(release.time + period, record.end)])
        before, after = map(release.found_by, ends) if past.version else _counted_by(evidence, ends)
        over = release.time + period <= record.end
        rows.append(
            PastRelease.model_validate(
                bugs.model_dump(exclude={"period", "level"})
                | {"name": release.name, "date": evidence.calendar.date(release.time), "bugs_before": before}
                | {
                    "actual": after - before,
                    "covered": bugs.lower <= after - before <= bugs.upper if over else None,
                }
            )
        )
    return rows, notices.about_track_record(rows, left_out, by_version=bool(past.version))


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
    """From the counted bugs as they stood then, if there were enough."""
    if evidence.record.count_until(time) < ENOUGH_FAILURES:
        return None
    if evidence.exposed is evidence.record:
        then = evidence.record.until(time)
        return auto_outlook(Pattern(then, 1.0)) if then.end else None
    earlier = evidence.as_it_stood(time)
    return earlier.auto if earlier.exposed.end else None


def _counted_by(evidence: Evidence, times: np.ndarray) -> list[int]:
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
