"""The OpenAPI document. Regenerate the committed copy with:

    python -m service.api.openapi > openapi/openapi.json

It is built from the declarations in `routes.py`: the endpoints take raw bytes, so FastAPI cannot infer it.
"""

import json
import sys
from functools import cache
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, models_json_schema

from schemas.gate import GateReply
from schemas.problem import Problem
from service.api.front.errors import PROBLEM_JSON
from service.api.routes import routes
from service.api.routing.route import NOT_RELEASED, Route

Json = dict[str, Any]

PUBLIC = [route for route in routes if route.public]
VERSION = version("shipwhen")
DESCRIPTION = """Can we release, and if not, when? Answered from the bugs found so far.

The service keeps nothing between requests. Unknown request fields are refused, and replies may gain \
fields. A key is needed only where the server sets `SHIPWHEN_API_KEYS`."""
GROUPS = {
    "Decide": ("Whether to release, and when.", ["/release", "/gate", "/propose"]),
    "Import": ("From a file to the `data` that other routes take.", ["/import"]),
    "Forecast": ("Figures over time.", ["/forecast", "/reliability", "/cost", "/backlog"]),
    "Explore": ("The same question, asked many ways.", ["/sensitivity", "/history", "/batch"]),
    "Models": ("Growth models, side by side.", ["/fit", "/models"]),
    "Operate": ("For whoever runs the service.", ["/health", "/metrics"]),
}
PROBLEMS = {
    401: "The API key is missing or wrong.",
    408: "The upload stalled.",
    413: "The request is past a limit of size or of computing time.",
    422: "Bad input. `errors` names each field and what to do.",
    500: "A bug in shipwhen.",
    503: "The queue is full.",
}
SCHEMAS = "#/components/schemas/{model}"
TEXT = {"type": "string"}
FILE = {"type": "string", "format": "binary"}
GATE_FORM = {
    "type": "object",
    "properties": {
        "export": {**FILE, "description": "Whatever POST /import reads. May also be named `file`."},
        "policy": {**FILE, "description": "TOML or JSON, as `shipwhen init` writes it."},
    },
    "required": ["export", "policy"],
    "additionalProperties": False,
}
HEALTH = {
    "type": "object",
    "properties": {"status": {"type": "string", "const": "ok"}, "version": TEXT},
    "required": ["status", "version"],
}


class _Untitled(GenerateJsonSchema):
    """A title that repeats the field's name makes client generators invent a type for each field."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def document() -> str:
    return json.dumps(specification(), indent=2, ensure_ascii=False) + "\n"


def specification() -> Json:
    return {
        "openapi": "3.1.0",
        "info": {"title": "shipwhen", "version": VERSION, "description": DESCRIPTION},
        "security": [{}, {"bearer": []}, {"apiKey": []}],
        "tags": [{"name": name, "description": about} for name, (about, _) in GROUPS.items()],
        "paths": _paths(),
        "components": {
            "schemas": _schemas(),
            "responses": {f"Problem{status}": _problem(status) for status in PROBLEMS},
            "securitySchemes": {
                "bearer": {"type": "http", "scheme": "bearer"},
                "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
            },
        },
    }


def _paths() -> Json:
    paths = {route.path: {route.method.lower(): _operation(route)} for route in PUBLIC} | _monitoring()
    groups = {path: name for name, (_, members) in GROUPS.items() for path in members}
    return {
        path: {method: {"tags": [groups[path]], **operation} for method, operation in methods.items()}
        for path, methods in paths.items()
    }


def _operation(route: Route) -> Json:
    named = {"operationId": route.name, "summary": route.summary}
    replies = {200: _reply("The answer.", _ref(route.reply))}
    if route.reply is GateReply:
        replies = {
            200: _reply("The verdict is `release`.", _ref(route.reply)),
            NOT_RELEASED: _reply("The verdict is `keep_testing` or `inconclusive`.", _ref(route.reply)),
        }
    match route.body:
        case "json":
            request = _body(route, {"application/json": _ref(route.request)})
        case "file":
            request = {
                "description": "The body is the file itself. Its format is told from its content, "
                "not Content-Type.",
                "parameters": _query(route.request),
                **_body(route, {"text/plain": TEXT, "application/octet-stream": FILE}),
            }
        case "form":
            request = _body(route, {"multipart/form-data": GATE_FORM})
        case "none":
            return named | _responses(replies, 401, 422, 500, 503)
    return named | request | _responses(replies, *PROBLEMS)


def _monitoring() -> Json:
    """The two routes that need no worker."""
    health = {"operationId": "health", "summary": "Say that the service is up", "security": []}
    metrics = {"operationId": "metrics", "summary": "Prometheus metrics"}
    return {
        "/health": {"get": health | _responses({200: _reply("It is up.", HEALTH)})},
        "/metrics": {"get": metrics | _responses({200: _reply("The metrics.", TEXT, "text/plain")}, 401)},
    }


def _body(route: Route, schemas: dict[str, Json]) -> Json:
    """The route's examples are of the first media type."""
    content = {media_type: {"schema": schema} for media_type, schema in schemas.items()}
    content[next(iter(content))]["examples"] = {
        name: {"summary": name.replace("_", " "), "value": value} for name, value in route.examples.items()
    }
    return {"requestBody": {"required": True, "content": content}}


def _responses(replies: dict[int, Json], *refusals: int) -> Json:
    problems = {status: {"$ref": f"#/components/responses/Problem{status}"} for status in refusals}
    return {"responses": {str(status): reply for status, reply in sorted((replies | problems).items())}}


def _reply(description: str, schema: Json, media_type: str = "application/json") -> Json:
    return {"description": description, "content": {media_type: {"schema": schema}}}


def _problem(status: int) -> Json:
    reply = _reply(PROBLEMS[status], _ref(Problem), PROBLEM_JSON)
    if status == 503:
        reply["headers"] = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
    return reply


def _ref(model: type[BaseModel]) -> Json:
    return {"$ref": SCHEMAS.format(model=model.__name__)}


def _schemas() -> Json:
    models: list[tuple[type[BaseModel], JsonSchemaMode]] = [(Problem, "serialization")]
    models += [(route.request, "validation") for route in PUBLIC if route.body == "json"]
    models += [(route.reply, "serialization") for route in PUBLIC]
    schemas = models_json_schema(models, ref_template=SCHEMAS, schema_generator=_Untitled)[1]["$defs"]
    return _with_defaults_aside(schemas)


def _with_defaults_aside(schemas: Json) -> Json:
    """openapi-typescript makes a field required if its default stands in place, but not behind a `$ref`.

    A default of null says nothing, and is dropped.
    """
    aside = {}
    for owner, schema in schemas.items():
        for name, field in schema.get("properties", {}).items():
            if name in schema.get("required", ()):
                continue
            if field.get("default") is None:
                field.pop("default", None)
                continue
            title = owner + name.title().replace("_", "")
            assert title not in schemas, f"Two schemas are called {title}."
            aside[title] = field
            described = {"description": field["description"]} if "description" in field else {}
            schema["properties"][name] = {"$ref": SCHEMAS.format(model=title), **described}
    return dict(sorted((schemas | aside).items()))


def _query(options: type[BaseModel]) -> list[Json]:
    parameters = []
    for name, schema in options.model_json_schema(schema_generator=_Untitled)["properties"].items():
        described = {"name": name, "in": "query", "description": schema.pop("description", "")}
        # A query has no null: an option is given or left out.
        parameters.append({**described, "schema": schema.get("anyOf", [schema])[0]})
    return parameters


if __name__ == "__main__":
    sys.stdout.buffer.write(document().encode())
