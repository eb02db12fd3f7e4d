"""What follows from the declarations."""

from typing import get_args

from schemas.explore import BatchItem, BatchResult
from service.api.examples import EXPORT, POLICY
from service.api.openapi import specification
from service.api.routes import routes
from tests.api.helpers import problem


def test_the_document_lists_every_route_but_the_dashboards():
    declared = {route.path for route in routes} | {"/health", "/metrics"}
    assert declared - set(specification()["paths"]) == {
        f"/page/{name}" for name in ("view", "policy", "kind", "releases", "report")
    }
    assert "View" not in specification()["components"]["schemas"]


def test_each_route_that_a_batch_takes_is_declared_and_has_a_place_for_its_reply():
    replies = {route.name: route.reply for route in routes}
    names = get_args(BatchItem.model_fields["route"].annotation)
    assert {replies[name] for name in names} | {type(None)} == set(
        get_args(BatchResult.model_fields["reply"].annotation)
    )


def test_the_dashboards_view_holds_the_gates_reply(client):
    files = {"export": EXPORT.encode(), "policy": POLICY.encode()}
    view = client.post("/page/view", files=files).json()
    assert view["decision"] == client.post("/gate", files=files).json()
    assert client.post("/page/policy", content=POLICY).json()["policy"] == view["policy"]
    assert "Did you mean limit?" in problem(client.post("/page/view?limi=1", files=files), 422)["detail"]
