"""Past releases, on simulated teams whose field is known."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from service.releases.names import Catalogue, release_key

START = datetime(2022, 1, 3)
TARGET = {"max_failures": 3, "mission_time": 30, "reliability": 0.8}
CYCLE, TESTING, RATE = 120, 90, 0.5


def moment(day):
    return (START + timedelta(float(day))).isoformat()


class Team:
    """Each version is tested at a level rate. For a month, users then find bugs `lift` times as fast."""

    def __init__(self, lift, versions=10, seed=0):
        random, self.bugs, self.days = np.random.default_rng(seed), {}, {}
        for number in range(1, versions + 1):
            day = self.days[f"{number}.0"] = number * CYCLE
            before = random.uniform(day - TESTING, day, random.poisson(RATE * TESTING))
            after = random.uniform(day, day + 30, random.poisson(RATE * 30 * lift))
            self.bugs[f"{number}.0"] = np.sort(np.append(before, after))

    def question(self, version, by_version=True):
        now = self.days[version]
        names, days = zip(
            *((n, day) for n, days in self.bugs.items() for day in days if day <= now), strict=True
        )
        data = {"timestamps": list(map(moment, days)), "as_of": moment(now)}
        if by_version:
            versions = {name: [i for i, each in enumerate(names) if each == name] for name in set(names)}
            tracker = {"timestamps": data["timestamps"], "versions": versions}
            own = [data["timestamps"][index] for index in versions[version]]
            data |= {"timestamps": own, "version": [version], "tracker": tracker}
        return {"data": data, "releases": {name: moment(day) for name, day in self.days.items() if day < now}}


@pytest.mark.parametrize("lift", [0.3, 1, 4])
def test_own_releases_narrow_the_field_towards_the_truth(ask, lift):
    question = Team(lift).question("10.0")
    learnt, alone = (
        ask("release", **question, target=TARGET),
        ask("release", data=question["data"], target=TARGET),
    )
    own, public, bugs = learnt["environment"], alone["environment"], learnt["if_released_now"]
    assert (own["basis"], own["releases_used"], public["basis"]) == ("own_releases", 9, "public_releases")
    assert own["lower"] < 1 / lift < own["upper"]
    assert bugs["median"] == pytest.approx(30 * RATE * lift, rel=0.4)
    assert lift > 1 or own["upper"] / own["lower"] < public["upper"] / public["lower"]


@pytest.mark.parametrize("by_version", [True, False])
@pytest.mark.parametrize("operation", [None, {"patch_rate": 0.5}, {"environment_coefficient": 0.5}])
def test_each_row_is_what_we_would_have_said_that_day(ask, by_version, operation):
    team, plan = Team(2, 5), {"target": TARGET, "operation": operation}
    rows = ask("release", **team.question("5.0", by_version), **plan)["track_record"]
    assert [row["name"] for row in rows] == ["1.0", "2.0", "3.0", "4.0"]
    for row in rows:
        then = ask("release", **team.question(row["name"], by_version), **plan)["if_released_now"]
        assert all(row[name] == then[name] for name in ("lower", "median", "upper", "passing_limit"))
        assert row["actual"] == (team.bugs[row["name"]] > team.days[row["name"]]).sum()
        assert row["covered"] == (row["lower"] <= row["actual"] <= row["upper"])


def test_every_route_sees_the_same_field(ask):
    question = Team(4, 5).question("5.0") | {"target": TARGET | {"max_failures": 60}}
    reply, costs = ask("release", **question), {"field_failure": 10}
    (row,) = ask("reliability", **question, times=[reply["now"]])["curve"]
    assert 0 < row["probability"] == reply["probability_now"] < 1
    (cost,) = ask("cost", **question, costs=costs, times=[reply["now"]])["curve"]
    assert cost["field_failure"] == pytest.approx(10 * row["expected_field_failures"])
    assert ask("sensitivity", **question)["base"]["probability_now"] == row["probability"]
    assert ask("history", **question, step=40)["history"][-1]["probability_now"] == row["probability"]


def test_a_given_coefficient_and_a_named_model_learn_nothing(ask):
    question = Team(4, 5).question("5.0")
    plain = {name: question["data"][name] for name in ("timestamps", "as_of")}
    for choice in ({"operation": {"environment_coefficient": 1}}, {"model": {"name": "constant_rate"}}):
        reply = ask("release", **question, **choice, target=TARGET)
        alone = ask("release", data=plain, **choice, target=TARGET)["if_released_now"]
        assert reply["if_released_now"] | {"usual": None, "times_usual": None} == alone
        assert reply["environment"]["coefficient"] == 1


def test_odd_releases_are_ordinary(ask):
    question = Team(2, 5).question("5.0")
    usual = ask("release", **question, target=TARGET)
    tags = {f"rel/v{name}.0": day for name, day in question["releases"].items()}
    odd = {f"Sprint {n}x": moment(n) for n in range(-100, 200)} | {"5.0": moment(600), "6.0": moment(900)}
    reply = ask("release", data=question["data"], releases=tags | odd, target=TARGET)
    assert (reply["if_released_now"], reply["releases_left_out"]) == (usual["if_released_now"], 300)
    unused = ask("release", data=question["data"], releases=odd, target=TARGET)
    assert "releases_unused" in str(unused["warnings"])


def test_another_product_is_not_this_one(ask):
    question = Team(2, 5).question("5.0")
    reply = ask(
        "release",
        data=question["data"],
        releases=question["releases"] | {"plugin 5.0": moment(9)},
        target=TARGET,
    )
    assert reply["environment"]["releases_used"] == 4


def test_a_version_that_is_out_is_in_the_field_already(ask):
    question = Team(2, 5).question("5.0")
    reply = ask("release", data=question["data"], releases={"v5": moment(570)}, target=TARGET)
    assert (reply["environment"]["basis"], "already_released" in str(reply["warnings"])) == (
        "like_testing",
        True,
    )


def test_forecasts_that_keep_falling_short_are_warned_of(ask):
    assert "forecasts_ran_low" in str(
        ask("release", **Team(8).question("10.0", False), target=TARGET)["warnings"]
    )


def test_the_proposed_limit_passes_four_releases_in_five(ask):
    team = Team(2, 11)
    proposal = ask("propose", **team.question("11.0"))
    assert (proposal["basis"], proposal["compared"]) == ("releases", 10)
    limit = proposal["target"]["max_failures"]

    def passed(most):
        target = proposal["target"] | {"max_failures": most}
        return sum(
            ask("release", **team.question(f"{n}.0"), target=target)["verdict"] == "release"
            for n in range(1, 11)
        )

    assert passed(limit - 1) < 8 <= passed(limit) == proposal["passed"]


def test_with_no_releases_the_limit_comes_from_months(ask):
    days = np.random.default_rng(3).uniform(0, 900, 600)
    proposal = ask("propose", data={"timestamps": list(map(moment, days))})
    assert (proposal["basis"], proposal["compared"]) == ("months", 12)
    assert 24 < proposal["target"]["max_failures"] < 45
    for data in ({"timestamps": list(map(moment, days[days < 100]))}, {"counts": [9, 5, 3]}):
        assert ask("propose", data=data)["target"] is None


def test_names():
    assert (
        len({release_key(name) for name in ("2.3", "v2.3.0", "Release 2.3", "rel/app-2.3.0", "REL_2_3")}) == 1
    )
    assert len({release_key(name) for name in ("2.3", "2.30", "2.3.1", "2.3-rc1", "23", "Sprint 23")}) == 6
    assert release_key("2.3.0-RC1") == release_key("2.3 rc 1")
    is_preview = Catalogue(["3.0"]).is_preview
    assert all(map(is_preview, ("4.0 RC2", "2.0.0-M2", "3.0b1", "1.0-alpha", "Sprint 12", "2.0.dev3")))
    assert not any(map(is_preview, ("3.0", "Release 5", "search-1.2", "dev-tools-2.0", "Premium 4")))
