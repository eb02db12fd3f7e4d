"""How the release has moved, and where its bugs are: the gate's `change` and `components`."""

from dataclasses import replace

import numpy as np

from schemas.gate import Change, Component, RuleCount, Snapshot
from service.answers.assessment import Assessment, assess
from service.answers.checks.check import Facts
from service.answers.checks.open_bugs import StatesUnknown
from service.answers.steps.open_bugs import DAY
from service.answers.wording.change import since
from service.errors import InputError
from service.ingest.bugs.bug_list import BugList, State

WEEK = 7
MOST_WEEKS = 12
MOST_COMPONENTS, MOST_ISSUES = 10, 5


def snapshot(result: Assessment) -> Snapshot:
    facts, bugs = result.facts, result.facts.bugs
    is_open = (
        None if bugs is None or not bugs.has_states else bugs.open_issues.is_open(bugs.rows(bugs.counted))
    )
    return Snapshot(
        date=facts.estimate.calendar.date(facts.estimate.now),
        verdict=result.verdict,
        if_released_now=facts.if_released_now,
        open_bugs=None if is_open is None else int(is_open.sum()),
        rules=[RuleCount(name=each.rule.name, status=each.status, open=each.open) for each in result.rules],
    )


def as_it_stood(facts: Facts, days: float) -> Assessment | None:
    """The same release under the same policy, `days` ago. None where the export cannot tell."""
    gate = facts.gate
    if gate is None or facts.estimate.calendar.start is None or days >= facts.estimate.now:
        return None
    export, policy = gate.export, gate.policy.model_copy(update={"max_export_age": None})
    if export.bugs is not None:
        export = replace(export, bugs=replace(export.bugs, open_issues=export.bugs.open_issues.earlier(days)))
    try:
        estimate = facts.estimate.until(facts.estimate.now - days, policy.model, policy.operation)
        earlier = replace(gate, export=export, policy=policy)
        then = assess(Facts(estimate, replace(facts.plan, deadline=None), earlier))
    except InputError:
        # The question holds for the whole record, so only the shortness of this part is at fault.
        return None
    # A bug that was closed on an unknown day may or may not have been open then.
    return None if any(isinstance(each.cause, StatesUnknown) for each in then.rules) else then


def over_the_cycle(result: Assessment) -> list[Snapshot]:
    """Week by week, oldest first and up to today. A long cycle takes several weeks at a step."""
    facts, span = result.facts, min(result.facts.estimate.now, 365)
    step = WEEK * max(1, int(np.ceil(span / WEEK / MOST_WEEKS)))
    past = (as_it_stood(facts, days) for days in reversed(range(step, int(span) + 1, step)))
    return [snapshot(each) for each in (*past, result) if each]


def change(result: Assessment) -> Change | None:
    estimate, bugs = result.facts.estimate, result.facts.bugs
    if estimate.calendar.start is None:
        return None
    record, then = estimate.evidence.record, as_it_stood(result.facts, WEEK)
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
