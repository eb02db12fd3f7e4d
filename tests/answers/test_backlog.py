"""POST /backlog."""

import pytest

from benchmarks.closings_teams import TEAMS, day, simulate
from schemas.policy import Policy
from service.answers.gate import gate

DATA = {"timestamps": ["2026-03-05", "2026-03-01", "2026-03-03", "2026-03-07"], "as_of": "2026-03-11"}
STATES = ["2026-03-06", "2026-03-09", "open", "2026-03-20"]


def test_it_takes_what_import_gives_and_agrees_with_the_gate(client, ask):
    team = simulate(next(iter(TEAMS)), 0)
    imported = client.post("/import", params={"as_of": day(team.now)}, content=team.export()).json()
    reply = ask("backlog", data=imported["data"], states=imported["states"])
    policy = {"version": 1, "rules": [{"name": "all", "max_open": 0}], "import": {"as_of": day(team.now)}}
    gated = gate(team.export(), Policy.model_validate(policy)).open_bugs
    assert reply["count"] == gated.count == team.open_at(team.now) > 0
    assert reply["closed_in_period"] == dict(gated.closed_in_period)
    assert reply["clearing"]["median"] == pytest.approx(gated.clearing.median)
    for name in ("found", "closed"):
        column = [row[name] for row in reply["curve"]]
        assert column == sorted(column)


def test_times_are_dates_or_days_past_or_to_come(ask):
    reply = ask("backlog", data=DATA, states=STATES, times=["2026-04-01", 5.5, "2026-03-11"])
    rows = [
        (row["time"], row["forecast"], row["found"], row["closed"], row["open"]) for row in reply["curve"]
    ]
    assert rows[:2] == [(5.5, False, 3, 1, 2), (10, False, 4, 2, 2)]
    assert rows[2][:2] == (31, True)


def test_a_higher_level_widens_the_ranges(ask):
    narrow, wide = (
        ask("backlog", data=DATA, states=STATES, times=[40], level=each)["curve"][0] for each in (0.5, 0.95)
    )
    assert (
        wide["open_lower"]
        <= narrow["open_lower"]
        <= narrow["open"]
        <= narrow["open_upper"]
        < wide["open_upper"]
    )


def test_what_is_not_known_widens_the_past(ask):
    reply = ask("backlog", data=DATA, states=["closed", "2026-03-09", "open", "unknown"], times=[9, 10])
    assert (reply["count"], reply["unknown"]) == (1, 1)
    assert [(row["open_lower"], row["open_upper"]) for row in reply["curve"]] == [(1, 3), (1, 2)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"states": STATES[:2]}, "one for each of the 4"),
        ({"states": ["done", *STATES[1:]]}, "time of closing"),
        ({"states": ["2026-02-01", *STATES[1:]]}, "before the bug was found"),
        ({"data": {"counts": [1, 3]}}, "Give timestamps"),
        ({"times": [1e9]}, "earlier times"),
    ],
)
def test_bad_input_is_named(ask, change, message):
    assert message in ask("backlog", 422, **{"data": DATA, "states": STATES} | change)["detail"]
