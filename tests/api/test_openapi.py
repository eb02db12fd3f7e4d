import copy
import json
import re
from pathlib import Path

import pytest

from benchmarks.fuzz import SCHEMA
from service.api.openapi import PUBLIC, document, specification
from tests.api.contract import GAINED, breaking_changes

FOLDER = Path(__file__).parents[2] / "openapi"
SPECIFICATION = specification()
EXAMPLES = [
    pytest.param(path, kind, example["value"], id=f"{path} {name}")
    for path, methods in SPECIFICATION["paths"].items()
    for kind, content in methods.get("post", {}).get("requestBody", {}).get("content", {}).items()
    for name, example in content.get("examples", {}).items()
]


def changed(path, value):
    """A copy of the specification with one value under `components.schemas` set, or removed if None."""
    result = copy.deepcopy(SPECIFICATION)
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    node = result["components"]["schemas"]
    for step in parents:
        node = node[step]
    if value is None:
        del node[last]
    else:
        node[last] = value
    return result


def test_the_committed_file_is_current(client):
    current = (FOLDER / "openapi.json").read_text("utf-8") == document()
    assert current, "Run: python -m service.api.openapi > openapi/openapi.json"
    assert client.get("/openapi.json").json() == SPECIFICATION


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.*.json")), ids=lambda path: path.stem)
def test_nothing_breaks_a_released_contract(path):
    released = json.loads(path.read_bytes())
    assert released["info"]["version"] == path.stem
    assert breaking_changes(released, SPECIFICATION) == []


def test_it_is_valid_openapi():
    SCHEMA.validate()


def test_every_route_is_in_a_group():
    groups = [[tag["name"]] for tag in SPECIFICATION["tags"]]
    used = [each["tags"] for methods in SPECIFICATION["paths"].values() for each in methods.values()]
    assert sorted(map(list, set(map(tuple, used)))) == sorted(groups)


def test_the_typescript_client_calls_every_route():
    """`make test-client` compiles it."""
    source = (Path(__file__).parent / "client" / "requests.ts").read_text()
    assert set(re.findall(r'client\.(?:GET|POST)\("(\S+)"', source)) == set(SPECIFICATION["paths"])


def test_every_route_has_an_example():
    assert {example.values[0] for example in EXAMPLES} == {
        route.path for route in PUBLIC if route.method == "POST"
    }


@pytest.mark.parametrize(("path", "kind", "value"), EXAMPLES)
def test_each_example_works_and_its_reply_is_as_documented(client, path, kind, value):
    if kind == "multipart/form-data":
        response = client.post(path, files={name: text.encode() for name, text in value.items()})
    else:
        response = client.post(path, content=value if kind == "text/plain" else json.dumps(value))
    assert response.status_code == 200, response.text
    assert response.json().get("failed", 0) == 0
    SCHEMA[path]["POST"].validate_response(response)


def test_the_docs_page_loads_only_from_this_server(client):
    page = client.get("/docs").text
    assert "//" not in page
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert [client.get(f"/{asset}").status_code for asset in assets] == [200, 200, 200]
    assert client.get("/docs/__init__.py").status_code == 404


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        ("Costs.properties.patch", None, "request.costs.patch: was removed"),
        ("Costs.required", ["patch"], "request.costs.patch: is now required"),
        ("Costs.properties.patch.type", "integer", "request.costs.patch: the type changed"),
        ("Costs.properties.patch.maximum", 5, "request.costs.patch: maximum changed"),
        ("Costs.properties.patch.multipleOf", 5, "request.costs.patch: multipleOf changed"),
        ("Target.properties.confidence.default", 0.5, "request.target.confidence: the default changed"),
        (
            "Effort.properties.curve.enum",
            ["weibull"],
            "request.model.effort.curve: the allowed values changed",
        ),
        ("Data.properties.gaps.anyOf.0.items.minimum", 1, "request.data.gaps[]: minimum changed"),
        ("Data.properties.gaps.anyOf.1", None, "request.data.gaps: the type changed"),
        ("Notice.properties.code", None, "reply 200.warnings[].code: was removed"),
        ("Notice.required", ["code"], "reply 200.warnings[].message: is no longer promised"),
        ("ReleaseReply.properties.now", {"anyOf": [{"type": "null"}]}, "reply 200.now: the type changed"),
        ("ReleaseReply.properties.verdict.enum", ["ship"], "reply 200.verdict: the allowed values changed"),
        ("Problem.properties.detail", None, "reply 422.detail: was removed"),
    ],
)
def test_a_breaking_change_is_caught(path, value, said):
    assert f"POST /release {said}" in breaking_changes(SPECIFICATION, changed(path, value))


def test_only_the_listed_values_may_join_an_enumeration():
    formats = SPECIFICATION["components"]["schemas"]["ImportReply"]["properties"]["format"]["enum"]
    new = changed("ImportReply.properties.format.enum", [*formats, "unlisted"])
    assert breaking_changes(SPECIFICATION, new) == [
        "POST /import reply 200.format: the allowed values changed"
    ]
    assert not GAINED.keys() & {"verdict", "binding_constraint"}


def test_a_lost_route_status_or_option_is_caught():
    new = copy.deepcopy(SPECIFICATION)
    del new["paths"]["/cost"], new["paths"]["/gate"]["post"]["responses"]["409"]
    del new["paths"]["/import"]["post"]["parameters"][0]
    assert breaking_changes(SPECIFICATION, new) == [
        "POST /cost was removed",
        "POST /import query.type: was removed",
        "POST /gate reply 409: application/json was removed",
    ]


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("Costs.properties.penalty", {"type": "number"}),
        ("CostsPatch.maximum", None),
        ("Costs.description", "Reworded."),
        ("Effort.required", []),
        ("Notice.properties.field", {"type": "string"}),
    ],
)
def test_an_addition_is_allowed(path, value):
    assert breaking_changes(SPECIFICATION, changed(path, value)) == []
