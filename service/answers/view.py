"""An export and a policy to all that the page and the report show."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from pydantic import ValidationError

from schemas.base import Request
from schemas.curves import CostReply, CostRequest, ForecastRequest, ReliabilityRequest
from schemas.fit import FitRequest
from schemas.gate import GateReply
from schemas.importing import ImportOptions
from schemas.policy import Policy
from schemas.view import FileKind, OpenedPolicy, OpenedReleases, Refused, View, ViewOptions
from service.answers.cost import cost
from service.answers.fit import fit
from service.answers.forecast import forecast
from service.answers.gate import assessment, gate_reply
from service.answers.guards.finite import answer
from service.answers.importing import load_export
from service.answers.reliability import reliability
from service.answers.reply_parts.open_bugs import listed
from service.answers.reply_parts.progress import over_the_cycle
from service.answers.starting import proposed_limit, starting_policy
from service.decide.assessment import Assessment
from service.decide.checks.new_bugs import NewCheck
from service.decide.doubts import unheeded
from service.decide.question import question
from service.errors import InputError
from service.findings import Finding
from service.ingest.policy import read_policy
from service.releases.listed import listed_releases, lists_releases
from service.releases.merging import ROOM_FOR_RELEASES, merged
from service.wording.checklist import checklist, group
from service.wording.checks import if_shipped_now
from service.wording.problems import problem_from
from service.wording.refusals import worded
from service.wording.verdict import name_of
from service.wording.warnings.releases import about_releases

STEPS = 60
DAYS_AHEAD = 120

Question = TypeVar("Question", bound=Request)
Part = TypeVar("Part")


@worded()
def open_policy(content: bytes) -> OpenedPolicy:
    return OpenedPolicy(policy=_as_given(read_policy(content)))


def file_kind(content: bytes) -> FileKind:
    return FileKind(lists_releases=lists_releases(content, ImportOptions()))


@worded()
def open_releases(content: bytes, options: ImportOptions) -> OpenedReleases:
    notes: list[Finding] = []
    releases = listed_releases(content, options, notes.append)
    kept = merged({}, [releases], ROOM_FOR_RELEASES, notes.append)
    return OpenedReleases(releases=kept, notes=list(map(about_releases, notes)))


def view(export: bytes, given: Policy, options: ViewOptions) -> View:
    """The page's view, which also holds the limit that the team's past suggests.

    The server keeps nothing, so the page keeps the parts that an edit left as they were.
    """
    kept = options.known.split(",")
    read = (hashlib.sha256(export).digest(), given.import_options, given.releases, options.release)
    keys = {"proposal": _key("proposal", read, given.operation, given.target and given.target.mission_time)}
    proposed = keys["proposal"] in kept
    start = starting_policy(
        export, given, release=options.release, rule=options.rule, limit=options.limit, proposed=proposed
    )
    result = assessment(start.export, start.policy)
    # An edit to a limit or a rule can change the release in the headline.
    keys["fit"] = _key("fit", read, given.model, name_of(result))
    keys["cycle"] = _key("cycle", read, start.policy.model_copy(update={"deadline": None}))
    shown = _view(result, {part for part, key in keys.items() if key in kept})
    shown.keys, shown.proposal = keys, start.proposal
    if not (start.proposal or proposed):
        shown.proposal = _or_refused(partial(proposed_limit, start.export, given))
    shown.blocker_rule = None if start.rule.unfit else start.rule.rule
    return shown


def report_view(export: bytes, policy: Policy) -> View:
    return _view(assessment(load_export(export, policy.import_options, policy.releases), policy), set())


def _key(*inputs: object) -> str:
    return hashlib.sha256(ascii(inputs).encode()).hexdigest()[:24]


def _view(result: Assessment, known: set[str]) -> View:
    decision, gate = gate_reply(result), result.facts.gate
    assert gate is not None
    # Of several releases in flight, the charts show the one in the headline.
    read, policy = gate.export, gate.policy
    shown = View(policy=_as_given(policy), decision=decision, checklist=checklist(decision))
    if coming := decision.if_released_now:
        shown.ship_now = if_shipped_now(coming, result.facts)
    limits = [limit for rule in result.rules for limit in rule.limits if isinstance(limit, NewCheck)]
    shown.no_limit = not (policy.target or policy.costs or limits)
    if read.bugs is not None and decision.verdict == "release":
        serious = listed(read.bugs, unheeded(read.bugs.open_issues.serious(), result.rules))
        shown.to_check = group("", serious.count, serious.issues)
    if "cycle" not in known:
        shown.cycle = answer(over_the_cycle)(result)
    if "fit" not in known:
        clock = {"debugging": policy.model.debugging, "effort": policy.model.effort} if policy.model else {}
        shown.fit = _ask(fit, FitRequest, data=read.data, **clock)
    if decision.verdict == "inconclusive":
        return shown
    subject = {"data": read.data, "model": policy.model}
    times = _times_ahead(decision)
    # Past this, the bugs found so far would have less than a third of their chart.
    end = min(times[-1], 3 * decision.now)
    shown.forecast = _ask(forecast, ForecastRequest, **subject, times=_steps(decision.now, end))
    operation = policy.operation
    if operation and operation.life_cycle:
        times = [time for time in times if time <= operation.life_cycle]
    plan = {
        **subject,
        "target": policy.target,
        "releases": question(read, policy).releases,
        "horizon": policy.horizon,
        "times": times,
    }
    if policy.costs:
        shown.cost = _ask(cost, CostRequest, **plan, operation=operation, costs=policy.costs)
    if policy.costs or policy.target:
        if operation and operation.service_packs == "optimal":
            # Only the costs can say how many packs are best, and /reliability takes none.
            packs = shown.cost.service_packs if isinstance(shown.cost, CostReply) else decision.service_packs
            operation = operation.model_copy(update={"service_packs": packs or 0})
        shown.reliability = _ask(
            reliability, ReliabilityRequest, **plan, operation=operation, release_time=_release_time(decision)
        )
    return shown


def _times_ahead(decision: GateReply) -> list[float]:
    """From now to a little past every day that the charts mark, those days included."""
    now = decision.now
    planned = decision.deadline.time if decision.deadline else None
    marks = (decision.release_time, decision.reliability_time, decision.cost_optimal_time, planned)
    ahead = [mark for mark in marks if mark is not None and mark > now]
    least = min(now / 2, DAYS_AHEAD) if decision.now_date else now / 2
    span = max(1.25 * (max(ahead, default=now) - now), least) or 1.0
    return sorted({*_steps(now, now + span), *ahead})


def _steps(first: float, last: float) -> list[float]:
    return [first + (last - first) * step / STEPS for step in range(STEPS + 1)]


def _release_time(decision: GateReply) -> float:
    """The day that the team plans on, or else the one that the verdict names, or else today."""
    planned = decision.deadline.time if decision.deadline else decision.release_time
    return max(decision.now, planned or 0.0)


def _ask(route: Callable[[Question], Part], schema: type[Question], **fields: Any) -> Part | Refused:
    return _or_refused(lambda: route(schema(**fields)))


def _or_refused(work: Callable[[], Part]) -> Part | Refused:
    try:
        return work()
    except (InputError, ValidationError) as error:
        return Refused(problem=problem_from(error))


def _as_given(policy: Policy) -> dict[str, Any]:
    given = policy.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    if not policy.rules:
        given.pop("rules", None)
    return given | ({"target": policy.target.model_dump(exclude_none=True)} if policy.target else {})
