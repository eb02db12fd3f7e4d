"""How much work a request comes to, counted before any is done. A unit is a few milliseconds."""

from schemas.base import Request
from schemas.curves import CostRequest, ForecastRequest, ReliabilityRequest
from schemas.fit import FitRequest
from schemas.limits import AUTO_WORK, MAX_WORK, OPTIMAL_PACKS_WORK, TIMES_PER_SEARCH
from schemas.scenario import Model, Operation, Scenario
from service.core.curves.catalogue import RANKED
from service.core.fitting.goodness import SIMULATIONS
from service.errors import LimitError


def _stretches(operation: Operation | None) -> int:
    packs = operation.service_packs if operation else 0
    return OPTIMAL_PACKS_WORK if packs == "optimal" else packs + 1


def search_work(model: Model | None, operation: Operation | None) -> int:
    """What one release search counts for."""
    return _stretches(operation) * (AUTO_WORK if model is None or model.name == "auto" else 1)


def request_work(request: Request) -> int:
    """For any request that can be an item of a batch."""
    return _searches(request) + len(getattr(request, "releases", ()))


def _searches(request: Request) -> int:
    if isinstance(request, FitRequest):
        models = len(set(request.models or RANKED))
        return models * (
            _stretches(request.operation) + SIMULATIONS * request.goodness_of_fit + 5 * request.backtest
        )
    if isinstance(request, ForecastRequest):
        return (
            (1 + len(request.times or []) // TIMES_PER_SEARCH) * AUTO_WORK * search_work(request.model, None)
        )
    if isinstance(request, CostRequest | ReliabilityRequest):
        return (1 + len(request.times or []) // TIMES_PER_SEARCH) * search_work(
            request.model, request.operation
        )
    assert isinstance(request, Scenario)
    return search_work(request.model, request.operation)


def check_work(work: int, field: str) -> None:
    if work > MAX_WORK:
        raise LimitError(
            f"This is {work:,} units of work, past the limit of {MAX_WORK:,}. A search counts once for "
            f"each stretch between service packs, and {AUTO_WORK} times that under auto. Split the request.",
            field,
        )
