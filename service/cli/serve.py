"""`shipwhen serve`."""

import argparse
import logging
import math
import os
import signal
import socket

import uvicorn

from service.api.app import create_app
from service.api.limits import MAX_DEFAULT_WORKERS, Capacity
from service.api.monitoring.logs import configure_logging, log
from service.api.settings import Settings
from service.api.workers.cores import usable_cores
from service.api.workers.memory import map_large_blocks
from service.errors import InputError, ShipwhenError

# Longer than a proxy's usual 60 seconds, so that the proxy closes first and never reuses a dying connection.
KEEP_ALIVE_SECONDS = 75


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, default=8000, help="0 picks a free one (default: 8000)")
    parser.add_argument(
        "--workers",
        type=int,
        default=min(usable_cores(), MAX_DEFAULT_WORKERS),
        help=f"compute processes (default: one for each usable core, up to {MAX_DEFAULT_WORKERS})",
    )
    parser.epilog = "Environment: SHIPWHEN_API_KEYS and SHIPWHEN_CORS_ORIGINS, each a comma-separated list."


def run(arguments: argparse.Namespace) -> int:
    if not 0 <= arguments.port <= 65535:
        raise InputError("Give a number from 0 to 65535.", "--port")
    if arguments.workers < 1:
        raise InputError("Give a number of at least 1.", "--workers")
    settings = Settings.from_environment()
    map_large_blocks()
    config = uvicorn.Config(
        create_app(settings, workers=arguments.workers),
        http="h11",  # It bounds the size of a request's headers, which httptools does not.
        ws="none",
        lifespan="on",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=math.ceil(Capacity().longest_request_seconds),
    )
    with _listen(arguments.host, arguments.port) as listener:
        configure_logging()
        host, port = listener.getsockname()[:2]
        log(
            logging.INFO,
            "listening",
            url=f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}",
            workers=arguments.workers,
            api_keys=len(settings.api_keys),
        )
        server = uvicorn.Server(config)
        # Once it has drained, uvicorn raises the signal again. A stop that was asked for is a success.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, server.handle_exit)
        server.run([listener])
    log(logging.INFO, "stopped")
    return 0


def _listen(host: str, port: int) -> socket.socket:
    """Open the port before the workers warm up, so that an early caller waits rather than fails."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server(
            (host, port), family=family, dualstack_ipv6=host == "::" and socket.has_dualstack_ipv6()
        )
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
        raise ShipwhenError(
            f"Cannot listen on {host} port {port}: {cause}. Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, each reply's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
