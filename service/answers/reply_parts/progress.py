"""How the release has moved, and where its bugs are: the gate's `change` and `components`."""

from dataclasses import replace

import numpy as np

from schemas.gate import Change, Component, RuleCount, Snapshot
from service.counting.bug_list import BugList, State
from service.decide.assessment import Assessment
from service.decide.checks.check import Facts
from service.decide.checks.open_bugs import StatesUnknown
from service.decide.in_flight import judge
from service.decide.question import as_of
from service.findings import Refusal
from service.units import DAY
from service.wording.change import same_release, since

WEEK = 7
MOST_WEEKS = 12
MOST_COMPONENTS, MOST_ISSUES = 10, 5


def snapshot(result: Assessment) -> Snapshot:
    facts, bugs = result.facts, result.facts.bugs
    is_open = None if bugs is None or not bugs.has_states else bugs.counted & (bugs.state == State.OPEN)
    release = facts.gate.export.summary.release if facts.gate else None
    return Snapshot(
        date=facts.estimate.calendar.date(facts.estimate.now),
        release=release and release.name,
        verdict=result.verdict,
        if_released_now=facts.if_released_now,
        open_bugs=None if is_open is None else int(is_open.sum()),
        rules=[RuleCount(name=each.rule.name, status=each.status, open=each.open) for each in result.rules],
    )


def days_ago(facts: Facts, days: float) -> Assessment | None:
    """What the gate would have said. None where the export cannot tell."""
    time = facts.estimate.now - days
    # An export goes back further than the first bug of its release, unless the policy sets a start.
    has_past = facts.gate and facts.gate.export.ledger and not facts.gate.policy.import_options.start
    if facts.estimate.calendar.start is None or not (time > 0 or has_past):
        return None
    try:
        then = judge(as_of(facts, time))
    except Refusal:
        return None
    # A bug that was closed on an unknown day may or may not have been open then.
    return None if any(isinstance(each.cause, StatesUnknown) for each in then.rules) else then


def over_the_cycle(result: Assessment) -> list[Snapshot]:
    """One release week by week, oldest first and up to today. A long cycle takes several weeks at a step."""
    facts, span = _pinned(result.facts), min(result.facts.estimate.now, 365)
    step = WEEK * max(1, int(np.ceil(span / WEEK / MOST_WEEKS)))
    past = (days_ago(facts, days) for days in reversed(range(step, int(span) + 1, step)))
    return [snapshot(each) for each in (*(same_release(then, result) for then in past), result) if each]


def _pinned(facts: Facts) -> Facts:
    """With the release named, since `next` or a branch may have meant another on an earlier day."""
    gate, bugs = facts.gate, facts.bugs
    if gate is None or bugs is None or (ledger := gate.export.ledger) is None:
        return facts
    if not (bugs.release.names and (bugs.release.guess or ledger.options.ref)):
        return facts
    options = ledger.options.model_copy(update={"version": bugs.release.names, "milestone": [], "ref": None})
    export = replace(gate.export, ledger=replace(ledger, options=options))
    return replace(facts, gate=replace(gate, export=export))


def change(result: Assessment) -> Change | None:
    estimate, bugs = result.facts.estimate, result.facts.bugs
    if estimate.calendar.start is None:
        return None
    record, then = estimate.evidence.record, days_ago(result.facts, WEEK)
    found = record.failures - (int(record.count_until(estimate.now - WEEK)) if estimate.now >= WEEK else 0)
    closed = None
    if bugs is not None and np.isfinite(bugs.closed).any():
        closed = int(
            (bugs.counted & (bugs.closed > bugs.as_of - WEEK * DAY) & (bugs.closed <= bugs.as_of)).sum()
        )
    reason = since(then, result, WEEK, found, closed)
    return Change(
        **dict(snapshot(then)) if then else {}, days=WEEK, found=found, closed=closed, reason=reason
    )


def components(bugs: BugList) -> list[Component]:
    """Of the counted bugs. Those with the most serious ones open come first."""
    is_open, lately = (
        bugs.counted & (bugs.state == State.OPEN),
        bugs.counted & (bugs.found > bugs.as_of - WEEK * DAY),
    )
    column = bugs.components
    opened, serious, new = (
        column.counts(bugs.rows(each)) for each in (is_open, is_open & bugs.serious, lately)
    )
    names = sorted(opened + new, key=lambda name: (-serious[name], -opened[name] - new[name], name))
    return [
        Component(
            name=name,
            open=opened[name] if bugs.has_states else None,
            serious_open=serious[name] if bugs.has_states else None,
            found_lately=new[name],
            issues=bugs.open_issues.named(bugs.rows(is_open) & column.holding([name]), MOST_ISSUES),
        )
        for name in names[:MOST_COMPONENTS]
    ]
