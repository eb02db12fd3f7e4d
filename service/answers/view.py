"""An export and a policy to all that the page and the report show."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import ValidationError

from schemas.base import Request
from schemas.curves import CostReply, CostRequest, ForecastRequest, ReliabilityRequest
from schemas.fit import FitRequest
from schemas.policy import Policy
from schemas.view import OpenedPolicy, Refused, View, ViewOptions
from service.answers.cost import cost
from service.answers.fit import fit
from service.answers.forecast import forecast
from service.answers.gate import decide
from service.answers.importing import Export, load_export
from service.answers.reliability import reliability
from service.answers.steps.policy import read_policy
from service.answers.wording.problems import problem_from
from service.errors import InputError

STEPS = 60

Question = TypeVar("Question", bound=Request)
Part = TypeVar("Part")


def open_policy(content: bytes) -> OpenedPolicy:
    return OpenedPolicy(policy=_as_given(read_policy(content)))


def view(export: bytes, policy: Policy, options: ViewOptions) -> View:
    return report_view(export, policy)


def report_view(export: bytes, policy: Policy) -> View:
    return _view(load_export(export, policy.import_options), policy)


def _view(imported: Export, policy: Policy) -> View:
    decision = decide(imported, policy)
    clock = {"debugging": policy.model.debugging, "effort": policy.model.effort} if policy.model else {}
    shown = View(
        policy=_as_given(policy), decision=decision, fit=_ask(fit, FitRequest, data=imported.data, **clock)
    )
    if decision.verdict == "inconclusive":
        return shown
    subject = {"data": imported.data, "model": policy.model}
    plan = {**subject, "operation": policy.operation, "target": policy.target}
    ahead = [decision.now * (1 + 2 * (step / STEPS) ** 2) for step in range(STEPS + 1)]
    shown.forecast = _ask(forecast, ForecastRequest, **subject, times=ahead)
    if policy.costs:
        shown.cost = _ask(cost, CostRequest, **plan, costs=policy.costs)
    times = [row.time for row in shown.cost.curve] if isinstance(shown.cost, CostReply) else None
    shown.reliability = _ask(reliability, ReliabilityRequest, **plan, times=times)
    return shown


def _ask(route: Callable[[Question], Part], schema: type[Question], **fields: Any) -> Part | Refused:
    try:
        return route(schema(**fields))
    except (InputError, ValidationError) as error:
        return Refused(problem=problem_from(error))


def _as_given(policy: Policy) -> dict[str, Any]:
    return policy.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
