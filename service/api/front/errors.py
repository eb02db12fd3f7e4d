"""Every refusal that the front process makes itself, as application/problem+json."""

import logging
from collections.abc import Mapping

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.monitoring.logs import describe, log
from service.wording.problems import plain_problem

PROBLEM_JSON = "application/problem+json"
# nginx's code for a caller who left. It is only ever logged and counted.
CALLER_LEFT = 499


def problem_response(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    return Response(plain_problem(status, detail).model_dump_json(), status, headers, PROBLEM_JSON)


async def refused(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    detail = error.detail
    if error.status_code == 404:
        detail = "There is no such route. /docs lists them."
    elif error.status_code == 405 and error.headers:
        detail = f"This route takes {error.headers['Allow']}, not {request.method}."
    return problem_response(error.status_code, detail, error.headers)


class CatchCrashes:
    """Starlette's own handler sits outside all middleware, so its 500 would lack CORS and a request id."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started = False

        async def watch(message: Message) -> None:
            nonlocal started
            started = True
            await send(message)

        try:
            return await self.app(scope, receive, watch)
        except ClientDisconnect:
            response = Response(status_code=CALLER_LEFT)
        except Exception as error:
            request_id = scope["request_id"]
            log(logging.ERROR, "crash", request_id=request_id, trace=describe(error))
            response = problem_response(500, f"This is a bug in shipwhen. The log has it as {request_id}.")
        if not started:
            await response(scope, receive, send)
        return None
