"""Finds the changes between two OpenAPI documents that could break a caller of the older one.

The new document must accept every request that the old one did, and promise every reply that it did.
"""

import math

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minItems", "minLength", "minProperties")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength", "maxProperties")
PROSE = ("title", "description", "examples", "deprecated", "default")
STRUCTURE = (
    "type",
    "enum",
    "const",
    "required",
    "properties",
    "items",
    "additionalProperties",
    "propertyNames",
)
UNDERSTOOD = {*LOWER_BOUNDS, *UPPER_BOUNDS, *PROSE, *STRUCTURE}
# Values that a reply's enumeration has gained. Each comes only in reply to a request that the release refused
# or got wrong, so no working caller meets one. `verdict` and `binding_constraint` may never gain any.
GAINED = {"format": {"bugzilla_xml", "jira_html", "jira_xml", "sentry_json", "youtrack_json"}}
# Left out, these are now worked out from the request, where the release's fixed default gave a wrong answer.
DERIVED = (".operation.environment_coefficient",)


def breaking_changes(old, new):
    old, new = _inline(old, old), _inline(new, new)
    found = []
    if any(way not in new["security"] for way in old["security"]):
        found.append("a way to authenticate was removed")
    for name, scheme in old["components"]["securitySchemes"].items():
        if new["components"]["securitySchemes"].get(name) != scheme:
            found.append(f"security scheme {name} changed")
    for path, methods in old["paths"].items():
        for method, before in methods.items():
            after = new["paths"].get(path, {}).get(method)
            changes = _operation(before, after) if after else ["was removed"]
            found += [f"{method.upper()} {path} {change}" for change in changes]
    return found


def _inline(node, document):
    if isinstance(node, list):
        return [_inline(each, document) for each in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        node = document["components"][kind][name] | {key: node[key] for key in node if key != "$ref"}
    return {key: _inline(value, document) for key, value in node.items()}


def _operation(old, new):
    for key in ("operationId", "security"):
        if old.get(key) != new.get(key):
            yield f"changed its {key}"
    yield from _schema(_query(old), _query(new), "query", request=True)
    yield from _content(old.get("requestBody", {}), new.get("requestBody", {}), "request", request=True)
    for status, before in old["responses"].items():
        after = new["responses"].get(status, {})
        yield from _content(before, after, f"reply {status}", request=False)
        for header in before.get("headers", {}).keys() - after.get("headers", {}).keys():
            yield f"reply {status}: header {header} was removed"


def _query(operation):
    parameters = operation.get("parameters", [])
    return {
        "properties": {each["name"]: each["schema"] for each in parameters},
        "required": [each["name"] for each in parameters if each.get("required")],
    }


def _content(old, new, where, request):
    for kind, before in old.get("content", {}).items():
        if after := new.get("content", {}).get(kind):
            yield from _schema(before["schema"], after["schema"], where, request)
        else:
            yield f"{where}: {kind} was removed"


def _schema(old, new, where, request):
    derived = where.endswith(DERIVED) and new.get("default") is None
    if request and old.get("default") != new.get("default") and not derived:
        yield f"{where}: the default changed"
    # Each alternative on the side that must be the narrower has to fit one on the other side.
    olds, news = old.get("anyOf", [old]), new.get("anyOf", [new])
    for narrow in olds if request else news:
        pairs = [(narrow, wide) for wide in news] if request else [(wide, narrow) for wide in olds]
        pairs.sort(key=lambda pair: pair[0].get("type") != pair[1].get("type"))
        attempts = [list(_alternative(*pair, where, request)) for pair in pairs]
        if all(attempts):
            yield from attempts[0]


def _alternative(old, new, where, request):
    narrow, wide = (old, new) if request else (new, old)
    kinds = (narrow.get("type"), wide.get("type"))
    if "type" in wide and kinds[0] != kinds[1] and kinds != ("integer", "number"):
        yield f"{where}: the type changed"
        return
    gained = set() if request else GAINED.get(where.rpartition(".")[2], set())
    if _values(wide) is not None and not (_values(narrow) and _values(narrow) <= _values(wide) | gained):
        yield f"{where}: the allowed values changed"
    for key in LOWER_BOUNDS:
        if narrow.get(key, -math.inf) < wide.get(key, -math.inf):
            yield f"{where}: {key} changed"
    for key in UPPER_BOUNDS:
        if narrow.get(key, math.inf) > wide.get(key, math.inf):
            yield f"{where}: {key} changed"
    for key in wide.keys() - UNDERSTOOD:
        if narrow.get(key) != wide[key]:
            yield f"{where}: {key} changed"
    for name in set(wide.get("required", [])) - set(narrow.get("required", [])):
        yield f"{where}.{name}: {'is now required' if request else 'is no longer promised'}"
    for name, before in old.get("properties", {}).items():
        if name in new.get("properties", {}):
            yield from _schema(before, new["properties"][name], f"{where}.{name}", request)
        else:
            yield f"{where}.{name}: was removed"
    for key in ("items", "additionalProperties", "propertyNames"):
        before, after = (_as_schema(side.get(key, True)) for side in (old, new))
        if before is not None and after is None and request:
            yield f"{where}: other fields are now refused"
        elif before is not None and after is not None and before != after:
            yield from _schema(before, after, f"{where}[]", request)


def _as_schema(value):
    return value if isinstance(value, dict) else {} if value else None


def _values(schema):
    return {schema["const"]} if "const" in schema else set(schema["enum"]) if "enum" in schema else None
