"""An export and a policy to a verdict: POST /gate and `shipwhen gate`."""

from schemas.gate import ClosedBy, GateReply, InFlight, IssueList, RuleResult
from schemas.policy import Policy
from service.answers.guards.finite import answer
from service.answers.guards.work import check_work, search_work
from service.answers.importing import Export, load_export
from service.answers.release import reply
from service.answers.reply_parts.open_bugs import listed, open_bugs
from service.answers.reply_parts.progress import change, components
from service.core.forecast.releases.activity import MONTH
from service.counting.bug_list import BugList
from service.decide.assessment import Assessment, all_of
from service.decide.checks.check import EVEN_ODDS, LIKELY, Facts
from service.decide.checks.new_bugs import NewCheck
from service.decide.checks.open_bugs import OpenLimit
from service.decide.checks.rules import RuleCheck
from service.decide.in_flight import judge
from service.decide.plan import RULE_TARGET
from service.decide.question import gate_facts
from service.wording.checks import how_it_stands, what_it_asks
from service.wording.refusals import worded
from service.wording.verdict import headline, name_of, next_step


def gate(export: bytes, policy: Policy) -> GateReply:
    return decide(load_export(export, policy.import_options, policy.releases), policy)


def decide(export: Export, policy: Policy) -> GateReply:
    """The gate's reply for an export that has already been read."""
    return gate_reply(assessment(export, policy))


@worded()
def assessment(export: Export, policy: Policy) -> Assessment:
    if policy.rules:
        searches = 2 + sum(rule.forecasts for rule in policy.rules)
        check_work(searches * search_work(policy.model, policy.operation), "rules")
    return judge(gate_facts(export, policy))


@answer
def gate_reply(result: Assessment) -> GateReply:
    gate = result.facts.gate
    assert gate is not None
    export, policy, bugs = gate.export, gate.policy, gate.export.bugs
    warranty = policy.operation.warranty if policy.operation else None
    period = (policy.target or RULE_TARGET).mission_time or warranty or MONTH
    binding = result.binding_check
    shown = reply(
        GateReply,
        result,
        **dict(export.summary),
        open_bugs=open_bugs(result, period),
        rules=[_rule_result(each, result.facts, bugs) for each in result.rules],
        binding_rule=binding.rule.name if isinstance(binding, RuleCheck) else None,
        headline=headline(result),
        change=change(result),
        components=[] if bugs is None else components(bugs),
    )
    shown.next_step = next_step(result, shown.passes_on)
    if bugs is not None and shown.release:
        shown.in_flight = [
            InFlight(name=name_of(each), verdict=each.verdict, next_step=step)
            for each, step in (
                (result, shown.next_step),
                *((each, next_step(each, shown.passes_on)) for each in result.others),
            )
        ]
        others = [each.name for each in shown.in_flight[1:] if each.name]
        shown.release = shown.release.model_copy(update={"also_in_test": others})
    return shown


def _closed_by(limit: OpenLimit | None) -> ClosedBy | None:
    if limit is None or limit.all_closed is None:
        return None
    date, closed = limit.counts.calendar.date, limit.all_closed
    return ClosedBy(even_odds=date(limit.time(closed, EVEN_ODDS)), likely=date(limit.time(closed, LIKELY)))


def _rule_result(check: RuleCheck, facts: Facts, bugs: BugList | None) -> RuleResult:
    estimate, tally, lists = facts.estimate, check.tally, [IssueList()] * 5
    if tally and bugs is not None:
        lists = [
            listed(bugs, rows)
            for rows in (tally.counted, tally.waived, tally.older, tally.deferred, tally.unknown)
        ]
    rule, limit, time = check.rule, check.open_limit, check.wait.time if check.wait else estimate.now
    return RuleResult(
        name=rule.name,
        description=what_it_asks(rule),
        status=check.status,
        reason=how_it_stands(check, facts),
        max_open=rule.max_open,
        max_new=rule.max_new,
        max_times_usual=rule.max_times_usual,
        counted=check.counted,
        open=check.open,
        unknown=limit.unknown if limit else None,
        issues=lists[0].issues,
        unknown_issues=lists[4].issues,
        waived=lists[1],
        older=lists[2],
        deferred=lists[3],
        closed_by=_closed_by(limit),
        new_bugs=next((each.new_bugs for each in check.limits if isinstance(each, NewCheck)), None),
        time=time,
        date=estimate.calendar.date(time),
        deadline_probability=all_of(check.deadline_chances),
    )
