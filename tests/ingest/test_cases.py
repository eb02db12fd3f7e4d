"""Small invented files of the kinds that testers keep. expected.json has the right values for each."""

import json

import openpyxl
import pytest

from schemas.policy import Policy
from service.answers.gate import gate
from tests.ingest.support import CASES, codes, read, refusal

EXPECTED = json.loads((CASES / "expected.json").read_text())
LENIENT = Policy(version=1, target={"max_failures": 1_000, "mission_time": 1, "reliability": 0.5})
NO_BLOCKER = {"version": 1, "rules": [{"name": "no blocker", "severity": ["Blocker"], "max_open": 0}]}


def tallies(reply):
    states = reply["states"] or []
    return {
        "open": states.count("open"),
        "closed_with_date": sum(state[0].isdigit() for state in states),
        "versions": {each["name"]: each["count"] for each in reply["seen"]["versions"]},
        "left_out_types": {each["name"]: each["count"] for each in reply["left_out"]["types"]},
    }


def test_every_file_has_its_values():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    content, expected = (CASES / name).read_bytes(), EXPECTED[name]
    if "refusal" in expected:
        message = refusal(content).message
        header = next(openpyxl.load_workbook(CASES / name).active.iter_rows(5, 5, values_only=True))
        assert "No column says when" in message
        assert ", ".join(filter(None, header)) in message
        return
    if "asks_for" in expected:
        assert refusal(content).settings == [expected["asks_for"]]
        return
    reply = read(content, **expected.get("options", {}))
    found = reply["data"].get("timestamps", [None])
    got = reply | reply["data"] | {"first": found[0], "last": found[-1]} | tallies(reply)
    if expected.keys() & {"verdict", "open_serious"}:
        judged = gate(content, Policy.model_validate(NO_BLOCKER | {"import": expected.get("options", {})}))
        got |= {"verdict": judged.verdict, "open_serious": judged.open_bugs.serious}
    values = expected.keys() - {"options", "note", "warning", "gate"}
    assert {key: got[key] for key in values} == {key: expected[key] for key in values}
    if "warning" in expected:
        assert expected["warning"] in codes(reply)
    if expected.get("note") == "the same with no options":
        assert read(content)["data"] == reply["data"]
    if "gate" in expected:
        assert gate(content, LENIENT).verdict != "release"
