"""What goes with a verdict as a warning: about the question, its time, the past, and the bugs left open."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from schemas.limits import MAX_SERVICE_PACKS
from schemas.release import PastRelease
from service.core.clock import Clock
from service.core.decision.field import Field
from service.core.decision.search import NEVER, Optimum
from service.core.forecast.outlook import Outlook
from service.core.numerics import Array
from service.core.record import Record
from service.counting.bug_list import BugList, State
from service.counting.open_issues import Tally
from service.decide.assessment import Assessment
from service.decide.checks.rules import RuleCheck
from service.decide.plan import Plan
from service.decide.timing import Timing
from service.estimate.doubts import NoGrowth
from service.estimate.estimate import Estimate
from service.findings import Finding

HIGHEST_LEVEL = 0.99
# Curves fitted to the past say little about times more than this many records ahead.
TRUSTED_REACH = 2


class BeyondCalibration(Finding): ...


class NoFieldCost(Finding): ...


class CostsUnused(Finding):
    """The names of those that nothing in the operation is charged for."""

    names: tuple[str, ...]


class PacksAtLimit(Finding): ...


class RateStillRising(Finding): ...


class FarExtrapolation(Finding):
    records_ahead: float


class SlowStartReplayed(Finding):
    """The field is taken to run at this `share` of the pace of testing."""

    share: float


class DeadlinePassed(Finding):
    time: float


class ReleasesUnused(Finding):
    by_version: bool


class ForecastsRanLow(Finding):
    over: int
    releases: int
    by_version: bool


class UnknownWaivers(Finding):
    keys: list[str]


class SeriousOpen(Finding):
    bugs: BugList
    rows: Array


class SeriousElsewhere(Finding):
    bugs: BugList
    tally: Tally


class MayBeOpen(Finding):
    """`count` is None where the export tells no state at all."""

    count: int | None


def about_verdict(result: Assessment, past: list[PastRelease], left_out: int) -> Iterator[Finding]:
    facts, ready = result.facts, result.verdict == "release"
    if facts.bugs is not None and ready:
        yield from _still_open(facts.bugs, result.rules)
    if facts.gate:
        yield from facts.gate.export.findings
        waivers = list(dict.fromkeys(key for each in result.rules for key in each.rule.waive))
        if facts.bugs is not None and (keys := facts.bugs.open_issues.unknown_keys(waivers)):
            yield UnknownWaivers(keys)
        if facts.plan.deadline_passed is not None:
            yield DeadlinePassed(facts.plan.deadline_passed)
    # Steady development is normal, and a release does not wait on growth.
    steady = ready and facts.estimate.calendar.start
    yield from (each for each in facts.estimate.findings if not (steady and isinstance(each, NoGrowth)))
    yield from about_timing(facts.timing)
    releases = facts.estimate.evidence.context.past
    by_version = bool(releases and releases.version)
    if left_out and not past:
        yield ReleasesUnused(by_version)
    recent = [row for row in past if row.covered is not None][-10:]
    # By chance, one release in twenty exceeds its range.
    over = sum(row.actual > row.upper for row in recent)
    if over and special.bdtrc(over - 1, len(recent), 0.05) < 0.02:
        yield ForecastsRanLow(over, len(recent), by_version)


def waived(rules: Sequence[RuleCheck]) -> list[Array]:
    return [rule.tally.waived for rule in rules if rule.tally and rule.tally.waived.any()]


def unheeded(serious: Tally, rules: Sequence[RuleCheck]) -> Array:
    """The serious issues that are open against the release, and that no rule waives."""
    return np.asarray(serious.counted & ~np.logical_or.reduce([serious.waived, *waived(rules)]))


def _still_open(bugs: BugList, rules: Sequence[RuleCheck]) -> Iterator[Finding]:
    serious = bugs.open_issues.serious()
    if (rows := unheeded(serious, rules)).any():
        yield SeriousOpen(bugs, rows)
    if (serious.older | serious.deferred).any():
        yield SeriousElsewhere(bugs, serious)
    if unsure := int(max(((bugs.state == State.UNKNOWN) & bugs.counted).sum(), serious.unknown.sum())):
        yield MayBeOpen(unsure if bugs.has_states else None)


def about_timing(timing: Timing) -> Iterator[Finding]:
    estimate, optimum = timing.estimate, timing.optimum
    if estimate.gives_times:
        now = Field(estimate.required_outlook(), timing.support, np.array([estimate.now]))
        yield from about_plan(timing.plan, optimum) if optimum else ()
        yield from about_time(estimate, optimum.time if optimum else timing.time)
        yield from _about_effort_curve(estimate.evidence.record, now.outlook.clock, now.period)


def about_level(outlook: Outlook, level: float) -> Iterator[Finding]:
    if not outlook.certain and level > HIGHEST_LEVEL:
        yield BeyondCalibration()


def about_costs(plan: Plan) -> Iterator[Finding]:
    charged = {
        "patch": plan.support.patch_rates.any(),
        "service_pack": plan.support.packs or plan.choose_packs,
    }
    if unused := tuple(name for name, used in charged.items() if getattr(plan.prices, name) and not used):
        yield CostsUnused(unused)


def about_plan(plan: Plan, optimum: Optimum) -> Iterator[Finding]:
    prices = plan.prices
    if plan.goal:
        yield from about_level(optimum.grid.outlook, plan.goal.confidence)
    elif not (prices.fix_in_field or prices.field_failure or prices.patch * plan.support.patch_rates.max()):
        yield NoFieldCost()
    yield from about_costs(plan)
    if plan.choose_packs and optimum.support.packs == MAX_SERVICE_PACKS:
        yield PacksAtLimit()


def about_reach(estimate: Estimate, time: float) -> Iterator[Finding]:
    if estimate.from_data and time > (1 + TRUSTED_REACH) * estimate.now:
        yield FarExtrapolation((time - estimate.now) / estimate.now)


def about_time(estimate: Estimate, time: float | None) -> Iterator[Finding]:
    if time is None or time == NEVER:
        return
    yield from about_reach(estimate, time)
    if (outlook := estimate.required_outlook()).certain:
        exposure, later = outlook.clock.exposure(np.array([time])), outlook.curve.landmarks
        rates = outlook.rate(np.append(exposure, later[later > exposure]))[0]
        if (rates[1:] > 1.01 * rates[0]).any():
            yield RateStillRising()


def _about_effort_curve(record: Record, clock: Clock, period: float) -> Iterator[Finding]:
    """Under Che's curves the field replays the start of testing, which may have been slow."""
    if clock.effort is None or not period:
        return
    # Testing may itself be slow so far, so the pace that the curve has yet to reach counts too.
    times = np.append(0.9 * record.end, record.end + np.append(0.0, period * np.geomspace(0.01, 1e6, 80)))
    paces = np.diff(clock.exposure(times)) / np.diff(times)
    if record.effort is not None:
        paces[0] = clock.working_pace
    if (share := clock.in_field(np.array(period)).item() / period / np.nanmax(paces)) < 0.8:
        yield SlowStartReplayed(float(share))
