"""What follows from the declarations."""

from service.api.examples import EXPORT, POLICY
from service.api.openapi import specification
from service.api.routes import routes
from tests.api.helpers import problem


def test_the_document_lists_every_route_but_the_dashboards():
    declared = {route.path for route in routes} | {"/health", "/metrics"}
    assert declared - set(specification()["paths"]) == {"/page/view", "/page/policy"}
    assert "View" not in specification()["components"]["schemas"]


def test_the_dashboards_view_holds_the_gates_reply(client):
    files = {"export": EXPORT.encode(), "policy": POLICY.encode()}
    view = client.post("/page/view", files=files).json()
    assert view["decision"] == client.post("/gate", files=files).json()
    assert client.post("/page/policy", content=POLICY).json()["policy"] == view["policy"]
    assert "Did you mean propose?" in problem(client.post("/page/view?propos=1", files=files), 422)["detail"]
