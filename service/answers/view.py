"""An export and a policy to all that the page and the report show."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import ValidationError

from schemas.base import Request
from schemas.curves import CostReply, CostRequest, ForecastRequest, ReliabilityRequest
from schemas.fit import FitRequest
from schemas.gate import GateReply
from schemas.policy import Policy
from schemas.proposal import ProposalReply, ProposalRequest
from schemas.view import OpenedPolicy, Refused, View, ViewOptions
from service.answers.cost import cost
from service.answers.fit import fit
from service.answers.forecast import forecast
from service.answers.gate import decide, question
from service.answers.importing import Export, load_export
from service.answers.propose import propose
from service.answers.reliability import reliability
from service.answers.wording.problems import problem_from
from service.errors import InputError
from service.ingest.bugs.blockers import propose_rule
from service.ingest.policy import read_policy

STEPS = 60
DAYS_AHEAD = 120

Question = TypeVar("Question", bound=Request)
Part = TypeVar("Part")


def open_policy(content: bytes) -> OpenedPolicy:
    return OpenedPolicy(policy=_as_given(read_policy(content)))


def view(export: bytes, policy: Policy, options: ViewOptions) -> View:
    """The page's view, which also holds the limit that the team's past suggests."""
    read, target = load_export(export, policy.import_options, policy.releases), policy.target
    if target is None or target.mission_time is None:
        return _view(read, policy)
    proposal = _ask(
        propose,
        ProposalRequest,
        data=read.data,
        releases=question(read, policy).releases,
        operation=policy.operation,
        mission_time=target.mission_time,
    )
    if options.propose and isinstance(proposal, ProposalReply) and proposal.target:
        target = target.model_copy(update={"max_failures": proposal.target.max_failures})
    return _view(read, policy.model_copy(update={"target": target})).model_copy(update={"proposal": proposal})


def report_view(export: bytes, policy: Policy) -> View:
    return _view(load_export(export, policy.import_options, policy.releases), policy)


def _view(read: Export, policy: Policy) -> View:
    decision = decide(read, policy)
    clock = {"debugging": policy.model.debugging, "effort": policy.model.effort} if policy.model else {}
    shown = View(
        policy=_as_given(policy), decision=decision, fit=_ask(fit, FitRequest, data=read.data, **clock)
    )
    if not (proposed := propose_rule(read.bugs)).unfit:
        shown.blocker_rule = proposed.rule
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
    try:
        return route(schema(**fields))
    except (InputError, ValidationError) as error:
        return Refused(problem=problem_from(error))


def _as_given(policy: Policy) -> dict[str, Any]:
    given = policy.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
    return given | ({"target": policy.target.model_dump(exclude_none=True)} if policy.target else {})
