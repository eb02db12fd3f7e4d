"""The policy's rules. Each is one check, made of its limits on open bugs and on new ones."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from schemas.policy import Rule
from service.core.numerics import Array
from service.counting.bug_list import BugList
from service.counting.open_issues import Tally
from service.decide.checks.check import Check, Facts, GateFacts, unjudged
from service.decide.checks.new_bugs import NewCheck, new_limits
from service.decide.checks.open_bugs import OpenLimit
from service.decide.plan import RULE_TARGET
from service.estimate.open_counts import Kind
from service.findings import Finding
from service.ingest.bugs.filters import Match

FILTERS = ("severity", "label", "component")


class NoBugList(Finding):
    """The file is a table of times or counts."""


class NameNotFound(Finding):
    """No row carries these `values` of a filter. `seen` is what the export has instead, if anything."""

    option: str
    values: list[str]
    seen: Counter[str] | None


@dataclass(frozen=True, kw_only=True)
class RuleCheck(Check):
    rule: Rule
    limits: tuple[Check, ...] = ()
    counted: int | None = None
    open_limit: OpenLimit | None = None
    tally: Tally | None = None

    @property
    def open(self) -> int | None:
        return self.open_limit.open if self.open_limit and self.open_limit.states_known else None

    @property
    def new_limit_fails(self) -> bool:
        return any(isinstance(each, NewCheck) and each.status == "failed" for each in self.limits)

    @property
    def worst(self) -> Check:
        """The limit that decides the status, and of those the last to be met."""
        order = {"passed": 0, "unknown": 1, "failed": 2}
        return max(self.limits, key=lambda each: (order[each.status], met_by(each)))

    @property
    def last(self) -> Check:
        """The limit that decides the time."""
        return max(self.limits, key=lambda each: (met_by(each), each.status == "failed"))

    def of(self, *limits: Check) -> "RuleCheck":
        parts = replace(self, limits=limits)
        worst = parts.worst
        return replace(
            parts,
            status=worst.status,
            effect=max(each.effect for each in limits),
            cause=worst.cause or parts.last.cause,
            actual=worst.actual,
            threshold=worst.threshold,
            wait=parts.last.wait,
            deadline_chances=tuple(chance for each in limits for chance in each.deadline_chances),
        )

    def on_day(self, time: float) -> Check:
        return self.of(*(each.on_day(time) for each in self.limits))

    def chances_on(self, facts: Facts, times: Array) -> Array | None:
        parts = [each.chances_on(facts, times) for each in self.limits]
        known = [each for each in parts if each is not None]
        return math.prod(known[1:], start=known[0]) if len(known) == len(parts) else None


def met_by(check: Check) -> float:
    """For sorting: a check that is met comes first, and one with no date last."""
    return -math.inf if check.wait is None else math.inf if check.wait.time is None else check.wait.time


def rules(facts: Facts) -> Iterator[Check]:
    if facts.gate is not None:
        yield from (_judge(rule, facts, facts.gate) for rule in facts.gate.policy.rules)


def _judge(rule: Rule, facts: Facts, gate: GateFacts) -> RuleCheck:
    bugs, policy = gate.export.bugs, gate.policy
    filters = {option: getattr(rule, option) for option in FILTERS if getattr(rule, option)}
    check = RuleCheck(f"rule:{rule.name}", "unknown", rule=rule)
    threshold = next(each for each in (rule.max_open, rule.max_new, rule.max_times_usual) if each is not None)
    if bugs is None or gate.counts is None:
        if filters or rule.max_open is not None:
            return check.of(unjudged("rule", NoBugList(), threshold))
        return check.of(*new_limits(facts, gate, None, rule))
    match, issues = bugs.matching(**filters), bugs.open_issues
    check, limits = replace(check, counted=int(match.mask[bugs.counted].sum())), []
    fault = _name_not_found(bugs, match)
    if rule.max_open is not None:
        tally, confidence = issues.tally(rule), (policy.target or RULE_TARGET).confidence
        ages, unknown = issues.ages(tally.counted), int(tally.unknown.sum())
        kind = Kind(match.mask[bugs.covered], whole_cycle=rule.scope != "version")
        limit = OpenLimit(gate.counts, kind, ages, unknown, rule.max_open, confidence)
        # A misspelt value must not hide failures under valid ones.
        check = replace(check, tally=tally)
        if not fault or limit.open > rule.max_open:
            check = replace(check, open_limit=limit)
            limits.append(limit.check(None if fault else facts.plan.deadline))
    if fault:
        return replace(check, counted=check.counted if limits else None).of(
            *limits, unjudged("rule", fault, threshold)
        )
    return check.of(*limits, *new_limits(facts, gate, match.mask if filters else None, rule))


def _name_not_found(bugs: BugList, match: Match) -> NameNotFound | None:
    if not (misspelt := [each for each in match.unmatched if each.misspelt]):
        return None
    option, seen = misspelt[0].option, misspelt[0].seen
    absent = not seen or (option == "severity" and not any(bugs.severity) and not match.mask.any())
    values = [each.value for each in misspelt if each.option == option]
    return NameNotFound(option, values, None if absent else seen)
