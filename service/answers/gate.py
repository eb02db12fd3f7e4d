"""An export and a policy to a verdict: POST /gate and `shipwhen gate`."""

from functools import partial
from typing import Any

from schemas.base import Notice
from schemas.gate import GateReply
from schemas.limits import MAX_RELEASES
from schemas.policy import Policy
from schemas.release import Decision, ReleaseReply, ReleaseRequest
from schemas.scenario import Target
from service.answers.importing import Export, load_export
from service.answers.release import release_for
from service.answers.rules.deadline import whole_deadline
from service.answers.rules.export_checks import Check, export_checks
from service.answers.rules.judging import Setting, judge
from service.answers.rules.open_bugs import history_of, open_bugs, still_open
from service.answers.rules.open_counts import OpenCounts
from service.answers.rules.whole import NO_TIME, combined, settled
from service.answers.steps.finite import answer
from service.answers.steps.release_names import release_key
from service.answers.steps.study import Study, study_of
from service.answers.steps.work import check_work, search_work

DEFAULT_PERIOD = 30.0
# For rules in a policy with no target. Any number of new bugs meets it.
DEFAULT_TARGET = Target(reliability=0.8, mission_time=DEFAULT_PERIOD, confidence=0.9, max_failures=10**9)
CLOSED_LATER = (
    " Bugs closed after the newest row was created count as open: set as_of to the day of the export."
)


def gate(export: bytes, policy: Policy) -> GateReply:
    return decide(load_export(export, policy.import_options), policy)


def question(export: Export, policy: Policy) -> ReleaseRequest:
    """What the gate asks of /release. For a policy of rules alone it has neither a target nor costs."""
    given = set(map(release_key, policy.releases))
    carried = {name: day for name, day in export.summary.releases.items() if release_key(name) not in given}
    newest = sorted(carried, key=carried.__getitem__, reverse=True)[: MAX_RELEASES - len(policy.releases)]
    return ReleaseRequest.model_construct(
        data=export.data,
        model=policy.model,
        operation=policy.operation,
        costs=policy.costs,
        target=policy.target,
        releases={name: carried[name] for name in newest} | policy.releases,
        horizon=policy.horizon,
        deadline=policy.deadline,
    )


def decide(export: Export, policy: Policy) -> GateReply:
    """The gate's reply for an export that has already been read."""
    if policy.rules:
        searches = 2 + sum(rule.max_new is not None for rule in policy.rules)
        check_work(searches * search_work(policy.model, policy.operation), "rules")
    return answer(partial(_decide, export, policy))(question(export, policy))


def _decide(export: Export, policy: Policy, asked: ReleaseRequest) -> GateReply:
    study, bugs, target = study_of(asked), export.bugs, policy.target or DEFAULT_TARGET
    base = release_for(study, asked) if policy.target or policy.costs else _without_goal(study, asked)
    counts = None if bugs is None else OpenCounts(study, *history_of(bugs, base.now), policy.horizon)
    late = _about_deadline(policy, study)
    fields: dict[str, Any] = dict(base) | dict(export.summary)
    if policy.rules:
        planned = base.deadline.time if base.deadline else None
        setting = Setting(
            asked,
            study,
            target,
            base.service_packs or 0,
            bugs,
            counts,
            planned,
            bool(late),
            policy.import_options.start is not None,
        )
        fields |= _under_rules(base, policy, setting)
    fields |= _checked(fields, export_checks(policy, export.warnings, base.now_date))

    first: list[Notice] = []
    if bugs is not None and counts is not None:
        warranty = policy.operation.warranty if policy.operation else None
        fields["open_bugs"] = open_bugs(bugs, counts, target.mission_time or warranty or DEFAULT_PERIOD)
        if fields["verdict"] == "release":
            first, brief = still_open(bugs)
            fields["reason"] += f" But {brief}." if brief else ""
    return GateReply(**fields | {"warnings": [*first, *export.warnings, *late, *base.warnings]})


def _about_deadline(policy: Policy, study: Study) -> list[Notice]:
    calendar = study.evidence.calendar
    time = None if policy.deadline is None else calendar.time(policy.deadline, "deadline")
    if time is None or time >= study.evidence.record.end - 1:
        return []
    message = f"The deadline, {calendar.when(time)}, has passed, so it is taken as now. Move it or remove it."
    return [Notice(code="deadline_passed", message=message)]


def _without_goal(study: Study, asked: ReleaseRequest) -> ReleaseReply:
    """The forecasts of /release, under a verdict that nothing stands in the way."""
    reply = release_for(study, asked.model_copy(update={"target": DEFAULT_TARGET}))
    decision = Decision(
        verdict="release",
        reason="",
        release_time=reply.now,
        release_date=reply.now_date,
        remaining_test_time=0.0,
        binding_constraint="reliability",
    )
    coming = reply.if_released_now and reply.if_released_now.model_copy(update={"passing_limit": None})
    return reply.model_copy(update=NO_TIME | dict(decision) | {"conditions": [], "if_released_now": coming})


def _under_rules(base: ReleaseReply, policy: Policy, setting: Setting) -> dict[str, Any]:
    rules = settled(base, [judge(rule, setting) for rule in policy.rules])
    fields = combined(base, rules, setting)
    if policy.import_options.as_of is None and any(rule.met_since for rule in rules):
        fields["reason"] += CLOSED_LATER
    if base.deadline is not None:
        best_cost = fields.get("expected_cost", base.expected_cost)
        fields["deadline"] = whole_deadline(base.deadline, rules, setting, best_cost)
    return fields | {
        "rules": [rule.result(setting.calendar) for rule in rules],
        "conditions": [*base.conditions, *(rule.condition(setting.calendar) for rule in rules)],
    }


def _checked(fields: dict[str, Any], checks: list[Check]) -> dict[str, Any]:
    changes: dict[str, Any] = {"conditions": [*(each.condition for each in checks), *fields["conditions"]]}
    for check in checks:
        if check.reason and (fields["verdict"] == "release" or not check.only_release):
            withheld = dict(Decision(verdict="inconclusive", reason=check.reason))
            return changes | NO_TIME | withheld | {"binding_rule": None, "deadline": None}
    return changes
