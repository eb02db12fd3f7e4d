"""An export and a policy to a verdict: POST /gate and `shipwhen gate`."""

from schemas.gate import GateReply, IssueList, RuleResult
from schemas.policy import Policy
from schemas.release import ReleaseRequest
from service.answers.assessment import Assessment, all_of, assess
from service.answers.checks.check import Facts, GateFacts
from service.answers.checks.new_bugs import NewCheck
from service.answers.checks.rules import RuleCheck
from service.answers.importing import Export, load_export
from service.answers.progress import change, components
from service.answers.release import plan_of, reply
from service.answers.steps.estimate import estimate_of
from service.answers.steps.finite import answer
from service.answers.steps.open_bugs import cycle_of, history_of, listed, open_bugs
from service.answers.steps.open_counts import OpenCounts
from service.answers.steps.plan import RULE_TARGET
from service.answers.steps.work import check_work, search_work
from service.answers.wording.checks import how_it_stands, what_it_asks
from service.answers.wording.verdict import headline, next_step
from service.core.forecast.releases.activity import MONTH
from service.core.numerics import quiet
from service.ingest.bugs.bug_list import BugList
from service.ingest.release_names import with_carried


def gate(export: bytes, policy: Policy) -> GateReply:
    return decide(load_export(export, policy.import_options, policy.releases), policy)


def question(export: Export, policy: Policy) -> ReleaseRequest:
    """What the gate asks of /release. For a policy of rules alone it has neither a target nor costs."""
    return ReleaseRequest.model_construct(
        data=export.data,
        model=policy.model,
        operation=policy.operation,
        costs=policy.costs,
        target=policy.target,
        releases=with_carried(policy.releases, export.summary.releases),
        horizon=policy.horizon,
        deadline=policy.deadline,
    )


def decide(export: Export, policy: Policy) -> GateReply:
    """The gate's reply for an export that has already been read."""
    return gate_reply(assessment(export, policy))


@quiet
def assessment(export: Export, policy: Policy) -> Assessment:
    if policy.rules:
        searches = 2 + sum(rule.max_new is not None for rule in policy.rules)
        check_work(searches * search_work(policy.model, policy.operation), "rules")
    asked, bugs = question(export, policy), export.bugs
    estimate = estimate_of(asked)
    now, counts = estimate.now, None
    if bugs is not None:
        counts = OpenCounts(estimate, *history_of(bugs, now), policy.horizon, cycle_of(bugs, now))
    return assess(Facts(estimate, plan_of(estimate, asked), GateFacts(policy, export, asked, counts)))


@answer
def gate_reply(result: Assessment) -> GateReply:
    gate = result.facts.gate
    assert gate is not None
    export, policy, bugs, counts = gate.export, gate.policy, gate.export.bugs, gate.counts
    warranty = policy.operation.warranty if policy.operation else None
    period = (policy.target or RULE_TARGET).mission_time or warranty or MONTH
    binding = result.binding_check
    shown = reply(
        GateReply,
        result,
        **dict(export.summary),
        open_bugs=None if bugs is None or counts is None else open_bugs(bugs, counts, period),
        rules=[_rule_result(each, result.facts, bugs) for each in result.rules],
        binding_rule=binding.rule.name if isinstance(binding, RuleCheck) else None,
        headline=headline(result),
        change=change(result),
        components=[] if bugs is None else components(bugs),
    )
    shown.next_step = next_step(result, shown.passes_on)
    return shown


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
        counted=check.counted,
        open=check.open,
        unknown=limit.unknown if limit else None,
        issues=lists[0].issues,
        unknown_issues=lists[4].issues,
        waived=lists[1],
        older=lists[2],
        deferred=lists[3],
        new_bugs=next((each.new_bugs for each in check.limits if isinstance(each, NewCheck)), None),
        time=time,
        date=estimate.calendar.date(time),
        deadline_probability=all_of(check.deadline_chances),
    )
