"""Gives each request an id, a log line and its place in the metrics."""

import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.monitoring.logs import log
from service.api.monitoring.metrics import Metrics

REQUEST_ID = re.compile(r"[\w.:=/+-]{1,128}", re.ASCII)
POLLED = ("/health", "/metrics")


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app = app
        self.metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        given = Headers(scope=scope).get("x-request-id", "")
        scope["request_id"] = request_id = given if REQUEST_ID.fullmatch(given) else secrets.token_hex(16)
        began, status = time.perf_counter(), 500

        async def stamp(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message.get("headers", ()),
                    (b"x-request-id", request_id.encode()),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        try:
            await self.app(scope, receive, stamp)
        finally:
            self._record(scope, status, time.perf_counter() - began)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        # The route's pattern, never the path: a stray URL may hold a secret, and would be a new series.
        route = getattr(scope.get("route"), "path", "other")
        self.metrics.requests.labels(route, status).inc()
        self.metrics.seconds.labels(route).observe(seconds)
        if status != 200 or route not in POLLED:
            log(
                logging.INFO,
                "request",
                request_id=scope["request_id"],
                method=scope["method"][:10],
                route=route,
                status=status,
                duration_ms=round(seconds * 1000, 1),
                client=scope["client"][0] if scope.get("client") else None,
            )
