"""The view that the page and the report draw agrees with the gate, and with itself."""

import json

import pytest

from service.web import simulated_tracker as tracker
from tests.releases import two_lines

EXPORT = tracker.export()
POLICY = {
    "version": 1,
    "target": {"max_failures": 12, "mission_time": 30, "reliability": 0.8},
    "import": {"version": [tracker.VERSION]},
    "releases": {name: str(day) for name, day in tracker.RELEASES.items()},
}
COSTS = {"testing_rate": 100, "fix_in_field": 900, "field_failure": 500, "service_pack": 300}


def ask(client, route, policy):
    return client.post(route, files={"export": EXPORT, "policy": json.dumps(policy)})


@pytest.mark.parametrize(
    "changes",
    [
        {"deadline": "2026-08-04"},
        {"costs": COSTS, "operation": {"warranty": 180, "service_packs": "optimal"}},
        {"costs": COSTS, "operation": {"life_cycle": 140, "environment_coefficient": 0.5}},
    ],
    ids=["deadline", "optimal packs", "life cycle"],
)
def test_the_curves_pass_through_the_gates_answer(client, changes):
    view = ask(client, "/page/view", POLICY | changes).json()
    decision = view["decision"]
    assert decision == ask(client, "/gate", POLICY | changes).json()
    curve = {row["time"]: row for row in view["reliability"]["curve"]}
    if "service_packs" not in changes.get("operation", {}):
        assert curve[decision["now"]]["probability"] == pytest.approx(decision["probability_now"])
    if deadline := decision["deadline"]:
        assert curve[deadline["time"]]["probability"] == pytest.approx(deadline["probability"])
    if (time := decision["release_time"]) and "costs" in changes:
        totals = {row["time"]: row["total"] for row in view["cost"]["curve"]}
        assert totals[time] == pytest.approx(decision["expected_cost"])
        assert curve[time]["reliability"] == pytest.approx(decision["reliability"])


def test_the_proposed_limit_is_used_only_when_asked_for(client):
    own, proposed = (ask(client, f"/page/view?limit={flag}", POLICY).json() for flag in ("false", "true"))
    assert own["policy"]["target"]["max_failures"] == 12
    assert proposed["policy"]["target"] == own["proposal"]["target"] != own["policy"]["target"]
    assert proposed["decision"] == ask(client, "/gate", proposed["policy"]).json()


def test_a_target_with_no_limit_only_gives_the_proposal_its_period(client):
    policy = POLICY | {"target": {"mission_time": 10, "reliability": 0.8}}
    view = ask(client, "/page/view?rule=true", policy).json()
    assert ("target" in view["policy"], view["proposal"]["target"]["mission_time"]) == (False, 10)
    assert view["decision"] == ask(client, "/gate", view["policy"]).json()
    assert "your usual" in view["ship_now"]
    assert ask(client, "/page/view", policy).status_code == 422


@pytest.mark.parametrize(
    ("changes", "left_out"),
    [
        ({"deadline": "2026-08-04"}, {"fit", "proposal", "cycle"}),
        ({"target": POLICY["target"] | {"max_failures": 40}}, {"fit", "proposal"}),
        ({"rules": [{"name": "few", "max_open": 9}]}, {"fit", "proposal"}),
        ({"target": POLICY["target"] | {"mission_time": 10}}, {"fit"}),
        ({"operation": {"environment_coefficient": 0.5}}, {"fit"}),
        ({"releases": {"2.5": "2026-03-31"}}, set()),
        ({"import": {"version": ["2.5"]}}, set()),
    ],
)
def test_only_what_an_edit_cannot_change_is_left_out(client, changes, left_out):
    before, whole = (ask(client, "/page/view", policy).json() for policy in (POLICY, POLICY | changes))
    short = ask(client, f"/page/view?known={','.join(before['keys'].values())}", POLICY | changes).json()
    assert {part for part in short["keys"] if short[part] is None} == left_out
    assert short | {part: before[part] for part in left_out} == whole


def test_the_charts_are_not_kept_when_an_edit_changes_the_release_in_the_headline(client):
    def view(policy, known=()):
        files = {"export": two_lines.EXPORT, "policy": json.dumps(policy)}
        return client.post(f"/page/view?known={','.join(known)}", files=files).json()

    before = view(two_lines.POLICY)
    after = view(two_lines.POLICY | {"rules": [{"name": "few", "max_open": 9}]}, before["keys"].values())
    assert [each["decision"]["release"]["name"] for each in (before, after)] == ["2.0.1", "3.0"]
    assert after["fit"]["failures"] == after["decision"]["counted"]


def test_the_pages_routes_are_not_in_the_contract(client):
    assert not [path for path in client.get("/openapi.json").json()["paths"] if path.startswith("/page")]
