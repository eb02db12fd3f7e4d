"""The application factory."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from service.api.front.auth import RequireKey
from service.api.front.docs import router as docs
from service.api.front.endpoints import keyed_routes, open_routes
from service.api.front.errors import CatchCrashes, refused
from service.api.front.intake import Intake
from service.api.limits import Capacity
from service.api.monitoring.metrics import Metrics
from service.api.monitoring.observe import Observe
from service.api.settings import Settings
from service.api.workers.pool import Computer, Pool
from service.web.routes import router as dashboard


def create_app(
    settings: Settings | None = None,
    *,
    workers: int = 1,
    capacity: Capacity | None = None,
    computer: Computer | None = None,
) -> FastAPI:
    """The service. Workers start and stop with its lifespan, unless `computer` takes their place."""
    settings = settings or Settings.from_environment()
    capacity = capacity or Capacity()
    metrics = Metrics(workers)
    pool = computer or Pool(workers, capacity.compute_seconds, metrics)
    intake = Intake(pool, capacity)
    metrics.in_progress.set_function(lambda: intake.in_progress)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        await asyncio.to_thread(pool.start)
        try:
            yield
        finally:
            await asyncio.to_thread(pool.stop)

    app = FastAPI(
        lifespan=lifespan,
        openapi_url=None,
        redirect_slashes=False,
        # FastAPI's own would export queries and error messages to any collector set in the environment.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        exception_handlers={HTTPException: refused},
    )
    guards = [Depends(RequireKey(settings.api_keys))] if settings.api_keys else []
    app.include_router(keyed_routes(intake, metrics), dependencies=guards)
    app.include_router(open_routes())
    app.include_router(docs)
    app.include_router(dashboard)

    # The last one added is the outermost.
    app.add_middleware(CatchCrashes)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "Content-Type", "X-API-Key", "X-Request-ID"],
            expose_headers=["Retry-After", "X-Request-ID"],
        )
    app.add_middleware(Observe, metrics=metrics)
    return app
