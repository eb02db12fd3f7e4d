"""The endpoints. Those of the declared routes pass their bytes to a worker, which validates them."""

from collections.abc import Awaitable, Callable

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from service.api.front.errors import PROBLEM_JSON
from service.api.front.intake import Intake
from service.api.monitoring.metrics import Metrics
from service.api.openapi import VERSION
from service.api.routes import routes
from service.api.routing.route import NOT_RELEASED, Route


def open_routes() -> APIRouter:
    router = APIRouter()

    @router.api_route("/health", methods=["GET", "HEAD"])
    async def health() -> Response:
        return JSONResponse({"status": "ok", "version": VERSION})

    return router


def keyed_routes(intake: Intake, metrics: Metrics) -> APIRouter:
    router = APIRouter()

    def delegate(route: Route) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            status, body = await intake.answer(route, request)
            kind = "application/json" if status in (200, NOT_RELEASED) else PROBLEM_JSON
            return Response(body, status, media_type=kind)

        return endpoint

    for route in routes:
        router.add_api_route(route.path, delegate(route), methods=[route.method], name=route.name)

    @router.get("/metrics")
    async def scrape() -> Response:
        return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return router
