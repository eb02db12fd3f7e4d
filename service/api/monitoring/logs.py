"""One JSON object a line on standard error, and never a body, a query or a key."""

import json
import logging
import traceback
from datetime import UTC, datetime

logger = logging.getLogger("shipwhen")


class WorkerError(Exception):
    """A bug met in a worker. Its argument is what `describe` said of it there."""


def describe(error: BaseException) -> list[str]:
    """The stack and the type of an error. Its message is left out, since it may quote the request."""
    if isinstance(error, WorkerError):
        return list(error.args[0])
    frames = traceback.extract_tb(error.__traceback__, limit=-30)
    return [*(f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames), type(error).__name__]


def log(level: int, event: str, **fields: object) -> None:
    logger.log(level, event, extra={"fields": fields})


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage().strip(),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            line["trace"] = describe(record.exc_info[1])
        return json.dumps(line)


def configure_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logger.setLevel(logging.INFO)
    # Its complaints quote the bytes that it could not parse.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
