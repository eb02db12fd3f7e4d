"""POST /batch."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import ValidationError

from schemas.base import Request
from schemas.explore import BatchItem, BatchReply, BatchRequest, BatchResult
from schemas.limits import MAX_BATCH_TIMES
from service.answers.guards.faults import refusal
from service.answers.guards.work import check_work, request_work
from service.errors import LimitError
from service.wording.problems import plain_problem

Answer = Callable[[Any], Any]
Routes = Mapping[str, tuple[type[Request], Answer]]
Checked = tuple[Answer, Request] | ValidationError


def batch(request: BatchRequest, routes: Routes) -> BatchReply:
    """`routes` gives each route's schema and answer by name. `BatchItem` says which an item may ask for."""
    checked = [_checked(item, routes) for item in request.items]
    requests = [each[1] for each in checked if isinstance(each, tuple)]
    check_work(sum(map(request_work, requests)), "items")
    if (times := sum(len(getattr(each, "times", None) or ()) for each in requests)) > MAX_BATCH_TIMES:
        raise LimitError(
            f"{times:,} times in all is past the limit of {MAX_BATCH_TIMES:,}. Split the batch.", "items"
        )
    results = [_result(_name(item), each) for item, each in zip(request.items, checked, strict=True)]
    failed = sum(result.error is not None for result in results)
    return BatchReply(succeeded=len(results) - failed, failed=failed, results=results)


def _name(item: Any) -> str | None:
    name = item.get("id") if isinstance(item, dict) else getattr(item, "id", None)
    return name[:200] if isinstance(name, str) else None


def _checked(given: Any, routes: Routes) -> Checked:
    try:
        item = BatchItem.model_validate(given)
        schema, route = routes[item.route]
        return route, schema.model_validate(item.request)
    except ValidationError as error:
        return error


def _result(name: str | None, checked: Checked) -> BatchResult:
    try:
        if isinstance(checked, ValidationError):
            raise checked
        route, request = checked
        return BatchResult(id=name, status=200, reply=route(request), error=None)
    except Exception as error:
        problem = refusal(error)
        if problem is None:
            logging.getLogger("shipwhen").exception("crash")
            problem = plain_problem(500, "This is a bug in shipwhen. The log has it as a crash.")
        return BatchResult(id=name, status=problem.status, reply=None, error=problem)
