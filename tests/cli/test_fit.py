"""`shipwhen fit`."""

import json
import re

from service.api.examples import DATA

TABLE = ("FC\n" + "\n".join(map(str, DATA["counts"]))).encode()


def test_it_prints_the_routes_ranking_and_trend(shipwhen, client):
    reply = client.post("/fit", json={"data": client.post("/import", content=TABLE).json()["data"]}).json()
    assert json.loads(shipwhen("fit", "-", "--format", "json", stdin=TABLE).out) == reply
    done = shipwhen("fit", "-", stdin=TABLE)
    ranked = sorted((each["rank"], each["model"]) for each in reply["fits"] if each["rank"])
    assert [(int(rank), name) for rank, name in re.findall(r"(?m)^ +(\d+)  (\w+)", done.out)] == ranked
    assert (done.code, f"{reply['trend']['laplace']:.2f}" in done.out) == (0, True)


def test_a_named_model_shows_its_parameters(shipwhen):
    out = shipwhen("fit", "-", "--model", "gamma", stdin=TABLE).out
    assert re.findall(r"(?m)^  (\w+) = \S+ \(\S+ to \S+\)$", out) == ["a", "shape", "rate"]


def test_the_readers_warnings_are_passed_on(shipwhen):
    out = shipwhen("fit", "-", "--format", "json", stdin=b"1.5\n3\n7\n12\n30\n").out
    assert json.loads(out)["warnings"][0]["code"] == "values_assumed"


def test_bad_input_exits_2(shipwhen):
    assert shipwhen("fit", "absent.csv").code == 2
    assert shipwhen("fit", "-", "--model", "gama", stdin=TABLE).code == 2
